"""Decoders of detector error models and check matrices, alone and under sinter."""

import copy
import gzip
import os
import pickle
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
import sinter
import stim
from numpy.testing import assert_array_equal
from scipy import sparse

from qseam import Code, Decoder, SinterDecoder, Status, sinter_decoders

CIRCUIT = stim.Circuit(Code("toric:2", 3).circuit(cycles=3, p=0.004))
DEM = CIRCUIT.detector_error_model()
DETECTORS, OBSERVABLES, _ = DEM.compile_sampler(seed=1).sample(400)
EXPECTED = Decoder.from_detector_error_model(DEM).decode_batch(DETECTORS)
REPETITION = np.array([[1, 1, 0], [0, 1, 1]])


def test_a_circuit_s_errors_are_mostly_corrected():
    assert OBSERVABLES.any(axis=1).sum() > 100
    assert (EXPECTED != OBSERVABLES).any(axis=1).sum() < 20


def test_a_circuit_gives_the_decoder_of_its_errors(tmp_path):
    CIRCUIT.to_file(path := tmp_path / "memory.stim")
    for source in CIRCUIT, path, str(path), str(CIRCUIT):
        decoder = Decoder.from_stim_circuit(source)
        assert_array_equal(decoder.decode_batch(DETECTORS[:40]), EXPECTED[:40])
    assert (decoder.num_detectors, decoder.num_fault_ids) == (
        DEM.num_detectors,
        DEM.num_observables,
    )


def test_text_and_files_give_the_same_and_their_pickles_need_no_file(tmp_path):
    DEM.to_file(plain := tmp_path / "a (1).dem")
    (compressed := tmp_path / "b.dem.gz").write_bytes(gzip.compress(plain.read_bytes()))
    sources = [str(DEM), str(DEM).encode(), plain, str(plain), compressed]
    decoders = list(map(Decoder.from_detector_error_model, sources))
    plain.unlink()
    compressed.unlink()
    for decoder in decoders:
        for twin in decoder, copy.deepcopy(decoder), pickle.loads(pickle.dumps(decoder)):
            assert_array_equal(twin.decode_batch(DETECTORS[:40]), EXPECTED[:40])
    assert_array_equal([decoders[0].decode(row) for row in DETECTORS[:40]], EXPECTED[:40])


def test_corrections_replay_in_stim():
    result = Decoder.from_detector_error_model(DEM, tries=2).solve(DETECTORS, corrections=True)
    errors = result.corrections.astype(bool)
    detectors, observables, _ = DEM.compile_sampler().sample(400, recorded_errors_to_replay=errors)
    assert_array_equal(detectors, DETECTORS)
    assert_array_equal(observables, result.predictions)


def test_a_model_s_file_decodes_as_its_arrays_do(tmp_path):
    with h5py.File(tmp_path / "shots.h5", "w") as file:
        file["detectors"], file["observables"] = DETECTORS, OBSERVABLES
    decoder = Decoder.from_detector_error_model(DEM)
    report = decoder.decode_file(tmp_path / "shots.h5", tmp_path / "out.h5", confidence=True)
    assert report["failures"] == (EXPECTED != OBSERVABLES).any(axis=1).sum()
    with h5py.File(tmp_path / "out.h5") as file:
        assert_array_equal(file["confidence"], decoder.solve(DETECTORS, confidence=True).confidence)


@pytest.mark.parametrize("convert", [np.asarray, np.ndarray.tolist, sparse.csc_matrix])
def test_a_check_matrix_follows_its_priors(convert):
    h = convert(REPETITION)
    assert list(Decoder.from_check_matrix(h, 0.1).decode([1, 0])) == [1, 0, 0]
    decoder = Decoder.from_check_matrix(h, [0.001, 0.3, 0.3], convert(np.array([[0, 0, 1]])))
    for twin in decoder, copy.copy(decoder), pickle.loads(pickle.dumps(decoder)):
        assert list(twin.decode([1, 0])) == [1]
    assert list(decoder.decode([1, 0], priors=[0.1, 0.1, 0.1])) == [0]
    assert list(decoder.decode([1, 0], erasures=[1, 0, 0])) == [0]


def test_a_code_s_matrix_decodes_about_as_well_as_the_code():
    code = Code("gross", 3)
    shots = code.sample(0.05, 200)
    result = Decoder.from_check_matrix(code.hz, 0.05, code.lz).solve(shots[0], corrections=True)
    assert_array_equal(result.corrections @ code.hz.T % 2, shots.syndromes)
    assert (result.predictions != shots.observables).any(axis=1).sum() < 5


@pytest.mark.parametrize("text", ["", "# nothing", "error(0.1) L0", "logical_observable L69"])
def test_a_model_may_have_no_detectors(text):
    decoder, count = Decoder.from_detector_error_model(text), stim.DetectorErrorModel(text)
    assert_array_equal(decoder.decode(np.zeros(0, bool)), np.zeros(count.num_observables))
    assert decoder.decode_batch(np.zeros((3, 0))).shape == (3, count.num_observables)


def test_a_detector_that_no_error_lights_is_impossible():
    decoder = Decoder.from_detector_error_model("error(0.1) D0 L0\ndetector D1")
    assert list(decoder.solve([[1, 0], [0, 1]]).status) == [Status.SOLVED, Status.IMPOSSIBLE]


MERGED = "error(0.1) D0\nerror(0.1) D0"
from_dem, from_matrix = Decoder.from_detector_error_model, Decoder.from_check_matrix


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: from_dem(CIRCUIT), TypeError, "give its detector_error_model"),
        (lambda: from_dem(REPETITION), TypeError, "dem is a ndarray"),
        (lambda: Decoder(DEM), TypeError, "use Decoder.from_detector_error_model"),
        (lambda: from_dem("no such.dem"), ValueError, "no such.dem"),
        (lambda: from_dem("error(0.1) D0\nerror(2) D1"), ValueError, "line 2"),
        (lambda: from_dem(DEM, tries=0), ValueError, "tries is 0"),
        (lambda: from_dem(DEM).stream().finish(), ValueError, "still to come"),
        (lambda: from_dem(MERGED).decode([[1], [0]]), ValueError, r"expected \(1,\)"),
        (lambda: from_matrix(REPETITION, [0.1, 0.1]), ValueError, r"shape \(2,\)"),
        (lambda: from_matrix(REPETITION, [0, np.nan, 1]), ValueError, r"priors\[1\] is nan"),
        (lambda: from_matrix(REPETITION, 1.5), ValueError, "priors is 1.5"),
        (lambda: from_matrix(REPETITION, 0.1, weights=1), TypeError, "only one of priors and"),
        (lambda: from_matrix(REPETITION, weights=[1, np.nan, 1]), ValueError, "weights holds nan"),
        (lambda: from_matrix(REPETITION, weights=[1, 2]), ValueError, r"weights has shape \(2,"),
        (lambda: Decoder.from_stim_circuit(DEM), TypeError, "expected a stim.Circuit"),
        (lambda: SinterDecoder(efort="high"), TypeError, "unknown option 'efort'"),
        (lambda: from_matrix(2 * REPETITION, 0.1), ValueError, "h holds 2"),
        (lambda: from_matrix(REPETITION, 0.1, [[1, 1]]), ValueError, "have 2 columns"),
    ],
)
def test_bad_input_is_refused(call, kind, words):
    with pytest.raises(kind, match=words):
        call()


def test_sinter_collects_and_predicts():
    custom = sinter_decoders() | {"plain": SinterDecoder(rounds=0)}
    custom["unsure"] = SinterDecoder(min_confidence=np.inf)
    tasks = [sinter.Task(circuit=CIRCUIT)]
    options = {"decoders": list(custom), "custom_decoders": custom, "max_shots": 300}
    stats = sinter.collect(num_workers=1, tasks=tasks, **options)
    assert {row.decoder for row in stats} == set(custom)
    assert all(isinstance(decoder, sinter.Decoder) for decoder in custom.values())
    discards = {row.decoder: row.discards for row in stats}
    assert (discards["qseam"], discards["unsure"]) == (0, 300)
    # sinter takes no seed. Guessing would fail over 100 shots, and decoding fails a few.
    assert all(row.shots == 300 and row.errors < 60 for row in stats)
    found = sinter.predict_observables(
        dem=DEM, dets=DETECTORS, decoder="qseam", custom_decoders=custom
    )
    assert_array_equal(found, EXPECTED)


def test_a_sinter_decoder_marks_the_shots_that_it_is_least_sure_of():
    confidence = from_dem(DEM).solve(DETECTORS, confidence=True).confidence
    cut = float(np.quantile(confidence, 0.3))
    decoder = SinterDecoder(min_confidence=cut)
    assert pickle.loads(pickle.dumps(decoder)) == decoder != SinterDecoder()
    assert (decoder.rounds, decoder.tries, SinterDecoder(tries=8).tries) == (10, 1, 8)
    rows = decoder.compile_decoder_for_dem(dem=DEM).decode_shots_bit_packed(
        bit_packed_detection_event_data=np.packbits(DETECTORS, 1, "little")
    )
    assert_array_equal(rows[:, :-1], np.packbits(EXPECTED, 1, "little"))
    assert_array_equal(rows[:, -1], confidence.astype(float) < cut)
    assert 0 < rows[:, -1].sum() < len(rows)


def test_sinter_s_command_finds_the_decoder(tmp_path):
    CIRCUIT.to_file(tmp_path / "memory.stim")
    flags = "--circuits memory.stim --decoders qseam --max_shots 200 --processes 1 --quiet"
    flags += " --custom_decoders_module_function qseam:sinter_decoders --save_resume_filepath s.csv"
    command = [Path(sys.executable).with_name("sinter"), "collect", *flags.split()]
    subprocess.run(command, cwd=tmp_path, check=True, timeout=120)
    (row,) = sinter.read_stats_from_csv_files(tmp_path / "s.csv")
    assert (row.decoder, row.shots, row.errors < 40) == ("qseam", 200, True)


def test_neither_stim_nor_sinter_is_needed():
    script = """
import sys
sys.modules["stim"] = sys.modules["sinter"] = None
import qseam
compiled = qseam.sinter_decoders()["qseam"].compile_decoder_for_dem(dem="error(0.1) D0 L1")
print(compiled.decode_shots_bit_packed(bit_packed_detection_event_data=[[1]]))
"""
    assert subprocess.check_output([sys.executable, "-Bc", script], env=os.environ) == b"[[2]]\n"
