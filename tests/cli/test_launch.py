"""Launchers, batch scripts, and the library's collective calls."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from conftest import ROOT

MPICH = os.environ.get("QSEAM_TEST_MPICH") == "1"


def launch(qseam, *command):
    command = [*qseam.command(ranks=2)[:-1], *command]
    options = {"cwd": qseam.folder, "env": qseam.environment(2), "timeout": 120}
    return subprocess.check_output(command, text=True, **options)


def test_ranks_may_ask_the_library_for_different_things(qseam):
    launch(qseam, Path(qseam.path).parent / "tests" / "collective_calls")
    assert "x_errors/flips" in qseam.datasets("shots.h5")
    assert "x_errors/corrections" in qseam.datasets("result.h5")


@pytest.mark.skipif(not MPICH, reason="the option is MPICH's; see ./run mpich")
def test_ranks_that_call_their_launcher_back_are_one_job(qseam):
    qseam.build("toric:3", 3)
    qseam.sample(0.05, 10)
    decode = [qseam.path, "decode", "code.h5", "shots.h5", "-o", "result.h5", "--json"]
    assert json.loads(launch(qseam, "-pmi-port", *decode))["ranks"] == 2


@pytest.mark.parametrize("script", ["decode", "scaling"])
@pytest.mark.parametrize("cpus", ["4", None])
def test_slurm_scripts_pass_on_the_cores_of_a_task(tmp_path, script, cpus):
    (tmp_path / ".venv" / "bin").mkdir(parents=True)
    for stand_in in (tmp_path / "srun", tmp_path / ".venv" / "bin" / "python"):
        stand_in.write_text('#!/bin/sh\necho "${SRUN_CPUS_PER_TASK-None}"\n')
        stand_in.chmod(0o755)
    env = {"PATH": f"{tmp_path}:{os.environ['PATH']}", "SLURM_NTASKS": "2", "SLURM_JOB_ID": "7"}
    env |= {"SLURM_CPUS_PER_TASK": cpus} if cpus else {}
    command = ["bash", ROOT / "bench" / f"{script}.sbatch", "code", "shots", "result"]
    assert subprocess.check_output(command, cwd=tmp_path, env=env, text=True) == f"{cpus}\n"
