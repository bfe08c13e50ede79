"""Plots of a sweep. Only this module needs matplotlib."""

import io
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from qseam._curves import Family, Floats, size_name, wilson_interval
from qseam._fits import Threshold, fit_decay, scaling_law
from qseam._footprint import Footprint, rate_of_each
from qseam._library import Text
from qseam._stats_file import Point

# Okabe and Ito's colours, which most colour-blind readers can tell apart.
COLOURS = ["#E69F00", "#009E73", "#0072B2", "#CC79A7", "#D55E00", "#56B4E9", "#000000"]
MARKERS = "os^Dv"
MOST_COLUMNS = 3
AXIS_LABELS = {"p": "error rate p", "erasure": "erasure rate", "q": "measurement error rate q"}


class ShownFigure(Figure):
    """A notebook shows it once, and it needs neither pyplot nor a screen."""

    def _repr_png_(self) -> bytes:
        self.savefig(image := io.BytesIO(), format="png")
        return image.getvalue()


class _Counts(NamedTuple):
    shots: Floats  # those that were not discarded
    errors: Floats


def make_panels(count: int, given: Axes | Sequence[Axes] | None) -> tuple[Figure, list[Axes]]:
    if given is not None:
        panels: list[Axes] = list(np.array(given, object).flat)
        if len(panels) != count:
            raise ValueError(f"the sweep has {count} panels, but axes has {len(panels)}")
        owner = panels[0].figure.figure
        assert isinstance(owner, Figure)
        return owner, panels
    columns = 2 if count == 4 else min(count, MOST_COLUMNS)
    rows = -(-count // columns)
    figure = ShownFigure(figsize=(5 * columns, 3.8 * rows), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, number + 1) for number in range(count)]


def saved(figure: Figure, path: Text | None) -> Figure:
    if path is not None:
        figure.savefig(path)
    return figure


def _plot_points(
    axes: Axes, x: Floats, points: Family | _Counts, number: int, label: str, line: str
) -> str:
    colour, marker = COLOURS[number % len(COLOURS)], MARKERS[number % len(MARKERS)]
    estimate = points.errors / points.shots
    bars = np.abs(np.array(wilson_interval(points.errors, points.shots)) - estimate)
    if axes.get_yscale() == "log":
        estimate = np.where(estimate > 0, estimate, np.nan)  # zero has no place there
    axes.errorbar(x, estimate, bars, fmt=marker + line, color=colour, ms=4, lw=1, label=label)
    return colour


def _label(axes: Axes, title: str, x: str, corner: Literal["upper left", "best"]) -> None:
    axes.set_title(title, fontsize="medium")
    axes.set(xlabel=x, ylabel="block failure rate")
    axes.grid(alpha=0.25)
    axes.legend(loc=corner, frameon=False, fontsize="small")


def plot_against_rate(axes: Axes, family: Family, fit: Threshold | None, log: bool) -> None:
    axes.set_yscale("log" if log else "linear")
    for number, L in enumerate(np.unique(family.L)):
        points = family.where(family.L == L)
        line = "" if fit else "-"
        colour = _plot_points(
            axes, 100 * points.rate, points, number, f"{family.size_name} = {L:.0f}", line
        )
        if fit:
            rates = np.linspace(points.rate.min(), points.rate.max())
            law = scaling_law(fit.parameters, replace(points, rate=rates, L=points.L[:1]))
            axes.plot(100 * rates, law, color=colour, lw=1)
    if not log:
        axes.set_ylim(0, min(1.02, axes.get_ylim()[1]))
    title = family.name
    if fit:
        title += f"\n{'extrapolated to' if fit.extrapolated else 'threshold'} {fit.percent}"
        # A fit that ran far away must not squeeze the data into a corner.
        low, high = axes.get_xlim()
        middle, spread = 100 * fit.value, 100 * fit.value_error
        axes.axvline(middle, color="black", lw=0.8, ls="--")
        axes.axvspan(middle - spread, middle + spread, color="black", alpha=0.12, lw=0)
        axes.set_xlim(
            *np.clip(axes.get_xlim(), max(low - (high - low), min(low, 0)), high + (high - low))
        )
    _label(axes, title, f"{AXIS_LABELS[family.axis]} (%)", "upper left")


def plot_against_L(axes: Axes, family: Family, log: bool) -> None:
    axes.set_yscale("log" if log else "linear")
    for number, rate in enumerate(np.unique(family.rate)):
        points = family.where(family.rate == rate)
        seen = points.where(points.errors > 0)
        fits = len(seen.L) >= 3
        label = f"{family.axis} = {rate:g}"
        colour = _plot_points(axes, points.L, points, number, label, "" if fits else "-")
        if fits:
            axes.plot(seen.L, fit_decay(seen)[2], color=colour, lw=1)
    _label(axes, family.name, family.size_name, "best")


def plot_against_discards(axes: Axes, curves: dict[str, list[Point]], log: bool) -> None:
    axes.set_yscale("log" if log else "linear")
    for number, (label, points) in enumerate(curves.items()):
        shots, errors, discards = (
            np.array([point[name] for point in points], float)
            for name in ("shots", "errors", "discards")
        )
        kept = _Counts(shots - discards, errors)
        _plot_points(axes, 100 * discards / shots, kept, number, label, "-")
    _label(axes, "failures among the shots that are kept", "shots discarded (%)", "best")


def _plot_curve(axes: Axes, number: int, label: str, rows: Floats, is_sure: list[bool]) -> str:
    """Each row has x, y, and the ends of y's interval. Marks that are not sure are hollow."""
    colour, marker = COLOURS[number % len(COLOURS)], MARKERS[number % len(MARKERS)]
    x, y, low, high = rows.T
    axes.vlines(x, low, np.where(np.isinf(high), 10 * y, high), colour, lw=1)
    axes.plot(x, y, marker + "-", color=colour, ms=5, lw=1, label=label)
    axes.plot(x[~np.array(is_sure)], y[~np.array(is_sure)], marker, color=colour, ms=5, mfc="white")
    axes.set(xscale="log", yscale="log")
    return colour


def _tick_plainly(axis: Axis) -> None:
    """A logarithmic axis may span less than a decade, where the usual labels are few and long."""
    low, high = axis.get_view_interval()
    if high < 100 * low:
        steps = (1, 2, 5) if high > 8 * low else (1, 1.5, 2, 3, 5, 7)
        axis.set_major_locator(LogLocator(subs=steps))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())


def plot_estimates(axes: Axes, title: str, points: Sequence[Point], each: bool) -> None:
    for number, value in enumerate(sorted({point["L"] for point in points})):
        own = sorted((x for x in points if x["L"] == value), key=lambda point: point["p"])
        rows = [
            [
                x["p"],
                *(rate_of_each(x, x[key]) if each else x[key] for key in ("rate", "low", "high")),
            ]
            for x in own
        ]
        is_sure = [point.get("converged", True) for point in own]
        _plot_curve(axes, number, f"{size_name(own[0])} = {value}", np.array(rows), is_sure)
    _label(axes, title, AXIS_LABELS["p"], "best")
    _tick_plainly(axes.xaxis)
    if each:
        axes.set_ylabel("failures for each logical qubit and cycle")


def plot_footprints(axes: Axes, footprints: Sequence[Footprint], goal: str) -> None:
    reached = [x for x in footprints if x.L]
    if not reached:
        raise ValueError("no code reaches the target; the sweep needs lower rates or more sizes")
    for number, name in enumerate(dict.fromkeys(x.name for x in reached)):
        own = [x for x in reached if x.name == name]
        rows = np.array([[x.p, x.qubits, x.low, x.high] for x in own])
        is_sure = [x.basis == "measured" and x.converged for x in own]
        colour = _plot_curve(axes, number, name, rows, is_sure)
        for x in own:
            axes.annotate(
                str(x.L),
                (x.p, x.qubits),
                (-4, 4),
                textcoords="offset points",
                ha="right",
                color=colour,
                fontsize="small",
            )
    axes.plot([], [], "ko", ms=5, mfc="white", label="extrapolated, or not converged")
    _label(axes, f"Footprint for {goal}", f"{AXIS_LABELS['p']} (each mark has its L)", "best")
    axes.margins(0.1)
    _tick_plainly(axes.xaxis)
    _tick_plainly(axes.yaxis)
    axes.set_ylabel("physical qubits for each logical qubit")
