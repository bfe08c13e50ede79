"""Shots with noisy cycles: the ways to save them, windows, and sweeps."""

import resource

import h5py
import numpy as np
import pytest
import sinter
from own_shots import assert_same_however_run, sampled, save
from saved_shots import unpack

MINE = ("decode", "code.h5", "mine.h5", "-o", "mine_result.h5", "--p", 0.02, "--corrections")
DETECTORS, MEASUREMENTS = "x_errors/detectors", "x_errors/measurements"
CHECKS, QUBITS = 81, 162  # of toric:3 at L = 3


@pytest.fixture
def shots(qseam):
    qseam.build("toric:3", 3)
    qseam.sample(0.02, 10, "--cycles", 6, "--erasure", 0.03)
    return sampled(qseam)


@pytest.mark.parametrize(
    "flags",
    [("--tries", 2), ("--window", 3, "--buffer", 2, "--tries", 2), ("--window", 1, "--rounds", 0)],
    ids=["whole", "windows", "growth alone"],
)
def test_the_same_bits_however_run(qseam, flags):
    qubits = qseam.build("bb:72", 3)["qubits"]
    qseam.sample(0.03, 6, "--cycles", 7, "--noise", "depolarizing", "--erasure", 0.03, "--q", 0.01)
    shots = sampled(qseam)
    shots[MEASUREMENTS] = np.bitwise_xor.accumulate(shots.pop(DETECTORS), axis=1)
    if "--buffer" in flags:
        shots["x_errors/priors"] = np.random.default_rng(1).uniform(0.01, 0.03, (6, qubits))
    save(qseam, shots)
    noise = ("--p", 0.03, "--q", 0.01, "--noise", "depolarizing")
    report = assert_same_however_run(qseam, "code.h5", "mine.h5", *noise, *flags)
    assert [report[key] for key in ("decoder", "cycles", "q")] == ["global", 7, 0.01]
    assert report["failures"] < 3


def test_sampling_gives_the_same_bits_on_any_ranks(qseam):
    qseam.build("surface:3", 5)
    flags = ("--cycles", 4, "--noise", "depolarizing", "--erasure", 0.1, "--flips")
    qseam.sample(0.05, 7, *flags)
    qseam.sample(0.05, 7, *flags, "--ranks-per-shot", 3, "--batch", 2, name="split.h5", ranks=3)
    qseam.assert_same("shots.h5", "split.h5")


def test_detectors_and_measurements_packed_or_not_decode_alike(qseam, shots):
    qseam.decode("--corrections")
    detectors = shots.pop(DETECTORS)
    outcomes = np.bitwise_xor.accumulate(detectors, axis=1)
    erased = unpack(shots["erasures"], QUBITS).astype(bool)
    for datasets, flags in (
        ({DETECTORS: unpack(detectors, CHECKS).astype(bool)}, ()),
        ({MEASUREMENTS: outcomes, "erasures": erased}, ()),
        ({MEASUREMENTS: unpack(outcomes, CHECKS).astype(float)}, ()),
        ({DETECTORS: detectors, MEASUREMENTS: outcomes}, ("--x-syndromes", MEASUREMENTS)),
    ):
        save(qseam, shots | datasets)
        assert qseam.json(*MINE, *flags)["warnings"] == []
        qseam.assert_same("result.h5", "mine_result.h5")


def test_slips_in_layers_are_named(qseam, shots):
    packed, bits = shots[DETECTORS], unpack(shots[DETECTORS], CHECKS)
    for datasets, words in (
        ({MEASUREMENTS: packed}, "has both /x_errors/detectors and /x_errors/measurements"),
        ({DETECTORS: bits.transpose(0, 2, 1)}, "axes look swapped"),
        ({DETECTORS: packed.transpose(0, 2, 1)}, "axes look swapped"),
        ({DETECTORS: bits.transpose(1, 0, 2)}, "has 10 shots"),
        ({DETECTORS: bits.reshape(10, -1)}, "expected [shot, layer, row]"),
        ({DETECTORS: bits[:, :0]}, "at least one layer"),
        ({DETECTORS: None, "x_errors/syndromes": bits}, "call it detectors or measurements"),
        ({"erasures": shots["erasures"][:, 0]}, "expected [shot, layer, row]"),
        ({"erasures": shots["erasures"][:, 1:]}, "has 6 layers"),
        ({"z_errors/detectors": packed[:, 1:]}, "has 6 layers"),
        ({DETECTORS: np.where(np.arange(7)[:, None] == 5, 2, bits)}, "shot 0, layer 5, column 0"),
    ):
        save(qseam, shots | datasets)
        assert words in qseam.refuses(*MINE)


def test_the_staged_decoders_refuse_layers_and_name_global(qseam, shots):
    simulate = ("simulate", "--scaffold", "toric:3", "-L", 3, "--p", 0.01, "--max-shots", 5)
    for decoder in "staged", "belief":
        for command in ("decode", "code.h5", "shots.h5", "-o", "r.h5"), (*simulate, "--cycles", 2):
            assert "choose the decoder global" in qseam.refuses(*command, "--decoder", decoder)


@pytest.mark.parametrize("windows", [(7, 0), (2, 2), (1, 0), (1, 3), (3, 0)])
def test_any_window_solves_what_is_possible_and_no_more(qseam, shots, windows):
    shots[DETECTORS][2, 0, 0] ^= 1
    shots[DETECTORS][7, 6, 3] ^= 1
    save(qseam, shots)
    report = qseam.json(*MINE, "--window", windows[0], "--buffer", windows[1], "--verify")
    assert list(qseam.datasets("mine_result.h5")["x_errors/status"]) == [
        0,
        0,
        2,
        0,
        0,
        0,
        0,
        2,
        0,
        0,
    ]
    assert (report["window"], report["buffer"]) == windows


def test_no_shots_and_one_layer(qseam, shots):
    qseam.sample(0.02, 0, "--cycles", 5, name="none.h5")
    assert qseam.decode("--confidence", shots="none.h5", ranks=2)["shots"] == 0
    assert qseam("convert", "code.h5", "none.h5", "--to", "01", "-o", "-") == ""
    qseam.sample(0.02, 10)
    qseam.decode("--decoder", "global", "--corrections")
    shots = sampled(qseam)
    shots[DETECTORS] = shots.pop("x_errors/syndromes")[:, None]
    save(qseam, shots)
    qseam(*MINE)
    qseam.assert_same("result.h5", "mine_result.h5")


def test_windows_that_do_not_fit_in_memory_are_refused(qseam):
    if qseam.sanitized:
        pytest.skip("ASan needs unlimited address space")

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))

    point = ("--scaffold", "gross", "-L", 15, "--p", 0.01, "--cycles", 9000, "--max-shots", 1)
    message = qseam.refuses("simulate", *point, "--window", 4000, preexec_fn=limit)
    assert "not enough memory" in message and "smaller --window" in message


def test_a_sweep_takes_multiples_of_L_and_matches_sample_and_decode(qseam):
    sweep = ("simulate", "--scaffold", "toric:3", "-L", "1,3", "--p", 0.04, "--max-shots", 200)
    points = qseam.json(*sweep, "--cycles", "2L", "--q", 0.02, "-o", "stats.csv")["points"]
    assert [(point["cycles"], point["q"]) for point in points] == [(2, 0.02), (6, 0.02)]
    block, cycle = (points[1][key]["estimate"] for key in ("block_rate", "cycle_rate"))
    assert 1 - block == pytest.approx((1 - cycle) ** 6)
    stats = sinter.read_stats_from_csv_files(qseam.folder / "stats.csv")
    assert sorted(row.json_metadata["cycles"] for row in stats) == [2, 6]
    qseam.build("toric:3", 3)
    qseam.sample(0.04, 200, "--cycles", 6, "--q", 0.02)
    assert qseam.decode()["failures"] == points[1]["errors"] > 0
    for bad in "1.5L", "L2", "-1", "2l":
        assert "--cycles" in qseam.refuses(*sweep, f"--cycles={bad}")


def test_very_noisy_outcomes_do_not_mislead_the_weights(qseam):
    qseam.build("toric:3", 3)
    qseam.sample(0.0005, 100, "--cycles", 100, "--q", 0.3)
    whole = ("--q", 0.3, "--window", 101)
    assert qseam.decode(*whole, "--corrections", "--confidence")["failures"] <= 1

    shots = sampled(qseam) | {"x_errors/priors": np.full(QUBITS, 0.0005)}
    (qseam.folder / "result.h5").rename(qseam.folder / "from_p.h5")
    save(qseam, shots)
    assert_same_however_run(qseam, "code.h5", "mine.h5", *whole)
    for path, expected in qseam.datasets("from_p.h5").items():
        assert np.array_equal(qseam.datasets("result.h5")[path], expected), path


def test_a_default_buffer_that_is_too_short_for_q_draws_a_warning(qseam):
    qseam.build("toric:3", 3)
    noise = ("--p", 0.002, "--q", 0.2, "--cycles", 30)
    qseam.sample(0.002, 2, *noise[2:])
    decode = ("decode", "code.h5", "shots.h5", "-o", "result.h5")
    simulate = ("simulate", "--scaffold", "toric:3", "-L", 3, *noise, "--max-shots", 2)
    for command in (decode, simulate):
        assert "try --buffer 41" in qseam.attempt(*command).stderr
    for flags in (("--buffer", 10), ("--window", 31), ("--q", 0.004)):
        assert "default buffer" not in qseam.attempt(*decode, *flags).stderr


@pytest.mark.parametrize(
    ("attributes", "warning"),
    [
        ({"noise": "depolarising"}, "give --noise depolarizing"),
        ({"q": np.nan}, "the attribute q is nan, which is no chance"),
        ({"cycles": 5}, "cycles is 5, but shots have 5 layers"),
        ({"q": 0}, "q is exactly 0 or 1"),
    ],
)
def test_attributes_that_make_no_sense_draw_a_warning(qseam, attributes, warning):
    qseam.build("toric:3", 3)
    qseam.sample(0.02, 20, "--cycles", 4, "--noise", "depolarizing")
    decode = ("decode", "code.h5", "shots.h5", "-o", "result.h5")
    assert "warning" not in qseam.attempt(*decode).stderr
    with h5py.File(qseam.folder / "shots.h5", "r+") as file:
        file.attrs.update(attributes)
    said = qseam.attempt(*decode).stderr
    assert warning in said and "bit order" not in said
