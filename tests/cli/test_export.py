"""Exports are read back by the programs that they are for."""

import resource

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
import stim

NAMES = ("hx", "hz", "lx", "lz")


def exported(qseam, what):
    qseam("export", "code.h5", "--what", what, "-o", "out.mtx")
    return scipy.io.mmread(qseam.folder / "out.mtx").toarray()


def from_alist(text):
    """The matrix as its columns give it, and as its rows do."""
    lines = [[int(word) for word in line.split()] for line in text.splitlines()]
    (columns, rows), (column_most, row_most) = lines[:2]
    padded = np.zeros((2, rows + 1, columns + 1), int)
    for column, items in enumerate(lines[4 : 4 + columns], 1):
        assert len(items) == column_most
        padded[0, items, column] = 1
    for row, items in enumerate(lines[4 + columns :], 1):
        assert len(items) == row_most
        padded[1, row, items] = 1
    matrices = padded[:, 1:, 1:]
    assert lines[2:4] == [list(matrices[0].sum(axis=0)), list(matrices[0].sum(axis=1))]
    return matrices


@pytest.mark.parametrize("L", [1, 5])
def test_matrices_explain_sampled_shots(qseam, L):
    qubits = qseam.build("surface:3", L)["qubits"]
    qseam.sample(0.2, 30, "--noise", "xz", "--flips")
    shots = qseam.datasets("shots.h5")
    for group, checks, logicals in (("x_errors", "hz", "lz"), ("z_errors", "hx", "lx")):
        flips = np.unpackbits(shots[f"{group}/flips"], axis=1, count=qubits, bitorder="little")
        for name, what in (("syndromes", checks), ("observables", logicals)):
            rows = np.packbits(flips @ exported(qseam, what).T % 2, axis=1, bitorder="little")
            np.testing.assert_array_equal(rows, shots[f"{group}/{name}"])


@pytest.mark.parametrize("what", NAMES)
def test_every_format_holds_the_same_matrix(qseam, what):
    qseam.build("gross", 3)
    expected = exported(qseam, what)
    qseam("export", "code.h5", "--what", what, "-o", "out.NPZ")
    loaded = sp.load_npz(qseam.folder / "out.NPZ")
    assert loaded.has_canonical_format
    np.testing.assert_array_equal(loaded.toarray(), expected)
    text = qseam("export", "code.h5", "--what", what, "--format", "alist", "-o", "-")
    np.testing.assert_array_equal(from_alist(text), [expected, expected])


@pytest.mark.parametrize("extension", ["mtx", "alist", "npz"])
def test_exports_build_the_same_code_again(qseam, extension):
    first = qseam.build("toric:3", 1)
    for what in NAMES:
        qseam("export", "code.h5", "--what", what, "-o", f"{what}.{extension}")
    flags = [word for what in NAMES for word in (f"--{what}", f"{what}.{extension}")]
    assert qseam.json("build", *flags, "-L", 1, "-o", "again.h5")["code_id"] == first["code_id"]


@pytest.mark.parametrize(("noise", "checks", "logicals"), [("x", "hz", "lz"), ("z", "hx", "lx")])
def test_the_error_model_has_an_error_for_each_qubit(qseam, noise, checks, logicals):
    for name, rows in (("hx", "11110\n00000"), ("hz", "11000\n00000")):
        (qseam.folder / name).write_text(rows)
    qseam("build", "--hx", "hx", "--hz", "hz", "-L", 3, "-o", "code.h5")
    text = qseam("export", "code.h5", "--what", "dem", "--noise", noise, "--p", 0.3, "-o", "-")
    model = stim.DetectorErrorModel(text)
    assert {item.args_copy()[0] for item in model if item.type == "error"} == {0.3}
    syndromes, observables, errors = model.compile_sampler(seed=1).sample(99, return_errors=True)
    np.testing.assert_array_equal(syndromes, errors @ exported(qseam, checks).T % 2)
    np.testing.assert_array_equal(observables, errors @ exported(qseam, logicals).T % 2)


def test_logicals_of_a_huge_code_export_without_visiting_it(qseam):
    qseam.build("toric:2", 1)
    ones = exported(qseam, "lz").sum()
    qubits = qseam.build("toric:2", 65535)["qubits"]
    qseam("export", "code.h5", "--what", "lz", "-o", "lz.mtx")
    assert scipy.io.mminfo(qseam.folder / "lz.mtx")[:3] == (2, qubits, ones * 65535)
    assert "limit for alist" in qseam.refuses("export", "code.h5", "-o", "hx.alist")


@pytest.mark.parametrize(
    ("name", "what", "flags"),
    [
        ("hz.mtx", "hz", ()),
        ("gross_Lx3.mtx", "lx", ()),
        ("lzma.mtx", "hx", ()),
        ("hz.DEM", "dem", ("--p", 0.1)),
        ("memory.stim", "circuit", ("--cycles", 2)),
    ],
)
def test_the_name_says_what_to_write(qseam, name, what, flags):
    qseam.build("surface:2", 3)
    done = qseam.attempt("export", "code.h5", "-o", name, *flags)
    assert (done.returncode, done.stderr) == (0, "")
    expected = qseam("export", "code.h5", "--what", what, "-o", "-", *flags)
    assert (qseam.folder / name).read_text() == expected


@pytest.mark.parametrize(
    ("name", "flags", "content"),
    [
        ("hz.mtx", ("--what", "hx"), "Hx in the format mtx"),
        ("model.dem", ("--what", "lz"), "Lz in the format mtx"),
        ("model.dem", ("--format", "alist"), "Hx in the format alist"),
        ("hx.npz", ("--format", "alist"), "Hx in the format alist"),
        ("memory.stim", ("--what", "dem"), "a Stim detector error model"),
        ("model.mtx", ("--what", "dem"), "a Stim detector error model"),
        ("hx_hz.mtx", (), "Hx in the format mtx"),
        ("hx.npy", (), "Hx in the format mtx"),
    ],
)
def test_a_misleading_name_gets_a_warning(qseam, name, flags, content):
    qseam.build("surface:2", 3)
    done = qseam.attempt("export", "code.h5", "-o", name, *flags)
    assert done.returncode == 0 and f"{name} holds {content};" in done.stderr
    assert (qseam.folder / name).read_text() == qseam("export", "code.h5", "-o", "-", *flags)


def test_bad_requests_are_refused(qseam):
    qseam.build("toric:2", 3)
    export = ("export", "code.h5")
    assert "--p is for --what dem" in qseam.refuses(*export, "--p", 0.1, "-o", "out")
    assert "--format" in qseam.refuses(*export, "--what", "dem", "--format", "npz", "-o", "out")
    assert "regular file" in qseam.refuses(*export, "--format", "npz", "-o", "-")
    assert "missing/out.npz" in qseam.refuses(*export, "-o", "missing/out.npz")
    assert "overwrite" in qseam.refuses(*export, "-o", "code.h5")
    assert [path.name for path in qseam.folder.iterdir()] == ["code.h5"]


@pytest.mark.parametrize("name", ["out.mtx", "out.alist", "out.npz"])
def test_a_failed_write_leaves_the_earlier_file(qseam, name):
    def cap():
        resource.setrlimit(resource.RLIMIT_FSIZE, (10000, 10000))

    qseam.build("gross", 9)
    (qseam.folder / name).write_text("earlier")
    message = qseam.refuses("export", "code.h5", "-o", name, status=1, preexec_fn=cap)
    assert f"cannot write {name}: File too large" in message
    assert (qseam.folder / name).read_text() == "earlier"
    assert sorted(path.name for path in qseam.folder.iterdir()) == ["code.h5", name]
