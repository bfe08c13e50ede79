"""Layer codes beside subdivided codes: failures, the cost of a large shot, and how they divide."""

from pathlib import Path

from common import ROOT, Workshop, choosing_parser, header, mpirun, ratio, row, workshop
from threshold import simulate

from qseam import Sweep
from qseam._plots import COLOURS, MARKERS, make_panels

MOST_COST = 3  # of a layer code's qubit over a subdivided code's


def plot_families(folder: Path, picture: Path) -> None:
    points = Sweep.load(simulate("families", folder, ranks=1, scale=1)).points
    scaffolds = list(dict.fromkeys(point["scaffold"] for point in points))
    figure, panels = make_panels(len(scaffolds), None)
    header("Failures at p = 0.09", "scaffold", "geometry", "size", "qubits", "failures", "shots")
    for panel, scaffold in zip(panels, scaffolds, strict=True):
        for number, name in enumerate(["subdivided", "layers"]):
            own = [
                p
                for p in points
                if (p["scaffold"], p.get("geometry", "subdivided")) == (scaffold, name)
            ]
            for p in own:
                row(scaffold, name, p.get("spacing", p["L"]), p["n"], p["errors"], p["shots"])
            seen = [p for p in own if p["errors"]]
            bars = [[p["rate"] - p["low"] for p in seen], [p["high"] - p["rate"] for p in seen]]
            rates, colour = [p["rate"] for p in seen], COLOURS[2 * number]
            panel.errorbar(
                [p["n"] for p in seen],
                rates,
                bars,
                color=colour,
                marker=MARKERS[number],
                label=name,
            )
            for p in own:
                if not p["errors"]:  # only an upper bound
                    panel.plot(p["n"], p["high"], "v", color=colour, fillstyle="none")
        panel.set(xscale="log", yscale="log", xlabel="physical qubits", ylabel="block failure rate")
        panel.set_title(f"{scaffold}, X errors at p = 0.09", fontsize="medium")
        panel.legend(frameon=False)
    figure.savefig(picture)
    print(f"\nPlotted in {picture}")


def cost_of_a_shot(shop: Workshop, name: str, qubits: int) -> tuple[float, float]:
    """Prints its row, and returns the CPU seconds and bytes for each qubit, over both ranks."""
    timer = ["/usr/bin/time", "--output", "time.txt", "--format", "%U %S"]
    launcher = [*timer, *mpirun(2), "--mca", "mpi_yield_when_idle", "1"]

    def seconds() -> float:
        return sum(map(float, (shop.folder / "time.txt").read_text().split()))

    shop.sample(0.02, 1, launcher=launcher)
    sampling = seconds()
    report = shop.decode("--decoder", "global", launcher=launcher)
    if report["failures"]:
        raise SystemExit(f"the shot of {name} was decoded wrongly")
    cost = (sampling + seconds()) / qubits, report["peak_memory_bytes"]["total"] / qubits
    times = (
        f"{sampling:.1f}",
        f"{seconds():.1f}",
        f"{report['seconds']['setup'] / report['seconds']['total']:.0%}",
    )
    row(name, f"{qubits:,}", *times, f"{1e9 * cost[0]:.1f}", f"{cost[1]:.1f}")
    return cost


def large_shot(shop: Workshop, spacing: int) -> None:
    columns = (
        "code",
        "qubits",
        "sample (s)",
        "decode (s)",
        "of that, setup",
        "ns a qubit",
        "bytes a qubit",
    )
    header(f"gross, p = 0.02: one shot on 2 ranks, by CPU time; target {MOST_COST}×", *columns)
    facts = shop.build_layers("gross", spacing)
    layers = cost_of_a_shot(shop, f"layers, spacing {spacing}", facts["qubits"])
    L = 2 * round((facts["qubits"] / 2 / facts["squares"]) ** 0.5) + 1
    subdivided = cost_of_a_shot(shop, f"subdivided, L = {L}", shop.build("gross", L)["qubits"])
    row("ratio", "", "", "", "", *(ratio(a / b) for a, b in zip(layers, subdivided, strict=True)))


def parts(shop: Workshop) -> None:
    counts = 2, 4, 8, 64, 512
    header("Spacing 4: the cut of qseam's parts over that of boxes", "parts", *map(str, counts))
    for scaffold in "gross", "toric:8":
        shop.build_layers(scaffold, 4)
        reports = [shop.report("partition", "code.h5", "--parts", count) for count in counts]
        row(scaffold, *(ratio(r["cut"] / r["box_partition"]["cut"]) for r in reports))


def main() -> None:
    parser = choosing_parser(__doc__, ["families", "size", "parts"])
    parser.add_argument("--folder", type=Path, default=ROOT / "build" / "thresholds")
    parser.add_argument("--spacing", type=int, default=16, help="of the large shot")
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    if "families" in args.rows:
        plot_families(args.folder.resolve(), ROOT / "build" / "families.png")
    with workshop() as shop:
        if "size" in args.rows:
            large_shot(shop, args.spacing)
        if "parts" in args.rows:
            parts(shop)


if __name__ == "__main__":
    main()
