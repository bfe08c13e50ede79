"""Time and memory of `global` on single large shots, from HDF5 to HDF5.

Wrong outcomes have the chance p too. `huge` needs about 12 GiB of memory and 0.5 GB of disk.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

from common import Report, Workshop, choosing_parser, header, mpirun, ratio, row, workshop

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


def windows(report: Report) -> str:
    return f"{report['window']} + {report['buffer']}"


def require_same(reports: Sequence[Report], shot: Shot) -> None:
    if any(report["x_errors"] != reports[0]["x_errors"] for report in reports):
        raise SystemExit(f"the counts for {shot} depend on the ranks or threads")


def long_shot(shop: Workshop, shrink: float) -> None:
    shots = [Shot("gross", 9, cycles, 0.01).shrunk(shrink) for cycles in (1000, 10_000)]
    header(
        "Ten times the cycles, on one core",
        *("Shot", "Window + buffer", "Seconds in all", "µs a cycle", "Peak MiB", "Logicals"),
    )
    reports = []
    for shot in shots:
        shot.sample(shop)
        reports.append(report := decode(shop))
        seconds = report["seconds"]["total"]
        times = f"{seconds:.2f}", f"{1e6 * seconds / shot.cycles:,.0f}"
        row(shot, windows(report), *times, mebibytes(report), verdict(report))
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


def second_core(shop: Workshop, shrink: float) -> None:
    shot, repeats = Shot("gross", 31, 31, 0.02).shrunk(shrink), 21
    header(
        f"{shot}: {shot.sample(shop):,} faults; medians of {repeats} turns; target 1.7×",
        *("Cores", "Seconds", "Sum-product", "Growth", "Speed-up", "Peak MiB a rank", "Logicals"),
    )
    turns = [
        (decode(shop), decode(shop, ranks=2), decode(shop, "--threads", 2)) for _ in range(repeats)
    ]
    require_same([report for turn in turns for report in turn], shot)
    for number, name in enumerate(("One", "2 ranks", "2 threads")):
        reports = [turn[number] for turn in turns]
        times = [
            f"{median(report['seconds'][phase] for report in reports):.3f}"
            for phase in ("decode", "weights", "growth")
        ]
        gains = [turn[0]["seconds"]["decode"] / turn[number]["seconds"]["decode"] for turn in turns]
        gain = f"{median(gains):.2f}× ({min(gains):.2f} to {max(gains):.2f})" if number else ""
        row(name, *times, gain, mebibytes(reports[0]), verdict(reports[0]))


def huge_shot(shop: Workshop, shrink: float) -> None:
    shot = Shot("gross", 301, 230, 0.001).shrunk(shrink)
    faults = shot.sample(shop, ranks=2)
    size = (shop.folder / "shots.h5").stat().st_size / MEBIBYTE
    header(
        f"{shot}: {faults:,} faults and a file of {size:,.0f} MiB, on 2 ranks",
        *("Rounds", "Window + buffer", "Seconds in all", "Of which reading", "ns a fault"),
        *("Peak MiB a rank", "Logicals"),
    )
    for flags in (["--rounds", "0"], []):
        report = decode(shop, *flags, ranks=2)
        total, read = (report["seconds"][phase] for phase in ("total", "read"))
        times = f"{total:.1f}", f"{read:.1f}", f"{1e9 * total / faults:.2f}"
        row(report["rounds"], windows(report), *times, mebibytes(report), verdict(report))


PARTS = {
    "long": long_shot,
    "faults": each_fault,
    "ranks": rank_memory,
    "cores": second_core,
    "huge": huge_shot,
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
