"""Between numpy arrays and the library's bit rows."""

from collections.abc import Sequence
from ctypes import addressof, c_char
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from qseam._library import Matrix

Bits = NDArray[np.uint8]
BitsLike = ArrayLike | sparse.sparray | sparse.spmatrix
# The names of the axes that an array may have before its last, in each shape that is allowed.
Shapes = Sequence[tuple[str, ...]]

_BYTE_TYPES = np.dtype(np.uint8), np.dtype(bool)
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
    # For a short row, checking its bytes in Python is quicker than a call into numpy.
    short = array.size <= _SHORT_ROW and array.dtype in _BYTE_TYPES
    if not short or array.tobytes().translate(None, b"\0\1"):
        require_values(name, array, 1)
    narrow = array if array.itemsize == 1 else array.astype(np.uint8)
    return np.packbits(narrow, -1, "little")


def bytes_from(name: str, values: Any, shape: tuple[int]) -> bytes | None:
    """A byte for each bit of a dense vector, or None if it is no such thing.

    The library checks the values of those that are bytes already.
    """
    if type(values) is not np.ndarray:
        if type(values) is not list:
            return None
        values = np.asarray(values)
    if values.shape != shape:
        return None
    if values.dtype not in _BYTE_TYPES:
        require_values(name, values, 1)
        values = values.astype(np.uint8)
    row: bytes = values.tobytes()
    return row


def ones_of(name: str, matrix: Any) -> tuple[NDArray[Any], NDArray[Any]]:
    """The rows and columns of the ones in a numpy or scipy matrix of 0 and 1."""
    if sparse.issparse(matrix):
        matrix = sparse.coo_array(matrix, copy=True)
        matrix.sum_duplicates()
    require_values(name, matrix.data if sparse.issparse(matrix) else matrix, 1)
    row, column = matrix.nonzero()
    return row, column


def matrix_from(name: str, matrix: Any, columns_are: str = "qubits") -> Matrix | None:
    if matrix is None:
        return None
    matrix = matrix if sparse.issparse(matrix) else np.asarray(matrix)
    if matrix.ndim != 2:
        raise ValueError(f"{name} has shape {matrix.shape}; expected (rows, {columns_are})")
    row, column = (np.array(indices, np.uint64) for indices in ones_of(name, matrix))
    rows, columns = matrix.shape
    ones = Matrix(
        rows=rows, columns=columns, count=len(row), row=address(row), column=address(column)
    )
    ones.arrays = row, column  # so that they live as long as the pointers to them
    return ones


def _pack_sparse(name: str, matrix: Any) -> Bits:
    """Packs a scipy matrix without first making it dense."""
    row, column = ones_of(name, matrix)
    rows = np.zeros((matrix.shape[0], (matrix.shape[1] + 7) // 8), np.uint8)
    np.bitwise_or.at(rows, (row, column // 8), (1 << column % 8).astype(np.uint8))
    return rows


def describe(shapes: Shapes, width: int) -> str:
    return " or ".join(str((*axes, width)).replace("'", "") for axes in shapes)


def rows_from(
    name: str, values: Any, bits: int, packed: bool, shapes: Shapes = (("shots",),)
) -> Bits:
    """Contiguous bit rows, one for each row of the caller's.

    Where a vector is allowed, a sparse one may also be a matrix of one row or one column.
    """
    is_sparse = not isinstance(values, np.ndarray) and sparse.issparse(values)
    array: Any = values if is_sparse else np.asarray(values)
    width = (bits + 7) // 8 if packed else bits
    if is_sparse and () in shapes and array.shape in [(1, width), (width, 1)]:
        array, is_sparse = array.toarray().ravel(), False
    if array.ndim - 1 not in map(len, shapes) or array.shape[-1] != width:
        unit = f"{bits} bits packed into bytes" if packed else "a number for each bit"
        is_swapped = array.ndim - 1 in map(len, shapes) and array.shape[-2:-1] == (width,)
        raise ValueError(
            f"{name} has shape {array.shape}; expected {describe(shapes, width)}, {unit}"
            + "; its last two axes look swapped" * is_swapped
        )
    if packed and array.dtype == bool:
        raise TypeError(f"{name} has dtype bool; expected bytes, since it is bit-packed")
    if is_sparse:
        if not packed and array.ndim == 2:
            return _pack_sparse(name, array)
        array = array.toarray()
    if not packed:
        return np.ascontiguousarray(_pack(name, array))
    require_values(name, array, 255)
    return np.ascontiguousarray(array, dtype=np.uint8)


def new_rows(shots: int, bits: int, layers: int = 0) -> Bits:
    width = (bits + 7) // 8
    return np.empty((shots, layers, width) if layers else (shots, width), np.uint8)


def present(rows: Bits, bits: int, packed: bool) -> Bits:
    return rows if packed else np.unpackbits(rows, axis=-1, count=bits, bitorder="little")


def side_by_side(parts: Sequence[Bits], widths: Sequence[int], packed: bool) -> Bits:
    """Presents the rows of each type of error as one."""
    if len(parts) == 1:
        return present(parts[0], widths[0], packed)
    bits = [present(rows, width, False) for rows, width in zip(parts, widths, strict=True)]
    joined = np.concatenate(bits, axis=-1)
    return np.packbits(joined, -1, "little") if packed else joined


def apart(name: str, rows: Bits, widths: Sequence[int]) -> list[Bits]:
    """The packed rows of each type of error, from packed rows that hold them side by side."""
    if len(widths) == 1:
        return [rows]
    *parts, padding = np.split(np.unpackbits(rows, -1, None, "little"), np.cumsum(widths), -1)
    if padding.any():
        raise ValueError(
            f"{name} has a one in the padding after its {sum(widths)} bits; expected the lowest "
            "bit of each byte first"
        )
    return [np.ascontiguousarray(np.packbits(part, -1, "little")) for part in parts]


def address(array: NDArray[Any] | None) -> int | None:
    """The caller keeps the array alive."""
    if array is None:
        return None
    try:
        return addressof(c_char.from_buffer(array.data))  # three times as quick, where it works
    except (TypeError, ValueError):  # the array is read-only, or empty
        return array.ctypes.data
