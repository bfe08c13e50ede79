"""Sampling and decoding, from file to file."""

import h5py
import numpy as np
import pytest
import scipy.io

MIXED = ("--noise", "depolarizing", "--erasure", 0.05, "--flips")


def unpack(rows, count):
    return np.unpackbits(rows, axis=1, count=count, bitorder="little")


def matrix(qseam, name):
    qseam("export", "code.h5", "--what", name, "-o", "matrix.mtx")
    return scipy.io.mmread(qseam.folder / "matrix.mtx").tocsr().astype(np.int64)


def apply(operator, rows):
    product = (operator @ unpack(rows, operator.shape[1]).T).T % 2
    return np.packbits(product, axis=1, bitorder="little")


@pytest.mark.parametrize("decoder", ["staged", "belief"])
def test_corrections_and_counts_agree_with_the_flat_matrices(qseam, decoder):
    qseam.build("surface:3", 5)
    qseam.sample(0.12, 200, *MIXED)
    report = qseam.decode("--decoder", decoder, "--corrections", "--verify")
    shots, result = qseam.datasets("shots.h5"), qseam.datasets("result.h5")
    failed = []
    for group, checks, logicals in (("x_errors", "hz", "lz"), ("z_errors", "hx", "lx")):
        h, lz = matrix(qseam, checks), matrix(qseam, logicals)
        flips, corrections = shots[f"{group}/flips"], result[f"{group}/corrections"]
        assert np.array_equal(apply(h, flips), shots[f"{group}/syndromes"])
        assert np.array_equal(apply(lz, flips), shots[f"{group}/observables"])
        assert np.array_equal(apply(h, corrections), shots[f"{group}/syndromes"])
        assert np.array_equal(apply(lz, corrections), result[f"{group}/predictions"])
        failed.append(apply(lz, flips ^ corrections).any(axis=1))
        assert report[group]["failures"] == failed[-1].sum() > 0
    assert report["failures"] == (failed[0] | failed[1]).sum()


@pytest.mark.parametrize(
    ("scaffold", "L", "noise", "decoder"),
    [
        ("gross", 7, (), "staged"),
        ("toric:2", 11, MIXED, "staged"),  # fewer patches than ranks
        ("bb:72", 5, MIXED, "belief"),
        ("surface:3", 1, MIXED, "belief"),
    ],
)
def test_any_number_of_ranks_gives_the_same_files(qseam, scaffold, L, noise, decoder):
    qseam.build(scaffold, L)
    qseam.sample(0.06, 37, *noise)
    qseam.sample(0.06, 37, *noise, "--ranks-per-shot", 3, name="shared.h5", ranks=3)
    qseam.assert_same("shots.h5", "shared.h5")
    flags = ("--decoder", decoder, "--corrections", "--verify")
    qseam.decode(*flags)
    for ranks, group in ((2, 2), (3, 3), (7, 7), (4, 2)):
        report = qseam.decode(*flags, "--ranks-per-shot", group, name="split.h5", ranks=ranks)
        assert (report["ranks"], report["ranks_per_shot"]) == (ranks, group)
        assert report["bytes_sent"]["min"] > 0
        qseam.assert_same("result.h5", "split.h5")


@pytest.mark.parametrize("decoder", ["staged", "belief"])
@pytest.mark.parametrize("noise", [("--noise", "xz"), MIXED])
def test_threads_batches_and_instruction_sets_change_nothing(qseam, decoder, noise):
    qseam.build("toric:3", 15)
    qseam.sample(0.07, 60, *noise)
    flags = ("--decoder", decoder, "--corrections")
    widest = qseam.decode(*flags)["isa"]
    sets = ["portable", "avx2", "avx512"]
    variants = [("--threads", 3), ("--batch", 1), ("--batch", 5)]
    for variant in variants + [("--isa", name) for name in sets[: sets.index(widest)]]:
        qseam.decode(*flags, *variant, name="other.h5")
        qseam.assert_same("result.h5", "other.h5")
    assert qseam.decode(*flags[:2], name="lean.h5", env={"QSEAM_ISA": "portable"})["isa"] == sets[0]
    for path in ("x_errors/predictions", "z_errors/predictions"):
        assert np.array_equal(qseam.datasets("lean.h5")[path], qseam.datasets("result.h5")[path])


def test_groups_are_chosen_from_the_number_of_shots(qseam):
    qseam.build("gross", 3)
    for shots, expected in ((1, 2), (100, 1)):
        qseam.sample(0.01, shots)
        done = qseam.attempt("decode", "code.h5", "shots.h5", "-o", "result.h5", ranks=2)
        assert done.stderr.count(f"chose --ranks-per-shot {expected}") == 1
        assert done.stdout.count("failures") == 1


def test_the_report_spans_the_ranks(qseam):
    qseam.build("gross", 5)
    qseam.sample(0.03, 50)
    report = qseam.decode("--ranks-per-shot", 2, ranks=2)
    for name, phase in report["phases"].items():
        assert phase["min"] <= phase["mean"] + 1e-9 <= phase["max"] + 2e-9
        assert report["seconds"][name] == phase["max"]
    assert 0 < report["seconds"]["patches"] < report["seconds"]["decode"]
    assert report["peak_memory_bytes"]["min"] > 0


@pytest.mark.parametrize("decoder", ["staged", "belief"])
def test_an_impossible_syndrome_gets_status_2(qseam, decoder):
    checks = qseam.build("toric:3", 5)["z_checks"]
    syndromes = np.zeros((3, checks), bool)
    syndromes[1, 70] = True
    with h5py.File(qseam.folder / "shots.h5", "w") as file:
        file["x_errors/syndromes"] = syndromes
    report = qseam.decode("--decoder", decoder, "--p", 0.01, "--ranks-per-shot", 2, ranks=2)
    assert (report["failures"], report["impossible"]) == (None, 1)
    assert list(qseam.datasets("result.h5")["x_errors/status"]) == [0, 2, 0]


def test_belief_takes_its_rate_from_the_flag_or_the_file(qseam):
    qseam.build("toric:3", 3)
    qseam.sample(0.03, 1, "--noise", "depolarizing")
    assert qseam.decode("--decoder", "belief")["p"] == pytest.approx(0.02)
    assert qseam.decode("--decoder", "belief", "--p", 0.06)["p"] == pytest.approx(0.04)
    with h5py.File(qseam.folder / "shots.h5", "r+") as file:
        del file.attrs["p"]
    args = ("decode", "code.h5", "shots.h5", "-o", "result.h5", "--decoder", "belief")
    assert "give it with --p" in qseam.refuses(*args)
    for p in (float("nan"), 5.0, "0.03"):
        with h5py.File(qseam.folder / "shots.h5", "r+") as file:
            file.attrs.update(p=p, noise=0.03)
        assert "shots.h5" in qseam.refuses(*args)
        assert qseam.json(*args, "--p", 0.06)["p"] == 0.06


def test_long_and_odd_file_names_under_mpirun(qseam):
    qseam.build("toric:3", 3)
    folder = qseam.folder / ("deep " * 40) / "ufs:a,[é]"
    folder.mkdir(parents=True)
    qseam.sample(0.01, 5, name=folder / "shots 1.h5", ranks=2)
    assert qseam.decode(shots=folder / "shots 1.h5", name=folder / "r.h5", ranks=2)["shots"] == 5


def test_more_than_64_logicals(qseam):
    assert qseam.build("expander:40:3:4", 3)["logical_qubits"] > 64
    qseam.sample(0.003, 50)
    assert qseam.decode("--verify", "--ranks-per-shot", 2, ranks=2)["failures"] == 0
    assert qseam.datasets("result.h5")["x_errors/predictions"][:, 8:].any()


def test_billions_of_qubits_build_at_once(qseam):
    assert qseam.build("gross", 4001)["qubits"] == 144 + 2000 * 864 + 2 * 2000**2 * 648
    assert (qseam.folder / "code.h5").stat().st_size < 100_000


def test_info_describes_data_files(qseam):
    code = qseam.build("toric:3", 3)
    qseam.sample(0.25, 7, "--seed", 2**64 - 1, "--noise", "z")
    qseam.decode()
    shots, result = qseam.json("info", "shots.h5"), qseam.json("info", "result.h5")
    assert (shots["shots"], shots["p"], shots["seed"]) == (7, 0.25, str(2**64 - 1))
    assert shots["code_id"] == result["code_id"] == code["code_id"]
    assert result["datasets"] == {"/z_errors/predictions": [7, 1], "/z_errors/status": [7]}
