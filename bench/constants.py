"""Fits a constant of the decoder, by decoding the same shots with a build for each value.

The last column is the geometric mean, over the experiments, of the failures against the fewest.
"""

import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from common import ROOT, choosing_parser, header, row, workshop


@dataclass(frozen=True)
class Constant:
    file: str
    name: str
    values: list[str]
    experiments: list[str]  # flags of `qseam simulate`


NOISY_OUTCOMES = [
    "--scaffold toric:3 -L 3 --cycles 60 --p 0.004 --q 0.2 --window 99 --max-shots 4000",
    "--scaffold surface:3 -L 3 --cycles 60 --p 0.0008 --q 0.4 --window 99 --max-shots 4000",
    "--scaffold gross -L 1 --cycles 30 --p 0.01 --q 0.06 --window 99 --max-shots 2000",
]
LOW_NOISE = [
    "--scaffold toric:5 -L 1 --circuit uniform --cycles 5 --p 0.002 --max-shots 300000",
    "--scaffold gross -L 1 --p 0.015 --max-shots 1000000",
]
ROWS = {
    "limit-power": Constant(
        "src/global/noisy_outcomes.c", "LIMIT_POWER", ["1", "2", "3", "4", "6"], NOISY_OUTCOMES
    ),
    "doubt": Constant("src/global/islands.c", "doubtful_share", ["0.3", "0.45", "0.6"], LOW_NOISE),
}


def build_with(copy: Path, constant: Constant, value: str) -> Path:
    source = (ROOT / constant.file).read_text()
    changed, count = re.subn(rf"\b{constant.name} = [\d.]+", f"{constant.name} = {value}", source)
    if count != 1:
        raise SystemExit(f"{constant.file} sets {constant.name} {count} times, and not once")
    (copy / constant.file).write_text(changed)
    for step in ["--preset", "release"], ["--build", "build", "--target", "qseam_program"]:
        subprocess.run(["cmake", *step], cwd=copy, check=True, stdout=subprocess.DEVNULL)
    return copy / "build" / "qseam"


def count_failures(program: Path, experiment: str, folder: Path) -> int:
    counts = folder / "counts.csv"
    counts.unlink(missing_ok=True)
    flags = [*experiment.split(), "--decoder", "global", "--max-errors", "1000000000", "--quiet"]
    subprocess.run(
        [program, "simulate", *flags, "-o", counts], check=True, stdout=subprocess.DEVNULL
    )
    return sum(int(line.split(",")[1]) for line in counts.read_text().splitlines()[1:])


def main() -> None:
    for constant in map(ROWS.__getitem__, choosing_parser(__doc__, ROWS).parse_args().rows):
        with workshop() as shop:
            copy = shop.folder / "source"
            shutil.copytree(
                ROOT,
                copy,
                ignore=lambda at, names: [
                    name
                    for name in names
                    if Path(at) == ROOT and name.startswith((".", "build", "dist"))
                ],
            )
            failures = []
            for value in constant.values:
                program = build_with(copy, constant, value)
                failures.append(
                    [count_failures(program, flags, shop.folder) for flags in constant.experiments]
                )
        excess = np.exp(np.log((np.add(failures, 1)) / (np.min(failures, axis=0) + 1)).mean(axis=1))
        header(constant.name, "Value", *(f"`{flags}`" for flags in constant.experiments), "Excess")
        for value, counts, mean in zip(constant.values, failures, excess, strict=True):
            row(value, *counts, f"{mean:.3f}")


if __name__ == "__main__":
    main()
