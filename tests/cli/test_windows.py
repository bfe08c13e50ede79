"""Large and long shots give the same bits however ranks divide them, and count their cuts."""

import h5py
import pytest

WANTED = ("--corrections", "--confidence", "--weights", "--verify")


def forced_cuts(qseam, name="result.h5"):
    with h5py.File(qseam.folder / name) as file:
        return file.attrs["forced_cuts"]


@pytest.mark.parametrize(
    ("L", "noise", "flags"),
    [
        (3, ("--cycles", 300), ("--effort", "high")),  # divided in time
        (45, ("--cycles", 70, "--noise", "depolarizing"), ("--window", 20)),  # in space
        (11, ("--cycles", 90, "--circuit", "gate=0.2,idle=0.02,reset=0.2"), ("--threads", 2)),
    ],
)
def test_ranks_meet_a_few_times_and_give_the_bits_of_one(qseam, L, noise, flags):
    qseam.build("toric:3", L)
    qseam.sample(0.004, 1, *noise, "--seed", L)
    alone = qseam.decode(*WANTED, *flags, name="alone.h5")
    split = qseam.decode(*WANTED, *flags, "--ranks-per-shot", 3, ranks=3)
    qseam.assert_same("alone.h5", "result.h5")
    assert split["forced_cuts"] == forced_cuts(qseam) == 0 and not split["warnings"]
    assert alone["exchanges"]["max"] == 0 < split["exchanges"]["min"]
    assert split["exchanges"]["max"] < 300 and split["bytes_exchanged"]["total"] > 0


def test_forced_cuts_are_in_the_report_the_file_and_a_warning(qseam):
    qseam.build("toric:3", 3)
    qseam.sample(0.025, 3, "--cycles", 99)
    flags = (*WANTED, "--window", 10, "--buffer", 10)
    qseam.decode(*flags, name="alone.h5")
    report = qseam.decode(*flags, "--ranks-per-shot", 2, ranks=2)
    qseam.assert_same("alone.h5", "result.h5")
    assert report["forced_cuts"] == forced_cuts(qseam) == forced_cuts(qseam, "alone.h5") == 3 * 8
    assert any(warning.startswith("24 times") for warning in report["warnings"])
    assert qseam.decode(*flags, "--resume")["forced_cuts"] == 24
