"""The global decoder's accuracy: light errors, uneven noise, effort and confidence."""

import itertools

import numpy as np
import pymatching
import pytest
import stim
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from qseam import Code, Decoder, Status

RATES = (
    "after_clifford_depolarization",
    "before_round_data_depolarization",
    "before_measure_flip_probability",
    "after_reset_flip_probability",
)
PACKED = {"bit_packed_shots": True, "bit_packed_predictions": True}


def surface(distance, p, rounds=None, kind="rotated_memory_z"):
    return stim.Circuit.generated(
        f"surface_code:{kind}",
        distance=distance,
        rounds=rounds or distance,
        **dict.fromkeys(RATES, p),
    )


def pack(bits):
    return np.packbits(bits, axis=-1, bitorder="little")


class Errors:
    """A row of `detectors` and of `observables` for each error of a model, as it lists them."""

    def __init__(self, model):
        lines = [line for line in model.flattened() if line.type == "error"]
        self.chances = np.array([line.args_copy()[0] for line in lines])
        self.weights = np.log((1 - self.chances) / self.chances)
        self.detectors = np.zeros((len(lines), model.num_detectors), bool)
        self.observables = np.zeros((len(lines), model.num_observables), bool)
        for number, line in enumerate(lines):
            for target in line.targets_copy():
                if not target.is_separator():
                    rows = self.detectors if target.is_relative_detector_id() else self.observables
                    rows[number, target.val] ^= True


def summed(rows, sets):
    return np.bitwise_xor.reduce(pack(rows)[sets], axis=1)


def sample(circuit, shots, seed):
    return circuit.compile_detector_sampler(seed=seed).sample(shots, separate_observables=True)


def failed(decoder, detectors, truth):
    return (decoder.decode_batch(detectors) != truth).any(axis=1)


def correlated_failures(circuit, detectors, truth):
    model = circuit.detector_error_model(decompose_errors=True)
    matching = pymatching.Matching.from_detector_error_model(model, enable_correlations=True)
    return (matching.decode_batch(detectors, enable_correlations=True) != truth).any(axis=1).sum()


@pytest.mark.parametrize(
    ("distance", "rounds", "kind", "p", "effort"),
    [
        *((3, 3, "unrotated_memory_z", p, "normal") for p in (1e-2, 1e-5, 1e-9)),
        (3, 3, "rotated_memory_x", 1e-3, "high"),
        (5, 2, "rotated_memory_z", 1e-3, "normal"),
        (5, 2, "rotated_memory_x", 1e-9, "normal"),
    ],
)
def test_a_light_error_of_a_circuit_loses_only_to_a_likelier_one(distance, rounds, kind, p, effort):
    model = surface(distance, p, rounds, kind).detector_error_model()
    errors, decoder = Errors(model), Decoder.from_detector_error_model(model, effort=effort)
    sets = np.array(list(itertools.combinations(range(len(errors.weights)), distance // 2)))
    rows = summed(errors.detectors, sets)
    wrong = (decoder.decode_batch(rows, **PACKED) != summed(errors.observables, sets)).any(axis=1)
    weights = decoder.solve(rows[wrong], weights=True, **PACKED).weights
    assert (weights <= errors.weights[sets[wrong]].sum(axis=1) + 1e-3).all()


@pytest.mark.parametrize("p", [1e-2, 1e-3, 1e-6, 1e-9])
@pytest.mark.parametrize(
    ("scaffold", "L", "weight"), [("toric:5", 1, 2), ("surface:3", 3, 3), ("gross", 1, 2)]
)
def test_all_light_errors_of_a_code_are_corrected(scaffold, L, weight, p):
    code = Code(scaffold, L)
    sets = np.array(list(itertools.combinations(range(code.qubits), weight)))
    checks, logicals = (sparse.csr_matrix(m).toarray().T.astype(bool) for m in (code.hz, code.lz))
    found = Decoder(code, decoder="global", p=p).decode_batch(summed(checks, sets), **PACKED)
    assert_array_equal(found, summed(logicals, sets))


@pytest.mark.parametrize("options", [{}, {"rounds": 0}, {"effort": "high"}])
@pytest.mark.parametrize("busy", [False, True])
def test_tiny_chances_differ(options, busy):
    others = "".join(f"error(0.2) D{number}\n" for number in range(2, 300))
    for text in (
        "error(1e-12) D0 L0\nerror(5e-8) D0\n",
        "error(1e-20) D0 L0\nerror(1e-4) D0 D1\nerror(1e-4) D1\n",
    ):
        decoder = Decoder.from_detector_error_model(text + others, **options)
        assert decoder.decode([1, 0, *[busy] * 298]) == [0]


def test_a_repetition_code_nearly_always_gets_the_lighter_of_its_two_corrections():
    checks = np.eye(8, 9, dtype=np.uint8) + np.eye(8, 9, 1, dtype=np.uint8)
    flips = np.array(list(itertools.product((0, 1), repeat=9)))[:256]
    for seed in range(8):
        weights = np.random.default_rng(seed).uniform(2, 6, 9)
        decoder = Decoder.from_check_matrix(checks, weights=weights)
        found = decoder.solve(flips @ checks.T % 2, weights=True).weights
        excess = found - np.minimum(flips @ weights, (1 - flips) @ weights)
        assert excess.min() > -1e-4
        assert (excess > 1e-4).sum() <= 6
        assert excess.max() < 1.5


@pytest.mark.parametrize("odd", ["error(0) D0 D5 D9", "error(1e-15) D1 L0"])
def test_one_odd_error_costs_no_accuracy(odd):
    circuit = surface(5, 0.004)
    model, (detectors, truth) = circuit.detector_error_model(), sample(circuit, 6000, seed=2)
    plain = failed(Decoder.from_detector_error_model(model), detectors, truth).sum()
    assert (
        failed(Decoder.from_detector_error_model(f"{odd}\n{model}"), detectors, truth).sum()
        <= 1.2 * plain + 3
    )


@pytest.mark.parametrize("seed", [1, 2])
def test_both_efforts_beat_correlated_matching(seed):
    circuit = surface(5, 0.005)
    detectors, truth = sample(circuit, 12000, seed)
    normal, high = (
        failed(Decoder.from_stim_circuit(circuit, effort=effort), detectors, truth).sum()
        for effort in ("normal", "high")
    )
    matching = correlated_failures(circuit, detectors, truth)
    assert matching > 80
    assert normal <= matching
    assert high <= 0.9 * matching


def test_biased_noise_is_weighed_by_the_whole_model():
    circuit = stim.Circuit()
    for step in surface(5, 0.0005).flattened():
        circuit.append(step)
        if step.name == "CX":
            circuit.append("Y_ERROR", step.targets_copy(), 0.004)
    detectors, truth = sample(circuit, 3000, seed=3)
    matching = correlated_failures(circuit, detectors, truth)
    assert failed(Decoder.from_stim_circuit(circuit), detectors, truth).sum() <= 0.7 * matching
    assert (
        failed(Decoder.from_stim_circuit(circuit, rounds=0), detectors, truth).sum() <= 2 * matching
    )


def test_priors_erasures_and_weights_speak_of_the_listed_errors():
    model = surface(3, 0.004, rounds=25).detector_error_model(decompose_errors=True)
    errors, decoder = Errors(model), Decoder.from_detector_error_model(model)
    random = np.random.default_rng(4)
    priors = (10 * errors.chances * (random.random((300, len(errors.chances))) < 0.1)).astype(
        np.float32
    )
    happened = random.random(priors.shape) < priors
    lights = sparse.csr_matrix(errors.detectors, dtype=int)
    detectors, truth = happened @ lights % 2, happened @ errors.observables.astype(int) % 2
    blind = decoder.solve(detectors, corrections=True, weights=True)
    assert_array_equal(blind.corrections @ lights % 2, detectors)
    assert_allclose(blind.weights, blind.corrections @ errors.weights, rtol=1e-5)
    told = decoder.solve(detectors, priors=priors, corrections=True)
    assert not told.corrections[priors == 0].any()
    for result in told, decoder.solve(detectors, erasures=happened):
        assert 3 * (result.predictions != truth).sum() <= (blind.predictions != truth).sum()


@pytest.mark.parametrize("effort", ["normal", "high"])
def test_confidence_ranks_long_shots_and_gives_their_odds(effort):
    circuit = surface(3, 0.0015, rounds=300)
    detectors, truth = sample(circuit, 256, seed=5)
    decoder = Decoder.from_stim_circuit(circuit, effort=effort)
    result = decoder.solve(detectors, confidence=True)
    assert_array_equal(result.predictions[:32], decoder.decode_batch(detectors[:32]))
    wrong = (result.predictions != truth).any(axis=1)
    promised = (1 / (1 + np.exp(result.confidence.astype(float)))).sum()
    assert wrong.sum() > 15
    assert wrong.sum() / 3 < promised < 3 * wrong.sum()
    assert wrong[np.argsort(result.confidence)[:50]].sum() > 0.35 * wrong.sum()


def test_a_hopeless_shot_is_given_up_and_the_next_is_solved():
    faults, detectors, random = 40000, 20000, np.random.default_rng(6)
    rows = np.concatenate([random.choice(detectors, 4, replace=False) for _ in range(faults)])
    checks = sparse.csc_matrix(
        (np.ones(4 * faults, np.uint8), rows, np.arange(0, 4 * faults + 1, 4))
    )
    happened = random.random((2, faults)) < [[0.2], [0.001]]
    decoder = Decoder.from_check_matrix(checks, error_probabilities=np.full(faults, 0.2))
    result = decoder.solve(happened @ checks.T.astype(int) % 2, corrections=True)
    assert list(result.status) == [Status.GAVE_UP, Status.SOLVED]
    assert_array_equal(result.corrections[1], happened[1])
