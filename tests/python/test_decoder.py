"""qseam.Decoder, against the program."""

import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from manual import blocks
from numpy.testing import assert_array_equal
from scipy import sparse

from qseam import Code, Decoder, Status

CODE = Code("toric:3", 5)
SHOTS = CODE.sample(0.08, 50, erasure=0.05)
PACKED = {"bit_packed_shots": True, "bit_packed_predictions": True}


@pytest.mark.parametrize("erasure", [0, 0.1])
@pytest.mark.parametrize(
    "options", [{}, {"outer": "flip", "threads": 2}, {"decoder": "belief", "p": 0.04, "rounds": 4}]
)
def test_answers_are_the_program_s(qseam, options, erasure):
    qseam.build("gross", 5)
    qseam.sample(0.05, 60, "--noise", "xz", "--erasure", erasure)
    qseam.decode("--corrections", *(f"--{name}={value}" for name, value in options.items()))
    stored = qseam.datasets("shots.h5") | qseam.datasets("result.h5")
    for errors in "xz":
        result = Decoder(Code("gross", 5), errors, **options).solve(
            stored[f"{errors}_errors/syndromes"],
            erasures=stored.get("erasures"),
            corrections=True,
            **PACKED,
        )
        for name, rows in result._asdict().items():
            assert_array_equal(rows, stored[f"{errors}_errors/{name}"])


@pytest.mark.parametrize("kind", ["staged", "belief"])
def test_one_shot_is_a_row_of_a_batch(kind):
    decoder = Decoder(CODE, decoder=kind, p=0.08)
    with_erasures = decoder.decode_batch(SHOTS.syndromes, erasures=SHOTS.erasures)
    without = decoder.decode_batch(SHOTS.syndromes)
    assert (without.shape, without.dtype) == ((50, 2), np.uint8)
    assert (with_erasures != without).any()
    for shot, syndrome in enumerate(SHOTS.syndromes):
        erased = SHOTS.erasures[shot]
        assert_array_equal(decoder.decode(syndrome, erasures=erased), with_erasures[shot])
        assert_array_equal(decoder.decode(syndrome.tolist()), without[shot])
    assert decoder.decode_batch(SHOTS.syndromes[:0]).shape == (0, 2)


@pytest.mark.parametrize("convert", [np.bool_, np.int8, np.float64, np.asfortranarray])
def test_any_dtype_and_layout_gives_the_same(convert):
    decoder = Decoder(CODE)
    expected = decoder.decode_batch(SHOTS.syndromes)
    assert_array_equal(decoder.decode_batch(convert(SHOTS.syndromes)[::-2]), expected[::-2])
    assert_array_equal(decoder.decode_batch(convert(SHOTS.syndromes)), expected)
    packed = np.asfortranarray(np.packbits(SHOTS.syndromes, axis=1, bitorder="little"))
    assert_array_equal(decoder.decode_batch(packed, bit_packed_shots=True), expected)


@pytest.mark.parametrize("convert", [sparse.csr_matrix, sparse.csc_array, sparse.lil_array])
def test_sparse_shots_give_the_same(convert):
    decoder = Decoder(CODE)
    expected = decoder.decode_batch(SHOTS.syndromes, erasures=SHOTS.erasures)
    syndromes, erasures = convert(SHOTS.syndromes), convert(SHOTS.erasures.astype(bool))
    assert_array_equal(decoder.decode_batch(syndromes, erasures=erasures), expected)
    assert_array_equal(decoder.decode(syndromes[[7]], erasures=erasures[[7]].T), expected[7])
    packed = convert(np.packbits(SHOTS.syndromes, axis=1, bitorder="little"))
    assert_array_equal(
        decoder.decode_batch(packed, bit_packed_shots=True), decoder.decode_batch(syndromes)
    )
    with pytest.raises(ValueError, match="shots holds 2"):
        decoder.decode_batch(syndromes + syndromes)
    with pytest.raises(ValueError, match=r"shape \(50, 225\); expected \(225,\)"):
        decoder.decode(syndromes)


@pytest.mark.parametrize("value", [2, -1, 256, 0.5, np.nan, np.uint8(255)])
def test_values_other_than_bits_are_refused(value):
    with pytest.raises(ValueError, match="expected 0 or 1"):
        Decoder(CODE).decode(np.full(CODE.z_checks, value))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda d: d.decode(SHOTS.syndromes), r"expected \(225,\)"),
        (lambda d: d.decode_batch(SHOTS.syndromes[0]), r"expected \(shots, 225\)"),
        (lambda d: d.decode_batch(SHOTS.syndromes, **PACKED), r"expected \(shots, 29\)"),
        (lambda d: d.decode_batch(np.full((1, 29), 2), **PACKED), "padding"),
        (lambda d: d.decode_batch(np.full((1, 29), 256), **PACKED), "holds 256"),
        (lambda d: d.decode_batch(SHOTS.syndromes, erasures=SHOTS.erasures[1:]), "49 rows"),
        (lambda d: (d.close(), d.close(), d.decode(SHOTS.syndromes[0])), "closed"),
        (lambda _: Decoder(CODE, outer="best"), "unknown outer decoder 'best'"),
        (lambda _: Decoder(CODE, decoder="belief"), "needs an error rate"),
        (lambda _: Decoder(CODE, p=-0.1), "p is -0.1"),
        (lambda _: Decoder(Code("toric:60", 65535)), "not enough memory"),
    ],
)
def test_bad_input_is_refused(call, words):
    with pytest.raises(ValueError, match=words):
        call(Decoder(CODE))


def test_an_impossible_syndrome_raises_or_shows_in_the_status():
    syndromes = SHOTS.syndromes[:3].copy()
    syndromes[1, 0] ^= 1
    decoder = Decoder(CODE)
    assert list(decoder.solve(syndromes).status) == [0, Status.IMPOSSIBLE, 0]
    with pytest.raises(ValueError, match="syndrome of shot 1"):
        decoder.decode_batch(syndromes)
    with pytest.raises(ValueError, match="no error has"):
        decoder.decode(syndromes[1])


def test_giving_up_warns():
    code = Code("gross", 1)
    with pytest.warns(RuntimeWarning, match="gave up"):
        Decoder(code, outer="flip").decode_batch(code.sample(0.2, 20).syndromes)


def test_threads_may_share_a_decoder():
    code = Code("gross", 7)
    syndromes, decoder = code.sample(0.08, 200).syndromes, Decoder(code)
    expected = decoder.decode_batch(syndromes)
    with ThreadPoolExecutor(4) as pool:
        batches = pool.map(decoder.decode_batch, np.split(syndromes, 20))
        singles = pool.map(decoder.decode, syndromes)
        assert_array_equal(np.vstack(list(batches)), expected)
        assert_array_equal(list(singles), expected)


def test_other_threads_run_during_a_call():
    """The worker holds the decoder's lock only around the call, and never yields by itself."""
    code = Code("gross", 21)
    syndromes, decoder = code.sample(0.08, 100, bit_packed=True).syndromes, Decoder(code)
    worker = threading.Thread(target=decoder.solve, args=[syndromes], kwargs=PACKED)
    interval, seen = sys.getswitchinterval(), False
    sys.setswitchinterval(100)
    try:
        worker.start()
        while worker.is_alive() and not seen:
            seen = decoder._engine.lock.locked()
            worker.join(0.001)
    finally:
        sys.setswitchinterval(interval)
        worker.join()
    assert seen


SPLIT_OVER_PARTS_OF_THE_WORLD = """
import copy, h5py, numpy as np, pytest, qseam
from mpi4py import MPI

comm = MPI.COMM_WORLD.Split(MPI.COMM_WORLD.rank == 0)
with pytest.raises(ValueError, match="communicator is null"):
    qseam.Decoder(qseam.Code("gross", 1), comm=MPI.COMM_NULL)
for spec, L, errors, kind, count in [
    ("gross", 7, "x", "staged", 300),
    ("surface:2", 3, "z", "staged", 5000),
    ("toric:3", 1, "z", "staged", 10),
    ("toric:3", 5, "z", "belief", 10),
]:
    code = qseam.Code(spec, L)
    shots = code.sample(0.05, count, errors=errors, erasure=0.1, bit_packed=True)
    options = dict(erasures=shots.erasures, corrections=True, bit_packed_shots=True)
    alone = qseam.Decoder(code, errors, decoder=kind, p=0.05).solve(shots.syndromes, **options)
    with qseam.Decoder(code, errors, decoder=kind, p=0.05, comm=comm) as decoder:
        for ours, expected in zip(decoder.solve(shots.syndromes, **options), alone):
            np.testing.assert_array_equal(ours, expected)
        if code.qubits % 8:
            shots.erasures[5, -1] |= 128
            with pytest.raises(ValueError, match="erasures of shot 5"):
                decoder.solve(shots.syndromes, **options)

code = qseam.Code("toric:3", 3)
shots = code.sample(0.03, 5, errors="xz", noise="depolarizing", cycles=12)
options = dict(p=0.03, noise="depolarizing", window=3, buffer=2)
alone = qseam.Decoder(code, "xz", **options).solve(shots.detectors, confidence=True)
with qseam.Decoder(code, "xz", comm=comm, **options) as decoder, decoder.stream(5) as stream:
    stream.push(shots.detectors[:, :-1])
    result = stream.solve(shots.detectors[:, -1], confidence=True)
    np.testing.assert_array_equal(result.predictions, alone.predictions)
    np.testing.assert_array_equal(result.confidence, alone.confidence)
    path = f"shots{comm.size}.h5"
    code.sample_file(path, 0.03, 5, noise="depolarizing", cycles=12, comm=comm)
    report = decoder.decode_file(path, f"result{comm.size}.h5", ranks_per_shot=comm.size)
    assert report["failures"] == (alone.predictions != shots.observables).any(axis=1).sum()
    assert report["ranks"] == comm.size
syndromes = code.sample(0.08, 20).syndromes
np.testing.assert_array_equal(
    qseam.Decoder.from_check_matrix(code.hz, 0.08, comm=comm).decode_batch(syndromes),
    qseam.Decoder.from_check_matrix(code.hz, 0.08).decode_batch(syndromes),
)

# An attribute that each copy of the communicator inherits, and that reports when one is freed.
freed = []
comm.Set_attr(MPI.Comm.Create_keyval(lambda *_: 1, lambda *_: freed.append(1)), 1)
decoder = qseam.Decoder(code, comm=comm)
result = decoder.solve(code.sample(0.05, 3).syndromes, corrections=comm.rank == 0)
assert (result.corrections is not None) == (comm.rank == 0)
with pytest.raises(TypeError, match="cannot be pickled"):
    copy.copy(decoder)
assert not freed
del decoder
assert freed == [1]
never_closed = qseam.Decoder(code, comm=comm)
"""


@pytest.mark.parametrize(
    ("script", "ranks"),
    [(SPLIT_OVER_PARTS_OF_THE_WORLD, 4), (blocks("python", "python")[-1], 2)],
    ids=["parts", "manual"],
)
def test_under_mpi4py(qseam, script, ranks):
    (qseam.folder / "script.py").write_text(script + 'print("done")')
    command = [*qseam.command(ranks=ranks)[:-1], sys.executable, "-B", "-m", "mpi4py", "script.py"]
    environment = qseam.environment(ranks)
    output = subprocess.check_output(command, cwd=qseam.folder, env=environment, timeout=120)
    assert output.count(b"done") == ranks


def test_an_ignored_option_names_the_decoder_to_use():
    code = Code("toric:3", 3)
    with pytest.warns(RuntimeWarning, match='staged decoder ignores p, .*decoder="global"'):
        decoder = Decoder(code, p=0.01, threads=1, outer="flip")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        decoder.decode(np.zeros(code.z_checks, np.uint8))
    with pytest.warns(RuntimeWarning, match="ignores outer; it is for the decoder staged or"):
        Decoder(code, decoder="global", p=0.01, outer="flip")
