"""Measures failure rates over L and the noise, plots them, and fits the threshold.

A study continues from its CSV file, so `--folder data/thresholds` replots the published results.
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from common import ROOT, Workshop, header, mpirun, row
from curves import Family, Floats, can_fit, fit_decay, fit_threshold, read_families, scaling_law
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from studies import AGAINST_L, STUDIES

# Okabe and Ito's colours.
STYLES = [("#E69F00", "o"), ("#009E73", "s"), ("#0072B2", "^"), ("#CC79A7", "D"), ("#D55E00", "v")]


def simulate(study: str, folder: Path, ranks: int) -> Path:
    path = folder / f"{study}.csv"
    for curve in STUDIES[study]:
        print(f"{study}: {curve.scaffold} at L = {curve.L}", file=sys.stderr, flush=True)
        for command in curve.commands():
            Workshop(folder).run(*command, "-o", path, launcher=mpirun(ranks))
    return path


def plot_points(axes: Axes, x: Floats, points: Family, number: int, label: str, line: str) -> str:
    colour, marker = STYLES[number % len(STYLES)]
    estimate = points.errors / points.shots
    bars = np.abs(np.array(points.interval()) - estimate)
    axes.errorbar(x, estimate, bars, fmt=marker + line, color=colour, ms=4, lw=1, label=label)
    return colour


def plot_threshold(axes: Axes, family: Family) -> None:
    fit = fit_threshold(family) if can_fit(family) else None
    for number, L in enumerate(np.unique(family.L)):
        points = family.where(family.L == L)
        line = "" if fit else "-"
        colour = plot_points(axes, 100 * points.rate, points, number, f"L = {L:.0f}", line)
        if fit:
            rates = np.linspace(points.rate.min(), points.rate.max())
            law = scaling_law(fit.parameters, replace(points, rate=rates, L=points.L[:1]))
            axes.plot(100 * rates, law, color=colour, lw=1)
    axes.set_xlabel("erasure rate (%)" if family.axis == "erasure" else "error rate p (%)")
    axes.set_ylim(0, 1.02)
    if not fit:
        row(family.name, "", "too few points to fit", "", "", "")
        return
    threshold, spread = 100 * fit.parameters[0], 100 * fit.spread[0]
    axes.axvline(threshold, color="black", lw=0.8, ls="--")
    axes.axvspan(threshold - spread, threshold + spread, color="black", alpha=0.12, lw=0)
    measured = family.rate.min() <= fit.parameters[0] <= family.rate.max()
    kind = "threshold" if measured else "extrapolated to"
    axes.set_title(f"{family.name}: {kind} {threshold:.2f} ± {spread:.2f}%")
    larger = family.where(family.L.min() < family.L)
    check = fit_threshold(larger) if can_fit(larger) else None
    row(
        family.name,
        f"{family.L.min():.0f} to {family.L.max():.0f}",
        f"{threshold:.2f} ± {spread:.2f}" + ("" if measured else ", extrapolated"),
        f"{fit.parameters[1]:.2f} ± {fit.spread[1]:.2f}",
        f"{fit.misfit:.1f}",
        f"{100 * check.parameters[0]:.2f} ± {100 * check.spread[0]:.2f}" if check else "",
    )


def plot_decay(axes: Axes, family: Family) -> None:
    for number, rate in enumerate(np.unique(family.rate)):
        points = family.where((family.rate == rate) & (family.errors > 0))
        if len(points.L) < 3:
            continue
        length, spread, curve = fit_decay(points)
        colour = plot_points(axes, points.L, points, number, f"{family.axis} = {rate:g}", "")
        axes.plot(points.L, curve, color=colour, lw=1)
        ends = [f"{points.errors[i] / points.shots[i]:.2g} at {points.L[i]:.0f}" for i in (0, -1)]
        row(family.name, rate, *ends, f"{length * np.log(10):.1f} ± {spread * np.log(10):.1f}")
    axes.set(xlabel="L", yscale="log")


def report(path: Path, picture: Path, against_L: bool) -> None:
    families = read_families(path)
    if not families:
        raise SystemExit(f"{path} has no rows")
    if against_L:
        header(path.name, "Code", "Rate", "At the least L", "At the most", "L for a tenfold fall")
    else:
        columns = ["Code", "L", "Threshold (%)", "Exponent", "Misfit", "Without the least L (%)"]
        header(path.name, *columns)
    figure = Figure(figsize=(5 * len(families), 3.8), layout="constrained")
    panels = figure.subplots(1, len(families), sharey=True, squeeze=False)[0]
    for axes, family in zip(panels, families, strict=True):
        axes.set(title=family.name, ylabel="block failure rate")
        (plot_decay if against_L else plot_threshold)(axes, family)
        axes.grid(alpha=0.25)
        axes.legend(frameon=False, fontsize="small")
    figure.savefig(picture, dpi=100)
    print(f"\nPlotted in {picture}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    sources = f"a study ({', '.join(STUDIES)}), or a CSV file from `qseam simulate`"
    parser.add_argument("sources", nargs="*", default=["staged"], help=sources)
    parser.add_argument("--folder", type=Path, default=ROOT / "build" / "thresholds")
    parser.add_argument("--plots", type=Path, default=ROOT / "build" / "thresholds")
    parser.add_argument("--ranks", type=int, default=1)
    parser.add_argument("--against-L", action="store_true", help="fit the fall with L instead")
    args = parser.parse_args()
    for source in args.sources:
        if source not in STUDIES and not Path(source).is_file():
            parser.error(f"{source} is not {sources}")
    for folder in (args.folder, args.plots):
        folder.mkdir(parents=True, exist_ok=True)
    for source in args.sources:
        studied = source in STUDIES
        path = simulate(source, args.folder.resolve(), args.ranks) if studied else Path(source)
        report(path, args.plots / f"{path.stem}.png", args.against_L or source in AGAINST_L)


if __name__ == "__main__":
    main()
