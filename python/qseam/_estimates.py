"""Failure rates that are too low to sample."""

import csv
import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from qseam._code import Code
from qseam._curves import group_points
from qseam._display import Rows, html_table, require_matplotlib, text_table
from qseam._footprint import FINDINGS, Footprints
from qseam._library import Text
from qseam._stats_file import Point
from qseam._study import run_study
from qseam._sweep import flags_of_each, on_first_rank, scratch_folder, select_points
from qseam._team import Communicator

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def _point_of(row: dict[str, str]) -> Point:
    return dict(json.loads(row["json_metadata"])) | {
        "decoder": row["decoder"],
        **{name: float(row[name] or "nan") for name in ("rate", "low", "high", "seconds")},
        **{name: int(row[name]) for name in ("decodes", "populations")},
        "converged": row["converged"] == "true",
        "doubt": row["doubt"] or None,
        "lightest_faults": int(row["lightest_faults"]) if row["lightest_faults"] else None,
        "strong_id": row["strong_id"],
    }


def _read_points(path: Text) -> list[Point]:
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        reader = csv.DictReader(file, restval="")
        if not {"strong_id", "decodes"} <= set(reader.fieldnames or ()):
            raise ValueError(f"{path} does not start with the header of `qseam estimate`")
        try:
            return [_point_of(row) for row in reader]
        except (KeyError, TypeError, ValueError) as error:
            raise ValueError(f"{path}: line {reader.line_num} is damaged: {error}") from None


class Estimates:
    """The rate at each point of a sweep. `estimate` and `Estimates.load` make one."""

    def __init__(self, points: Iterable[Point]) -> None:
        self._points = list(points)

    @classmethod
    def load(cls, *paths: Text) -> "Estimates":
        """From CSV files of `estimate`. Of a point that occurs twice, the longer run counts."""
        points: dict[str, Point] = {}
        for point in (point for path in paths for point in _read_points(path)):
            if point["decodes"] >= points.get(point["strong_id"], point)["decodes"]:
                points[point["strong_id"]] = point
        return cls(points.values())

    @property
    def points(self) -> list[dict[str, Any]]:
        """A dict for each point: its settings, and the block's failure `rate` with a 95% interval
        from `low` to `high`. Unless it `converged`, `doubt` says why not."""
        return [dict(point) for point in self._points]

    def select(self, **settings: object) -> "Estimates":
        """The points with these settings, as in select(L=[3, 5], converged=True)."""
        return Estimates(select_points(self._points, settings))

    def footprints(
        self, target: float, *, per: Literal["logical qubit", "block"] = "logical qubit"
    ) -> Footprints:
        """The smallest codes whose rate for each cycle, and each logical qubit or block, is at
        most the target. Past the sweep's sizes, the rate is taken to fall exponentially."""
        return Footprints(self._points, target, per)

    def plot(
        self,
        path: Text | None = None,
        *,
        each: bool = False,
        axes: "Axes | Sequence[Axes] | None" = None,
    ) -> "Figure":
        """Plots rates against p, with a curve for each L, and saves that to `path`. They are the
        block's, or with `each` for each logical qubit and cycle. Hollow marks have not converged.
        """
        points = [point for point in self._points if point["rate"] > 0]
        if not points or not all({"L", "p"} <= point.keys() for point in points):
            raise ValueError("a plot needs rates above 0, each with its L and p")
        require_matplotlib()
        from qseam import _plots

        groups = group_points(points, "p", (*FINDINGS, "L", "model"))
        figure, panels = _plots.make_panels(len(groups), axes)
        for panel, (name, _, group) in zip(panels, groups, strict=True):
            _plots.plot_estimates(panel, name, group, each)
        return _plots.saved(figure, path)

    def _table(self) -> tuple[list[str], Rows]:
        """Leaves out the lesser settings, unless they differ between points."""
        points = self._points
        names = dict.fromkeys(name for point in points for name in point)
        if all("scaffold" in point for point in points):
            names.pop("model", None)  # whose name gave the settings
        shown: list[str] = [
            name for name in ("scaffold", "model", "decoder", "L", "p") if name in names
        ]
        shown += [
            name
            for name in names
            if name not in (*shown, *FINDINGS, "k", "window", "buffer")
            and len({repr(x.get(name)) for x in points}) > 1
        ]
        rows = [
            [
                *map(point.get, (*shown, "lightest_faults")),
                "{rate:.3g} ({low:.3g}, {high:.3g})".format(**point),
                point.get("doubt") or "none",
            ]
            for point in points
        ]
        return [*shown, "lightest", "failure rate (95%)", "doubt"], rows

    def __repr__(self) -> str:
        return text_table(*self._table())

    def _repr_html_(self) -> str:
        return html_table(f"Estimates at {len(self._points):,} points", *self._table())


def estimate(
    scaffold: Code | Text | Sequence[Code | Text] | None = None,
    *,
    L: int | str | Iterable[int] | None = None,
    p: float | str | Iterable[float] | None = None,
    output: Text | None = None,
    launcher: str | Sequence[str] = (),
    comm: Communicator | None = None,
    **options: object,
) -> Estimates:
    """Estimates a failure rate at every combination of the lists, as `qseam estimate` does.

    The arguments are as for `simulate`, and every flag of the command is a keyword, as in
    precision=0.1, max_seconds=60 or model="memory.dem". `output` is a CSV file to write or
    continue, and the result has all of its points.
    """
    options = {"L": L, "p": p, **options}
    with scratch_folder(output, launcher) as name:
        path = Path(output or Path(name, "rates.csv")).absolute()
        for flags in flags_of_each(scaffold, Path(name), {"output": path, **options}):
            run_study("estimate", flags, launcher, comm)
        return on_first_rank(lambda: Estimates.load(path), comm)
