"""The commands that the manual shows run, and its links lead somewhere."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from conftest import ROOT
from manual import blocks

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def script(page):
    """The page's shell commands that call qseam, except through a batch scheduler."""
    text = "".join(re.findall(r"^```sh\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL))
    lines = re.sub(r"\\\n|(?<=\|)\n", " ", text).replace("build/qseam", "qseam").splitlines()
    return "\n".join(
        line for line in lines if re.match(r"(mpirun -n \d+ )?(qseam|stim|sinter) ", line)
    )


# The tutorial's commands need the files that its Python writes, and python/ runs both.
WITH_COMMANDS = [page for page in PAGES if script(page) and page.stem != "tutorial"]


@pytest.mark.parametrize("page", WITH_COMMANDS, ids=lambda page: page.stem)
def test_a_pages_commands_run_in_order(qseam, page):
    qseam.build("toric:3", 1)
    for name in ("hx", "hz"):
        qseam("export", "code.h5", "--what", name, "-o", f"{name}.mtx")
    hx, hz = (scipy.io.mmread(qseam.folder / f"{name}.mtx").toarray() for name in ("hx", "hz"))
    np.save(qseam.folder / "hz.npy", hz)
    np.savez(qseam.folder / "both.npz", Hx=hx, Hz=hz)
    qseam.build("gross", 9)
    qseam.sample(0.03, 10)
    folders = [Path(qseam.path).parent, Path(sys.executable).parent, os.environ["PATH"]]
    path = os.pathsep.join(map(str, folders))
    environment = qseam.environment(2, PATH=path, OMPI_MCA_rmaps_base_oversubscribe="1")
    command = ["bash", "-euxo", "pipefail", "-c", script(page)]
    subprocess.run(command, cwd=qseam.folder, env=environment, check=True, timeout=300)


def test_shots_saved_as_the_manual_shows_decode(qseam, monkeypatch):
    monkeypatch.chdir(qseam.folder)
    exec(blocks("files", "python")[0])
    qseam.build("gross", 9)
    assert qseam.decode(shots="mine.h5")["shots"] == 100


def test_measurements_saved_as_the_manual_shows_decode(qseam, monkeypatch):
    monkeypatch.chdir(qseam.folder)
    exec(blocks("cycles", "python")[0])
    qseam.build("toric:3", 5)
    report = qseam.decode(shots="mine.h5")
    assert (report["cycles"], report["q"]) == (100, 0.02)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    for page in PAGES:
        prose = re.sub(r"^```.*?^```$", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)
        for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            assert not anchor or anchor in anchors(target), (page.name, path, anchor)
    assert all(f"(docs/{page.name})" in PAGES[0].read_text() for page in PAGES[1:])


def test_each_picture_is_shown_once():
    text = "".join(page.read_text() for page in PAGES)
    shown = [Path(path).name for path in re.findall(r"!\[[^]]*\]\(([^)]*)\)", text)]
    assert sorted(shown) == sorted(path.name for path in (ROOT / "docs" / "images").iterdir())
