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

# The weight of a chance of 5%, which errors get when nothing is known of them.
_PLAIN_WEIGHT = math.log(19)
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


def _chances_of_weights(weights: Any) -> tuple[NDArray[Any], float]:
    array = np.asarray(weights)
    if array.dtype.kind not in "buif":
        raise TypeError(f"weights has dtype {array.dtype}; expected an array of numbers")
    array = array.astype(float)
    if np.isnan(array).any():
        raise ValueError("weights holds nan; expected numbers")
    finite = array[np.isfinite(array)]
    unit = max(1, finite.max(initial=0) / _HEAVIEST, finite.min(initial=0) / _MOST_NEGATIVE)
    return np.asarray(expit(-array / unit)), float(unit)


def chances_of_columns(columns: int, **given: Any) -> tuple[NDArray[np.float64], float]:
    """A chance for each column, from `priors`, `error_probabilities` or `weights`.

    Also gives what the library's weights must be multiplied by to be in the caller's unit.
    """
    given = {name: values for name, values in given.items() if values is not None}
    if "priors" in given and len(given) > 1:
        raise TypeError(f"give only one of {' and '.join(given)}")
    chances, unit = {}, 1.0
    for name, values in given.items():
        if name == "weights":
            array, unit = _chances_of_weights(values)
        else:
            array = chances_from(name, values)
        if array.shape not in [(), (columns,)]:
            raise ValueError(
                f"{name} has shape {array.shape}; expected one number, or ({columns},) with one "
                "for each column of h"
            )
        chances[name] = np.full(columns, array, np.float64)
    if not chances:
        return np.full(columns, expit(-_PLAIN_WEIGHT)), 1 / _PLAIN_WEIGHT
    first, *others = chances.values()
    if others and not np.allclose(first, others[0], rtol=1e-3, atol=0):
        message = "the decoder follows weights, and ignores error_probabilities, which differ"
        warnings.warn(message, RuntimeWarning, stacklevel=4)
    return chances.get("weights", first), unit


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
