"""Runs sweeps of memory circuits through sinter, with qseam as its decoder.

sinter takes no seed, so these counts differ from run to run.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import sinter
import stim
from common import header, row
from matplotlib.figure import Figure
from studies import CircuitCurve

import qseam
from qseam._curves import wilson_interval


def tasks_of(curve: CircuitCurve, scale: float) -> Iterator[sinter.Task]:
    code = qseam.Code(curve.scaffold, curve.L)
    limits = sinter.CollectionOptions(
        max_shots=max(1, round(curve.shots * scale)), max_errors=curve.most_failures
    )
    settings = {"scaffold": curve.scaffold, "L": curve.L, "cycles": curve.cycles, "noise": "x"}
    for p in curve.rates:
        circuit = stim.Circuit(code.circuit(cycles=curve.cycles, p=p))
        for decoder in curve.decoders:
            yield sinter.Task(
                circuit=circuit,
                decoder=decoder,
                detector_error_model=circuit.detector_error_model(
                    decompose_errors=decoder != "qseam"
                ),
                json_metadata=settings | {"p": p, "k": circuit.num_observables},
                collection_options=limits,
            )


def collect(curve: CircuitCurve, path: Path, workers: int, scale: float) -> None:
    """Adds the shots that the file lacks, and leaves it with one row for each point."""
    sinter.collect(
        num_workers=workers,
        tasks=tasks_of(curve, scale),
        custom_decoders=qseam.sinter_decoders(),
        save_resume_filepath=path,
    )
    rows = [stats.to_csv_line() for stats in sinter.read_stats_from_csv_files(path)]
    combined = path.with_suffix(".partial")
    combined.write_text("\n".join([sinter.CSV_HEADER, *rows, ""]))
    combined.replace(path)


def rates_a_cycle(point: dict[str, int]) -> Sequence[float]:
    """1 - (1 - P)^(1/T) for the block rate P, and for the ends of its 95% interval."""
    block = point["errors"] / point["shots"], *wilson_interval(point["errors"], point["shots"])
    return [float(1 - (1 - rate) ** (1 / point["cycles"])) for rate in block]


def report_each_cycle(sweep: qseam.Sweep, title: str, picture: Path) -> None:
    points = sorted(sweep.points, key=lambda point: (point["L"], point["p"]))
    columns = ["Failures", "Rate for each cycle", "95% interval", "ms a shot"]
    header(title, "Scaffold", "L", "Cycles", "p", *columns)
    for point in points:
        rate, low, high = rates_a_cycle(point)
        row(
            *(point[name] for name in ("scaffold", "L", "cycles", "p")),
            *(f"{point['errors']:,} of {point['shots']:,}", f"{rate:.2g}"),
            *(f"{low:.2g} to {high:.2g}", f"{1e3 * point['seconds'] / point['shots']:.1f}"),
        )
    figure = Figure(figsize=(5, 3.8), layout="constrained")
    axes = figure.add_subplot(
        yscale="log", xlabel="error rate p (%)", ylabel="failure rate for each cycle"
    )
    for L in sorted({point["L"] for point in points}):
        curve = [point for point in points if point["L"] == L]
        p = np.array([100 * point["p"] for point in curve])
        rate, low, high = np.array([rates_a_cycle(point) for point in curve]).T
        seen = rate > 0
        bars = np.abs([low - rate, high - rate])[:, seen]
        drawn = axes.errorbar(p[seen], rate[seen], bars, fmt="o-", ms=4, lw=1, label=f"L = {L}")
        axes.plot(p[~seen], high[~seen], "v", color=drawn.lines[0].get_color(), fillstyle="none")
    if not all(point["errors"] for point in points):
        axes.set_title("Triangles are upper bounds, where no shot failed", fontsize="medium")
    axes.grid(alpha=0.25)
    axes.legend(frameon=False, fontsize="small")
    figure.savefig(picture)
