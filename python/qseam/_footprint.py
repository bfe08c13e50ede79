"""The size of code that it takes to reach a failure rate."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from qseam._curves import Floats, group_points, size_name
from qseam._display import Rows, html_table, require_matplotlib, text_table
from qseam._library import Text
from qseam._stats_file import COUNTS, Point

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Basis = Literal["measured", "interpolated", "extrapolated", "out of reach"]

# What a point says besides its settings.
FINDINGS = (
    *(*COUNTS, "rate", "low", "high", "converged", "doubt", "decodes", "populations"),
    *("lightest_faults", "strong_id", "seed", "n", "checks", "splitting_revision"),
)
# A rate for each cycle hardly depends on these.
_OF_TIME = ("cycles", "window", "buffer")
_FITTED_SIZES, _REDRAWS = 3, 1000


def rate_of_each(point: Point, block: float) -> float:
    """The rate for each logical qubit and cycle that makes the block fail at its rate."""
    count = max(point.get("k", 1), 1) * max(point.get("cycles", 0), 1)
    return block if count == 1 or block >= 1 else -math.expm1(math.log1p(-block) / count)


def _physical_qubits(point: Point) -> float:
    """Noisy cycles take an ancilla for each check. A sweep does not record redundant checks."""
    ancillas = point.get("checks", point["n"] - point["k"]) if point.get("cycles") else 0
    return float((point["n"] + ancillas) / point["k"])


@dataclass(frozen=True)
class Footprint:
    """The smallest code of a family that reaches the target at one error rate."""

    name: str
    p: float
    L: int | None  # or a layer code's spacing; None if the rate does not fall with the size
    qubits: float  # physical ones for each logical qubit; infinite without an L
    low: float  # a 95% interval of that, from the noise in the rates but not from the fit's form
    high: float
    basis: Basis
    converged: bool  # every estimate that it rests on


def _smallest(sizes: Floats, logs: Floats, step: int) -> tuple[float, Basis]:
    """`logs` are the logarithms of the rates over the target, and the sizes ascend."""
    reached = np.flatnonzero(logs <= 0)
    if len(reached) and reached[0] == 0:
        return sizes[0], "measured"
    last = reached[0] if len(reached) else len(sizes) - 1
    used = slice(last - 1 if len(reached) else -_FITTED_SIZES, last + 1)
    slope = np.polyfit(sizes[used], logs[used], 1)[0] if len(sizes) > 1 else 0
    if slope >= 0:
        return math.inf, "out of reach"
    size = sizes[last] + step * math.ceil(-logs[last] / slope / step)
    if not len(reached):
        return size, "extrapolated"
    return size, "measured" if size == sizes[last] else "interpolated"


def _qubits_at(size: float, sizes: Floats, qubits: Floats) -> float:
    """They are a quadratic in the size. With just two sizes, its constant is taken to be 0."""
    if size in sizes or math.isinf(size):
        return math.inf if math.isinf(size) else float(qubits[sizes == size][0])
    powers = np.array([2, 1, 0][: len(sizes)])
    terms = np.linalg.lstsq(sizes[:, None] ** powers, qubits, rcond=None)[0]
    return float(size**powers @ terms)


def _footprint(name: str, points: Sequence[Point], target: float, per_block: bool) -> Footprint:
    def scaled(point: Point, key: str) -> float:
        return rate_of_each(point | {"k": 1} if per_block else point, point[key]) / target

    # A point without failures counts at its upper bound, and only if that reaches the target.
    # Of several points at one size, the most precise counts.
    by_size: dict[float, Point] = {}
    for point in sorted(points, key=lambda point: point["low"] / max(point["high"], 1e-300)):
        if point["rate"] > 0 or scaled(point, "high") <= 1:
            by_size[point["L"]] = point
    p = points[0]["p"]
    if not by_size:
        return Footprint(name, p, None, math.inf, math.inf, math.inf, "out of reach", False)
    sizes = np.array(sorted(by_size), float)
    used = [by_size[size] for size in sizes]
    highs = np.log([max(scaled(point, "high"), 1e-300) for point in used])
    logs = np.array(
        [
            math.log(scaled(x, "rate")) if x["rate"] else high
            for x, high in zip(used, highs, strict=True)
        ]
    )
    qubits = np.array([_physical_qubits(point) for point in used])
    step = 2 if size_name(used[0]) == "L" else 1
    size, basis = _smallest(sizes, logs, step)
    noise = np.random.default_rng(0).normal(size=(_REDRAWS, len(sizes))) * (highs - logs) / 1.96
    others = sorted(_smallest(sizes, logs + row, step)[0] for row in noise)
    ends = min(size, others[_REDRAWS // 40]), max(size, others[-_REDRAWS // 40])
    middle, low, high = (_qubits_at(x, sizes, qubits) for x in (size, *ends))
    converged = all(point.get("converged", True) for point in used)
    return Footprint(
        name, p, int(size) if size < math.inf else None, middle, low, high, basis, converged
    )


class Footprints(Sequence[Footprint]):
    """A Footprint for each family of codes and each p."""

    def __init__(self, points: Sequence[Point], target: float, per: str) -> None:
        if not 0 < target < 1:
            raise ValueError(f"target is {target!r}; expected a failure rate between 0 and 1")
        if per not in ("logical qubit", "block"):
            raise ValueError(f"per is {per!r}; expected 'logical qubit' or 'block'")
        points = [point for point in points if not math.isnan(point["rate"])]
        if not points or not all(
            x.get("L") and x.get("k") and {"n", "p"} <= x.keys() for x in points
        ):
            raise ValueError("a footprint needs rates of codes, each with its L, p, n and k")
        self.target, self.per = target, per
        ignored = (*FINDINGS, *_OF_TIME, "L", "model")
        self._items = [
            _footprint(name, [x for x in group if x["p"] == p], target, per == "block")
            for name, _, group in group_points(points, "p", ignored)
            for p in sorted({point["p"] for point in group})
        ]

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Iterator[Footprint]:
        return iter(self._items)

    def __getitem__(self, index: int) -> Footprint:  # type: ignore[override]
        return self._items[index]

    @property
    def goal(self) -> str:
        return f"{self.target:g} for each {self.per} and cycle"

    def plot(self, path: Text | None = None, *, axes: "Axes | None" = None) -> "Figure":
        """Plots qubits against p, and saves that to `path`. Hollow marks were not measured."""
        require_matplotlib()
        from qseam import _plots

        figure, [panel] = _plots.make_panels(1, axes)
        _plots.plot_footprints(panel, self._items, self.goal)
        return _plots.saved(figure, path)

    def _table(self) -> tuple[list[str], Rows]:
        rows = [
            [
                x.name,
                x.p,
                x.L,
                f"{x.qubits:,.0f} ({x.low:,.0f}, {x.high:,.0f})" if x.L else None,
                x.basis + ("" if x.converged else ", not converged"),
            ]
            for x in self
        ]
        return ["code", "p", "L", "qubits for each logical (95%)", "basis"], rows

    def __repr__(self) -> str:
        return text_table(*self._table())

    def _repr_html_(self) -> str:
        return html_table(f"What it takes to reach {self.goal}", *self._table())
