"""Circuit noise and Stim's models, sampled and decoded by the program. Stim is the reference."""

import csv
import json
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
import stim

FIXTURES = Path(__file__).parents[1] / "fixtures"
CIRCUIT = ("--circuit", "si1000", "--noise", "z")
LONG = ("--circuit", "uniform", "--p", 0.0001, "--cycles", 8400)  # a range of layers at a time


def exported(qseam, rates, noise, cycles, p=0.004):
    flags = "--circuit", rates, "--noise", noise, "--cycles", cycles, "--p", p
    return stim.Circuit(qseam("export", "code.h5", "--what", "circuit", *flags, "-o", "-"))


def faults_by_stim(circuit):
    biases = {}
    for line in circuit.detector_error_model(flatten_loops=True):
        if line.type == "error":
            flipped = frozenset(map(str, line.targets_copy()))
            biases[flipped] = biases.get(flipped, 1) * (1 - 2 * line.args_copy()[0])
    return {flipped: (1 - bias) / 2 for flipped, bias in biases.items()}


@pytest.mark.parametrize(
    ("scaffold", "L", "rates", "noise", "cycles"),
    [
        ("toric:2", 3, "si1000,bias=20,gates=cz", "x", 4),
        ("surface:3", 1, "uniform", "z", 1),
        ("bb:72", 1, "si1000,order=4:10", "z", 2),
    ],
)
def test_faults_are_those_that_stim_finds(qseam, scaffold, L, rates, noise, cycles):
    code = qseam.build(scaffold, L)
    z_checks, checks = code["z_checks"], code["z_checks"] + code["x_checks"]
    kept = range(z_checks) if noise == "x" else range(z_checks, checks)
    layers = [range(checks) if 0 < t < cycles else kept for t in range(cycles + 1)]
    existing = [t * checks + check for t, layer in enumerate(layers) for check in layer]
    renamed = {f"D{ours}": f"D{theirs}" for theirs, ours in enumerate(existing)}
    printer = Path(qseam.path).parent / "tests" / "test_circuit_graph"
    command = [printer, scaffold, str(L), rates, noise, str(cycles)]
    ours = {}
    for line in subprocess.check_output(command, text=True).splitlines()[1:]:
        _, chance, *targets = line.split()
        ours[frozenset(t if t[0] == "L" else renamed[t] for t in targets)] = float(chance)
    ours.pop(frozenset(), None)
    assert ours == pytest.approx(faults_by_stim(exported(qseam, rates, noise, cycles)), rel=1e-6)


@pytest.mark.parametrize(("rates", "noise"), [("uniform", "x"), ("si1000,bias=8", "z")])
def test_samples_have_the_rates_of_those_faults(qseam, rates, noise):
    """Pairs of bits show that the errors light their detectors together."""
    qseam.build("surface:3", 1)
    flags, shots = ("--circuit", rates, "--noise", noise), 200_000
    qseam.sample(0.01, shots, *flags, "--cycles", 3, "--seed", 7)
    qseam("convert", "code.h5", "shots.h5", *flags, "--appended", "--to", "b8", "-o", "shots.b8")
    circuit = exported(qseam, rates, noise, 3, 0.01)
    names = [f"D{i}" for i in range(circuit.num_detectors)] + ["L0"]
    rows = np.fromfile(qseam.folder / "shots.b8", np.uint8).reshape(shots, -1)
    signs = 1 - 2 * np.unpackbits(rows, 1, len(names), "little").astype(np.float32)
    faults = faults_by_stim(circuit)
    flips = np.array([[name in flipped for name in names] + [False] for flipped in faults])
    odd = flips[:, :, None] ^ flips[:, None, :]
    expected = np.exp(np.tensordot(np.log1p(-2 * np.array([*faults.values()])), odd, 1))
    signs = np.hstack([signs, np.ones((shots, 1), np.float32)])
    assert (abs(signs.T @ signs / shots - expected) <= 5 * np.sqrt((1 - expected**2) / shots)).all()


def test_stims_shots_decode_alike_on_any_ranks(qseam):
    qseam.build("toric:3", 1)
    sampler = exported(qseam, "si1000", "z", 3, 0.002).compile_detector_sampler(seed=3)
    sampler.sample_write(
        300, filepath=str(qseam.folder / "in"), format="b8", append_observables=True
    )
    flags = "--from", "b8", "--appended", "--cycles", 3
    qseam("convert", "code.h5", "in", *CIRCUIT, *flags, "-o", "shots.h5")
    outputs = "--p", 0.002, "--corrections", "--confidence", "--weights", "--verify"
    report = qseam.decode(*outputs)
    assert report["circuit"] == "si1000" and report["failures"] < 30 and "x_errors" not in report
    qseam.decode(*outputs, "--ranks-per-shot", 3, name="split.h5", ranks=3)
    qseam.assert_same("result.h5", "split.h5")
    assert "global" in qseam.refuses(
        "decode", "code.h5", "shots.h5", "-o", "r.h5", "--decoder", "belief"
    )


def test_a_long_shot_of_sample_survives_a_kill_and_goes_on_with_other_ranks(qseam, fault):
    qseam.build("toric:3", 15)
    sample = "sample", "code.h5", *LONG, "--shots", 1, "--flips", "--checkpoint", 0
    qseam(*sample, "-o", "unbroken.h5")
    assert qseam.attempt(*sample, "-o", "shots.h5", **fault(9, 0, 38)).returncode == -signal.SIGKILL
    assert "other noise" in qseam.refuses(*sample, "-o", "shots.h5", "--resume", "--seed", 1)
    resumed = qseam.attempt(*sample, "-o", "shots.h5", "--resume", ranks=2)
    assert resumed.returncode == 0 and "going on from there" in resumed.stderr
    qseam.assert_same("unbroken.h5", "shots.h5")
    assert [path.name for path in qseam.folder.glob("shots*")] == ["shots.h5"]


def test_a_long_shot_of_simulate_survives_a_kill(qseam, fault):
    """The noise is high enough that a shot would fail if any of its state were lost."""
    noise = "--p", 0.0005, "--cycles", 8400, "--noise", "xz", "--rounds", 0
    simulate = "simulate", "--scaffold", "toric:3", "-L", 15, *noise, "--max-shots", 1
    simulate += "--checkpoint", 0, "-o", "stats.csv"
    assert qseam.attempt(*simulate, **fault(9, 0, 60)).returncode == -signal.SIGKILL
    resumed = qseam.attempt(*simulate, "--json", ranks=2)
    assert "going on from there" in resumed.stderr
    (point,) = json.loads(resumed.stdout)["points"]
    assert (point["shots"], point["errors"]) == (1, 0)
    assert [path.name for path in qseam.folder.glob("stats*")] == ["stats.csv"]


def surface(distance, p, rounds):
    noise = {"after_clifford_depolarization": p, "before_measure_flip_probability": p}
    task = "surface_code:rotated_memory_x"
    return stim.Circuit.generated(task, distance=distance, rounds=rounds, **noise)


def test_a_sweep_of_models_counts_what_sample_and_decode_do(qseam):
    names = [f"d={d},p=0.01.dem" for d in (3, 5)]
    for d, name in zip((3, 5), names, strict=True):
        surface(d, 0.01, d).detector_error_model().to_file(qseam.folder / name)
    sweep = "simulate", "--model", ",".join(names), "--max-shots", 500, "--seed", 4
    qseam(*sweep, "-o", "stats.csv", ranks=2)
    with (qseam.folder / "stats.csv").open() as file:
        row = list(csv.DictReader(file, skipinitialspace=True))[-1]
    assert json.loads(row["json_metadata"]).items() >= {"d": 5, "p": 0.01, "k": 1}.items()
    qseam("sample", names[1], "--shots", 500, "--seed", 4, "-o", "shots.h5")
    report = qseam.json("decode", names[1], "shots.h5", "-o", "result.h5")
    assert 0 < report["failures"] == int(row["errors"]) < 50
    assert report["seconds"]["total"] >= report["seconds"]["setup"] > 0
    assert "their own chances" in qseam.refuses(*sweep, "--p", 0.1)
    assert "missing.dem" in qseam.refuses(
        "simulate", "--model", f"{names[0]},missing.dem", "--max-shots", 1
    )


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ((), "needs --cycles"),
        (("--cycles", 0), "at least 1"),
        (("--cycles", 2, "--noise", "xz"), "--noise x keeps"),
        (("--cycles", 2, "--erasure", 0.1), "no erasures"),
        (("--cycles", 2, "--q", 0.1), "measure=5"),
    ],
)
def test_noise_that_a_circuit_lacks_is_refused(qseam, flags, words):
    noise = "--circuit", "uniform", "--p", 0.01, *flags
    sample = "sample", FIXTURES / "v1/code.h5", "--shots", 1, "-o", "s.h5"
    assert words in qseam.refuses(*sample, *noise)
    assert words in qseam.refuses(
        "simulate", "--scaffold", "toric:2", "-L", 1, "--max-shots", 1, *noise
    )


def test_a_released_file_of_circuit_shots_decodes_and_can_be_sampled_again(qseam):
    shutil.copytree(FIXTURES / "v1-circuit", qseam.folder, dirs_exist_ok=True)
    report = qseam.decode("--verify")
    assert (report["circuit"], report["failures"]) == ("si1000,order=5:8", 0)
    flags = "--circuit", report["circuit"], "--noise", "z", "--cycles", 3, "--flips"
    qseam.sample(0.001, 8, *flags, name="again.h5")
    qseam.assert_same("shots.h5", "again.h5")


def test_the_search_keeps_more_distance_than_the_standard_order(qseam):
    assert qseam.build("bb:90", 1)["qubits_with_ancillas"] == 180
    found = qseam.json("info", "code.h5", "--circuit", "order=searched")
    assert (found["circuit_distance_at_most"], found["ticks_a_cycle"]) == (8, 8)
    assert qseam.json("info", "code.h5", "--circuit", "uniform")["circuit_distance_at_most"] == 6
