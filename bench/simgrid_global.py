"""Weak and strong scaling of `global` on a simulated cluster: one shot of gross, with 31 cycles.

In weak scaling L grows so that a rank keeps about 1.3 million faults. In strong scaling the largest
of those shots is split over fewer ranks. Efficiency is the time of one rank on the same shot, over
the ranks times their time, and the two must give the same prediction. Each run is made twice: with
computing counted in basic blocks, and with each rank timed. 1,024 ranks need about 17 GiB.
"""

import argparse

from common import header, row, workshop
from simulated_cluster import build, compare, efficiency, simulate

CYCLES = 31
WEAK_L = {4: 19, 16: 37, 64: 73, 256: 145, 1024: 289}


def trial(L: int, p: float, charge: float | str) -> tuple[object, ...]:
    return "gross", L, p, 1, f"cycles={CYCLES}", charge


def calibrate(p: float) -> float:
    """Nanoseconds a block: the program's quickest time for a shot, over the blocks in that shot."""
    L = WEAK_L[16]
    with workshop() as shop:
        shop.build("gross", L)
        shop.sample(p, 1, "--cycles", CYCLES)
        seconds: float = min(shop.decode()["seconds"]["decode"] for _ in range(5))
    at_one_ns: float = simulate(1, trial(L, p, 1))["seconds"]
    return round(seconds / at_one_ns, 2)


def measure(kind: str, ranks: int, L: int, p: float, block_ns: float) -> None:
    alone, split = compare(ranks, trial(L, p, block_ns))
    row(
        *(kind, f"{ranks:,}", L, "wrong" if split["failures"] else "right"),
        *(f"{1e3 * run['seconds']:,.1f}" for run in (alone, split)),
        efficiency(ranks, alone, split),
        efficiency(ranks, *compare(ranks, trial(L, p, "timed"))),
        " / ".join(f"{1e3 * split[part]:.1f}" for part in ("mean_computing", "most_computing")),
        *(f"{1e3 * split['weights']:.1f}", f"{split['mean_bytes_sent'] / 2**20:.1f}"),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--ranks", type=int, nargs="+", choices=WEAK_L, default=list(WEAK_L))
    add("--p", type=float, nargs="+", default=[0.001, 0.01], help="also of a wrong outcome")
    add("--block-ns", type=float, help="in place of measuring it; makes the figures repeatable")
    args = parser.parse_args()
    build()
    most = max(args.ranks)
    for p in args.p:
        block_ns = args.block_ns or calibrate(p)
        header(
            f"Simulated global on gross, {CYCLES} cycles, p = {p}, {block_ns} ns a block",
            *("Scaling", "Ranks", "L", "Logicals", "One rank, ms", "All ranks, ms"),
            *("Efficiency, counted", "Efficiency, timed", "Mean / most computing, ms"),
            *("Sum-product with its messages, ms", "MiB sent a rank"),
        )
        for ranks in args.ranks:
            measure("weak", ranks, WEAK_L[ranks], p, block_ns)
        for ranks in args.ranks:
            if ranks < most:
                measure("strong", ranks, WEAK_L[most], p, block_ns)


if __name__ == "__main__":
    main()
