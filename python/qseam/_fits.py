"""The laws that are fitted to failure rates. docs/thresholds.md says what they can show."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import scipy  # which loads a submodule on first use, so `import qseam` stays quick

from qseam._curves import Family, Floats
from qseam._display import html_table

RESAMPLES = 200
NEEDS = "three sizes L, three rates, and eight points where some shots fail and some do not"


def deviations(family: Family, predicted: Floats) -> Floats:
    """Binomial deviance residuals: least squares on these is maximum likelihood."""
    bad, good = family.errors, family.shots - family.errors
    expected = np.clip(predicted, 1e-12, 1 - 1e-12) * family.shots
    xlogy = scipy.special.xlogy
    deviance = 2 * (xlogy(bad, bad / expected) + xlogy(good, good / (family.shots - expected)))
    residuals: Floats = np.sign(bad - expected) * np.sqrt(np.maximum(deviance, 0))
    return residuals


def scaling_law(parameters: Sequence[float] | Floats, family: Family) -> Floats:
    """Near the threshold, the failure rate depends on x = (rate - threshold) L^(1/nu) alone."""
    threshold, nu, *polynomial = parameters
    x = (family.rate - threshold) * family.L ** (1 / nu)
    predicted: Floats = family.ceiling * scipy.special.expit(np.polyval(polynomial, x))
    return predicted


@dataclass(frozen=True)
class Threshold:
    """The noise rate below which failures vanish as L grows. An `_error` is a standard error."""

    name: str  # of the scaffold, the decoder and any other setting that matters
    axis: str  # which rate it is, such as "p" or "erasure"
    value: float
    value_error: float
    exponent: float  # nu
    exponent_error: float
    misfit: float  # the deviance for each degree of freedom; near 1 if the law holds
    extrapolated: bool  # it lies outside the rates that were measured
    parameters: tuple[float, ...] = field(repr=False)  # of scaling_law

    @property
    def percent(self) -> str:
        """With as many digits as its error deserves."""
        digits = int(np.clip(-np.floor(np.log10(100 * self.value_error + 1e-9)), 2, 6))
        return f"{100 * self.value:.{digits}f} ± {100 * self.value_error:.{digits}f}%"

    def __str__(self) -> str:
        note = ", extrapolated" if self.extrapolated else ""
        return f"{self.name}: threshold at {self.axis} = {self.percent}{note}"

    def _repr_html_(self) -> str:
        exponent = f"{self.exponent:.2f} ± {self.exponent_error:.2f}"
        rows = [["exponent ν", exponent], ["misfit, ideally 1", f"{self.misfit:.1f}"]]
        return html_table(str(self), [], rows)


def can_fit(family: Family) -> bool:
    between = (family.errors > 0) & (family.errors < family.shots)
    return len(set(family.L[between])) >= 3 and len(set(family.rate)) >= 3 and between.sum() >= 8


def fit_threshold(family: Family) -> Threshold:
    if not can_fit(family):
        raise ValueError(f"'{family.name}' has too few points; a fit needs {NEEDS}")

    def solve(data: Family, start: Floats) -> tuple[float, Floats]:
        bounds = ([0, 0.3, *[-np.inf] * 3], [1, 10, *[np.inf] * 3])
        fit = scipy.optimize.least_squares(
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
    # If the law fits worse than chance would explain, its standard errors grow to match.
    spread = (np.std(refits, axis=0) * np.sqrt(max(1, misfit))).tolist()
    value, exponent, *_ = parameters = tuple(best.tolist())
    return Threshold(
        family.name,
        family.axis,
        value=value,
        value_error=spread[0],
        exponent=exponent,
        exponent_error=spread[1],
        misfit=float(misfit),
        extrapolated=not family.rate.min() <= value <= family.rate.max(),
        parameters=parameters,
    )


def fit_decay(family: Family) -> tuple[float, float, Floats]:
    """Fits A exp(-L / length) at one rate. Returns the length, its standard error and the curve."""
    seen = family.where(family.errors > 0)
    line, covariance = np.polyfit(
        seen.L, np.log(seen.errors / seen.shots), 1, w=np.sqrt(seen.errors), cov="unscaled"
    )
    curve = np.exp(np.polyval(line, family.L))
    misfit = np.sum(deviations(family, curve) ** 2) / max(1, len(family.L) - 2)
    return -1 / line[0], np.sqrt(covariance[0, 0] * max(1, misfit)) / line[0] ** 2, curve
