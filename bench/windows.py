"""What windows cost: failures with the default --window and --buffer, and with smaller ones.

Each row decodes the same shots as the first, which takes them whole. The ± is a standard error,
from the shots that fail in only one of the two. The rates lie a little below the threshold, where
windows cost most, and wrong outcomes have the chance p too.
"""

import numpy as np
from common import Report, Workshop, choosing_parser, header, mpirun, row, workshop
from numpy.typing import NDArray
from problems import Experiment, read_bits

# Each is long enough for the default window to slide at least twice.
ROWS = {
    "toric3": Experiment("toric:3", 3, 0.023, 4000, cycles=72),
    "toric5": Experiment("toric:5", 5, 0.0285, 600, cycles=150),
    "gross1": Experiment("gross", 1, 0.022, 3000, cycles=72),
    "gross3": Experiment("gross", 3, 0.0315, 1200, cycles=156),
}
FRACTIONS = (2, 4, 8)


def decode(shop: Workshop, ranks: int, *flags: object) -> tuple[Report, NDArray[np.bool_]]:
    """The report, and which shots failed."""
    report = shop.decode(*flags, launcher=mpirun(ranks))
    widths = {"x_errors": shop.report("info", "code.h5")["logical_qubits"]}
    predictions = read_bits(shop.folder / "result.h5", "predictions", widths)
    truth = read_bits(shop.folder / "shots.h5", "observables", widths)
    return report, (predictions != truth).any(axis=1)


def measure(shop: Workshop, experiment: Experiment, shots: int, ranks: int) -> None:
    shop.build(experiment.scaffold, experiment.L)
    shop.sample(experiment.p, shots, "--cycles", experiment.cycles)
    whole, whole_failed = decode(shop, ranks, "--window", experiment.cycles + 1, "--buffer", 0)
    failures = whole_failed.sum()
    row(experiment, "whole", "", f"{failures:,} of {shots:,}", "", "")

    def print_row(note: str, report: Report, failed: NDArray[np.bool_]) -> None:
        spread = np.sqrt((failed != whole_failed).sum())
        cost = f"{failed.sum() / failures:.2f} ± {spread / failures:.2f}" if failures else ""
        time = f"{report['seconds']['decode'] / whole['seconds']['decode']:.1f}"
        row("", f"{report['window']}{note}", report["buffer"], f"{failed.sum():,}", cost, time)

    usual, failed = decode(shop, ranks)
    print_row(", the default", usual, failed)
    for fraction in FRACTIONS:
        window, buffer = (max(1, usual[name] // fraction) for name in ("window", "buffer"))
        print_row("", *decode(shop, ranks, "--window", window, "--buffer", buffer))


def main() -> None:
    parser = choosing_parser(__doc__, ROWS)
    parser.add_argument("--scale", type=float, default=1, help="multiplies the shots")
    parser.add_argument("--ranks", type=int, default=1)
    args = parser.parse_args()
    header(
        "Windows beside whole shots; the default's target is under 1.10 times the failures",
        *("Experiment", "Window", "Buffer", "Failures", "Over whole shots'", "Time over theirs"),
    )
    with workshop() as shop:
        for experiment in map(ROWS.__getitem__, args.rows):
            measure(shop, experiment, max(2, round(experiment.shots * args.scale)), args.ranks)


if __name__ == "__main__":
    main()
