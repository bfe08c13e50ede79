"""Scaling of `global` on a simulated cluster: one shot of gross, split over all the ranks.

In weak scaling the code or the shot grows with the ranks. In strong scaling the largest of those
shots is split over fewer. Efficiency is the time of one rank on the same shot, over the ranks times
their time, and the two must give the same prediction. Each run is made twice: with computing
counted in basic blocks, and with each rank timed.
"""

import argparse
from dataclasses import dataclass

from common import choosing_parser, header, row
from simulated_cluster import build, compare, efficiency, simulate

RANKS = (4, 16, 64, 256, 1024)


@dataclass(frozen=True)
class Study:
    p: float
    sizes: dict[int, tuple[int, int]]  # L and the cycles, for each number of ranks
    has_circuit: bool = False

    def trial(self, ranks: int, charge: float | str) -> tuple[object, ...]:
        L, cycles = self.sizes[ranks]
        return (
            "gross",
            L,
            self.p,
            1,
            f"{'circuit' if self.has_circuit else 'cycles'}={cycles}",
            charge,
        )


# A rank keeps about 1.3 million faults.
IN_SPACE = {4: (19, 31), 16: (37, 31), 64: (73, 31), 256: (145, 31), 1024: (289, 31)}
STUDIES = {
    "low": Study(0.001, IN_SPACE),
    "middle": Study(0.01, {ranks: IN_SPACE[ranks] for ranks in RANKS[:-1]}),  # 1,024 need 30 GiB
    "circuit": Study(0.0005, {4: (9, 15), 16: (19, 15), 64: (37, 15)}, True),
    "time": Study(0.002, dict.fromkeys((4, 16, 64), (1, 50_000))),
}


def calibrate(study: Study) -> float:
    """Nanoseconds a block: one rank's processor time for a shot, over the blocks in that shot."""
    timed, at_one_ns = (simulate(1, study.trial(16, charge))["seconds"] for charge in ("timed", 1))
    return round(float(timed / at_one_ns), 2)


def measure(study: Study, ranks: int, size: int, block_ns: float) -> None:
    """The shot is the one that weak scaling gives to `size` ranks."""
    alone, split = compare(ranks, study.trial(size, block_ns))
    is_weak = ranks == size and len(set(study.sizes.values())) > 1
    row(
        *("weak" if is_weak else "strong", f"{ranks:,}", *study.sizes[size]),
        "wrong" if split["failures"] else "right",
        *(f"{1e3 * run['seconds']:,.2f}" for run in (alone, split)),
        efficiency(ranks, alone, split),
        efficiency(ranks, *compare(ranks, study.trial(size, "timed"))),
        " / ".join(f"{1e3 * split[part]:.2f}" for part in ("mean_computing", "most_computing")),
        *(split["exchanges"], f"{split['mean_bytes_sent'] / 1024:,.0f}"),
    )


def run_study(name: str, study: Study, args: argparse.Namespace) -> None:
    block_ns = args.block_ns or calibrate(study)
    header(
        f"Simulated global on gross ({name}), p = {study.p}, {block_ns} ns a block",
        *("Scaling", "Ranks", "L", "Cycles", "Logicals", "One rank, ms", "All ranks, ms"),
        *("Efficiency, counted", "Efficiency, timed", "Mean / most computing, ms"),
        *("Exchanges", "KiB sent a rank"),
    )
    counts = [ranks for ranks in args.ranks if ranks in study.sizes]
    for ranks in counts:
        measure(study, ranks, ranks, block_ns)
    for ranks in counts:
        if study.sizes[ranks] != study.sizes[max(counts)] and not args.weak:
            measure(study, ranks, max(counts), block_ns)


def main() -> None:
    parser = choosing_parser(__doc__, STUDIES)
    add = parser.add_argument
    add("--ranks", type=int, nargs="+", choices=RANKS, default=RANKS)
    add("--weak", action="store_true", help="leave out strong scaling")
    add("--block-ns", type=float, help="in place of measuring it; makes the figures repeatable")
    args = parser.parse_args()
    build()
    for name in args.rows:
        run_study(name, STUDIES[name], args)


if __name__ == "__main__":
    main()
