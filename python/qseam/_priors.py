"""Checks the chances of errors, and narrows them to the library's floats."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

_LEAST = np.finfo(np.float32).tiny
_MOST = np.nextafter(np.float32(1), np.float32(0))


def chances_from(name: str, values: Any) -> NDArray[Any]:
    """An array of numbers from 0 to 1, in the precision that it came in."""
    array = np.asarray(values)
    if array.dtype.kind not in "buif":
        raise TypeError(f"{name} has dtype {array.dtype}; expected an array of numbers")
    if array.size and not (array.min() >= 0 and array.max() <= 1):
        place = np.argwhere(~((array >= 0) & (array <= 1)))[0].tolist()
        raise ValueError(f"{name}{place or ''} is {array[tuple(place)]}; it must be from 0 to 1")
    return array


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
