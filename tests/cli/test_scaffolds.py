"""SPECs against plain constructions, and the Tanner structure in code files."""

import itertools
import re

import h5py
import numpy as np
import pytest
from conftest import ROOT


def matrix(qseam, group):
    with h5py.File(qseam.folder / "code.h5", "r") as file:
        stored = file[f"scaffold/{group}"]
        dense = np.zeros(stored.attrs["shape"], dtype=int)
        rows = np.repeat(np.arange(len(dense)), np.diff(stored["indptr"]))
        dense[rows, stored["indices"][()]] = 1
    return dense


def test_a_tanner_code_has_the_documented_checks(qseam):
    """The dihedral group of the square acts on its corners."""
    left, right = [(0, 0), (1, 1), (3, 0)], [(2, 1), (1, 0), (0, 1)]
    lists = ["_".join(f"{i}.{f}" for i, f in hand) for hand in (left, right)]
    qseam.build(f"tanner:dihedral4:rep3:left={lists[0]}:right={lists[1]}", 1)
    elements = list(itertools.product(range(4), range(2)))
    acts = [tuple((i + (-1) ** f * corner) % 4 for corner in range(4)) for i, f in elements]

    def number(x, y, z):
        x, y, z = (acts[elements.index(e)] for e in (x, y, z))
        return acts.index(tuple(x[y[corner]] for corner in z))

    ones, pairs, one = [[1, 1, 1]], [[1, 1, 0], [1, 0, 1]], (0, 0)
    for name, corners, local in (("hx", (0, 3), (ones, pairs)), ("hz", (1, 2), (pairs, ones))):
        expected = np.zeros((2, 8, 2, 72), dtype=int)
        for qubit, (g, a, b) in enumerate(itertools.product(elements, left, right)):
            for half, corner in enumerate(corners):
                vertex = number(a if corner & 1 else one, g, b if corner & 2 else one)
                expected[half, vertex, :, qubit] = np.kron(*local)[:, qubit % 9]
        np.testing.assert_array_equal(matrix(qseam, name), expected.reshape(32, 72))


@pytest.mark.parametrize(
    ("path", "damage", "cause"),
    [
        ("left_moves", lambda moves: moves + 1, "expected one below 12"),
        ("left_moves", lambda moves: moves // 2, "does not permute"),
        ("left_moves", lambda moves: moves[:, ::-1], "do not commute"),
        ("right_moves", lambda moves: moves[::-1], "does not give the scaffold's checks"),
        ("right_moves", lambda moves: moves[1:], "expected 6 x 12"),
        ("left_code/indptr", lambda starts: 0 * starts, "left_code/indices"),
        ("right_code", None, "no group /scaffold/tanner/right_code"),
    ],
)
def test_a_damaged_tanner_structure_is_refused(qseam, path, damage, cause):
    qseam("build", "--scaffold", "tanner:psl3:hamming6", "-L", 1, "-o", "code.h5")
    with h5py.File(qseam.folder / "code.h5", "r+") as file:
        stored = file["scaffold/tanner"].pop(path)
        if damage:
            file["scaffold/tanner"][path] = damage(stored[()])
    assert cause in qseam.refuses("info", "code.h5")


def test_a_hypergraph_product_of_files_is_the_kronecker_form(qseam):
    a = np.array([[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]])
    b = np.array([[1, 1, 0], [0, 1, 1]])
    np.savetxt(qseam.folder / "a.txt", a, fmt="%d")
    np.savetxt(qseam.folder / "b.txt", b, fmt="%d")
    assert qseam.build("hgp:a.txt", 1)["logical_qubits"] == 16
    assert qseam.build("hgp:a.txt:b.txt", 1)["logical_qubits"] == 4
    hx = np.hstack([np.kron(a, np.eye(3)), np.kron(np.eye(3), b.T)])
    hz = np.hstack([np.kron(np.eye(7), b), np.kron(a.T, np.eye(2))])
    np.testing.assert_array_equal(matrix(qseam, "hx"), hx)
    np.testing.assert_array_equal(matrix(qseam, "hz"), hz)
    assert "c.txt" in qseam.refuses("build", "--scaffold", "hgp:c.txt", "-L", 1, "-o", "c.h5")


def test_the_data_files_are_what_their_readme_says(qseam):
    data = ROOT / "data"
    rows = re.findall(r"\| (\w+) \| (\d+) \| (\d+) \| `(.+)` \|", (data / "README.md").read_text())
    assert len(rows) == len(list(data.glob("*_hx.mtx"))) > 0
    for name, n, k, spec in rows:
        files = ["--hx", data / f"{name}_hx.mtx", "--hz", data / f"{name}_hz.mtx"]
        stored = qseam.json("build", *files, "-L", 1, "-o", "stored.h5")
        assert (stored["qubits"], stored["logical_qubits"]) == (int(n), int(k))
        assert stored["code_id"] == qseam.build(spec, 1)["code_id"]


def test_info_bounds_the_distance(qseam):
    assert "distance_at_most" not in qseam.build("toric:4", 7)
    assert qseam.json("info", "code.h5", "--distance", ranks=2)["distance_at_most"] == 28
    assert "need --distance" in qseam.refuses("info", "code.h5", "--trials", 5)
    qseam.sample(0.1, 1)
    assert "needs a code file" in qseam.refuses("info", "shots.h5", "--distance")
    (qseam.folder / "bell.txt").write_text("XX\nZZ\n")
    qseam.build("bell.txt", 3)
    assert qseam.json("info", "code.h5", "--distance")["distance_at_most"] is None
