"""Failure rates from the CSV of `qseam simulate`, and the laws that are fitted to them."""

import csv
import json
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares
from scipy.special import expit, xlogy

Floats = NDArray[np.float64]
RESAMPLES = 200


@dataclass(frozen=True)
class Family:
    """The points that differ only in L and in one noise rate, which is `axis`."""

    settings: dict[str, object]
    axis: str
    L: Floats
    rate: Floats
    shots: Floats
    errors: Floats

    @property
    def name(self) -> str:
        usual = {"patch": "union-find", "outer": "bposd", "noise": "x", "p": 0, "erasure": 0}
        odd = [f"{k} {self.settings[k]}" for k, v in usual.items() if self.settings.get(k, v) != v]
        return ", ".join([str(self.settings["scaffold"]), str(self.settings["decoder"]), *odd])

    @property
    def ceiling(self) -> float:
        """The failure rate of guessing."""
        types = 1 if self.settings["noise"] in ("x", "z") else 2
        return 1 - 0.5 ** (types * int(str(self.settings["k"])))

    def where(self, keep: NDArray[np.bool_]) -> "Family":
        columns = (self.L, self.rate, self.shots, self.errors)
        return Family(self.settings, self.axis, *(column[keep] for column in columns))

    def interval(self) -> tuple[Floats, Floats]:
        """Wilson's, at 95%."""
        z = 1.96
        centre = self.errors + z * z / 2
        margin = z * np.sqrt(self.errors * (1 - self.errors / self.shots) + z * z / 4)
        return (centre - margin) / (self.shots + z * z), (centre + margin) / (self.shots + z * z)


def read_families(path: Path) -> list[Family]:
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file, skipinitialspace=True))
    points = [json.loads(row["json_metadata"]) | {"decoder": row["decoder"]} for row in rows]
    varies = len({point["erasure"] for point in points}) > len({point["p"] for point in points})
    axis = "erasure" if varies else "p"
    totals: dict[str, dict[tuple[int, float], Floats]] = defaultdict(dict)
    for row, point in zip(rows, points, strict=True):
        place = point.pop("L"), point.pop(axis)
        del point["n"]
        family = totals[json.dumps(point, sort_keys=True)]
        family[place] = family.get(place, 0) + np.array([row["shots"], row["errors"]], float)
    return [
        Family(json.loads(key), axis, *np.array([[*at, *family[at]] for at in sorted(family)]).T)
        for key, family in totals.items()
    ]


def deviations(family: Family, predicted: Floats) -> Floats:
    """Binomial deviance residuals: least squares on these is maximum likelihood."""
    bad, good = family.errors, family.shots - family.errors
    expected = np.clip(predicted, 1e-12, 1 - 1e-12) * family.shots
    deviance = 2 * (xlogy(bad, bad / expected) + xlogy(good, good / (family.shots - expected)))
    residuals: Floats = np.sign(bad - expected) * np.sqrt(np.maximum(deviance, 0))
    return residuals


def scaling_law(parameters: Floats, family: Family) -> Floats:
    """Near the threshold, the failure rate depends on x = (rate - threshold) L^(1/nu) alone."""
    threshold, nu, *polynomial = parameters
    x = (family.rate - threshold) * family.L ** (1 / nu)
    predicted: Floats = family.ceiling * expit(np.polyval(polynomial, x))
    return predicted


@dataclass(frozen=True)
class Threshold:
    parameters: Floats
    spread: Floats  # a standard error for each parameter
    misfit: float  # the deviance for each degree of freedom; near 1 if the law holds


def can_fit(family: Family) -> bool:
    between = (family.errors > 0) & (family.errors < family.shots)
    return len(set(family.L[between])) >= 3 and len(set(family.rate)) >= 3 and between.sum() >= 8


def fit_threshold(family: Family) -> Threshold:
    def solve(data: Family, start: Floats) -> tuple[float, Floats]:
        bounds = ([0, 0.3, *[-np.inf] * 3], [1, 10, *[np.inf] * 3])
        fit = least_squares(
            lambda v: deviations(data, scaling_law(v, data)), start, bounds=bounds, x_scale="jac"
        )
        return 2 * fit.cost, fit.x

    slope = 4 / (np.ptp(family.rate) * np.median(family.L) ** (1 / 1.5))
    starts = [np.array([rate, 1.5, 0, slope, 0]) for rate in np.quantile(family.rate, [0.5, 1])]
    deviance, best = min((solve(family, start) for start in starts), key=lambda found: found[0])
    misfit = deviance / (len(family.L) - len(best))

    random = np.random.default_rng(0)
    size = (RESAMPLES, len(family.L))
    draws = random.binomial(family.shots.astype(int), scaling_law(best, family), size)
    refits = [solve(replace(family, errors=errors), best)[1] for errors in draws]
    # A law that misses by more than chance is that much less certain.
    return Threshold(best, np.std(refits, axis=0) * np.sqrt(max(1, misfit)), misfit)


def fit_decay(family: Family) -> tuple[float, float, Floats]:
    """Fits A exp(-L / length) at one rate. Returns the length, its standard error and the curve."""
    seen = family.where(family.errors > 0)
    line, covariance = np.polyfit(
        seen.L, np.log(seen.errors / seen.shots), 1, w=np.sqrt(seen.errors), cov="unscaled"
    )
    curve = np.exp(np.polyval(line, family.L))
    misfit = np.sum(deviations(family, curve) ** 2) / max(1, len(family.L) - 2)
    return -1 / line[0], np.sqrt(covariance[0, 0] * max(1, misfit)) / line[0] ** 2, curve
