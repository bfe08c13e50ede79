"""Between numpy arrays and the library's bit rows."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Bits = NDArray[np.uint8]


def require_values(name: str, array: NDArray[Any], most: int) -> None:
    """Requires whole numbers from 0 to `most`, of any real dtype."""
    kind = array.dtype.kind
    if kind not in "buif":
        raise TypeError(f"{name} has dtype {array.dtype}; expected bools or numbers")
    if kind == "b" or array.size == 0 or (array.dtype == np.uint8 and most == 255):
        return
    if kind != "f" and array.max() <= most and (kind == "u" or array.min() >= 0):
        return
    wrong = array[(array < 0) | (array > most) | (array != np.floor(array))]
    if wrong.size:
        expected = "0 or 1" if most == 1 else f"whole numbers from 0 to {most}"
        raise ValueError(f"{name} holds {wrong[0]}; expected {expected}")


def _pack(name: str, array: NDArray[Any]) -> Bits:
    require_values(name, array, 1)
    narrow = array if array.itemsize == 1 else array.astype(np.uint8)
    return np.packbits(narrow, axis=-1, bitorder="little")


def row_from(name: str, values: ArrayLike, bits: int) -> Bits:
    array = np.asarray(values)
    if array.shape != (bits,):
        raise ValueError(f"{name} has shape {array.shape}; expected ({bits},)")
    return _pack(name, array)


def rows_from(name: str, values: ArrayLike, bits: int, packed: bool) -> Bits:
    """Contiguous bit rows, one for each row of the caller's."""
    array = np.asarray(values)
    width = (bits + 7) // 8 if packed else bits
    if array.ndim != 2 or array.shape[1] != width:
        unit = f"{bits} bits packed into bytes" if packed else "a number for each bit"
        raise ValueError(f"{name} has shape {array.shape}; expected (shots, {width}), {unit}")
    if packed and array.dtype == bool:
        raise TypeError(f"{name} has dtype bool; expected bytes, since it is bit-packed")
    if not packed:
        return np.ascontiguousarray(_pack(name, array))
    require_values(name, array, 255)
    return np.ascontiguousarray(array, dtype=np.uint8)


def new_rows(shots: int, bits: int) -> Bits:
    return np.empty((shots, (bits + 7) // 8), np.uint8)


def present(rows: Bits, bits: int, packed: bool) -> Bits:
    return rows if packed else np.unpackbits(rows, axis=-1, count=bits, bitorder="little")


def address(array: NDArray[Any] | None) -> int | None:
    """The caller keeps the array alive."""
    return None if array is None else array.ctypes.data
