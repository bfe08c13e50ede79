"""The scaling study, the Slurm scripts and the driver that SimGrid runs."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

BENCH = Path(__file__).resolve().parents[2] / "bench"

# Slows qseam down, and signals it until it listens.
SIGNALLING_SRUN = """trap '' USR1
"$@" --batch 1 --checkpoint 0 &
while kill -USR1 $! 2>/dev/null; do sleep 0.01; done
wait $!"""


def run(qseam, *command, **environment):
    return subprocess.run(
        list(map(str, command)),
        cwd=qseam.folder,
        env=qseam.environment(2, QSEAM_PROGRAM=qseam.path) | environment,
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )


def study(qseam, *flags):
    small = ["-L", 7, "--shots", 8, "--repeats", 1]
    return run(qseam, sys.executable, "-B", BENCH / "scaling.py", *small, *flags)


def test_study_on_one_and_two_ranks(qseam):
    done = study(qseam, "--ranks", "2,1", "--launcher", "mpirun --oversubscribe -n {}")
    assert done.returncode == 0, done.stderr
    with (qseam.folder / "scaling.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert [(row["study"], row["ranks"], row["ranks_per_shot"], row["L"]) for row in rows] == [
        ("strong", "1", "1", "7"),
        ("strong", "2", "2", "7"),
        ("weak", "1", "1", "7"),
        ("weak", "2", "2", "9"),
    ]
    one, two = (float(row["seconds"]) for row in rows[:2])
    assert float(rows[1]["efficiency"]) == pytest.approx(one / (2 * two))
    assert (qseam.folder / "scaling.png").read_bytes().startswith(b"\x89PNG")
    assert sorted(os.listdir(qseam.folder)) == ["scaling.csv", "scaling.png"]


@pytest.mark.parametrize("noise", [("--grow", "cycles"), ("--circuit", "uniform")])
def test_study_of_global_has_its_phases(qseam, noise):
    flags = ("--scaffold", "toric:3", "--shots", 1, "--p", 0.001, "--cycles", 200, *noise)
    done = study(qseam, *flags, "--study", "weak", "--launcher", "mpirun --oversubscribe -n {}")
    assert done.returncode == 0, done.stderr
    with (qseam.folder / "scaling.csv").open() as file:
        one, two = csv.DictReader(file)
    assert (two["L"], two["cycles"]) == (("7", "400") if "--grow" in noise else ("9", "200"))
    assert float(one["growth_seconds"]) > 0 == float(one["waiting_seconds"])
    assert float(two["waiting_seconds"]) > 0 < int(two["exchanges"])


def test_study_notices_a_launcher_that_starts_too_few_ranks(qseam):
    done = study(qseam, "--ranks", "2", "--ranks-per-shot", 1, "--launcher", "env IGNORED={}")
    assert done.returncode == 1
    assert "asked the launcher for 2 ranks, but qseam saw 1" in done.stderr


def test_slurm_script_queues_itself_again_only_after_a_clean_stop(qseam):
    qseam.build("toric:3", 3)
    qseam.sample(0.05, 100_000)

    def submit(shots, srun):
        for name, body in {"srun": srun, "scontrol": 'echo "scontrol $*"'}.items():
            (qseam.folder / name).write_text(f"#!/bin/sh\n{body}\n")
            (qseam.folder / name).chmod(0o755)
        script = ["bash", BENCH / "decode.sbatch", "code.h5", shots, "result.h5", "--json"]
        done = run(qseam, *script, SLURM_JOB_ID="7", PATH=f"{qseam.folder}:{os.environ['PATH']}")
        return done.returncode, "scontrol requeue 7" in done.stdout

    assert submit("missing.h5", 'exec "$@"') == (1, False)
    assert submit("shots.h5", SIGNALLING_SRUN) == (0, True)
    assert not (qseam.folder / "result.h5").exists()
    assert submit("shots.h5", 'exec "$@"') == (0, False)
    assert (qseam.folder / "result.h5").exists()


def test_driver_decodes_what_the_program_does(qseam):
    code = qseam.build("expander:16:3:4", 5)
    qseam.sample(0.025, 20)
    failures = qseam.decode("--outer", "flip")["failures"]
    driver = [Path(qseam.path).parent / "bench" / "smpi_driver", 16, 5, 0.025, 20, "flip", 2]
    alone, split = (
        json.loads(run(qseam, "mpirun", "--oversubscribe", "-n", ranks, *driver).stdout)
        for ranks in (1, 3)
    )
    assert (alone["code_id"], alone["failures"]) == (code["code_id"], failures)
    assert 0 < failures < 20
    assert split["digest"] == alone["digest"]
