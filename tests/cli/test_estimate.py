"""`qseam estimate`: its rates beside exact and sampled ones, its files, and its refusals."""

import csv
import itertools
import shutil
import signal
import subprocess
import time

import h5py
import numpy as np
import pytest
import scipy.io
from conftest import ROOT

SMALL = ("--scaffold", "surface:3", "-L", 1, "--p", 1e-3, "--precision", 0.5)


def point_of(qseam, *flags, **options):
    [point] = qseam.json("estimate", *flags, **options)["points"]
    del point["seconds"]
    return point


def assert_holds(point, truth):
    """Twice the interval, so that no seed is unlucky."""
    assert point["converged"]
    assert point["low"] ** 2 / point["rate"] <= truth <= point["high"] ** 2 / point["rate"]


@pytest.mark.parametrize("decoder", ["staged", "global"])
def test_the_rate_is_that_of_decoding_every_error(qseam, decoder):
    n, p = qseam.build("surface:3", 1)["qubits"], 1e-5
    errors = np.array(list(itertools.product([0, 1], repeat=n)))
    errors = errors[errors.sum(axis=1) <= 3]
    with h5py.File(qseam.folder / "shots.h5", "w") as file:
        for name, matrix in ("syndromes", "hz"), ("observables", "lz"):
            qseam("export", "code.h5", "--what", matrix, "-o", "matrix.mtx")
            rows = errors @ scipy.io.mmread(qseam.folder / "matrix.mtx").T % 2
            file[f"x_errors/{name}"] = np.packbits(rows.astype(bool), axis=1, bitorder="little")
    failed = qseam.decode("--decoder", decoder, "--p", p, "--list-failures")["failed_shots"]
    weights = errors[failed].sum(axis=1)
    point = point_of(qseam, *SMALL[:4], "--p", p, "--decoder", decoder, "--precision", 0.3)
    assert_holds(point, (p**weights).sum())
    assert point["lightest"]["faults"] == weights.min() == 2


@pytest.mark.parametrize(
    "noise",
    [
        "--p 0.02 --noise depolarizing --erasure 0.05 --decoder global",
        "--p 0.005 --noise z --cycles 2 --q 0.02 --erasure 0.02",
        "--p 0.01 --noise xz --decoder belief",
    ],
)
def test_the_rate_is_that_of_sampling_and_saved_errors_fail(qseam, noise):
    flags = [*SMALL[:4], *noise.split()]
    [sampled] = qseam.json("simulate", *flags, "--max-shots", 1e6, "--max-errors", 400)["points"]
    point = point_of(qseam, *flags, "--precision", 0.3, "--failures", "shots.h5")
    assert_holds(point, sampled["block_rate"]["estimate"])
    qseam.build("surface:3", 1)
    report = qseam.decode("--decoder", point["decoder"])
    assert report["failures"] == report["shots"] > 1


def test_a_models_rate_counts_likely_errors_and_a_hidden_one_is_noticed(qseam):
    """Any two of the first three fail, where the likely one counts if it is absent."""
    text = "error(1e-6) D0 L0\nerror(2e-6) D0 D1\nerror(0.999997) D1\nerror(1e-5) D2\n"
    (qseam.folder / "model.dem").write_text(text)
    assert_holds(point_of(qseam, "--model", "model.dem", "--precision", 0.5), 11e-12)
    (qseam.folder / "model.dem").write_text(text + "error(1e-9) L0\n")
    point = point_of(qseam, "--model", "model.dem", "--precision", 0.5)
    assert point["lightest"]["faults"] == 1
    assert "missed a lighter" in point["doubt"]


def test_released_files_open(qseam):
    shutil.copytree(ROOT / "tests/fixtures/v1-estimate", qseam.folder, dirs_exist_ok=True)
    [row] = rows_of(qseam)
    point = point_of(qseam, *SMALL, "-o", "rates.csv", "--max-seconds", 0)
    assert point["rate"] == pytest.approx(float(row["rate"]), rel=1e-5)
    qseam.build("surface:2", 1)
    assert len(qseam.json("explain", "code.h5", "circuit_failures.h5")["true_error"]["faults"]) == 1


def test_only_the_seed_changes_the_result(qseam):
    alone = point_of(qseam, *SMALL)
    assert point_of(qseam, *SMALL, "--threads", 2, "--batch", 5, ranks=2) == alone
    assert point_of(qseam, *SMALL, "--seed", 1)["rate"] != alone["rate"]


def rows_of(qseam):
    with open(qseam.folder / "rates.csv", newline="") as file:
        return list(csv.DictReader(file))


def test_a_killed_run_goes_on_to_the_same_result(qseam):
    flags = (*SMALL[:-1], 0.2, "-o", "rates.csv")
    command = qseam.command("estimate", *flags[:-3], 0.001, *flags[-2:], "--checkpoint", 0)
    with subprocess.Popen(command, cwd=qseam.folder, env=qseam.environment()) as process:
        states = "rates.csv.state/" + "?" * 32
        while not any(path.stat().st_size > 500 for path in qseam.folder.glob(states)):
            assert process.poll() is None
            time.sleep(0.01)
        assert "another run" in qseam.refuses("estimate", *flags)
        process.send_signal(signal.SIGKILL)
    assert point_of(qseam, *flags, "--max-seconds", 0)["populations"] > 0
    resumed = point_of(qseam, *flags)
    assert resumed == point_of(qseam, *flags[:-2]) == point_of(qseam, *flags, "--max-seconds", 0)


def test_a_row_gives_way_only_to_a_longer_run(qseam):
    cut_short = point_of(qseam, *SMALL, "-o", "rates.csv", "--max-seconds", 0)
    assert (cut_short["converged"], cut_short["rate"]) == (False, None)
    assert "too few populations" in cut_short["doubt"]
    precise = point_of(qseam, *SMALL[:-1], 0.05, "-o", "rates.csv")
    assert point_of(qseam, *SMALL, "-o", "rates.csv")["decodes"] < precise["decodes"]
    qseam("estimate", *SMALL, "-o", "rates.csv", "--seed", 1)
    first, second = rows_of(qseam)
    assert (int(first["decodes"]), first["converged"]) == (precise["decodes"], "true")
    state = qseam.folder / "rates.csv.state" / second["strong_id"]
    state.write_bytes(state.read_bytes()[:-8])
    assert "is damaged" in qseam.refuses("estimate", *SMALL, "-o", "rates.csv", "--seed", 1)


def test_without_noise_nothing_fails(qseam):
    point = point_of(qseam, *SMALL[:4], "--p", 0)
    assert (point["rate"], point["high"], point["converged"]) == (0, 0, True)


def test_refusals(qseam):
    qseam("simulate", *SMALL[:6], "--max-shots", 1, "-o", "stats.csv")
    (qseam.folder / "notes.csv").write_text("mine\n")
    for flags, words in [
        ((*SMALL, "-o", "stats.csv"), "is a statistics file"),
        ((*SMALL, "-o", "notes.csv"), "not the header"),
        ((*SMALL, "-o", "a.csv", "--failures", "a.csv"), "are both"),
        ((*SMALL[:4], "--p", "0.1,0.2", "--failures", "a.h5"), "there are 2"),
        ((*SMALL, "--failures", "absent/a.h5", "-o", "unmade.csv"), "cannot write"),
        ((*SMALL[:6], "--precision", 0), "--precision"),
        ((*SMALL, "--cycles", 10**9), "not enough memory"),
    ]:
        assert words in qseam.refuses("estimate", *flags)
    assert (qseam.folder / "notes.csv").read_text() == "mine\n"
    assert not (qseam.folder / "unmade.csv").exists()
