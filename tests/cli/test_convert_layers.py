"""`convert` and `info` for noisy cycles and for error models, with Stim as the reference."""

import h5py
import numpy as np
import pytest
import stim
from saved_shots import unpack

CYCLES = 3


def read_by_stim(qseam, name, form, **counts):
    return stim.read_shot_data_file(path=qseam.folder / name, format=form, **counts)


@pytest.mark.parametrize(
    ("form", "noise"),
    [("01", "x"), ("b8", "z"), ("r8", "xz"), ("hits", "x"), ("dets", "xz"), ("ptb64", "xz")],
)
def test_layers_cross_both_ways(qseam, form, noise):
    code = qseam.build("surface:3", 3)
    qseam.sample(0.03, 64, "--cycles", CYCLES, "--noise", noise)
    flags = ("--noise", noise, "--appended")
    qseam("convert", "code.h5", "shots.h5", "--to", form, *flags, "-o", "out")
    shots, widths = qseam.datasets("shots.h5"), {"x": code["z_checks"], "z": code["x_checks"]}
    layers = np.concatenate([unpack(shots[f"{t}_errors/detectors"], widths[t]) for t in noise], 2)
    truth = np.hstack([unpack(shots[f"{t}_errors/observables"], 1) for t in noise])
    found = read_by_stim(
        qseam, "out", form, num_detectors=layers[0].size, num_observables=len(noise)
    )
    np.testing.assert_array_equal(found, np.hstack([layers.reshape(64, -1), truth]))
    qseam("convert", "code.h5", "out", "--from", form, "--cycles", CYCLES, *flags, "-o", "again.h5")
    qseam.assert_same("shots.h5", "again.h5")


def test_stim_samples_the_exported_cycles_and_they_decode_with_the_code_or_the_model(qseam):
    qseam.build("toric:3", 3)
    noise = ("--noise", "depolarizing", "--cycles", CYCLES)
    qseam("export", "code.h5", *noise, "--p", 0.01, "-o", "model.dem")
    model = stim.DetectorErrorModel.from_file(qseam.folder / "model.dem")
    model.compile_sampler(seed=1).sample_write(
        100,
        det_out_file=qseam.folder / "in",
        det_out_format="r8",
        obs_out_file=qseam.folder / "truth",
        obs_out_format="r8",
    )
    truth = read_by_stim(qseam, "truth", "r8", num_observables=4)
    assert truth.any(axis=1).sum() > 30
    for subject, flags, rate in ("code.h5", noise, ("--p", 0.01)), ("model.dem", (), ()):
        convert = ("convert", subject)
        qseam(*convert, "in", "--from", "r8", "--observables", "truth", *flags, "-o", "shots.h5")
        report = qseam.json("decode", subject, "shots.h5", *rate, "--verify", "-o", "result.h5")
        assert (report["failures"], report["joint"]) == (0, subject == "code.h5")
        qseam(*convert, "result.h5", "--what", "predictions", *flags[:2], "--to", "b8", "-o", "out")
        np.testing.assert_array_equal(read_by_stim(qseam, "out", "b8", num_observables=4), truth)
    assert "error model" in qseam.refuses("decode", "code.h5", "shots.h5", "-o", "result.h5")
    (qseam.folder / "other.dem").write_text("error(0.1) D0 L3")
    flags = ("--what", "predictions", "--to", "01", "-o", "-")
    assert "another model" in qseam.refuses("convert", "other.dem", "result.h5", *flags)


def test_measurements_and_detectors_are_worked_out_from_each_other(qseam):
    checks = qseam.build("toric:3", 3)["z_checks"]
    qseam.sample(0.03, 5, "--cycles", CYCLES, "--erasure", 0.1)
    shots = qseam.datasets("shots.h5")
    outcomes = np.bitwise_xor.accumulate(shots["x_errors/detectors"], axis=1)
    raw = ("--what", "measurements")
    qseam("convert", "code.h5", "shots.h5", *raw, "--to", "dets", "-o", "out")
    found = read_by_stim(qseam, "out", "dets", num_measurements=(CYCLES + 1) * checks)
    np.testing.assert_array_equal(found, unpack(outcomes, checks).reshape(5, -1))
    qseam("convert", "code.h5", "out", *raw, "--from", "dets", "--cycles", CYCLES, "-o", "raw.h5")
    np.testing.assert_array_equal(qseam.datasets("raw.h5")["x_errors/measurements"], outcomes)
    with h5py.File(qseam.folder / "mine.h5", "w") as file:
        file["run/measurements"] = unpack(outcomes, checks).astype(bool)
    to_hits = ("convert", "code.h5", "--to", "hits", "-o", "-")
    assert qseam(*to_hits, "raw.h5") == qseam(*to_hits, "shots.h5")
    assert qseam(*to_hits, "mine.h5", "--dataset", "run/measurements") == qseam(*to_hits, "raw.h5")

    erased = ("--what", "erasures", "--noise", "xz")
    qseam("convert", "code.h5", "shots.h5", *erased, "--to", "b8", "-o", "out")
    qseam("convert", "code.h5", "out", *erased, "--from", "b8", "--cycles", CYCLES, "-o", "e.h5")
    np.testing.assert_array_equal(qseam.datasets("e.h5")["erasures"], shots["erasures"])


def test_requests_that_make_no_sense_are_refused(qseam):
    qseam.build("toric:2", 1)
    (qseam.folder / "model.dem").write_text("error(0.1) D0 D1")
    (qseam.folder / "in").write_text("0000\n")
    for subject, flags, words in (
        ("code.h5", ("--what", "detectors"), "needs --cycles"),
        ("code.h5", ("--what", "flips", "--cycles", 2), "take no --cycles"),
        ("code.h5", ("--cycles", 2), "found 4 bits; expected 12"),
        ("code.h5", ("--cycles", 10**9), "too long"),
        ("model.dem", ("--cycles", 2), "--cycles is for codes"),
        ("model.dem", ("--what", "measurements"), "stim m2d"),
        ("model.dem", (), "found 4 bits; expected 2"),
    ):
        assert words in qseam.refuses("convert", subject, "in", "--from", "01", *flags, "-o", "out")
    assert "both be standard input" in qseam.refuses("convert", "-", "-", "--from=01", "-o", "out")
    flags = ("--to", "01", "--noise", "xz", "--dataset", "a", "-o", "-")
    assert "one type" in qseam.refuses("convert", "code.h5", "in", *flags)


def test_info_shows_layers_priors_and_windows(qseam):
    qseam.build("toric:3", 1)
    qseam.sample(0.02, 6, "--cycles", CYCLES, "--q", 0.01, "--erasure", 0.1)
    with h5py.File(qseam.folder / "shots.h5", "r+") as file:
        file["x_errors/priors"] = np.full(18, 0.02)
        file.attrs["window"] = "mine"
    facts = qseam.json("info", "shots.h5")
    assert [facts.get(key) for key in ("shots", "cycles", "q", "window")] == [6, 3, 0.01, None]
    assert facts["datasets"] == {
        "/x_errors/detectors": [6, 4, 2],
        "/x_errors/observables": [6, 1],
        "/x_errors/priors": [18],
        "/erasures": [6, 4, 3],
    }
    qseam.decode("--window", 2, "--buffer", 0, "--confidence")
    facts = qseam.json("info", "result.h5")
    assert [facts[key] for key in ("cycles", "q", "window", "buffer")] == [3, 0.01, 2, 0]
    assert facts["datasets"]["/x_errors/confidence"] == [6]


def test_info_shows_a_model_and_its_files(qseam):
    text = "error(0.25) D0 D1 D2\nerror(0.5) L1\nerror(0.5) L1\ndetector D9\n"
    (qseam.folder / "model.dem").write_text(text)
    facts = qseam.json("info", "model.dem")
    assert facts == qseam.json("info", "-", input=text)
    assert list(facts.values())[2:] == [10, 2, 3, 2, 3, 1, 0.75, 1, 10, None]
    assert "code file" in qseam.refuses("info", "model.dem", "--distance")
    qseam(
        "convert", "model.dem", "-", "--from", "dets", "--appended", "-o", "s.h5", input="shot L1"
    )
    assert qseam.json("info", "s.h5")["datasets"] == {"/detectors": [1, 2], "/observables": [1, 1]}
    qseam("decode", "model.dem", "s.h5", "-o", "result.h5")
    result = qseam.json("info", "result.h5")
    assert result["datasets"] == {"/predictions": [1, 1], "/status": [1]}
    assert result["code_id"] == facts["code_id"]
