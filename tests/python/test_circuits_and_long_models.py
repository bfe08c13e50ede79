"""Circuits and Stim's models in memory: samples, windows and streams."""

import numpy as np
import pytest
import stim
from scipy import sparse

import qseam


def surface_model(rounds, p=0.002):
    noise = {"after_clifford_depolarization": p, "before_measure_flip_probability": p}
    task = "surface_code:rotated_memory_x"
    return stim.Circuit.generated(task, distance=3, rounds=rounds, **noise).detector_error_model()


def check_matrix(model):
    """Its rows are the detectors and then the observables. Also gives the errors' weights."""
    errors = [line for line in model.flattened() if line.type == "error"]
    ones = [
        (target.val + model.num_detectors * target.is_logical_observable_id(), column)
        for column, error in enumerate(errors)
        for target in error.targets_copy()
    ]
    shape = model.num_detectors + model.num_observables, len(errors)
    chances = np.array([error.args_copy()[0] for error in errors])
    matrix = sparse.csr_array((np.ones(len(ones), int), tuple(zip(*ones, strict=True))), shape)
    return matrix, np.log((1 - chances) / chances)


def assert_same(found, expected):
    for name in "predictions", "corrections", "status":
        np.testing.assert_array_equal(getattr(found, name), getattr(expected, name))


@pytest.mark.parametrize(("errors", "cycles"), [("x", 3), ("z", 40)])
def test_a_circuits_stream_gives_the_answers_of_whole_shots(errors, cycles):
    """The long shots go through windows, and the short ones are unrolled."""
    code, noise = qseam.Code("toric:3", L=3), {"circuit": "si1000", "p": 0.0003, "errors": errors}
    shots = code.sample(shots=6, cycles=cycles, seed=cycles, flips=True, **noise)
    decoder = qseam.Decoder(code, **noise)
    whole = decoder.solve(shots.detectors, corrections=True)
    np.testing.assert_array_equal(whole.predictions, shots.observables)
    checks, logicals = (code.hz, code.lz) if errors == "x" else (code.hx, code.lx)
    assert not (sparse.vstack([checks, logicals]) @ (whole.corrections ^ shots.flips).T % 2).any()
    with decoder.stream(6) as stream:
        for _ in range(2):
            for layer in range(cycles):
                stream.push(shots.detectors[:, layer])
            assert stream.committed[1].shape == shots.observables.shape
            assert_same(stream.solve(shots.detectors[:, -1], corrections=True), whole)


@pytest.mark.parametrize("windows", [{}, {"window": 4, "buffer": 6}])
@pytest.mark.parametrize("form", ["repeated", "flat", "likely"])
def test_any_model_goes_through_windows_and_streams(form, windows):
    model = surface_model(41)
    if form == "flat":
        model = stim.DetectorErrorModel(
            "\n".join(str(line) for line in model.flattened() if line.type == "error")
        )
    if form == "likely":
        model = stim.DetectorErrorModel(str(model).replace("{", "{\nerror(0.999) D0 D9 D13 L0"))
    matrix, weights = check_matrix(model)
    shots = qseam.sample_model(model, 40, seed=5, flips=True)
    np.testing.assert_array_equal(shots.flips @ matrix.T % 2, np.hstack(shots[:2]))
    decoder = qseam.Decoder.from_detector_error_model(model, **windows)
    whole = decoder.solve(shots.detectors, corrections=True, weights=True)
    expected = np.hstack([shots.detectors, whole.predictions])
    np.testing.assert_array_equal(whole.corrections @ matrix.T % 2, expected)
    np.testing.assert_allclose(whole.weights, whole.corrections @ weights, atol=0.05)
    assert (whole.predictions != shots.observables).sum() <= 4
    stream = decoder.stream(40)
    for some in np.split(shots.detectors, [0, 3, 100, 101, 300], axis=1):
        stream.push(some)
    assert_same(stream.solve(corrections=True), whole)
    with pytest.raises(ValueError, match="still to come"):
        stream.finish(shots.detectors[:, :5])


def test_a_model_too_long_to_unroll_is_sampled_and_decoded(tmp_path):
    """Each pass has 40 errors on a ring of 4 detectors, which nothing joins to the next."""
    ring = "".join(f"error(1e-6) D{i} D{(i + 1) % 4}{' L0' * (i == 0)}\n" for i in range(4)) * 10
    model = f"repeat 2000000 {{\n{ring}shift_detectors 4\n}}\nerror(0.1) D0 L1"
    qseam.sample_model_file(model, tmp_path / "shots.h5", 1, seed=2)
    decoder = qseam.Decoder.from_detector_error_model(model)
    report = decoder.decode_file(tmp_path / "shots.h5", tmp_path / "result.h5", verify=True)
    assert (report["qubits"], report["failures"], report["forced_cuts"]) == (80_000_001, 0, 0)
