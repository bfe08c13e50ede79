"""Weak scaling of `staged` on a simulated cluster.

The scaffold and the number of shots are fixed, all ranks split every shot, and L grows so that a
rank keeps about the same qubits. The error rate grows with L, so that the outer stage always has
work. Efficiency is the time of one rank on the same shots, over the ranks times their time, and the
two must give the same predictions. Computing is counted in basic blocks, and a block costs what it
does on average in the real program on this machine. The same run is repeated with each rank timed.
"""

import argparse

from common import header, row, workshop
from simulated_cluster import build, compare, efficiency, simulate

BITS = 52  # expander:52:3:4 has 2,028 patches
# L and p for each count of ranks.
STEPS = {
    1: (3, 0.007),
    4: (5, 0.02),
    16: (9, 0.036),
    64: (17, 0.05),
    256: (33, 0.063),
    1024: (65, 0.074),
}
PROFILE = ("mean_computing", "most_computing", "outer")


def calibrate() -> float:
    """Nanoseconds a block: the program's quickest time for a shot, over the blocks in that shot."""
    L, p = STEPS[max(STEPS)]
    with workshop() as shop:
        shop.build(f"expander:{BITS}:3:4", L)
        shop.sample(p, 1)
        seconds: float = min(shop.decode()["seconds"]["decode"] for _ in range(5))
    at_one_ns: float = simulate(1, (BITS, L, p, 1, "bposd", 1))["seconds"]
    return round(seconds / at_one_ns, 2)


def measure(outer: str, ranks: int, shots: int, block_ns: float) -> None:
    L, p = STEPS[ranks]
    alone, split = compare(ranks, (BITS, L, p, shots, outer, block_ns))
    row(
        *(outer, ranks, L, p, f"{split['qubits']:,}"),
        *(f"{split['inverted_regions'] / shots:.0f}", split["failures"]),
        *(f"{1e3 * run['seconds']:,.1f}" for run in (alone, split)),
        efficiency(ranks, alone, split),
        efficiency(ranks, *compare(ranks, (BITS, L, p, shots, outer, "timed"))),
        " / ".join(f"{1e3 * split[stage]:.1f}" for stage in PROFILE) if ranks > 1 else "",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--ranks", type=int, nargs="+", choices=STEPS, default=list(STEPS))
    add("--outer", nargs="+", choices=["bposd", "flip", "global"], default=["bposd", "flip"])
    add("--shots", type=int, default=16, help="all in one batch")
    add("--block-ns", type=float, help="in place of measuring it; makes the figures repeatable")
    args = parser.parse_args()
    build()
    block_ns = args.block_ns or calibrate()
    header(
        f"Simulated weak scaling of expander:{BITS}:3:4, {args.shots} shots, {block_ns} ns a block",
        *("Outer", "Ranks", "L", "p", "Qubits", "Regions inverted a shot", "Failures"),
        *("One rank, ms", "All ranks, ms", "Efficiency, counted", "Efficiency, timed"),
        "Mean computing / most / outer stage, ms",
    )
    for outer in args.outer:
        for ranks in args.ranks:
            measure(outer, ranks, args.shots, block_ns)


if __name__ == "__main__":
    main()
