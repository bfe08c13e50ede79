"""Shots files as a user writes them, with no attributes and no checksums."""

import h5py


def save(qseam, datasets, name="mine.h5"):
    """Leaves out the datasets that are None."""
    with h5py.File(qseam.folder / name, "w") as file:
        file.update({path: data for path, data in datasets.items() if data is not None})


def sampled(qseam, name="shots.h5"):
    return {path: data for path, data in qseam.datasets(name).items() if "checksums" not in path}


def assert_same_however_run(qseam, *decode):
    """Returns the report of a plain run, whose result is in result.h5."""
    decode = ("decode", *decode, "--corrections", "--confidence", "--verify")
    report = qseam.json(*decode, "-o", "result.h5")
    for ranks, flags in (
        (1, ("--threads", 3, "--isa", "portable")),
        (1, ("--batch", 3)),
        (2, ("--ranks-per-shot", 2, "--threads", 2, "--batch", 5)),
        (3, ("--ranks-per-shot", 3)),
    ):
        other = qseam.json(*decode, *flags, "-o", "other.h5", ranks=ranks)
        qseam.assert_same("result.h5", "other.h5")
        assert (other["failures"], other["verified"]) == (report["failures"], True)
    return report
