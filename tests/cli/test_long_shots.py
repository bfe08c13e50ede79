"""Shots of more than 2^25 qubit-layers, which go a range of layers at a time."""

import shutil
import signal

import numpy as np
import pytest
from conftest import ROOT
from own_shots import sampled, save

CYCLES = 8400  # of 4,050 qubits
FLAGS = ("--rounds", 0, "--corrections", "--confidence", "--verify", "--checkpoint", 0)
DECODE = ("decode", "code.h5", "shots.h5", "-o", "result.h5", *FLAGS)


@pytest.fixture(autouse=True)
def code(qseam):
    qseam.build("toric:3", 15)


def assert_resumes(qseam, *flags, **options):
    """Returns the shots and the layers that were kept."""
    report = qseam.json(*DECODE, "--resume", *flags, **options)
    qseam.assert_same("unbroken.h5", "result.h5")
    assert [path.name for path in qseam.folder.glob("result*")] == ["result.h5"]
    (qseam.folder / "result.h5").unlink()
    return report["resumed_at"], report["resumed_layers"]


def test_ranges_of_layers_are_sampled_alike_on_any_ranks(qseam):
    flags = ("--cycles", CYCLES, "--erasure", 0.001, "--flips")
    qseam.sample(0.001, 1, *flags)
    qseam.sample(0.001, 1, *flags, name="split.h5", ranks=2)
    qseam.assert_same("shots.h5", "split.h5")
    assert qseam.decode("--rounds", 0, "--verify")["failures"] == 0


def test_one_shot_survives_a_signal_and_goes_on_with_other_ranks(qseam, fault):
    qseam.sample(0.001, 1, "--cycles", CYCLES, "--noise", "xz", "--erasure", 0.001)
    shots = sampled(qseam)
    shots["z_errors/measurements"] = np.bitwise_xor.accumulate(shots.pop("z_errors/detectors"), 1)
    save(qseam, shots, "shots.h5")
    qseam.decode(*FLAGS, "--p", 0.001, name="unbroken.h5")
    stopped = qseam.refuses(*DECODE, "--p", 0.001, status=1, ranks=2, **fault(15, 1, 1))
    assert "0 of 1 shots and some layers of the next" in stopped
    assert 0 < assert_resumes(qseam, "--p", 0.001, "--ranks-per-shot", 3, ranks=3)[1] < CYCLES


def test_a_kill_while_saving_loses_only_the_latest_range(qseam, fault):
    qseam.sample(0.0005, 1, "--cycles", CYCLES)
    qseam.decode(*FLAGS, name="unbroken.h5")
    kept = []
    for write in 20, 45, 70, 110:
        assert qseam.attempt(*DECODE, **fault(9, 0, write)).returncode == -signal.SIGKILL
        kept.append(assert_resumes(qseam)[1])
    assert kept == sorted(kept) and 0 < kept[-1] < CYCLES


def test_the_shots_of_two_groups_go_on_in_one(qseam, fault):
    qseam.sample(0.0005, 3, "--cycles", CYCLES)
    qseam.decode(*FLAGS, name="unbroken.h5")
    qseam.refuses(*DECODE, "--ranks-per-shot", 1, status=1, ranks=2, **fault(15, 0, 40))
    qseam.refuses(*DECODE, "--resume", status=1, **fault(15, 0, 1))
    snapshot = qseam.folder / "result.h5.partial.layers"
    intact = snapshot.read_bytes()
    snapshot.write_bytes(intact[:100])
    assert "remove it" in qseam.refuses(*DECODE, "--resume")
    snapshot.write_bytes(intact)
    assert assert_resumes(qseam)[1] > 0


def test_a_run_that_an_earlier_revision_began_is_neither_continued_nor_touched(qseam):
    """The shots are too large to keep, but their seed makes them again."""
    qseam.sample(0.0005, 1, "--cycles", CYCLES, "--seed", 1)
    fixtures, windows = ROOT / "tests/fixtures/v1-unfinished", ("--window", 8, "--buffer", 4)
    shutil.copytree(fixtures, qseam.folder, dirs_exist_ok=True)
    assert "finish it with that release" in qseam.refuses(*DECODE, *windows, "--resume")
    for fixture in fixtures.iterdir():
        assert (qseam.folder / fixture.name).read_bytes() == fixture.read_bytes()
    assert qseam.json("info", "result.h5.partial")["shots"] == 1
    assert qseam.json(*DECODE, *windows)["resumed_layers"] == 0
    assert [path.name for path in qseam.folder.glob("result*")] == ["result.h5"]
