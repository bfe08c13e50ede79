"""Strong and weak scaling of `qseam decode` over a list of rank counts, as a CSV and a plot.

Strong scaling decodes one data set on every count. Weak scaling grows L, so that the qubits grow
with the ranks, or with `--grow cycles` the shot's length. Efficiency is the qubits and layers that
a rank decodes in a second, over that of the first count. Runs on the same shots must give the same
predictions. With --cycles the decoder is `global`; without, choose it after `--`.
"""

import argparse
import csv
import math
import shlex
from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields
from pathlib import Path

import h5py
from common import Report, Workshop, header, row, workshop
from matplotlib.axes import Axes
from matplotlib.figure import Figure

LAUNCHERS = {"mpirun": "mpirun -n {}", "srun": "srun --ntasks {}"}
STUDIES = ("strong", "weak")
STAGES = ("prepass", "patches", "exchange", "regions", "outer")  # of the staged decoders
PHASES = (*STAGES, "weights", "growth", "reviews", "waiting")  # and those of global


@dataclass
class Point:
    study: str
    ranks: int
    ranks_per_shot: int
    L: int
    qubits: int
    shots: int
    failures: int
    seconds: float
    patches_seconds: float
    exchange_seconds: float
    regions_seconds: float
    outer_seconds: float
    total_seconds: float
    bytes_sent: int
    peak_memory_bytes: int
    cycles: int
    prepass_seconds: float
    weights_seconds: float
    growth_seconds: float
    reviews_seconds: float
    waiting_seconds: float
    exchanges: int
    forced_cuts: int
    efficiency: float = 1

    def rate(self) -> float:
        return self.qubits * (self.cycles + 1) * self.shots / (self.seconds * self.ranks)


def rank_counts(text: str) -> list[int]:
    words = text.split(",")
    if not all(word.isdigit() and int(word) > 0 for word in words):
        raise argparse.ArgumentTypeError(f"expected rank counts such as 1,2,4, found {text!r}")
    return sorted(set(map(int, words)))


def grown(L: int, factor: float) -> int:
    """The odd L that has about `factor` times the qubits."""
    return 2 * round((L * math.sqrt(factor) - 1) / 2) + 1


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--ranks", type=rank_counts, default=[1, 2], help="such as 1,2,4,8")
    add("--launcher", default="mpirun", help="mpirun, srun, or a command with {} for the ranks")
    add("--study", choices=STUDIES, help="only this one")
    add("--scaffold", default="gross", help="it needs several patches for each rank of a shot")
    add("-L", type=int, default=51, help="for the first count")
    add("--p", type=float, default=0.03)
    add("--cycles", type=int, default=0, help="for the first count")
    add("--circuit", metavar="RATES", help="circuit noise, such as si1000; it needs --cycles")
    add("--grow", choices=("L", "cycles"), default="L", help="what weak scaling enlarges")
    add("--shots", type=int, default=64)
    add("--ranks-per-shot", type=int, help="at most; by default all ranks split each shot")
    add("--repeats", type=int, default=3, help="the quickest counts")
    add("--scratch", type=Path, default=Path(), help="a folder that all nodes see")
    add("-o", "--output", type=Path, default=Path("scaling.csv"), help="the plot goes beside it")
    add("flags", nargs="*", help="after --: more flags for qseam decode")
    args = parser.parse_args()
    args.launcher = LAUNCHERS.get(args.launcher, args.launcher)
    if "{}" not in args.launcher:
        parser.error(f"--launcher must be mpirun, srun or hold {{}}, found {args.launcher!r}")
    if min(args.repeats, args.shots) < 1:
        parser.error("--repeats and --shots must be at least 1")
    if args.cycles < 1 and (args.circuit or args.grow == "cycles"):
        parser.error("--circuit and --grow cycles need --cycles")
    for folder in (args.scratch, args.output.parent):
        if not folder.is_dir():
            parser.error(f"{folder} is not a folder")
    return args


def launcher(args: argparse.Namespace, ranks: int) -> list[str]:
    return shlex.split(args.launcher.replace("{}", str(ranks)))


def answers(shop: Workshop) -> bytes:
    with h5py.File(shop.folder / "result.h5", "r", locking=False) as file:
        return b"".join(file["x_errors"][name][()].tobytes() for name in ("predictions", "status"))


def decode(shop: Workshop, args: argparse.Namespace, ranks: int) -> Report:
    group = math.gcd(ranks, args.ranks_per_shot or ranks)
    return shop.decode("--ranks-per-shot", group, *args.flags, launcher=launcher(args, ranks))


def measure(shop: Workshop, args: argparse.Namespace, study: str, ranks: int, L: int) -> Point:
    reports = [decode(shop, args, ranks) for _ in range(args.repeats)]
    best = min(reports, key=lambda report: report["seconds"]["decode"])
    counts = ("ranks", "ranks_per_shot", "qubits", "cycles", "shots", "failures", "forced_cuts")
    return Point(
        study=study,
        L=L,
        **{key: best[key] for key in counts},
        seconds=best["seconds"]["decode"],
        **{f"{phase}_seconds": best["phases"][phase]["mean"] for phase in PHASES},
        total_seconds=best["seconds"]["total"],
        bytes_sent=best["bytes_sent"]["total"],
        exchanges=best["exchanges"]["max"],
        peak_memory_bytes=best["peak_memory_bytes"]["max"],
    )


def run_study(shop: Workshop, args: argparse.Namespace, study: str) -> Iterator[Point]:
    first, expected, built = None, None, (0, 0)
    circuit = ["--circuit", args.circuit] if args.circuit else []
    for ranks in args.ranks:
        factor = ranks / args.ranks[0] if study == "weak" else 1
        L = grown(args.L, factor) if args.grow == "L" else args.L
        cycles = args.cycles if args.grow == "L" else round(args.cycles * factor)
        if built != (L, cycles):
            shop.build(args.scaffold, L)
            noise = ["--cycles", cycles, *circuit]
            shop.sample(args.p, args.shots, *noise, launcher=launcher(args, ranks))
            built, expected = (L, cycles), None
        point = measure(shop, args, study, ranks, L)
        if point.ranks != ranks:
            raise SystemExit(f"asked the launcher for {ranks} ranks, but qseam saw {point.ranks}")
        if expected not in (None, answers(shop)):
            raise SystemExit(f"the predictions on {ranks} ranks differ from those on fewer")
        first, expected = first or point, answers(shop)
        point.efficiency = point.rate() / first.rate()
        yield point


def plot_phases(axes: Axes, points: list[Point]) -> None:
    """The mean rank's seconds, stacked."""
    labels, bottom = [str(point.ranks) for point in points], [0.0] * len(points)
    for phase in PHASES:
        seconds = [getattr(point, f"{phase}_seconds") for point in points]
        if any(seconds):
            axes.bar(labels, seconds, bottom=bottom, label=phase, color=f"C{PHASES.index(phase)}")
            bottom = [low + more for low, more in zip(bottom, seconds, strict=True)]
    axes.set(xlabel="ranks", ylabel=f"seconds of the mean rank, {points[0].study} scaling")
    axes.legend()


def plot(points: list[Point], args: argparse.Namespace) -> None:
    figure = Figure(figsize=(9, 7.2), layout="constrained")
    noise = f"{args.cycles} cycles, {args.circuit or 'q = p'}, " if args.cycles else ""
    figure.suptitle(f"{args.scaffold} from L = {args.L}, {noise}p = {args.p}, {args.shots} shots")
    (seconds, efficiency), phases = figure.subplots(2, 2)
    for study, axes in zip(STUDIES, phases, strict=True):
        own = [point for point in points if point.study == study]
        if not own:
            axes.set_visible(False)
            continue
        plot_phases(axes, own)
        seconds.loglog(args.ranks, [point.seconds for point in own], "o-", label=study)
        efficiency.plot(args.ranks, [100 * point.efficiency for point in own], "o-")
    efficiency.axhline(100, color="grey", linestyle=":")
    efficiency.set_ylim(bottom=0)
    for axes, label in ((seconds, "seconds decoding"), (efficiency, "efficiency (%)")):
        axes.set_xscale("log", base=2)
        axes.set_xticks(args.ranks, map(str, args.ranks))
        axes.set(xlabel="ranks", ylabel=label)
    seconds.legend()
    figure.savefig(args.output.with_suffix(".png"), dpi=150)


def main() -> None:
    args = parse()
    points = []
    header("Scaling", "Study", "Ranks", "L", "Qubits", "Failures", "Seconds", "Efficiency")
    # Each line is written at once, so that a job which runs out of time keeps what it measured.
    with workshop(args.scratch) as shop, args.output.open("w", buffering=1, newline="") as file:
        table = csv.DictWriter(file, [field.name for field in fields(Point)])
        table.writeheader()
        for study in [args.study] if args.study else STUDIES:
            for point in run_study(shop, args, study):
                points.append(point)
                table.writerow(asdict(point))
                sizes = (point.ranks, point.L, f"{point.qubits:,}", point.failures)
                row(study, *sizes, f"{point.seconds:.3g}", f"{point.efficiency:.0%}")
    plot(points, args)


if __name__ == "__main__":
    main()
