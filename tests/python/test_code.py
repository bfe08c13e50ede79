"""qseam.Code, against the program and plain linear algebra."""

import gc
from concurrent.futures import ThreadPoolExecutor

import h5py
import numpy as np
import pytest
from scipy import io, sparse

from qseam import Code, Decoder, __version__

HAMMING = np.array([[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]])


def same_matrices(a, b):
    return all((getattr(a, name) != getattr(b, name)).nnz == 0 for name in ("hx", "hz", "lx", "lz"))


def test_counts_and_files_are_the_program_s(qseam, tmp_path):
    facts = qseam.build("surface:3", 5)
    code = Code.load(tmp_path / "code.h5")
    for name in "qubits", "logical_qubits", "x_checks", "z_checks", "L", "squares":
        assert getattr(code, name) == facts[name]
    Code("surface:3", 5).save(tmp_path / "mine.h5")
    qseam.assert_same("code.h5", "mine.h5")
    assert qseam("--version") == f"qseam {__version__}\n"


@pytest.mark.parametrize("L", [1, 3, 7])
@pytest.mark.parametrize("scaffold", ["gross", "surface:3"])
def test_the_matrices_make_a_css_code(scaffold, L):
    code = Code(scaffold, L)
    assert code.hx.shape == (code.x_checks, code.qubits)
    assert code.hz.shape == (code.z_checks, code.qubits)
    for a, b in (code.hx, code.hz), (code.hx, code.lz), (code.lx, code.hz):
        assert set(a.data) == {1}
        assert not ((a @ b.T).data % 2).any()
    np.testing.assert_array_equal((code.lx @ code.lz.T).toarray() % 2, np.eye(code.logical_qubits))


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        np.float32,
        np.bool_,
        sparse.csc_matrix,
        sparse.lil_array,
    ],
)
def test_any_kind_of_matrix_makes_the_same_code(convert):
    scaffold = Code("surface:3", 1)
    hx, hz = convert(scaffold.hx.toarray()), convert(scaffold.hz.toarray())
    assert same_matrices(Code.from_matrices(hx, hz, 5), Code("surface:3", 5))


def test_matrix_files_and_own_logicals(tmp_path):
    ones = np.ones((1, 7), int)
    for name, matrix in ("h", HAMMING), ("l", ones):
        io.mmwrite(tmp_path / f"{name}.mtx", sparse.coo_array(matrix))
    code = Code.from_files(tmp_path / "h.mtx", tmp_path / "h.mtx", 3, lz=tmp_path / "l.mtx")
    assert same_matrices(code, Code.from_matrices(HAMMING, HAMMING, 3, lz=ones))
    np.testing.assert_array_equal(code.lz.toarray()[:, :7], ones)


def test_stored_zeros_are_no_ones():
    stored = sparse.csr_array(np.ones((3, 7)))
    stored.data[:] = HAMMING.ravel()
    np.testing.assert_array_equal(Code.from_matrices(stored, HAMMING, 1).hx.toarray(), HAMMING)
    assert stored.nnz == 21


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Code("gross", 4), "must be odd"),
        (lambda: Code("gross", 2**64 + 3), "L is 18446744073709551619"),
        (lambda: Code("gross\0!", 3), "null character"),
        (lambda: Code.load("missing.h5"), "cannot read missing.h5"),
        (lambda: Code.from_matrices(2 * HAMMING, HAMMING, 3), "hx holds 2"),
        (lambda: Code.from_matrices(HAMMING, HAMMING / 2, 3), "hz holds 0.5"),
        (lambda: Code.from_matrices(HAMMING, HAMMING[0], 3), "hz has shape"),
        (lambda: Code.from_matrices(HAMMING, np.eye(7), 3), "do not commute"),
        (
            lambda: Code.from_matrices(sparse.coo_array(([1, 1], ([0, 0],) * 2)), [[0]], 3),
            "holds 2",
        ),
        (lambda: Code.from_matrices([[1, 1]], [[1, 1]], 3).distance_bound(), "no logical qubit"),
        (lambda: Code("gross", 3).distance_bound(trials=0), "trials is 0"),
        (lambda: Code("gross", 3).distance_bound("y"), "expected 'x' or 'z'"),
        (lambda: Code("gross", 3).sample(1.5, 1), "p is 1.5"),
        (lambda: Code("gross", 3).sample(0.1, -1), "shots is -1"),
        (lambda: Code("gross", 3).sample(0.1, 1, errors="y"), "expected 'x' or 'z'"),
        (lambda: Code("gross", 3).sample(0.1, 1, noise="z"), "no X errors"),
    ],
)
def test_bad_input_is_refused(call, words):
    with pytest.raises(ValueError, match=words):
        call()


@pytest.mark.parametrize("errors", ["x", "z"])
def test_samples_are_the_program_s(qseam, errors):
    qseam.build("gross", 3)
    qseam.sample(0.1, 40, "--noise", "depolarizing", "--erasure", 0.05, "--seed", 2**63, "--flips")
    stored = qseam.datasets("shots.h5")
    options = {"errors": errors, "noise": "depolarizing", "erasure": 0.05, "seed": 2**63}
    code = Code("gross", 3)
    packed = code.sample(0.1, 30, first_shot=10, flips=True, bit_packed=True, **options)
    plain = code.sample(0.1, 30, first_shot=10, flips=True, **options)
    for name, rows, bits in zip(packed._fields, packed, plain, strict=True):
        path = name if name == "erasures" else f"{errors}_errors/{name}"
        np.testing.assert_array_equal(rows, stored[path][10:])
        np.testing.assert_array_equal(rows, np.packbits(bits, axis=1, bitorder="little"))


def test_the_distance_bound_is_the_program_s_and_has_a_witness(qseam, tmp_path):
    """The product of repetition codes of lengths 2 and 4 has a distance for each type."""
    for length in 2, 4:
        np.savetxt(tmp_path / f"{length}.txt", (np.eye(length) + np.eye(length, k=1))[:-1])
    qseam.build("hgp:2.txt:4.txt", 5)
    facts = qseam.json("info", "code.h5", "--distance", "--trials", 20, "--seed", 1)
    code = Code.load(tmp_path / "code.h5")
    weights = {}
    for errors, checks, logicals in ("x", code.hz, code.lz), ("z", code.hx, code.lx):
        weights[errors], kind, qubits = code.distance_bound(errors, trials=20, seed=1)
        assert weights[errors] == len(set(qubits)) == facts[f"{kind}_distance_at_most"]
        assert not (checks[:, qubits].sum(axis=1) % 2).any()
        assert (logicals[:, qubits].sum(axis=1) % 2).any()
    assert weights["x"] != weights["z"]
    lightest = code.distance_bound()
    assert lightest.weight == weights[lightest.errors] == min(weights.values())
    assert lightest.weight == facts["distance_at_most"]


def test_threads_write_files_beside_h5py(tmp_path):
    code = Code("toric:3", 3)

    def round_trip(number):
        path = tmp_path / f"{number}.h5"
        code.save(path)
        with h5py.File(path, "r") as file:
            return int(file.attrs["L"]), Code.load(path).qubits

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(round_trip, range(16))) == {(3, code.qubits)}


def test_a_decoder_keeps_its_code_alive():
    decoder = Decoder(Code("gross", 5))
    gc.collect()
    shots = Code("gross", 5).sample(0.01, 20)
    np.testing.assert_array_equal(decoder.decode_batch(shots.syndromes), shots.observables)
