"""Decoding the shots of detector error models."""

import gzip

import numpy as np
import pytest
import stim
from own_shots import assert_same_however_run, save
from saved_shots import unpack

DECODE = ("decode", "model.dem", "mine.h5", "-o", "result.h5")
CHAIN = "error(0.1) D0 L0\nerror(0.1) D0 D1\nerror(0.1) D1\n"


def prepare(qseam, text, shots):
    (qseam.folder / "model.dem").write_text(text)
    sampler = stim.DetectorErrorModel(text).compile_sampler(seed=1)
    detectors, observables, _ = sampler.sample(shots)
    save(qseam, {"detectors": detectors, "observables": observables})
    return detectors, observables


# At distance 5 the model is large enough to be separated into its X and Z errors.
@pytest.mark.parametrize("distance", [3, 5])
def test_a_circuits_shots_give_the_same_bits_however_run(qseam, distance):
    circuit = stim.Circuit.generated(
        "surface_code:rotated_memory_z",
        distance=distance,
        rounds=4,
        after_clifford_depolarization=0.01,
    )
    model = circuit.detector_error_model(decompose_errors=True)
    detectors, truth = prepare(qseam, str(model), 60)
    report = assert_same_however_run(qseam, "model.dem", "mine.h5", "--tries", 2)
    assert report["failures"] < truth.sum()
    errors = unpack(qseam.datasets("result.h5")["corrections"], model.num_errors).astype(bool)
    replayed, _, _ = model.compile_sampler().sample(60, recorded_errors_to_replay=errors)
    np.testing.assert_array_equal(replayed, detectors)


@pytest.mark.parametrize(
    ("text", "split"),
    [
        ("error(0.1) D0 D1\nerror(0.1) D1", True),
        ("".join(f"error(0.2) D{i} L{i} L{199 - i}\n" for i in range(70)), False),
        ("error(0.2) D3 L0\ndetector D40\nlogical_observable L9", False),
        ("error(0.2) D0 L0\nerror(0) L1\nerror(1) L2\nerror(0.3)\nerror(0.1) D0 D0", True),
        ("error(1) D0 D1 L0\nerror(0) D1 L1\nerror(0.01) D1 L2\nerror(0.99) D0", False),
        ("error(1) L0", False),
        ("detector D2", True),
    ],
    ids=["no observables", "200", "untouched", "no detectors", "sure", "only L0", "no errors"],
)
def test_odd_models_in_which_the_detectors_tell_all(qseam, text, split):
    prepare(qseam, text, 40)
    for flags, ranks in (("--rounds", 0), 1), (("--tries", 2), 3 if split else 1):
        report = qseam.json(*DECODE, "--verify", "--ranks-per-shot", ranks, *flags, ranks=ranks)
        assert (report["shots"], report["failures"], report["warnings"]) == (40, 0, [])


def test_a_likely_error_that_lights_nothing_is_predicted(qseam):
    prepare(qseam, "error(0.9) L0\nerror(0.1) L1\nerror(0.1) D0", 5)
    qseam(*DECODE)
    assert qseam.datasets("result.h5")["predictions"].tolist() == [[1]] * 5


def test_a_detector_that_no_possible_error_lights_is_impossible(qseam):
    (qseam.folder / "model.dem").write_text(CHAIN + "error(0) D2\ndetector D3")
    save(qseam, {"detectors": np.eye(4, dtype=bool)})
    assert qseam.json(*DECODE)["failures"] is None
    assert list(qseam.datasets("result.h5")["status"]) == [0, 0, 2, 2]


def test_priors_and_erasures_are_over_the_errors(qseam):
    (qseam.folder / "model.dem").write_text(CHAIN)
    lit = {"detectors": np.array([[1, 0]], bool)}
    for more, prediction in (
        ({}, 1),
        ({"priors": [0.001, 0.3, 0.3]}, 0),
        ({"erasures": np.array([[0, 1, 1]], bool)}, 0),
    ):
        save(qseam, lit | more)
        assert qseam.json(*DECODE)["warnings"] == []
        assert qseam.datasets("result.h5")["predictions"].tolist() == [[prediction]]


def test_a_model_may_be_piped_to_several_ranks(qseam):
    prepare(qseam, CHAIN, 20)
    qseam(*DECODE)
    piped = ("decode", "-", "mine.h5", "-o", "piped.h5")
    qseam(*piped, input=gzip.compress(CHAIN.encode()), text=False, ranks=2)
    qseam.assert_same("result.h5", "piped.h5")
    assert "line 2" in qseam.refuses(*piped, input="\nerror(2) D0", ranks=2)


def test_no_shots_resuming_and_refusals(qseam):
    prepare(qseam, CHAIN, 0)
    assert qseam.json(*DECODE)["shots"] == 0
    prepare(qseam, CHAIN, 20)
    assert "ignores --p" in qseam.attempt(*DECODE, "--p", 0.1).stderr
    assert qseam.json(*DECODE, "--resume")["resumed_at"] == 20
    assert "needs a code file" in qseam.refuses("partition", "model.dem", "--parts", 2)
    for decoder in "staged", "belief":
        assert "choose the decoder global" in qseam.refuses(*DECODE, "--decoder", decoder)
    for text, words in (
        (CHAIN.replace("0.1", "0.2"), "another model"),
        (CHAIN + "detector D20", "21 unpacked bits. The shots may be from another circuit"),
        ("error(0.1) D0 L0\ndetector D0", "move those to /observables"),
        ("", "another circuit than the model"),
        ("H 0\nM 0", "stim analyze_errors"),
    ):
        (qseam.folder / "model.dem").write_text(text)
        assert words in qseam.refuses(*DECODE, "--resume")
