"""Time and memory of `global` on single large shots, from HDF5 to HDF5.

Wrong outcomes have the chance p too. `huge` needs about 3 GiB of memory and 0.5 GB of disk.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean, median
from time import perf_counter
from typing import Any

import numpy as np
from common import Report, Workshop, choosing_parser, header, mpirun, ratio, row, workshop

import qseam

MEBIBYTE = 2**20


@dataclass(frozen=True)
class Shot:
    scaffold: str
    L: int
    cycles: int
    p: float

    def __str__(self) -> str:
        cycles = f", {self.cycles:,} cycles" if self.cycles else ""
        return f"{self.scaffold}, L = {self.L}{cycles}, p = {self.p}"

    def shrunk(self, factor: float) -> "Shot":
        cycles = self.cycles and max(1, round(self.cycles / factor))
        return replace(self, L=int(self.L / factor) | 1, cycles=cycles)

    def sample(self, shop: Workshop, ranks: int = 1) -> int:
        """Returns the number of faults: of each qubit in each layer, and of each noisy outcome."""
        code = shop.build(self.scaffold, self.L)
        shop.sample(self.p, 1, "--cycles", self.cycles, launcher=mpirun(ranks))
        return int(code["qubits"] * (self.cycles + 1) + code["z_checks"] * self.cycles)


def decode(shop: Workshop, *flags: object, ranks: int = 1) -> Report:
    split = ["--ranks-per-shot", ranks]
    return shop.decode("--decoder", "global", *split, *flags, launcher=mpirun(ranks))


def peak(report: Report) -> int:
    """Of the rank that needed most, in bytes."""
    return int(report["peak_memory_bytes"]["max"])


def mebibytes(report: Report) -> str:
    return f"{peak(report) / MEBIBYTE:,.0f}"


def verdict(report: Report) -> str:
    return "wrong" if report["failures"] else "right"


def require_same(reports: Sequence[Report], shot: Shot) -> None:
    if any(report["x_errors"] != reports[0]["x_errors"] for report in reports):
        raise SystemExit(f"the counts for {shot} depend on the ranks or threads")


def long_shot(shop: Workshop, shrink: float) -> None:
    shots = [Shot("gross", 9, cycles, 0.01).shrunk(shrink) for cycles in (1000, 10_000)]
    header(
        "Ten times the cycles, on one core",
        *("Shot", "Forced cuts", "Seconds in all", "µs a cycle", "Peak MiB", "Logicals"),
    )
    reports = []
    for shot in shots:
        shot.sample(shop)
        reports.append(report := decode(shop))
        seconds = report["seconds"]["total"]
        times = f"{seconds:.2f}", f"{1e6 * seconds / shot.cycles:,.0f}"
        row(shot, report["forced_cuts"], *times, mebibytes(report), verdict(report))
    short, long = reports
    time = f"{long['seconds']['total'] / short['seconds']['total']:.1f}×; target 13×"
    row("Growth", "", time, "", f"{ratio(peak(long) / peak(short))}; target 1.2×", "")


# The second of each pair has about ten times the faults, and all fit in one window.
TENFOLD = (
    (Shot("gross", 101, 0, 0.05), Shot("gross", 319, 0, 0.05)),
    (Shot("gross", 15, 15, 0.01), Shot("gross", 47, 15, 0.01)),
    (Shot("gross", 15, 15, 0.01), Shot("gross", 15, 156, 0.01)),
    (Shot("gross", 31, 0, 0.12), Shot("gross", 97, 0, 0.12)),
    (Shot("gross", 9, 9, 0.05), Shot("gross", 29, 9, 0.05)),
    (Shot("gross", 9, 9, 0.05), Shot("gross", 9, 96, 0.05)),
)


def each_fault(shop: Workshop, shrink: float) -> None:
    header(
        "Ten times the faults, on one core. The last three pairs are above the threshold."
        "\nTimes are the best of two. Memory leaves out what the program takes for a tiny shot.",
        *("Shot", "Faults", "ns a fault", "Growth", "Bytes a fault", "Growth", "Logicals"),
    )
    Shot("gross", 1, 0, 0.01).sample(shop)
    idle = peak(decode(shop))
    for small, large in TENFOLD:
        first: list[float] = []
        for shot in (small.shrunk(shrink), large.shrunk(shrink)):
            faults = shot.sample(shop)
            reports = [decode(shop) for _ in range(2)]
            seconds = min(report["seconds"]["decode"] for report in reports)
            costs = [1e9 * seconds / faults, max(1, peak(reports[0]) - idle) / faults]
            cells = []
            for number, cost in enumerate(costs):
                cells += [f"{cost:,.1f}", ratio(cost / first[number]) if first else ""]
            row(shot, f"{faults:,}", *cells, verdict(reports[0]))
            first = costs


def rank_memory(shop: Workshop, shrink: float) -> None:
    shot = Shot("toric:2", 3001, 0, 0.01).shrunk(shrink)
    header(
        f"{shot}: {shot.sample(shop):,} qubits in four patches; target 0.5× on 16 ranks",
        *("Ranks", "Peak MiB a rank", "Over that of 4 ranks", "Logicals"),
    )
    reports = [decode(shop, ranks=ranks) for ranks in (4, 16)]
    require_same(reports, shot)
    for report in reports:
        share = ratio(peak(report) / peak(reports[0]))
        row(report["ranks"], mebibytes(report), share, verdict(report))


# Each with its target for the speed-up.
SPLIT_SHOTS = {
    Shot("gross", 101, 63, 0.001): 1.8,
    Shot("gross", 31, 31, 0.02): 1.8,
    Shot("toric:3", 5, 40_000, 0.01): 1.6,
    Shot("toric:3", 5, 40_000, 0.024): 0.95,
}


def second_core(shop: Workshop, shrink: float) -> None:
    repeats = 9
    header(
        f"A second core: medians of {repeats} turns, and the range of the speed-ups",
        *("Shot", "Seconds on one", "2 ranks", "Target", "2 threads", "Exchanges", "Logicals"),
    )
    for whole, target in SPLIT_SHOTS.items():
        shot = whole.shrunk(shrink)
        shot.sample(shop)
        turns = [
            (decode(shop), decode(shop, ranks=2), decode(shop, "--threads", 2))
            for _ in range(repeats)
        ]
        require_same([report for turn in turns for report in turn], shot)
        seconds = np.array([[report["seconds"]["decode"] for report in turn] for turn in turns])
        ranks, threads = (
            f"{median(gains):.2f}× ({min(gains):.2f} to {max(gains):.2f})"
            for gains in (seconds[:, :1] / seconds[:, 1:]).T
        )
        one, split = f"{median(seconds[:, 0]):.3f}", turns[0][1]
        row(shot, one, ranks, f"{target}×", threads, split["exchanges"]["max"], verdict(split))


def huge_shot(shop: Workshop, shrink: float) -> None:
    shot = Shot("gross", 301, 230, 0.001).shrunk(shrink)
    faults = shot.sample(shop, ranks=2)
    size = (shop.folder / "shots.h5").stat().st_size / MEBIBYTE
    header(
        f"{shot}: {faults:,} faults and a file of {size:,.0f} MiB, on 2 ranks",
        *("Rounds", "Forced cuts", "Seconds in all", "Of which reading", "ns a fault"),
        *("Peak MiB a rank", "Logicals"),
    )
    for flags in (["--rounds", "0"], []):
        report = decode(shop, *flags, ranks=2)
        total, read = (report["seconds"][phase] for phase in ("total", "read"))
        times = f"{total:.1f}", f"{read:.1f}", f"{1e9 * total / faults:.2f}"
        row(report["rounds"], report["forced_cuts"], *times, mebibytes(report), verdict(report))


def stream_latency(shop: Workshop, shrink: float) -> None:
    header(
        "A stream in Python, given one layer at a time. The lag counts layers not yet committed.",
        *("Shot", "Options", "Median µs a layer", "Mean", "Worst", "Most lag", "Logicals"),
    )
    cases: list[tuple[Shot, dict[str, Any]]] = [
        (Shot("toric:3", 5, 20_000, 0.001), {}),
        (Shot("toric:3", 5, 20_000, 0.001), {"window": 1, "buffer": 10}),
        (Shot("gross", 9, 2000, 0.001), {}),
        (Shot("gross", 9, 2000, 0.001), {"window": 4, "buffer": 10}),
    ]
    for whole, options in cases:
        shot = whole.shrunk(shrink)
        code = qseam.Code(shot.scaffold, shot.L)
        sampled = code.sample(shot.p, 1, cycles=shot.cycles, bit_packed=True)
        decoder = qseam.Decoder(code, decoder="global", p=shot.p, **options)
        stream = decoder.stream(bit_packed_shots=True)
        times, lag = [], 0
        for layer in sampled.detectors[0, :-1]:
            start = perf_counter()
            stream.push(layer)
            times.append(1e6 * (perf_counter() - start))
            lag = max(lag, stream.layers - int(stream.committed.layers))
        predicted = np.packbits(stream.finish(sampled.detectors[0, -1]), bitorder="little")
        times = times[1:] or times  # the first layer builds the decoder
        figures = (f"{figure:,.0f}" for figure in (median(times), fmean(times), max(times)))
        is_right = np.array_equal(predicted, sampled.observables[0])
        row(shot, options or "", *figures, lag, "right" if is_right else "wrong")


PARTS = {
    "long": long_shot,
    "faults": each_fault,
    "ranks": rank_memory,
    "cores": second_core,
    "huge": huge_shot,
    "stream": stream_latency,
}


def main() -> None:
    parser = choosing_parser(__doc__, PARTS)
    parser.add_argument("--shrink", type=float, default=1, help="divides every L and the cycles")
    args = parser.parse_args()
    with workshop() as shop:
        for name in args.rows:
            PARTS[name](shop, args.shrink)


if __name__ == "__main__":
    main()
