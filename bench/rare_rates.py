"""Makes the data, tables and plots of docs/results.md.

    rare_rates.py [--rows ROW ...] [--launcher "mpirun -n 8"] [--precision X]
    rare_rates.py --rows              only the tables and plots, from data/rates

A run continues the files in data/rates, and a smaller precision refines them.
"""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import stim
from common import ROOT, choosing_parser, header, row
from matplotlib.figure import Figure

import qseam

DATA, IMAGES = ROOT / "data" / "rates", ROOT / "docs" / "images"
TARGET, COMPARED = 1e-12, [0.0065, 0.0035, 0.001]
SAMPLED = DATA / "gross-sampled.csv"
CIRCUIT: dict[str, Any] = {"circuit": "uniform", "cycles": 9}

Options = dict[str, Any]


def rotated_circuit(distance: int, p: float) -> stim.Circuit:
    """Stim's rotated memory of `distance` cycles, in the gates and noise of `--circuit uniform`.

    A cycle has six ticks, since X ancillas are reset and measured in their own basis.
    """
    plain = stim.Circuit.generated(
        "surface_code:rotated_memory_z", distance=distance, rounds=distance
    )
    steps = [(step, [target.value for target in step.targets_copy()]) for step in plain.flattened()]
    qubits = set(plain.get_final_qubit_coordinates())
    in_x = next(targets for step, targets in steps if step.name == "H")
    ancillas = next(targets for step, targets in steps if step.name == "MR")
    data, circuit, cycles_left = sorted(qubits - set(ancillas)), stim.Circuit(), distance

    def reset(targets: list[int]) -> None:
        for qubit in targets:
            circuit.append("RX" if qubit in in_x else "R", [qubit])
            circuit.append("Z_ERROR" if qubit in in_x else "X_ERROR", [qubit], p)

    for step, targets in steps:
        if step.name == "R":
            reset(targets)
        elif step.name == "CX":
            circuit.append(step)
            circuit.append("DEPOLARIZE2", targets, p)
            circuit.append("DEPOLARIZE1", sorted(qubits - set(targets)), p)
        elif step.name in ("M", "MR"):
            for qubit in targets:
                circuit.append("MX" if qubit in in_x else "M", [qubit], p)
            cycles_left -= 1
            if cycles_left > 0:
                reset(targets)
                circuit.append("DEPOLARIZE1", data * 2, p)
        elif step.name in ("DETECTOR", "OBSERVABLE_INCLUDE"):
            circuit.append(step)
    return circuit


def rotated(rates: dict[int, list[float]], options: Options) -> None:
    """The files' names give the settings that a footprint needs."""
    os.chdir(DATA)
    for d, p in ((size, p) for size, own in rates.items() for p in own):
        name = f"scaffold=rotated,L={d},p={p},cycles={d},n={d * d},checks={d * d - 1}.dem"
        rotated_circuit(d, p).detector_error_model().to_file(name)
        qseam.estimate(model=name, **options)
        Path(name).unlink()


def subdivided(scaffold: str, rates: dict[int, list[float]], options: Options) -> None:
    for L, own in rates.items():
        qseam.estimate(scaffold, L=L, p=own, **options)


ROTATED = {3: [1e-5, 1e-7], 5: [1e-4, 2e-6], 7: [], 9: []}
PERFECT = {
    1: [0.03, 1e-3, 1e-5, 1e-7],
    3: [0.03, 0.01, 0.002, 2e-4, 5e-5],
    5: [0.03, 0.01, 0.003, 0.001, 3e-4, 1e-4],
    7: [0.03, 0.01, 0.003, 0.001],
}
RUNS: dict[str, Callable[[Options], None]] = {
    "rotated": lambda x: rotated({d: [*COMPARED, *low] for d, low in ROTATED.items()}, x),
    "gross": lambda x: subdivided("gross", {1: [0.0035]}, x | CIRCUIT),
    "toric": lambda x: subdivided("toric:3", PERFECT, x | {"decoder": "staged"}),
}


def sample_gross(launcher: str) -> None:
    """Near the threshold, sampling is the cheaper way."""
    for L, rates, shots in (1, [0.0065, 0.0035], 1e6), (3, [0.0065], 2716):
        limits: dict[str, Any] = {"max_shots": shots, "max_errors": 100, "launcher": launcher}
        qseam.simulate("gross", L=L, p=rates, output=SAMPLED, **limits, **CIRCUIT)


def print_table(title: str, estimates: qseam.Estimates) -> None:
    header(title, "Code", "L", "p", "Block rate (95%)", "Lightest", "Decodes", "Doubt")
    for x in sorted(estimates.points, key=lambda x: (x["scaffold"], x["L"], -x["p"])):
        rate = "{rate:.2g} ({low:.2g}, {high:.2g})".format(**x)
        row(
            x["scaffold"],
            x["L"],
            x["p"],
            rate,
            x["lightest_faults"],
            x["decodes"],
            x["doubt"] or "",
        )


def report() -> None:
    found = {name: qseam.Estimates.load(DATA / f"{name}.csv") for name in RUNS}
    for name, estimates in found.items():
        print_table(name, estimates)
    sampled = qseam.Sweep.load(SAMPLED)
    print(f"\n{sampled}")
    circuits = qseam.Estimates(found["rotated"].points + found["gross"].points + sampled.points)
    footprints = circuits.select(p=COMPARED).footprints(TARGET)
    print(f"\n{footprints}")
    figure = Figure(figsize=(13.5, 3.9), layout="constrained")
    first, second, third = figure.subplots(1, 3)
    found["toric"].plot(axes=first)
    found["rotated"].plot(axes=second)
    footprints.plot(IMAGES / "results.png", axes=third)


def main() -> None:
    parser = choosing_parser(__doc__, RUNS)
    parser.add_argument("--precision", type=float, default=0.5)
    parser.add_argument("--max-seconds", type=float)
    parser.add_argument("--launcher", default="")
    options = vars(parser.parse_args())
    DATA.mkdir(exist_ok=True)
    for name in options.pop("rows"):
        RUNS[name](options | {"output": DATA / f"{name}.csv"})
        if name == "gross":
            sample_gross(options["launcher"])
    report()


if __name__ == "__main__":
    main()
