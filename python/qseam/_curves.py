"""Sorts the points of a sweep into families of curves, with a curve for each L."""

import json
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qseam._stats_file import COUNTS, Point

Floats = NDArray[np.float64]

# The settings that a threshold may be sought in.
NOISE_RATES = ("p", "erasure", "q")


def wilson_interval(errors: ArrayLike, shots: ArrayLike) -> tuple[Floats, Floats]:
    """Wilson's 95% interval, which stays honest with few errors or none."""
    z, errors, shots = 1.959963984540054, np.asarray(errors, float), np.asarray(shots, float)
    centre = errors + z * z / 2
    margin = z * np.sqrt(errors * (1 - errors / np.maximum(shots, 1)) + z * z / 4)
    low, high = (centre - margin) / (shots + z * z), (centre + margin) / (shots + z * z)
    return np.where(errors > 0, low, 0), np.where(errors < shots, high, 1)


def size_name(settings: Point) -> str:
    return "spacing" if settings.get("geometry") == "layers" else "L"


@dataclass(frozen=True, eq=False)
class Family:
    """The points that differ only in L and in one noise rate, which is `axis`."""

    name: str
    settings: dict[str, Any]
    axis: str
    L: Floats  # or for layer codes the spacing
    rate: Floats
    shots: Floats  # those that were not discarded
    errors: Floats

    @property
    def ceiling(self) -> float:
        """The failure rate of guessing."""
        types = 1 if self.settings.get("noise") in ("x", "z") else 2
        return float(1 - 0.5 ** (types * self.settings.get("k", np.inf)))

    @property
    def size_name(self) -> str:
        return size_name(self.settings)

    def where(self, keep: NDArray[np.bool_]) -> "Family":
        columns = (self.L, self.rate, self.shots, self.errors)
        return Family(self.name, self.settings, self.axis, *(column[keep] for column in columns))


def _without_defaults(points: Sequence[Point], name: str) -> list[Any]:
    """Each point's window or buffer, or None where that looks like the default.

    The defaults grow with L, but not in proportion. So a value counts as a default if it occurs
    at just one L of its scaffold, and is the only such value at that L.
    """
    sizes = defaultdict(set)
    for point in points:
        sizes[point.get("scaffold"), point.get(name)].add(point["L"])
    lone = Counter(
        (key[0], *Ls) for key, Ls in sizes.items() if len(Ls) == 1 and key[1] is not None
    )

    def is_default(point: Point) -> bool:
        scaffold = point.get("scaffold")
        return len(sizes[scaffold, point.get(name)]) == lone[scaffold, point["L"]] == 1

    return [None if is_default(point) else point.get(name) for point in points]


def _describe(points: Sequence[Point], name: str, axis: str) -> list[Any]:
    """A setting's value at each point. One that follows L or the noise rate becomes a rule, such
    as "2L" for cycles or "p" for q, so that it does not split the points into separate families.
    """

    def as_multiple(point: Point, leader: str) -> Any:
        value = point.get(name)
        if name == "k" or not isinstance(value, int | float) or not value or not point[leader]:
            return value
        return leader if value == point[leader] else f"{value / point[leader]:.6g}{leader}"

    if name in ("window", "buffer"):
        return _without_defaults(points, name)
    ways = [[point.get(name) for point in points]]
    ways += [[as_multiple(point, leader) for point in points] for leader in ("L", axis)]
    # A sweep may mix numbers and rules, as in cycles=[10, "2L"]. So one more candidate describes
    # each point in whichever way it has in common with the most other points.
    counts = [Counter(map(repr, way)) for way in ways]
    ways.append(
        [
            max(zip(values, counts, strict=True), key=lambda pair: pair[1][repr(pair[0])])[0]
            for values in zip(*ways, strict=True)
        ]
    )
    return min(ways, key=lambda way: len(set(map(repr, way))))


def _name(settings: dict[str, Any], everyones: Sequence[dict[str, Any]]) -> str:
    """Has the settings that tell a family from others with its scaffold and decoder, and any noise
    but plain X errors."""
    usual = {"noise": "x", "p": 0, "erasure": 0, "cycles": 0, "geometry": None}
    title = {name: settings.get(name) for name in ("scaffold", "decoder")}
    alike = [other for other in everyones if title.items() <= other.items()]
    details = [
        f"{name} {value}"
        for name, value in settings.items()
        if value is not None
        and (value != usual.get(name, value) or any(other[name] != value for other in alike))
    ]
    return ", ".join([*(str(part) for part in title.values() if part), *details])


def discard_curves(points: Sequence[Point]) -> dict[str, list[Point]]:
    """The points that differ only in what they discard, by the settings that set them apart."""
    curves: dict[str, list[Point]] = defaultdict(list)
    points = [point for point in points if point["shots"] > point["discards"]]
    if not any(point["discards"] for point in points):
        raise ValueError("the sweep discards no shots; give simulate `discard` or `min_confidence`")
    names = dict.fromkeys(name for point in points for name in point)
    varied = [
        name
        for name in names
        if name not in (*COUNTS, "discard", "min_confidence", "n", "k")
        and len({repr(point.get(name)) for point in points}) > 1
    ]
    for point in sorted(points, key=lambda point: point["discards"] / point["shots"]):
        label = ", ".join(f"{name} {point[name]}" for name in varied if name in point)
        curves[label or point["decoder"]].append(point)
    return dict(curves)


def _sized(point: Point) -> Point:
    """Puts a layer code's spacing in the place of its L, which is always 1."""
    rest = {name: value for name, value in point.items() if name != "spacing"}
    return rest | {"L": point["spacing"]} if "spacing" in point else point


def group_points(
    points: Sequence[Point], axis: str, ignored: Collection[str]
) -> list[tuple[str, dict[str, Any], list[Point]]]:
    """The name, the settings and the points of each group that differs only in `axis` and in what
    is ignored."""
    points = [_sized(point) for point in points]
    names = sorted({name for point in points for name in point} - {axis, *ignored})
    described = zip(*(_describe(points, name, axis) for name in names), strict=True)
    members: dict[str, list[Point]] = defaultdict(list)
    for point, values in zip(points, described, strict=True):
        members[json.dumps(values)].append(point)
    everyones = [dict(zip(names, json.loads(key), strict=True)) for key in members]
    pairs = zip(everyones, members.values(), strict=True)
    return [(_name(settings, everyones), settings, group) for settings, group in pairs]


def families_of(points: Sequence[Point]) -> list[Family]:
    points = [point for point in points if point["shots"] > point["discards"]]
    if not points:
        raise ValueError("the sweep has no shots")
    rates = [name for name in NOISE_RATES if all(name in point for point in points)]
    axis = max(rates, key=lambda name: len({point[name] for point in points}))
    families = []
    for name, settings, group in group_points(points, axis, ("L", "n", *COUNTS)):
        rows = [[x["L"], x[axis], x["shots"] - x["discards"], x["errors"]] for x in group]
        if len({(L, rate) for L, rate, *_ in rows}) < len(rows):
            raise ValueError(f"'{name}' stands for two different codes; keep each in its own file")
        families.append(Family(name, settings, axis, *np.array(sorted(rows), float).T))
    return families
