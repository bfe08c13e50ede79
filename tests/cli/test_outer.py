"""Each outer decoder through the whole pipeline, on several ranks."""

import h5py
import numpy as np
import pytest

# Batches start small. This many reach one of more shots than flip takes through its rounds at once.
SHOTS = 240


def spoil_syndromes(qseam, shots):
    """Toggles one check, which no error does on a scaffold with redundant checks."""
    with h5py.File(qseam.folder / "shots.h5", "r") as file:
        rows = {path: file[path][()] for path in ("x_errors/syndromes", "z_errors/syndromes")}
        rows |= {path: file[path][()] for path in ("x_errors/observables", "z_errors/observables")}
        rows |= {"erasures": file["erasures"][()]} if "erasures" in file else {}
    rows["x_errors/syndromes"][shots, 0] ^= 1
    with h5py.File(qseam.folder / "shots.h5", "w") as file:
        file.update(rows)


@pytest.mark.parametrize(
    ("outer", "scaffold", "noise"),
    [
        ("bposd", "bb:72", [0.03]),
        ("flip", "bb:72", [0.02, "--erasure", 0.03]),
        ("tanner", "tanner:psl3:hamming6", [0.01]),
        ("global", "bb:72", [0.02, "--erasure", 0.03]),
    ],
)
def test_errors_are_corrected_alike_on_any_ranks(qseam, outer, scaffold, noise):
    qseam.build(scaffold, 3)
    qseam.sample(noise[0], SHOTS, "--noise", "xz", *noise[1:])
    spoil_syndromes(qseam, [3, 230])
    flags = ["--outer", outer, "--corrections", "--verify"]
    alone = qseam.decode(*flags, "--batch", 1, name="alone.h5")
    assert alone["failures"] < SHOTS / 2
    assert (alone["gave_up"] > 0) == (outer in ("flip", "tanner"))
    status = qseam.datasets("alone.h5")["x_errors/status"]
    assert np.flatnonzero(status == 2).tolist() == [3, 230]
    for ranks in (2, 3, 7):
        qseam.decode(*flags, "--batch", SHOTS, "--ranks-per-shot", ranks, ranks=ranks)
        qseam.assert_same("alone.h5", "result.h5")


@pytest.mark.parametrize("outer", ["flip", "global"])
def test_more_ranks_than_patches(qseam, outer):
    qseam.build("surface:2", 3)
    qseam.sample(0.1, 40)
    qseam.decode("--outer", outer, name="alone.h5")
    qseam.decode("--outer", outer, "--ranks-per-shot", 3, ranks=3)
    qseam.assert_same("alone.h5", "result.h5")


@pytest.mark.parametrize(("outer", "cause"), [("flip", "X check 0 has 17"), ("tanner", "tanner: ")])
def test_ranks_refuse_an_unsuitable_scaffold_once(qseam, outer, cause):
    qseam.build("lp:1:" + "_".join(["0"] * 16), 1)
    qseam.sample(0.01, 2)
    args = ["decode", "code.h5", "shots.h5", "-o", "result.h5", "--outer", outer]
    assert cause in qseam.refuses(*args, "--ranks-per-shot", 2, ranks=2)
