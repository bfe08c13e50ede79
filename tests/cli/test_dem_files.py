"""qseam reads a detector error model as Stim does."""

import gzip
import random
import subprocess
from pathlib import Path

import pytest
import stim


def read_by_qseam(qseam, data):
    printer = Path(qseam.path).parent / "tests" / "test_dem"
    output = subprocess.check_output([printer, "-"], input=data, env=qseam.environment())
    sizes, *faults = (line.split() for line in output.decode().splitlines())
    return [*map(int, sizes)], [(frozenset(f[2:]), int(f[0]), float(f[1])) for f in faults]


def read_by_stim(text):
    model = stim.DetectorErrorModel(text)
    alike = {}
    for number, error in enumerate(line for line in model.flattened() if line.type == "error"):
        flipped = frozenset()
        for target in error.targets_copy():
            flipped ^= {str(target)}
        alike.setdefault(flipped - {"^"}, {})[number] = error.args_copy()[0]
    faults = []
    for flipped, errors in alike.items():
        bias = 1
        for p in errors.values():
            bias *= 1 - 2 * p
        faults.append((flipped, max(errors, key=errors.get), pytest.approx((1 - bias) / 2)))
    return [model.num_errors, model.num_detectors, model.num_observables], faults


@pytest.mark.parametrize(
    ("task", "decompose"),
    [("surface_code:rotated_memory_x", True), ("color_code:memory_xyz", False)],
)
def test_models_of_circuits(qseam, task, decompose):
    noise = {"after_clifford_depolarization": 0.003, "before_measure_flip_probability": 0.01}
    circuit = stim.Circuit.generated(task, distance=3, rounds=30, **noise)
    text = str(circuit.detector_error_model(decompose_errors=decompose))
    assert "repeat" in text
    assert read_by_qseam(qseam, gzip.compress(text.encode())) == read_by_stim(text)


def random_lines(rng, depth):
    def part():
        targets = ["D0", "D1", "D2", f"D{rng.randrange(40)}", f"L{rng.choice([0, 1, 64, 200])}"]
        return " ".join(rng.choices(targets, k=rng.choice([1, 1, 2, 3, 40])))

    for _ in range(rng.randrange(7)):
        tag = rng.choice(["", "", "[]", r"[a #{(^ \C é]"])
        if depth < 4 and rng.random() < 0.3:
            yield f"repeat{tag} {rng.randrange(4)} {{"
            yield from random_lines(rng, depth + 1)
            yield "}"
            continue
        p = rng.choice([0, 1, 0.5, 0.125, 1e-7, rng.random()])
        error = f"error{tag}({p}) " + " ^ ".join(part() for _ in range(rng.randrange(3)))
        others = [
            f"detector{tag}(1, -2.5e3) D{rng.randrange(60)}",
            f"logical_observable{tag} L{rng.randrange(300)}",
            f"shift_detectors{tag}{rng.choice(['', '(0, 1)'])} {rng.randrange(3)}",
            "",
        ]
        yield "\t" * depth + rng.choice([error] * 4 + others) + rng.choice(["", " # } D9"])


def test_random_models(qseam):
    for seed in range(60):
        text = "\n".join([*random_lines(random.Random(seed), 0), "error(0.1) D0"])
        assert read_by_qseam(qseam, text.encode()) == read_by_stim(text), seed
