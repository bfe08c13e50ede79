"""A program for PyMatching gives the same answers with qseam in its place."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pymatching import Matching

from qseam import Code, Decoder

LENGTH = 9
CHECKS = (np.eye(LENGTH - 1, LENGTH) + np.eye(LENGTH - 1, LENGTH, 1)).astype(np.uint8)
SYNDROMES = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("scale", [None, 0.1, 1, 1000])
def test_weights_choose_the_correction_and_come_back_in_their_unit(seed, scale):
    weights = scale and scale * np.random.default_rng(seed).uniform(2, 6, LENGTH)
    expected, least = Matching.from_check_matrix(CHECKS, weights=weights).decode_batch(
        SYNDROMES, return_weights=True
    )
    decoder = pickle.loads(pickle.dumps(Decoder.from_check_matrix(CHECKS, weights=weights)))
    found, found_weights = decoder.decode_batch(SYNDROMES, return_weights=True)
    each = np.ones(LENGTH) if weights is None else weights
    assert_allclose(found_weights, found @ each, rtol=1e-5)
    # The decoder rounds its weights, so it may take either side of a near tie.
    is_clear = each.sum() - 2 * least > 0.9 * each.min()
    assert_array_equal(found[is_clear], expected[is_clear])
    one, weight = decoder.decode(SYNDROMES[77], return_weight=True)
    assert (one.tolist(), weight) == (found[77].tolist(), found_weights[77])


def test_weights_in_no_particular_unit_decode_as_well_as_the_true_chances():
    code = Code("gross", 3)
    shots = code.sample(0.07, 500, seed=4)
    decoder = Decoder.from_check_matrix(code.hz, weights=1, faults_matrix=code.lz)
    # Taken as a chance of 27%, they would fail about 13 shots.
    assert (decoder.decode_batch(shots.syndromes) != shots.observables).any(axis=1).sum() < 5


def test_the_other_keywords_of_a_check_matrix():
    chances, faults = np.linspace(0.01, 0.2, LENGTH), np.eye(1, LENGTH)
    weights = np.log((1 - chances) / chances)
    expected = Decoder.from_check_matrix(CHECKS, chances, faults).decode_batch(SYNDROMES)
    for given in {"weights": weights}, {}:
        decoder = Decoder.from_check_matrix(
            CHECKS, error_probabilities=chances, faults_matrix=faults, **given
        )
        assert (decoder.num_detectors, decoder.num_fault_ids) == (LENGTH - 1, 1)
        assert_array_equal(decoder.decode_batch(SYNDROMES), expected)
    with pytest.warns(RuntimeWarning, match="ignores error_probabilities"):
        Decoder.from_check_matrix(CHECKS, weights=1, error_probabilities=chances)


def test_a_code_s_weights_count_its_flips():
    code = Code("toric:3", 3)
    syndromes = code.sample(0.04, 50, seed=2).syndromes
    result = Decoder(code, decoder="global", p=0.04).solve(
        syndromes, corrections=True, weights=True
    )
    assert_allclose(result.weights, np.log(24) * result.corrections.sum(axis=1), rtol=1e-5)
    with pytest.raises(ValueError, match="choose the decoder global"):
        Decoder(code).decode_batch(syndromes, return_weights=True)


@pytest.mark.parametrize("options", [{}, {"rounds": 0}, {"effort": "high"}, {"noise": "xz"}])
def test_both_types_of_error_have_one_weight(options):
    code, p = Code("toric:3", 3), 0.03
    options = {"decoder": "global", "p": p, "noise": "depolarizing"} | options
    # One X error, and far from it one Z error.
    syndrome = np.concatenate([code.hz[:, [0]].toarray(), code.hx[:, [100]].toarray()]).ravel()
    _, weight = Decoder(code, "xz", **options).decode(syndrome, return_weight=True)
    assert 2 * np.log((1 - p) / p) - 1e-3 < weight < 2 * np.log(3 / p)
