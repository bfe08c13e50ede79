"""Between numpy arrays and the library's bit rows."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

Bits = NDArray[np.uint8]
BitsLike = ArrayLike | sparse.sparray | sparse.spmatrix

_UINT8 = np.dtype(np.uint8)
_SHORT_ROW = 2000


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
    # A short row is checked sooner as bytes than numpy can start on it.
    short = array.size <= _SHORT_ROW and array.dtype is _UINT8
    if not short or array.tobytes().translate(None, b"\0\1"):
        require_values(name, array, 1)
    narrow = array if array.itemsize == 1 else array.astype(np.uint8)
    return np.packbits(narrow, -1, "little")


def ones_of(name: str, matrix: Any) -> tuple[NDArray[Any], NDArray[Any]]:
    """The rows and columns of the ones in a numpy or scipy matrix of 0 and 1."""
    if sparse.issparse(matrix):
        matrix = sparse.coo_array(matrix, copy=True)
        matrix.sum_duplicates()
    require_values(name, matrix.data if sparse.issparse(matrix) else matrix, 1)
    row, column = matrix.nonzero()
    return row, column


def _pack_sparse(name: str, matrix: Any) -> Bits:
    """Never holds a byte for each bit."""
    row, column = ones_of(name, matrix)
    rows = np.zeros((matrix.shape[0], (matrix.shape[1] + 7) // 8), np.uint8)
    np.bitwise_or.at(rows, (row, column // 8), (1 << column % 8).astype(np.uint8))
    return rows


def row_from(name: str, values: Any, bits: int) -> Bits:
    """One bit row. A sparse vector may also be a matrix of one row or one column."""
    array = np.asarray(values)
    if array.shape == (bits,):
        return _pack(name, array)
    if not sparse.issparse(values):
        raise ValueError(f"{name} has shape {array.shape}; expected ({bits},)")
    if values.shape not in [(bits,), (1, bits), (bits, 1)]:
        raise ValueError(f"{name} has shape {values.shape}; expected ({bits},) or (1, {bits})")
    return _pack(name, values.toarray().ravel())


def rows_from(name: str, values: Any, bits: int, packed: bool) -> Bits:
    """Contiguous bit rows, one for each row of the caller's."""
    array: Any = values if sparse.issparse(values) else np.asarray(values)
    width = (bits + 7) // 8 if packed else bits
    if array.ndim != 2 or array.shape[1] != width:
        unit = f"{bits} bits packed into bytes" if packed else "a number for each bit"
        raise ValueError(f"{name} has shape {array.shape}; expected (shots, {width}), {unit}")
    if packed and array.dtype == bool:
        raise TypeError(f"{name} has dtype bool; expected bytes, since it is bit-packed")
    if sparse.issparse(array):
        if not packed:
            return _pack_sparse(name, array)
        array = array.toarray()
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
