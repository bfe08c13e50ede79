"""The global decoder on codes: both types of error, priors, layers, streams and files."""

import copy
import pickle

import h5py
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from qseam import Code, Decoder, Status

CODE = Code("surface:3", 3)  # none of its rows fills whole bytes
PLAIN = CODE.sample(0.08, 40)
NOISY = {"noise": "depolarizing", "erasure": 0.02, "cycles": 20, "q": 0.02, "seed": 5}
LAYERED = CODE.sample(0.03, 12, errors="xz", **NOISY)
WINDOWED = {"p": 0.03, "q": 0.02, "noise": "depolarizing", "window": 4, "buffer": 3}
EVERYTHING = {"corrections": True, "confidence": True}
PACKED = {"bit_packed_shots": True, "bit_packed_predictions": True}


def pack(bits):
    return np.packbits(bits, axis=-1, bitorder="little")


def failures(predictions, shots):
    return (predictions != shots.observables).any(axis=1).sum()


def assert_same(found, expected):
    for ours, theirs in zip(found, expected, strict=True):
        assert_array_equal(ours, theirs)
    assert_array_equal(found.confidence, expected.confidence)


def stored_bits(datasets, name, width):
    """A dataset of both types of error, side by side."""
    types = [datasets[f"{errors}_errors/{name}"] for errors in "xz"]
    return np.concatenate([np.unpackbits(rows, -1, width, "little") for rows in types], axis=-1)


@pytest.mark.parametrize("cycles", [0, 20])
@pytest.mark.parametrize("options", [{}, {"rounds": 0}, {"tries": 3, "threads": 2}])
def test_arrays_and_files_give_what_the_program_does(qseam, monkeypatch, options, cycles):
    monkeypatch.chdir(qseam.folder)
    noise = NOISY if cycles else {"noise": "depolarizing", "erasure": 0.02}
    options = options | (WINDOWED if cycles else {"p": 0.03, "noise": "depolarizing"})
    CODE.save("code.h5")
    qseam.sample(0.03, 12, "--flips", *(f"--{name}={value}" for name, value in noise.items()))
    flags = [f"--{name}={value}" for name, value in options.items()]
    report = qseam.decode("--decoder=global", "--corrections", "--confidence", *flags)
    decoder = Decoder(CODE, "xz", **options)

    CODE.sample_file("our_shots.h5", 0.03, 12, flips=True, **noise)
    ours = decoder.decode_file("our_shots.h5", "our_result.h5", verify=True, **EVERYTHING)
    qseam.assert_same("shots.h5", "our_shots.h5")
    qseam.assert_same("result.h5", "our_result.h5")
    assert (ours["failures"], ours["verified"]) == (report["failures"], True)

    stored = qseam.datasets("shots.h5") | qseam.datasets("result.h5")
    shots = CODE.sample(0.03, 12, errors="xz", flips=True, **noise)
    result = decoder.solve(shots.syndromes, erasures=shots.erasures, **EVERYTHING)
    name = "detectors" if cycles else "syndromes"
    assert_array_equal(shots.syndromes, stored_bits(stored, name, CODE.z_checks))
    assert_array_equal(shots.flips, stored_bits(stored, "flips", CODE.qubits))
    assert_array_equal(pack(shots.erasures), stored["erasures"])
    assert_array_equal(result.predictions, stored_bits(stored, "predictions", 1))
    assert_array_equal(result.corrections, stored_bits(stored, "corrections", CODE.qubits))
    least = np.minimum(stored["x_errors/confidence"], stored["z_errors/confidence"])
    assert_array_equal(result.confidence, least)


def test_joint_decoding_fails_less_than_each_type_alone():
    code, noise = Code("gross", 3), {"noise": "depolarizing", "p": 0.12}
    shots = code.sample(shots=200, errors="xz", **noise)
    x, z = (code.sample(shots=200, errors=errors, **noise).syndromes for errors in "xz")
    joint = Decoder(code, "xz", **noise)
    together = joint.decode_batch(shots.syndromes)
    alone = [
        Decoder(code, errors, decoder="global", **noise).decode_batch(syndromes)
        for errors, syndromes in (("x", x), ("z", z))
    ]
    assert 3 * failures(together, shots) < failures(np.hstack(alone), shots)
    assert_array_equal(joint.decode_batch((x, z)), together)
    assert_array_equal([joint.decode(row) for row in shots.syndromes[:9]], together[:9])


@pytest.mark.parametrize("kind", ["staged", "global"])
def test_two_types_may_differ_in_width_and_be_packed(kind, tmp_path):
    for length in 2, 4:
        np.savetxt(tmp_path / f"{length}.txt", (np.eye(length) + np.eye(length, k=1))[:-1])
    code = Code(f"hgp:{tmp_path}/2.txt:{tmp_path}/4.txt", 3)
    assert code.x_checks != code.z_checks
    shots = code.sample(0.1, 30, errors="xz", flips=True)
    packed = code.sample(0.1, 30, errors="xz", flips=True, bit_packed=True)
    assert_array_equal(packed.flips, pack(shots.flips))
    x, z = np.hsplit(shots.syndromes, [code.z_checks])
    decoder = Decoder(code, "xz", decoder=kind, p=0.1)
    result = decoder.solve(shots.syndromes, corrections=True)
    x_flips, z_flips = np.hsplit(result.corrections, 2)
    assert_array_equal(x_flips @ code.hz.T % 2, x)
    assert_array_equal(z_flips @ code.hx.T % 2, z)
    for rows in packed.syndromes, (pack(x), pack(z)):
        found = decoder.solve(rows, corrections=True, **PACKED)
        assert_array_equal(found.corrections, pack(result.corrections))
    assert_array_equal([decoder.decode(row) for row in shots.syndromes], result.predictions)


def test_priors_stand_in_for_p():
    expected = Decoder(CODE, decoder="global", p=0.08).solve(PLAIN.syndromes, **EVERYTHING)
    priors = np.full(CODE.qubits, 0.08)
    assert_same(Decoder(CODE, priors=priors).solve(PLAIN.syndromes, **EVERYTHING), expected)
    decoder = Decoder(CODE, decoder="global")
    for rows in priors.tolist(), np.asfortranarray(np.tile(priors, (40, 1)), np.float32):
        assert_same(decoder.solve(PLAIN.syndromes, priors=rows, **EVERYTHING), expected)


def test_each_shot_and_type_follows_its_own_priors():
    shots = CODE.sample(0.3, 40, errors="xz", flips=True)
    decoder = Decoder(CODE, "xz", decoder="global")
    hints = np.where(shots.flips, 0.99, 0.01)
    for priors in hints, tuple(np.hsplit(hints, 2)), shots.flips:
        result = decoder.solve(shots.syndromes, priors=priors, corrections=True)
        assert_array_equal(result.corrections, shots.flips)
    for shot in range(5):
        found = decoder.decode(shots.syndromes[shot], priors=hints[shot])
        assert_array_equal(found, shots.observables[shot])


def test_a_file_s_priors_and_measurements_act_as_arrays_do(tmp_path):
    shots = CODE.sample(0.03, 10, cycles=9)
    priors = np.random.default_rng(2).uniform(0.001, 0.1, (10, CODE.qubits))
    with h5py.File(tmp_path / "shots.h5", "w") as file:
        file["x_errors/measurements"], file["x_errors/priors"] = shots.measurements, priors
    decoder = Decoder(CODE, q=0.03, window=3, buffer=3)
    decoder.decode_file(tmp_path / "shots.h5", tmp_path / "result.h5", **EVERYTHING)
    expected = decoder.solve(shots.detectors, priors=priors, **EVERYTHING)
    with h5py.File(tmp_path / "result.h5") as file:
        assert_array_equal(file["x_errors/corrections"], pack(expected.corrections))
        assert_array_equal(file["x_errors/confidence"], expected.confidence)


@pytest.mark.parametrize(("certain", "nearly"), [(0.0, 1e-300), (1.0, 1 - 1e-15)])
def test_only_exact_priors_are_certain(certain, nearly):
    decoder, syndromes = Decoder(CODE, decoder="global"), PLAIN.syndromes[:5]
    for chance, status in (certain, Status.IMPOSSIBLE), (nearly, Status.SOLVED):
        assert set(decoder.solve(syndromes, priors=np.full(CODE.qubits, chance)).status) == {status}


def test_failures_are_among_the_least_sure():
    code = Code("gross", 3)
    shots = code.sample(0.08, 600)
    result = Decoder(code, decoder="global", p=0.08).solve(shots.syndromes, confidence=True)
    failed = (result.predictions != shots.observables).any(axis=1)
    assert failed.sum() >= 5
    assert (result.confidence[failed] < np.median(result.confidence)).mean() > 0.8
    assert_same(pickle.loads(pickle.dumps(result)), result)


def test_every_form_of_layers_gives_the_same():
    decoder, erasures = Decoder(CODE, "xz", **WINDOWED), LAYERED.erasures
    assert LAYERED.detectors.shape == (12, 21, CODE.x_checks + CODE.z_checks)
    expected = decoder.solve(LAYERED.detectors, erasures=erasures, **EVERYTHING)
    found = decoder.solve(measurements=LAYERED.measurements, erasures=erasures, **EVERYTHING)
    assert_same(found, expected)
    x_flips = expected.corrections[:, : CODE.qubits]
    assert_array_equal(x_flips @ CODE.hz.T % 2, LAYERED.measurements[:, -1, : CODE.z_checks])
    packed = CODE.sample(0.03, 12, errors="xz", bit_packed=True, **NOISY)
    found = decoder.decode_batch(measurements=packed.measurements, erasures=packed[3], **PACKED)
    assert_array_equal(found, pack(expected.predictions))
    for shot, prediction in enumerate(expected.predictions):
        found = decoder.decode(LAYERED.detectors[shot], erasures=erasures[shot])
        assert_array_equal(found, prediction)
    assert "12 × 21 × " in LAYERED._repr_html_()


def test_layers_choose_the_global_decoder():
    shots = CODE.sample(0.01, 100, cycles=6)
    assert shots.observables.sum() > 20
    assert failures(Decoder(CODE, p=0.01).decode_batch(shots.detectors), shots) < 5


@pytest.mark.parametrize("portion", [1, 3, 20])
def test_a_stream_gives_what_whole_shots_do(portion):
    decoder = Decoder(CODE, "xz", **WINDOWED)
    priors = np.random.default_rng(1).uniform(0.005, 0.04, (12, CODE.qubits))
    outcomes, erasures = LAYERED.measurements, LAYERED.erasures
    expected = decoder.solve(measurements=outcomes, erasures=erasures, priors=priors, **EVERYTHING)
    with decoder.stream(12, priors=priors) as stream:
        for _ in range(2):
            for first in range(0, 20, portion):
                some = slice(first, min(first + portion, 20))
                stream.push(measurements=outcomes[:, some], erasures=erasures[:, some])
            assert stream.layers == 20
            last = {"measurements": outcomes[:, -1], "erasures": erasures[:, -1]}
            assert_same(stream.solve(**last, **EVERYTHING), expected)
            assert stream.layers == 0


def test_a_stream_of_one_shot_survives_refused_layers():
    shots = CODE.sample(0.03, 6, cycles=3 * CODE.default_window + CODE.default_buffer)
    decoder = Decoder(CODE, p=0.03)
    stream = decoder.stream()
    for layers, expected in zip(shots.detectors, decoder.decode_batch(shots[0]), strict=True):
        for layer in layers[:-1]:
            stream.push(layer)
        with pytest.raises(ValueError, match="mix detectors and measurements"):
            stream.push(measurements=layer)
        assert_array_equal(stream.finish(layers[-1]), expected)
    decoder.close()
    with pytest.raises(ValueError, match="decoder is closed"):
        stream.push(layer)
    stream.close()
    with pytest.raises(ValueError, match="stream is closed"):
        stream.push(layer)


@pytest.mark.parametrize("duplicate", [copy.copy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_duplicate_keeps_every_option(duplicate):
    priors = np.linspace(0.01, 0.05, 2 * CODE.qubits, dtype=np.float32)
    decoder = Decoder(CODE, "xz", priors=priors, tries=2, rounds=5, **WINDOWED)
    expected = decoder.solve(LAYERED.detectors, **EVERYTHING)
    priors[:] = 0.5
    assert_same(duplicate(decoder).solve(LAYERED.detectors, **EVERYTHING), expected)
    assert repr(decoder) == f"<qseam.Decoder global, for XZ errors on {repr(CODE)[1:]}"


def test_a_file_s_doubts_become_warnings(tmp_path):
    code = Code("toric:2", 2 * 3 + 1)
    with h5py.File(tmp_path / "shots.h5", "w") as file:
        file["x_errors/syndromes"] = code.sample(0.05, 50).syndromes
        file["x_errors/erasure"] = np.zeros((50, code.qubits), np.uint8)
    with pytest.warns(RuntimeWarning, match="erasure"):
        report = Decoder(code).decode_file(tmp_path / "shots.h5", tmp_path / "result.h5")
    assert report["shots"] == 50


def with_prior(value):
    priors = np.full((40, CODE.qubits), 0.1)
    priors[3, 7] = value
    return priors


ROWS, CHECKS = PLAIN.syndromes, CODE.z_checks
LAYERS = np.zeros((2, 5, CHECKS), bool)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda d: d.solve(ROWS, priors=with_prior(np.nan)), r"priors\[3, 7\] is nan"),
        (lambda d: d.solve(ROWS, priors=with_prior(-1e-300)), r"priors\[3, 7\] is -1e-300"),
        (lambda d: d.solve(ROWS, priors=with_prior(1 + 1e-15)), r"priors\[3, 7\] is 1.0000"),
        (lambda d: d.solve(ROWS, priors=with_prior(0).T), r"expected \(85,\) or \(40, 85\)"),
        (lambda d: d.solve(LAYERS.swapaxes(1, 2)), "axes look swapped"),
        (lambda d: d.solve(LAYERS[:, :0]), "no layers"),
        (lambda d: d.solve(LAYERS, erasures=np.zeros((2, 85))), r"\(shots, layers, 85\)"),
        (lambda d: d.solve(LAYERS, erasures=np.zeros((2, 4, 85))), "2 × 5 rows .* 2 × 4 rows"),
        (lambda d: d.decode(np.full(CHECKS, 2, np.uint8)), "holds 2 at position 0"),
        (lambda d: d.stream(3).push(LAYERS), "has 3 shots, but these are 2"),
        (lambda d: d.stream(0), "at least one"),
        (lambda d: d.decode_file("missing.h5", "result.h5"), "missing.h5"),
        (lambda _: Decoder(CODE, "xz").solve((ROWS, ROWS[1:])), r"\(40,\) rows for X errors"),
        (lambda _: Decoder(CODE, "xz").solve(np.full((1, 11), 255), **PACKED), "padding"),
        (lambda _: Decoder(CODE, "y"), "or 'xz' for both"),
        (lambda _: Decoder(CODE, decoder="global").solve(ROWS), "needs an error rate or priors"),
        (lambda _: Decoder(CODE, priors=with_prior(0)[0]).solve(LAYERS), "give it as q"),
        (lambda _: Decoder(CODE, priors=with_prior(0)[0]).decode_file("a", "b"), "in the file"),
        (lambda _: Decoder(CODE, decoder="staged").solve(LAYERS), "choose the decoder global"),
        (lambda _: Decoder(CODE, decoder="staged").stream(), "choose the decoder global"),
        (lambda _: Decoder(CODE, decoder="staged", priors=with_prior(0)[0]), "cannot use priors"),
        (lambda _: Decoder(CODE).solve(ROWS, confidence=True), "choose the decoder global"),
        (lambda _: Decoder(CODE).solve(ROWS, priors=with_prior(0)), "choose the decoder global"),
        (lambda _: Decoder(CODE, p=0.1, q=-0.1), "q is -0.1"),
        (lambda _: Decoder(CODE, p=0.1, q=np.nan), "q is nan"),
        (lambda _: Decoder(CODE, p=0.1, window=0), "window is 0"),
        (lambda _: Decoder(CODE, p=0.1, buffer=-1), "buffer is -1"),
        (lambda _: Decoder(CODE, p=0.1, noise="y"), "unknown noise"),
        (lambda _: CODE.sample(0.1, 1, q=0.1), "needs cycles"),
        (lambda _: CODE.sample(0.1, 1, cycles=2, q=2), "q is 2"),
        (lambda _: CODE.sample(0.1, 1, errors="xz", noise="x"), "no Z errors"),
    ],
)
def test_bad_input_is_refused(call, words):
    with pytest.raises(ValueError, match=words):
        call(Decoder(CODE, decoder="global", p=0.1))


def test_a_call_needs_exactly_one_kind_of_rows():
    for arrays in {}, {"shots": LAYERS, "measurements": LAYERS}:
        with pytest.raises(TypeError, match="either shots or measurements"):
            Decoder(CODE, p=0.1).solve(**arrays)


def test_measurements_need_their_layers_and_a_code():
    outcomes = CODE.sample(0.01, 2, cycles=3).measurements
    with pytest.raises(ValueError, match="measurements has shape"):
        Decoder(CODE, p=0.01, decoder="global").decode_batch(measurements=outcomes[0])
    with pytest.raises(ValueError, match="takes detectors, not measurements"):
        Decoder.from_check_matrix([[1, 1]], [0.1, 0.1]).decode(measurements=[1])
