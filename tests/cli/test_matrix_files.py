"""Scaffolds as numpy, scipy and h5py save them."""

import gzip
import io
import json
import pickle
import resource
import zipfile

import h5py
import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

# The Shor code, whose two matrices differ in shape.
HX = np.kron([[1, 1, 0], [0, 1, 1]], [1, 1, 1])
HZ = np.kron(np.eye(3, dtype=int), [[1, 1, 0], [0, 1, 1]])
LX = np.array([[0, 0, 0, 1, 1, 1, 0, 0, 0]])
LZ = np.array([[0, 1, 0, 0, 0, 1, 1, 0, 0]])


def saved(save, *args, **options):
    stream = io.BytesIO()
    save(stream, *args, **options)
    return stream.getvalue()


def hdf5(stream, compression=None, **datasets):
    with h5py.File(stream, "w") as file:
        for name, data in datasets.items():
            file.create_dataset(name, data=data, compression=compression)


def zipped(stream, **members):
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(f"{name}.npy", data)


def as_json(**items):
    return json.dumps(items, indent=1).encode()


def supports(matrix):
    return [np.flatnonzero(row)[::-1].tolist() for row in matrix]


def build(qseam, *flags, L=1, **options):
    qseam("build", *flags, "-L", L, "-o", "code.h5", **options)
    found = {}
    with h5py.File(qseam.folder / "code.h5") as file:
        for name, group in file["scaffold"].items():
            parts = np.ones(len(group["indices"])), group["indices"][:], group["indptr"][:]
            found[name] = sp.csr_matrix(parts, shape=tuple(group.attrs["shape"])).toarray().tolist()
    return found


def as_flags(qseam, **files):
    flags = []
    for role, data in files.items():
        path = qseam.folder / f"{role} (é, [[9,1,3]]).dat"
        path.write_bytes(data)
        flags += [f"--{role}", path.name]
    return flags


def refusal(qseam, data, role="hx", **options):
    files = {"scaffold": data} if role == "scaffold" else {"hx": data, "hz": saved(np.save, HZ)}
    message = qseam.refuses("build", *as_flags(qseam, **files), "-L", 1, "-o", "x.h5", **options)
    assert message.count(f"{role} (é") == 1
    return message


TYPES = ["?", "i1", "u2", ">i4", "<i8", ">u8", "f2", ">f4", "f8", "longdouble"]
MATRICES = {
    **{f"npy {t}": lambda m, t=t: saved(np.save, m.astype(t)) for t in TYPES},
    "npy fortran": lambda m: saved(np.save, np.asfortranarray(m)),
    "npy 3.0": lambda m: saved(np.lib.format.write_array, m, (3, 0)),
    **{
        f"npz {layout}": lambda m, f=layout: saved(sp.save_npz, sp.coo_matrix(m).asformat(f))
        for layout in ("csr", "csc", "coo", "dia")
    },
    "npz bsr": lambda m: saved(sp.save_npz, sp.bsr_matrix(m, blocksize=(2, 3))),
    "npz array": lambda m: saved(sp.save_npz, sp.csr_array(m.astype(bool)), compressed=False),
    "npz unnamed": lambda m: saved(np.savez, m),
    "npz gzip": lambda m: gzip.compress(saved(np.savez, pcm=m, d=3)),
    "mtx array": lambda m: saved(scipy.io.mmwrite, m.astype(np.uint32)),
    "mtx real": lambda m: saved(scipy.io.mmwrite, sp.coo_matrix(m * 1.0)),
    "mtx gzip": lambda m: gzip.compress(saved(scipy.io.mmwrite, sp.coo_matrix(m), field="pattern")),
    "savetxt": lambda m: saved(np.savetxt, m, header="checks"),
    "csv": lambda m: saved(np.savetxt, m, "%d", ",", "\r\n"),
    "print": lambda m: np.array2string(m * 1.0, max_line_width=20).encode("utf-16"),
    "json": lambda m: json.dumps(m.astype(bool).tolist(), indent=1).encode(),
    "hdf5": lambda m: saved(hdf5, "gzip", anything=m.astype(bool)),
}


@pytest.mark.parametrize("form", MATRICES)
def test_a_file_for_each_matrix(qseam, form):
    found = build(qseam, *as_flags(qseam, hx=MATRICES[form](HX), hz=MATRICES[form](HZ)))
    assert (found["hx"], found["hz"]) == (HX.tolist(), HZ.tolist())


ARCHIVES = {
    "savez": saved(np.savez, Hx=HX, Hz=HZ, Lx=LX, Lz=LZ[0], notes={"never": "unpickled"}),
    "savez_compressed": saved(np.savez_compressed, H_X=HX, hz=HZ, LX=LX, l_z=LZ),
    "hdf5": saved(hdf5, **{"a/hx": HX, "a/Hz": HZ * 1.0, "lx": LX[0], "lz": LZ, "name": "Shor"}),
    "json bits": as_json(hx=HX.tolist(), hz=HZ.tolist(), lx=LX.tolist(), lz=LZ.tolist()),
    "json supports": b"\xef\xbb\xbf"
    + as_json(
        n=9,
        checks={"X": supports(HX), "Z": supports(HZ)},
        logicals={"X": supports(LX), "Z": supports(LZ)},
    ),
}
WHOLE = {"hx": HX.tolist(), "hz": HZ.tolist(), "lx": LX.tolist(), "lz": LZ.tolist()}


@pytest.mark.parametrize("form", ARCHIVES)
def test_an_archive_keeps_its_logicals(qseam, form):
    assert build(qseam, *as_flags(qseam, scaffold=ARCHIVES[form])) == WHOLE
    assert build(qseam, *as_flags(qseam, hx=ARCHIVES[form], hz=ARCHIVES[form])) == WHOLE


def test_an_archive_may_come_through_a_pipe_or_be_a_code_file(qseam):
    assert build(qseam, "--scaffold", "-", input=ARCHIVES["savez"], text=False) == WHOLE
    (qseam.folder / "code.h5").rename(qseam.folder / "first.h5")
    assert build(qseam, "--scaffold", "first.h5", L=5) == WHOLE


def test_a_flag_replaces_both_logicals_of_an_archive(qseam):
    archive = saved(np.savez, hx=HX, hz=HZ, lx=0 * LX, lz=LZ)
    assert "give only --lz" in refusal(qseam, archive, "scaffold")
    assert build(qseam, *as_flags(qseam, scaffold=archive, lz=archive))["lz"] == LZ.tolist()


def spoiled(value):
    matrix = HX.astype(type(value))
    matrix[1, 4] = value
    return matrix


def sparse_with(**changes):
    parts = dict(np.load(io.BytesIO(saved(sp.save_npz, sp.csr_matrix(HX)))))
    return saved(np.savez, **parts | changes)


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]


STORED = saved(np.savez, h=HX.astype("u1"))
BAD_MATRICES = {
    "row 1, column 4 (counting from 0) holds 2": saved(np.save, np.asfortranarray(spoiled(2))),
    "column 4 (counting from 0) holds -1": saved(np.save, spoiled(-1).astype("i1")),
    "column 4 (counting from 0) holds 0.5": saved(sp.save_npz, sp.csc_matrix(spoiled(0.5))),
    "h: row 1, column 4 (counting from 0) holds nan": saved(hdf5, h=spoiled(np.nan)),
    "pickled Python objects": saved(np.save, sp.csr_matrix(HX)),
    "a Python pickle": pickle.dumps(HX),
    "'<c16'": saved(np.save, HX * 1j),
    "3 dimensions": saved(np.save, HX[None]),
    "ends after 17 entries": saved(np.save, HX)[:-1],
    "more data follows": saved(np.save, HX) + saved(np.save, HZ),
    "damaged or cut short": STORED[:-30],
    "CRC error": flipped(STORED, STORED.index(b"NUMPY") + 130),
    "gzip data is damaged": gzip.compress(saved(np.savetxt, HX))[:-4],
    "found a, b; expected one matrix, or one named Hx": saved(np.savez, a=HX, b=HZ),
    "both 'hx' and 'HX'": saved(np.savez, hx=HX, HX=HX),
    "indptr: expected numbers that ascend": sparse_with(indptr=[0, 13, 12]),
    "outside the 2 x 8 matrix": sparse_with(shape=[2, 8]),
    "listed twice": sparse_with(indices=[0] * 12),
    "does not match the index arrays": sparse_with(data=[1] * 13),
    'their number as "n"': as_json(hx=supports(HX)),
    "column 9 (counting from 0) lies outside": as_json(n=9, hx=[[1, 9]]),
    "two?lines: row 1 has 1 bits": as_json(**{"two\nlines": [[1, 1, 0], [1]]}),
    "line 2: invalid JSON": b'{"n": 9,\n "hx": [[0, 1],]}',
}


@pytest.mark.parametrize("words", BAD_MATRICES)
def test_bad_files_are_refused_with_the_cause(qseam, words):
    assert words in refusal(qseam, BAD_MATRICES[words])


def test_a_scaffold_file_needs_both_matrices(qseam):
    assert "found Hx, G; expected" in refusal(qseam, saved(np.savez, Hx=HX, G=HZ), "scaffold")
    assert "--hx and --hz" in refusal(qseam, saved(np.save, HX), "scaffold")


def npy_header(*shape):
    header = {"descr": "<i8", "fortran_order": False, "shape": shape}
    return saved(np.lib.format.write_array_header_1_0, header)


def unwritten_dataset(stream):
    with h5py.File(stream, "w") as file:
        file.create_dataset("h", (200000, 200000), "u1", chunks=(100, 100))


def promising_indices():
    parts = {"format": "csr", "shape": [2, 9], "indptr": [0, 1, 2], "data": [1, 1]}
    members = {name: saved(np.save, value) for name, value in parts.items()}
    return saved(zipped, **members, indices=npy_header(2**25))


MARKET = b"%%MatrixMarket matrix coordinate pattern general\n"
OVERSIZED = {
    "header promises 12800000000 bytes": lambda: npy_header(40000, 40000),
    "the limit is 2147483648 entries": lambda: npy_header(2**40, 2**40),
    "indices: the NPY header promises": promising_indices,
    "the limit for a dense one": lambda: saved(unwritten_dataset),
    "its header promises 60000000000": lambda: MARKET + b"250000 250000 60000000000\n1 1\n",
    "the limit is 250000": lambda: b"4000000000 4000000000\n3 3\n",
    "ends early": lambda: b"250000 250000\n250000 250000\n",
    "longer than the limit": lambda: 1000 * gzip.compress(b" " * 2**20),
    "maximum parsing depth": lambda: b'{"hx": ' + b"[" * 100000,
    "lists and objects": lambda: b'{"hx": [' + b"[]," * 2**21,
    "more arrays than the limit": lambda: saved(zipped, **{f"a{i}": b"" for i in range(10001)}),
}


@pytest.mark.parametrize("words", OVERSIZED)
def test_oversized_input_is_refused_in_little_memory_and_time(qseam, words):
    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
        if not qseam.sanitized:  # ASan maps terabytes
            resource.setrlimit(resource.RLIMIT_DATA, (256 << 20, 256 << 20))

    assert words in refusal(qseam, OVERSIZED[words](), preexec_fn=cap)


def test_a_scaffold_too_dense_to_subdivide_is_refused_before_it_is_multiplied(qseam):
    ones = saved(np.savez_compressed, hx=np.ones((200000, 2), bool), hz=np.ones((200000, 2), bool))
    assert "40000000000 squares" in refusal(qseam, ones, "scaffold")


def twice(matrix):
    return np.kron(np.eye(2, dtype=int), matrix)


# Hx, Hz and k.
ODD_SCAFFOLDS = {
    "empty checks": (np.vstack([0 * HX, HX]), np.vstack([HZ, 0 * HZ]), 1),
    "repeated checks": (np.vstack([HX, HX]), np.vstack([HZ, HZ[:1]]), 1),
    "idle qubits": (np.pad(HX, [(0, 0), (1, 1)]), np.pad(HZ, [(0, 0), (1, 1)]), 3),
    "no logicals": (np.vstack([HX, LX]), HZ, 0),
    "no X checks": (np.array([]), HZ, 3),
    "no checks": (HX[:0], HZ[:0], 9),
    "two components": (twice(HX), twice(HZ), 2),
    "a patch of 99 squares": (np.ones((1, 100)), (np.eye(100) + np.eye(100, k=1))[:99], 0),
}


@pytest.mark.parametrize("name", ODD_SCAFFOLDS)
def test_odd_scaffolds_decode(qseam, name):
    hx, hz, k = ODD_SCAFFOLDS[name]
    assert (
        len(build(qseam, *as_flags(qseam, scaffold=saved(np.savez, hx=hx, hz=hz)), L=5)["lz"]) == k
    )
    qseam.sample(0.08, 40, "--noise", "xz")
    report = qseam.decode("--verify", "--corrections")
    assert (report["shots"], report["gave_up"], report["impossible"]) == (40, 0, 0)
    qseam.decode("--corrections", "--ranks-per-shot", 2, name="split.h5", ranks=2)
    qseam.assert_same("result.h5", "split.h5")
