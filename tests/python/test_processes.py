"""Pickles, copies, forks and Ctrl-C."""

import copy
import multiprocessing
import os
import pickle
import signal
import threading
import time

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from qseam import Code, Decoder, _library

DUPLICATES = [copy.copy, copy.deepcopy, lambda thing: pickle.loads(pickle.dumps(thing))]


@pytest.mark.parametrize("duplicate", DUPLICATES)
def test_a_duplicate_code_keeps_its_logicals(duplicate):
    plain = Code("toric:3", 1)
    code = Code.from_matrices(plain.hx, plain.hz, 5, lz=plain.lz[[1, 0]])
    code.label = "swapped"
    expected = {name: getattr(code, name).toarray() for name in ("hx", "hz", "lx", "lz")}
    twin = duplicate(code)
    del code
    assert twin.label == "swapped"
    for name, matrix in expected.items():
        assert_array_equal(getattr(twin, name).toarray(), matrix)


@pytest.mark.parametrize("duplicate", DUPLICATES)
def test_a_duplicate_decoder_keeps_its_options_and_outlives_the_first(duplicate):
    code = Code("gross", 3)
    syndromes = code.sample(0.06, 40, errors="z").syndromes
    with Decoder(code, "z", decoder="belief", p=0.06, rounds=3, outer="flip") as decoder:
        expected, twin = decoder.solve(syndromes, corrections=True), duplicate(decoder)
    for found, wanted in zip(twin.solve(syndromes, corrections=True), expected, strict=True):
        assert_array_equal(found, wanted)
    with pytest.raises(ValueError, match="closed"):
        duplicate(decoder)


def test_a_pickle_keeps_what_the_tanner_decoder_needs():
    code = Code("tanner:psl5:hamming6", 1)
    Decoder(pickle.loads(pickle.dumps(code)), outer="tanner").close()
    with pytest.raises(ValueError, match="needs a scaffold built from"):
        Decoder(Code.from_matrices(code.hx, code.hz, 1), outer="tanner")


@pytest.mark.parametrize("kind", ["staged", "belief", "global"])
def test_a_forked_worker_may_use_threads_after_its_parent_did(kind):
    code = Code("gross", 3)
    decoder, syndromes = Decoder(code, decoder=kind, p=0.05, threads=2), code.sample(0.05, 20)[0]
    expected = decoder.decode_batch(syndromes)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert_array_equal(pool.apply_async(decoder.decode_batch, [syndromes]).get(60), expected)
    assert_array_equal(decoder.decode_batch(syndromes), expected)


def interrupt_once(condition):
    def watch():
        while not condition():
            time.sleep(0.001)
        time.sleep(0.02)
        os.kill(os.getpid(), signal.SIGINT)

    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job has none
    threading.Thread(target=watch, daemon=True).start()


@pytest.mark.parametrize(
    "options", [{"decoder": "belief", "p": 0.1, "rounds": 1000}, {"p": 0.1, "tries": 2}, {}]
)
def test_ctrl_c_abandons_the_rest_of_a_batch(options, monkeypatch):
    code = Code("gross", 5)
    decoder = Decoder(code, threads=2, **options)
    few = code.sample(0.1, 2, bit_packed=True).syndromes
    expected, outcomes = decoder.solve(few, bit_packed_shots=True).predictions, []

    def decode(*arguments, real=_library.decode):
        try:
            real(*arguments)
        except RuntimeError as error:
            outcomes.append(str(error))

    monkeypatch.setattr(_library, "decode", decode)
    interrupt_once(decoder._engine.lock.locked)
    with pytest.raises(KeyboardInterrupt):
        decoder.solve(np.tile(few, (25_000, 1)), bit_packed_shots=True)
    assert_array_equal(decoder.solve(few, bit_packed_shots=True).predictions, expected)
    assert len(outcomes) == 1
    assert outcomes[0].startswith("stopped after")


def test_ctrl_c_abandons_the_tries_of_a_single_shot(monkeypatch):
    code, outcomes = Code("gross", 5), []

    def decode(*arguments, real=_library.decode):
        with pytest.raises(RuntimeError) as stopped:
            real(*arguments)
        outcomes.append(str(stopped.value))

    decoder = Decoder(code, p=0.1, tries=10_000)
    monkeypatch.setattr(_library, "decode", decode)
    interrupt_once(decoder._engine.lock.locked)
    with pytest.raises(KeyboardInterrupt):
        decoder.decode(code.sample(0.1, 1).syndromes[0])
    with decoder._engine.lock:
        assert outcomes == ["stopped after 0 of 1 shots"]


def test_ctrl_c_empties_a_stream():
    code = Code("gross", 3)
    decoder = Decoder(code, p=0.02, window=4, buffer=4, tries=20)
    layers, stream = code.sample(0.02, 1, cycles=9).detectors[0], decoder.stream()
    stream.push(layers[:2])
    interrupt_once(decoder._engine.lock.locked)
    with pytest.raises(KeyboardInterrupt):
        stream.push(np.tile(layers, (5000, 1)))
    assert stream.layers == 0
    assert_array_equal(stream.finish(layers), decoder.decode(layers))


def test_ctrl_c_leaves_a_file_s_checkpoint(tmp_path):
    code, paths = Code("gross", 3), (tmp_path / "shots.h5", tmp_path / "result.h5")
    code.sample_file(paths[0], 0.05, 20_000)
    interrupt_once((tmp_path / "result.h5.partial").exists)
    with pytest.raises(KeyboardInterrupt):
        Decoder(code, tries=50).decode_file(*paths)
    assert not _library.file_lock.locked()
    assert not paths[1].exists()
    with pytest.raises(ValueError, match="tries"):
        Decoder(code, tries=2).decode_file(*paths, resume=True)


@pytest.mark.parametrize(
    ("function", "call"),
    [
        ("code_build", lambda _: Code("toric:3", 3)),
        ("decoder_new", Decoder),
        ("model_parse", lambda _: Decoder.from_detector_error_model("error(0.1) D0")),
        ("sample", lambda code: code.sample(0.01, 1)),
        ("decode", lambda code: Decoder(code).decode(np.zeros(code.z_checks, bool))),
    ],
)
def test_ctrl_c_does_not_wait_for_a_call_that_cannot_stop(function, call, monkeypatch):
    code, threads, real = Code("toric:2", 301), [], getattr(_library, function)
    interrupted = threading.Event()

    def slow(*arguments):
        threads.append(threading.current_thread())
        interrupted.wait(60)
        real(*arguments)

    monkeypatch.setattr(_library, function, slow)
    interrupt_once(lambda: threads)
    with pytest.raises(KeyboardInterrupt):
        call(code)
    interrupted.set()
    assert threads[0] is not threading.main_thread()
    threads[0].join()
