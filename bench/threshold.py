"""Measures failure rates over L and the noise, plots them, and fits the threshold.

A study continues from its CSV file. Given a file of data/thresholds, it replots published results.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
from common import ROOT, Workshop, header, mpirun, row
from studies import AGAINST_L, STUDIES

from qseam import Sweep, Threshold
from qseam._curves import Family
from qseam._fits import can_fit, fit_decay, fit_threshold


def simulate(study: str, folder: Path, ranks: int, scale: float) -> Path:
    path = folder / f"{study}.csv"
    for curve in STUDIES[study]:
        print(f"{study}: {curve.scaffold} at size {curve.L}", file=sys.stderr, flush=True)
        for command in curve.commands(scale):
            Workshop(folder).run(*command, "-o", path, launcher=mpirun(ranks))
    return path


def print_threshold(family: Family, fit: Threshold | None) -> None:
    if not fit:
        row(family.name, "", "too few points to fit", "", "", "")
        return
    larger = family.where(family.L.min() < family.L)
    row(
        family.name,
        f"{family.L.min():.0f} to {family.L.max():.0f}",
        fit.percent.rstrip("%") + (", extrapolated" if fit.extrapolated else ""),
        f"{fit.exponent:.2f} ± {fit.exponent_error:.2f}",
        f"{fit.misfit:.1f}",
        fit_threshold(larger).percent.rstrip("%") if can_fit(larger) else "",
    )


def print_decay(family: Family) -> None:
    for rate in np.unique(family.rate):
        points = family.where((family.rate == rate) & (family.errors > 0))
        if len(points.L) < 3:
            continue
        length, spread, _ = fit_decay(points)
        ends = [f"{points.errors[i] / points.shots[i]:.2g} at {points.L[i]:.0f}" for i in (0, -1)]
        row(family.name, rate, *ends, f"{length * np.log(10):.1f} ± {spread * np.log(10):.1f}")


def report(path: Path, picture: Path, against_L: bool) -> None:
    sweep = Sweep.load(path)
    if not sweep.points:
        raise SystemExit(f"{path} has no rows")
    report_fits(sweep, path.name, picture, against_L)
    print(f"\nPlotted in {picture}")


def report_fits(sweep: Sweep, title: str, picture: Path, against_L: bool) -> None:
    if against_L:
        header(title, "Code", "Rate", "At the least L", "At the most", "L for a tenfold fall")
        for family in sweep._families:
            print_decay(family)
    else:
        columns = ["Code", "L", "Threshold (%)", "Exponent", "Misfit", "Without the least L (%)"]
        header(title, *columns)
        for family, fit in zip(sweep._families, sweep._fits, strict=True):
            print_threshold(family, fit)
    sweep.plot(picture, against="L" if against_L else "rate")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    sources = f"a study ({', '.join(STUDIES)}), or a CSV file from `qseam simulate`"
    parser.add_argument("sources", nargs="*", default=["staged"], help=sources)
    parser.add_argument("--folder", type=Path, default=ROOT / "build" / "thresholds")
    parser.add_argument("--plots", type=Path, default=ROOT / "build" / "thresholds")
    parser.add_argument("--ranks", type=int, default=1)
    parser.add_argument("--scale", type=float, default=1, help="multiplies a study's shots")
    parser.add_argument("--against-L", action="store_true", help="fit the fall with L instead")
    args = parser.parse_args()
    for source in args.sources:
        if source not in STUDIES and not Path(source).is_file():
            parser.error(f"{source} is not {sources}")
    for folder in (args.folder, args.plots):
        folder.mkdir(parents=True, exist_ok=True)
    for source in args.sources:
        path = Path(source)
        if source in STUDIES:
            path = simulate(source, args.folder.resolve(), args.ranks, args.scale)
        report(path, args.plots / f"{path.stem}.png", args.against_L or source in AGAINST_L)


if __name__ == "__main__":
    main()
