"""Windows that follow the islands give the answers of whole shots, or say that they may not."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from qseam import Code, Decoder

CODE = Code("toric:3", 3)
WANTED = {"corrections": True, "confidence": True, "weights": True}
CUT = "had to be cut"


def solve_without_a_cut(detectors, errors="x", **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return Decoder(CODE, errors, decoder="global", **options).solve(detectors, **WANTED)


def assert_explains(result, detectors):
    assert not result.status.any()
    assert_array_equal(result.corrections @ CODE.hz.T % 2, detectors.sum(axis=1) % 2)
    assert_array_equal(result.corrections @ CODE.lz.T % 2, result.predictions)


def assert_same(found, expected):
    assert_array_equal(found.corrections, expected.corrections)
    assert_array_equal(found.weights, expected.weights)
    np.testing.assert_allclose(found.confidence, expected.confidence, atol=0.01)


@pytest.mark.parametrize(
    ("seed", "options"),
    [(2, {"rounds": 0}), (3, {}), (4, {"noise": "depolarizing"}), (5, {"effort": "high"})],
)
def test_any_window_gives_the_whole_shot_s_answer(seed, options):
    noise = options.get("noise", "x")
    options = options | {"p": 0.006, "errors": "x" if noise == "x" else "xz"}
    detectors = CODE.sample(
        0.006, 2, errors=options["errors"], noise=noise, cycles=200, seed=seed
    ).detectors
    whole = solve_without_a_cut(detectors, window=201, **options)
    if noise == "x":
        assert_explains(whole, detectors)
    assert_same(solve_without_a_cut(detectors, **options), whole)
    assert_same(solve_without_a_cut(detectors, window=41, **options), whole)
    split = solve_without_a_cut(detectors[:1], threads=3, **options)
    assert_array_equal(split.corrections, whole.corrections[:1])
    assert_array_equal(split.weights, whole.weights[:1])


def chain_of_wrong_outcomes(first, last):
    """One check is lit in each of these layers, which makes one island."""
    detectors = np.zeros((1, 400, CODE.hz.shape[0]), np.uint8)
    detectors[0, first : last + 1, 7] = 1
    return detectors


def test_the_buffer_grows_for_a_tall_island_up_to_a_cap():
    options = {"p": 0.001, "rounds": 0}
    tall = chain_of_wrong_outcomes(45, 100)
    whole = solve_without_a_cut(tall, window=400, **options)
    assert_same(solve_without_a_cut(tall, window=50, **options), whole)
    with pytest.warns(RuntimeWarning, match=CUT):
        Decoder(CODE, window=50, buffer=32, **options).solve(tall)
    taller = chain_of_wrong_outcomes(45, 300)
    with pytest.warns(RuntimeWarning, match=CUT):
        assert_explains(Decoder(CODE, window=50, **options).solve(taller, **WANTED), taller)


@pytest.mark.parametrize(("window", "buffer"), [(1, 0), (2, 1), (7, 3)])
def test_forced_cuts_leave_a_correction_that_explains_the_shot(window, buffer):
    detectors = CODE.sample(0.008, 4, cycles=60, seed=window).detectors
    with pytest.warns(RuntimeWarning, match=CUT):
        result = Decoder(CODE, p=0.008, window=window, buffer=buffer).solve(detectors, **WANTED)
    assert_explains(result, detectors)


@pytest.mark.filterwarnings(f"ignore:.*{CUT}")
@pytest.mark.parametrize("effort", ["normal", "high"])
def test_quiet_and_busy_stretches_follow_each_other_alike_in_any_batch(effort):
    rates = [[0.002, 0.022, 0.002], [0.022, 0.002, 0.022], [0.002, 0.002, 0.022]]
    stretches = [
        [CODE.sample(p, 1, cycles=149, seed=3 * i + j) for j, p in enumerate(row)]
        for i, row in enumerate(rates)
    ]
    detectors = np.vstack([np.hstack([part.detectors for part in row]) for row in stretches])
    decoder = Decoder(CODE, p=0.01, effort=effort, tries=8 if effort == "high" else 1)
    together = decoder.solve(detectors, **WANTED)
    assert_explains(together, detectors)
    assert (together.weights > 0).all()
    for shot in range(len(rates) if effort == "normal" else 1):
        alone = decoder.solve(detectors[shot : shot + 1], **WANTED)
        assert_array_equal(alone.corrections[0], together.corrections[shot])
        assert alone.weights[0] == together.weights[shot]
        assert alone.confidence[0] == together.confidence[shot]


@pytest.mark.filterwarnings(f"ignore:.*{CUT}")
@pytest.mark.parametrize("p", [0.005, 0.02])
def test_a_weight_counts_the_errors_of_a_correction(p):
    """With q = p, a correction of n errors weighs n times ln((1 - p) / p)."""
    detectors = CODE.sample(p, 2, cycles=200, seed=8).detectors
    errors = Decoder(CODE, decoder="global", p=p).solve(detectors, weights=True).weights / np.log(
        (1 - p) / p
    )
    np.testing.assert_allclose(errors, errors.round(), atol=1e-3)
    lit = detectors.sum(axis=(1, 2))
    assert (lit / 2 - 1e-3 <= errors).all() and (errors < 0.65 * lit).all()


def test_a_stream_gives_the_prediction_of_the_layers_that_it_has_committed():
    """A logical qubit's worth of errors comes one a layer, each far from the one before."""
    detectors = np.zeros((400, CODE.hz.shape[0]), np.uint8)
    qubits = CODE.lx[[0]].nonzero()[1]
    layers = 10 + 20 * np.arange(len(qubits))
    detectors[layers] = CODE.hz[:, qubits].T.toarray()
    stream = Decoder(CODE, decoder="global", p=0.001).stream()
    assert stream.committed.layers == 0
    for count, layer in enumerate(detectors[:-1], 1):
        stream.push(layer)
        done, prediction = stream.committed
        assert count - 128 <= done <= count
        assert_array_equal(prediction, CODE.lz[:, qubits[layers < done]].toarray().sum(axis=1) % 2)
    assert prediction.any()
    assert_array_equal(stream.finish(detectors[-1]), prediction)
