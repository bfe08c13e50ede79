"""The exact patch decoder from the command line."""

import json

import pytest


def test_min_weight_is_quiet_and_alike_on_any_ranks_and_threads(qseam):
    qseam.build("toric:3", 7)
    qseam.sample(0.08, 12, "--noise", "xz", "--erasure", 0.02)
    flags = ["--patch", "min-weight", "--corrections", "--verify"]
    done = qseam.attempt("decode", "code.h5", "shots.h5", "-o", "alone.h5", "--json", *flags)
    if "needs Cbc" in done.stderr:
        assert done.returncode == 2
        pytest.skip("built without Cbc")
    report = json.loads(done.stdout)
    assert (report["patch"], report["gave_up"], report["impossible"]) == ("min-weight", 0, 0)
    qseam.decode(*flags, "--threads", 2, "--ranks-per-shot", 3, ranks=3)
    qseam.assert_same("alone.h5", "result.h5")
