"""The C library of qseam/qseam.h, through ctypes, which releases the GIL for each call."""

import ctypes
import operator
import os
import sys
import threading
import weakref
from collections.abc import Callable
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_int64, c_size_t, c_uint64, c_void_p
from pathlib import Path
from typing import Any, Literal

Errors = Literal["x", "z"]
Types = Literal["x", "z", "xz"]  # of error
Channel = Literal["x", "z", "xz", "depolarizing"]
Text = str | os.PathLike[str]

# The HDF5 underneath is not thread-safe.
file_lock = threading.Lock()
# A child would otherwise inherit a lock that nobody is left to release.
os.register_at_fork(
    before=file_lock.acquire, after_in_parent=file_lock.release, after_in_child=file_lock.release
)


def _fields(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class _Sized(ctypes.Structure):
    """A struct that starts with its size. A subclass's fields come after that."""

    _fields_ = _fields(c_size_t, "size")

    def __init__(self, **fields: object) -> None:
        super().__init__(ctypes.sizeof(self), **fields)


class Source(_Sized):
    _fields_ = _fields(c_char_p, "scaffold hx hz lx lz alist")


class Matrix(_Sized):
    _fields_ = _fields(c_uint64, "rows columns count") + _fields(c_void_p, "row column")


class Batch(_Sized):
    _fields_ = (
        _fields(c_uint64, "shots")
        + _fields(c_void_p, "syndromes logicals flips erasures status stop")
        + _fields(c_uint64, "layers")
        + _fields(c_void_p, "measurements priors")
        + _fields(c_uint64, "prior_rows")
        + _fields(c_void_p, "confidence z_errors weights")
    )


class Noise(_Sized):
    _fields_ = (
        _fields(c_char_p, "channel")
        + _fields(c_double, "p erasure")
        + _fields(c_uint64, "seed cycles")
        + _fields(c_double, "q")
        + _fields(c_char_p, "circuit")
    )


Progress = ctypes.CFUNCTYPE(c_bool, c_void_p, c_uint64, c_uint64)
Notice = ctypes.CFUNCTYPE(None, c_void_p, c_char_p)


class Method(_Sized):
    _fields_ = (
        _fields(c_char_p, "decoder patch outer")
        + _fields(c_double, "p")
        + _fields(c_uint64, "rounds threads")
        + _fields(c_char_p, "isa noise")
        + _fields(c_double, "q")
        + _fields(c_uint64, "tries")
        + _fields(c_int64, "window buffer")
        + _fields(c_char_p, "effort options")
        + _fields(Notice, "notice")
        + _fields(c_void_p, "context")
    )


class Option(ctypes.Structure):
    _fields_ = _fields(c_char_p, "name help fallback") + _fields(c_uint64, "decoders")


class Job(_Sized):
    _fields_ = (
        _fields(c_uint64, "ranks_per_shot batch")
        + _fields(c_bool, "flips verify resume")
        + _fields(c_double, "checkpoint_seconds")
        + _fields(c_char_p, "x_syndromes z_syndromes erasures layout")
        + _fields(c_void_p, "context")
        + _fields(Progress, "progress")
        + _fields(Notice, "notice")
        + _fields(c_uint64, "force confidence")
        + _fields(Progress, "layer_progress")
        + _fields(c_uint64, "weights")
        + _fields(c_double, "seconds_before")
        + _fields(c_uint64, "list_failures")
    )


def packaged_file(name: str) -> Path:
    """An editable install spreads the package over two folders."""
    for folder in sys.modules["qseam"].__path__:
        if (path := Path(folder, name)).exists():
            return path.absolute()
    raise ImportError(f"this copy of qseam has no compiled {name}; install it with pip")


_library = ctypes.CDLL(str(packaged_file("libqseam.so")))
Error = ctypes.c_char * 1024
_BAD_INPUT = 2


def _plain(name: str, result: Any, *arguments: Any) -> Callable[..., Any]:
    function = _library[f"qseam_{name}"]
    function.restype, function.argtypes = result, arguments
    return function


def failure(status: int, error: "ctypes.Array[ctypes.c_char]") -> Exception:
    kind = ValueError if status == _BAD_INPUT else RuntimeError
    return kind(error.value.decode(errors="replace"))


def _checked(name: str, *arguments: Any) -> Callable[..., None]:
    """Binds a function that ends with a qseam_error, and makes its failures exceptions."""
    function = _plain(name, c_int, *arguments, c_char_p)

    def call(*values: object) -> None:
        error = Error()
        if status := function(*values, error):
            raise failure(status, error)

    return call


_out = POINTER(c_void_p)
code_build = _checked("code_build_as", POINTER(Source), c_char_p, c_int64, _out)
code_from_matrices = _checked(
    "code_from_matrices_as", *4 * [POINTER(Matrix)], c_char_p, c_int64, _out
)
code_load = _checked("code_load", c_char_p, _out)
code_save = _checked("code_save", c_void_p, c_char_p)
code_geometry = _plain("code_geometry", c_char_p, c_void_p)
code_count = _plain("code_count", c_uint64, c_void_p, c_int)
code_matrix = _checked("code_matrix", c_void_p, c_char_p, POINTER(Matrix))
code_distance_bound = _checked(
    "code_distance_bound", c_void_p, c_int, c_uint64, c_uint64, POINTER(c_uint64), _out
)
noise_circuit = _checked("noise_circuit", c_void_p, POINTER(Noise), _out)
code_free = _plain("code_free", None, c_void_p)
model_load = _checked("model_load", c_char_p, _out)
model_parse = _checked("model_parse", c_char_p, c_size_t, _out)
model_from_matrices = _checked(
    "model_from_matrices", POINTER(Matrix), c_void_p, POINTER(Matrix), _out
)
model_count = _plain("model_count", c_uint64, c_void_p, c_int)
model_free = _plain("model_free", None, c_void_p)
sample = _checked("sample", c_void_p, POINTER(Noise), c_int, c_uint64, POINTER(Batch))
model_sample = _checked("model_sample", c_void_p, c_uint64, c_uint64, POINTER(Batch))
model_sample_file = _checked(
    "model_sample_file", c_void_p, c_uint64, c_uint64, c_char_p, POINTER(Job), c_void_p
)
option_at = _plain("option_at", Option, c_size_t)
decoder_new = _checked("decoder_new", c_void_p, c_int, POINTER(Method), c_void_p, _out)
model_decoder_new = _checked("model_decoder_new", c_void_p, POINTER(Method), c_void_p, _out)
decode = _checked("decode", c_void_p, POINTER(Batch))
# Bound without argument types, since ctypes takes as long to check them as a small shot takes.
decode_unpacked = _library["qseam_decode_unpacked"]
decoder_free = _plain("decoder_free", None, c_void_p)
stream_new = _checked("stream_new", c_void_p, _out)
stream_push = _checked("stream_push", c_void_p, POINTER(Batch))
stream_finish = _checked("stream_finish", c_void_p, POINTER(Batch))
stream_layers = _plain("stream_layers", c_uint64, c_void_p)
stream_committed = _checked("stream_committed", c_void_p, c_void_p, c_void_p)
stream_free = _plain("stream_free", None, c_void_p)
sample_file = _checked(
    "sample_file", c_void_p, POINTER(Noise), c_uint64, c_char_p, POINTER(Job), c_void_p
)
_file_arguments = c_void_p, POINTER(Method), c_char_p, c_char_p, POINTER(Job), c_void_p, _out
decode_file = _checked("decode_file", *_file_arguments)
model_decode_file = _checked("model_decode_file", *_file_arguments)
team_from_handle = _checked("team_from_handle", c_int64, _out)
team_free = _plain("team_free", None, c_void_p)

# libc's free, for the strings and arrays that the library leaves to its caller.
free = ctypes.CDLL(None).free
free.restype, free.argtypes = None, [c_void_p]


def study(name: str) -> Callable[..., None]:
    """qseam_simulate, or another function of its form."""
    return _checked(name, POINTER(c_char_p), POINTER(Job), c_void_p, _out)


def version() -> str:
    return str(_plain("version", c_char_p)().decode())


class Handle:
    """Owns what `make` makes, and frees it once nothing refers to the handle."""

    def __init__(
        self, free: Callable[[c_void_p], None], make: Callable[..., None], *arguments: object
    ) -> None:
        self.pointer = c_void_p()
        make(*arguments, self.pointer)
        finalizer = weakref.finalize(self, free, self.pointer)
        finalizer.atexit = False  # a daemon thread may still be using it


def text(value: Text | None) -> bytes | None:
    encoded = None if value is None else os.fsencode(value)
    if encoded and b"\0" in encoded:
        raise ValueError(f"{value!r} holds a null character")
    return encoded


def whole(name: str, value: int, bits: int = 63) -> int:
    """Refuses what ctypes would silently wrap."""
    if not 0 <= operator.index(value) < 1 << bits:
        raise ValueError(f"{name} is {value}; it must be from 0 to 2**{bits} - 1")
    return operator.index(value)


def error_type(errors: Errors) -> int:
    if errors not in ("x", "z"):
        raise ValueError(f"errors is {errors!r}; expected 'x' or 'z'")
    return "xz".index(errors)


def types_in(errors: Types) -> tuple[Errors, ...]:
    if errors not in ("x", "z", "xz"):
        raise ValueError(f"errors is {errors!r}; expected 'x' or 'z', or 'xz' for both")
    return ("x", "z") if errors == "xz" else (errors,)


def chance(name: str, value: float | None) -> float:
    """The library reads any negative number as "not given"."""
    if value is not None and value < 0:
        raise ValueError(f"{name} is {value}; it must be from 0 to 1")
    return -1 if value is None else value
