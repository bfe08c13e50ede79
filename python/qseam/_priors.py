"""Checks the chances of errors, and narrows them to the library's floats."""

import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

Floats = NDArray[np.float32]

_LEAST = np.finfo(np.float32).tiny
_MOST = np.nextafter(np.float32(1), np.float32(0))

# Matching sees only the proportions of weights, so its users often give them in no particular unit.
# A median below the first of these would mean chances above any threshold, and mislead sum-product.
# It is then scaled to the second, which is the weight of a chance of 5%.
_LEAST_MEDIAN, _PLAIN_WEIGHT = 1.5, math.log(19)
# The chance of this weight, and the chance's complement for its negative, still fit their floats.
_HEAVIEST, _MOST_NEGATIVE = 80, -30


def chances_from(name: str, values: Any) -> NDArray[Any]:
    """An array of numbers from 0 to 1, in the precision that it came in."""
    array = np.asarray(values)
    if array.dtype.kind not in "buif":
        raise TypeError(f"{name} has dtype {array.dtype}; expected an array of numbers")
    if array.size and not (array.min() >= 0 and array.max() <= 1):
        place = np.argwhere(~((array >= 0) & (array <= 1)))[0].tolist()
        raise ValueError(f"{name}{place or ''} is {array[tuple(place)]}; it must be from 0 to 1")
    return array


def _weights_from(name: str, values: Any) -> NDArray[Any]:
    array = np.asarray(values)
    if array.dtype.kind not in "buif":
        raise TypeError(f"{name} has dtype {array.dtype}; expected an array of numbers")
    if np.isnan(array).any():
        raise ValueError(f"{name} holds nan; expected numbers")
    return array


def _unit_of(weights: NDArray[np.float64]) -> float:
    """What to divide them by to have logarithms of odds that the decoder can work with."""
    finite = weights[np.isfinite(weights) & (weights != 0)]
    if not finite.size:
        return 1
    median = np.median(np.abs(finite))
    usual = median / _PLAIN_WEIGHT if median < _LEAST_MEDIAN else 1
    return float(max(usual, finite.max() / _HEAVIEST, finite.min() / _MOST_NEGATIVE))


def chances_of_columns(columns: int, **given: Any) -> tuple[NDArray[np.float64], float]:
    """A chance for each column, from `priors`, `error_probabilities` or `weights`.

    Also gives what the library's weights must be multiplied by to be in the caller's unit.
    """
    given = {name: values for name, values in given.items() if values is not None} or {"weights": 1}
    if "priors" in given and len(given) > 1:
        raise TypeError(f"give only one of {' and '.join(given)}")
    for name, values in given.items():
        array = (_weights_from if name == "weights" else chances_from)(name, values)
        if array.shape not in [(), (columns,)]:
            raise ValueError(
                f"{name} has shape {array.shape}; expected one number, or ({columns},) with one "
                "for each column of h"
            )
        given[name] = np.full(columns, array, np.float64)
    weights = given.pop("weights", None)
    chances: Any = next(iter(given.values()), None)
    if weights is None:
        return chances, 1
    if chances is not None and not np.allclose(chances, expit(-weights), rtol=1e-3, atol=0):
        message = "the decoder follows weights, and ignores error_probabilities, which differ"
        warnings.warn(message, RuntimeWarning, stacklevel=4)
    unit = _unit_of(weights)
    return expit(-weights / unit), unit


def _narrow(chances: NDArray[Any]) -> Floats:
    """Exactly 0 and 1 are certainties, which no other chance may round to."""
    with np.errstate(under="ignore"):
        narrow = np.ascontiguousarray(chances, np.float32)
    if chances.itemsize > narrow.itemsize:
        np.clip(narrow, _LEAST, _MOST, out=narrow, where=(chances > 0) & (chances < 1))
    return narrow


def _rows_from(name: str, values: Any, widths: list[int], shots: int | None) -> Floats:
    array = chances_from(name, values)
    shapes: list[tuple[int, ...]] = [(width,) for width in widths]
    shapes += [(shots, width) for width in widths if shots is not None]
    if array.shape not in shapes:
        expected = " or ".join(map(str, shapes))
        raise ValueError(f"{name} has shape {array.shape}; expected {expected}")
    return _narrow(np.atleast_2d(array))


def priors_from(values: Any, qubits: int, types: int, shots: int | None) -> list[Floats]:
    """For each type of error, one row for all shots or, if `shots` is given, one for each.

    Two types may have their priors side by side, as a pair of arrays, or in common.
    """
    if types == 2 and isinstance(values, tuple) and len(values) == 2:
        return [_rows_from(f"priors[{i}]", values[i], [qubits], shots) for i in range(2)]
    rows = _rows_from("priors", values, sorted({qubits, types * qubits}), shots)
    if rows.shape[1] == qubits:
        return [rows] * types
    return [np.ascontiguousarray(part) for part in np.hsplit(rows, types)]
