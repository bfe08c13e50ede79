"""The tutorial, and the examples of the Python page that no other test runs."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import sinter
from conftest import ROOT
from manual import blocks


def test_the_tutorial(qseam, monkeypatch, capsys):
    monkeypatch.chdir(qseam.folder)
    folders = [Path(qseam.path).parent, Path(sys.executable).parent, os.environ["PATH"]]
    path = os.pathsep.join(map(str, folders))
    environment = qseam.environment(2, PATH=path, OMPI_MCA_rmaps_base_oversubscribe="1")
    text, names = (ROOT / "docs/tutorial.md").read_text(), {}
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```$", text, re.MULTILINE | re.DOTALL):
        if language == "python":
            # The footprint's circuits take minutes, and perfect measurements a second.
            exec(block.replace("**circuit", "").replace("0.001, 0.002, ", ""), names)
        else:
            subprocess.run(["bash", "-ec", block], env=environment, check=True, timeout=300)

    printed = capsys.readouterr().out
    for shown in re.findall(r"^print\(.*\)  # (.*)", text, re.MULTILINE):
        assert shown in printed.splitlines()
    best, staged = map(int, re.findall(r"^(?:staged|global) (\d+)", printed, re.MULTILINE))
    assert 5 * best < staged
    assert names["failed"][names["surer"]].sum() < names["failed"].sum() / 4
    assert 0.085 < names["sweep"].thresholds()[0].value < 0.115
    assert os.path.getsize("threshold.png") > 0
    assert [footprint.basis for footprint in names["footprints"]] == ["extrapolated"]
    assert [row.shots for row in sinter.read_stats_from_csv_files("circuits.csv")] == [64, 64]
    assert qseam.datasets("result.h5")["x_errors/status"].tolist() == [0, 0]


@pytest.mark.parametrize("mark", ["erasures=", "from_stim_circuit"])
def test_an_example_of_the_python_page(mark, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (example,) = (block for block in blocks("python", "python") if mark in block)
    assert "assert " in example
    exec(example, {})


def test_the_script_for_sinter(tmp_path):
    (example,) = (block for block in blocks("circuits", "python") if "sinter" in block)
    (tmp_path / "collect.py").write_text(example)
    command = [sys.executable, "-B", "collect.py"]
    output = subprocess.check_output(command, cwd=tmp_path, text=True, timeout=120)
    assert re.fullmatch(r"qseam: \d{1,2} of 1000 shots failed\n", output)
