"""The global decoder on shots without cycles: tries, joint decoding, priors and confidence."""

import signal

import numpy as np
import pytest
import sinter
from own_shots import assert_same_however_run, sampled, save
from saved_shots import unpack

GLOBAL = ("--decoder", "global")
MINE = ("decode", "code.h5", "mine.h5", "-o", "result.h5", *GLOBAL)
QUBITS = 162  # of toric:3 at L = 3


@pytest.fixture
def shots(qseam):
    qseam.build("toric:3", 3)
    qseam.sample(0.08, 30, "--flips")
    return sampled(qseam)


def corrections(qseam):
    return unpack(qseam.datasets("result.h5")["x_errors/corrections"], QUBITS)


def test_joint_tries_with_erasures_give_the_same_bits_however_run(qseam):
    qseam.build("bb:72", 3)
    qseam.sample(0.1, 7, "--noise", "depolarizing", "--erasure", 0.08)
    report = assert_same_however_run(qseam, "code.h5", "shots.h5", *GLOBAL, "--tries", 3)
    assert (report["joint"], report["tries"], report["impossible"]) == (True, 3, 0)


def test_priors_give_the_same_bits_however_run(qseam):
    qubits = qseam.build("surface:3", 5)["qubits"]
    qseam.sample(0.08, 12, "--noise", "xz")
    rng = np.random.default_rng(1)
    priors = {
        "x_errors/priors": rng.uniform(0.01, 0.6, (12, qubits)),
        "z_errors/priors": rng.uniform(0.01, 0.2, qubits).astype(">f4"),
    }
    save(qseam, sampled(qseam) | priors)
    assert assert_same_however_run(qseam, "code.h5", "mine.h5", *GLOBAL)["priors"]


@pytest.mark.parametrize("flags", [(), ("--rounds", 0), ("--tries", 3)])
def test_priors_of_exactly_0_and_1_are_obeyed(qseam, shots, flags):
    flips = unpack(shots["x_errors/flips"], QUBITS)
    known = np.random.default_rng(2).random(flips.shape) < 0.6
    for priors in np.where(known, flips, 0.08), flips.astype(float):
        save(qseam, shots | {"x_errors/priors": priors})
        report = qseam.json(*MINE, "--corrections", "--verify", *flags)
        assert report["gave_up"] == report["impossible"] == 0
        np.testing.assert_array_equal(corrections(qseam)[known], flips[known])
    save(qseam, shots | {"x_errors/priors": np.zeros(QUBITS)})
    assert qseam.json(*MINE, *flags)["impossible"] == 30


def test_bad_priors_are_refused_with_their_place(qseam, shots):
    def with_value(value, *place):
        priors = np.full((30, QUBITS)[-len(place) :], 0.1)
        priors[place] = value
        return priors

    for priors, words in (
        (with_value(np.nan, 17), "holds nan at qubit 17"),
        (with_value(-0.5, 3, 0), "holds -0.5 at shot 3, qubit 0"),
        (np.full(QUBITS - 1, 0.1), "has the shape (161"),
        (np.full((QUBITS, 30), 0.1), "looks transposed"),
        (np.full((30, 2, QUBITS), 0.1), "has the shape (30, 2, 162)"),
        (np.zeros(QUBITS, int), "holds integers"),
        (0.1, "x_errors/priors"),
        (with_value(1.5, 29, 161), "holds 1.5 at shot 29, qubit 161"),
    ):
        save(qseam, shots | {"x_errors/priors": priors})
        assert words in qseam.refuses(*MINE)
    assert words in qseam.refuses(*MINE, "--ranks-per-shot", 2, ranks=2)
    assert not list(qseam.folder.glob("result*"))
    assert "only --decoder global uses priors" in qseam.attempt(*MINE[:5]).stderr


def test_an_impossible_syndrome_gets_status_2_and_the_least_confidence(qseam, shots):
    shots["x_errors/syndromes"][[4, 20], 0] ^= 1
    save(qseam, shots)
    for flags in (), ("--rounds", 0), ("--tries", 2):
        report = qseam.json(*MINE, "--p", 0.08, "--confidence", "--verify", *flags)
        result = qseam.datasets("result.h5")
        assert list(np.flatnonzero(result["x_errors/status"] == 2)) == [4, 20]
        assert sorted(np.argsort(result["x_errors/confidence"])[:2]) == [4, 20]
        assert report["impossible"] == 2


def test_resuming_gives_the_same_bits_and_needs_the_same_priors(qseam, shots, fault):
    priors = np.full((30, QUBITS), 0.08)
    save(qseam, shots | {"x_errors/priors": priors})
    flags = ("--confidence", "--tries", 2, "--batch", 2, "--checkpoint", 0)
    qseam.decode(*GLOBAL, *flags, shots="mine.h5", name="unbroken.h5")
    assert qseam.attempt(*MINE, *flags, **fault(9, 0, 50)).returncode == -signal.SIGKILL
    assert "--tries 3" in qseam.refuses(*MINE, "--confidence", "--tries", 3, "--resume")
    priors[29, 100] = 0.07
    save(qseam, shots | {"x_errors/priors": priors}, "other.h5")
    assert "different shots" in qseam.refuses(*MINE[:2], "other.h5", *MINE[3:], *flags, "--resume")
    assert 0 < qseam.json(*MINE, *flags, "--resume", ranks=2)["resumed_at"] < 30
    qseam.assert_same("unbroken.h5", "result.h5")


def test_what_is_missing_or_unused_is_named(qseam, shots):
    save(qseam, shots)
    assert "give it with --p" in qseam.refuses(*MINE)
    assert "choose the decoder global" in qseam.refuses(*MINE[:5], "--confidence")
    lines = qseam.attempt(*MINE, "--outer", "flip", "--window", 3).stderr.splitlines()
    assert "ignores --window" in lines[0] and "ignores --outer" in lines[1]
    assert lines[2].startswith("qseam: error:")  # so the notices did not wait for the decoding


def test_discarded_shots_hold_most_failures_and_sinter_counts_them(qseam):
    simulate = ("simulate", "--scaffold", "toric:3", "-L", 3, "--p", 0.08, "--max-shots", 2000)

    def point(*flags, **options):
        return qseam.json(*simulate, *GLOBAL, *flags, **options)["points"][0]

    everything, kept = point(), point("--discard", 0.3, "-o", "stats.csv")
    assert 400 < kept["discards"] < 800 and kept["errors"] < everything["errors"] / 2
    (stats,) = sinter.read_stats_from_csv_files(qseam.folder / "stats.csv")
    assert (stats.shots, stats.errors, stats.discards) == (2000, kept["errors"], kept["discards"])
    for other in (
        point("--min-confidence", kept["min_confidence"]),
        point("--discard", 0.3, ranks=2),
    ):
        assert (other["errors"], other["discards"]) == (kept["errors"], kept["discards"])
    assert "global" in qseam.refuses(*simulate, "--decoder", "belief", "--discard", 0.1)
    assert "not both" in qseam.refuses(*simulate, *GLOBAL, "--discard", 0.1, "--min-confidence", -1)


def test_a_fraction_that_ties_keep_from_being_discarded_draws_a_warning(qseam):
    simulate = ("simulate", "--scaffold", "toric:3", "-L", 3, *GLOBAL, "--max-shots", 100)
    assert "will drop only about" in qseam.attempt(*simulate, "--p", 0.001, "--discard", 0.5).stderr
    assert "warning" not in qseam.attempt(*simulate, "--p", 0.1, "--discard", 0.2).stderr
