"""Errors that are listed one by one: Stim's detector error models, and check matrices."""

import os
import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from qseam import _library as c
from qseam._bits import address, matrix_from
from qseam._interrupt import interruptibly
from qseam._priors import chances_from


def _make(function: Callable[..., None], *arguments: object) -> c.Handle:
    return interruptibly(lambda: c.Handle(c.model_free, function, *arguments))


class Model:
    """A model of the library. Its recipe is the call that made it, which a pickle repeats."""

    def __init__(self, handle: c.Handle, recipe: tuple[Any, ...] | None) -> None:
        self._handle, self._recipe = handle, recipe
        self.errors, self.faults, self.detectors, self.observables = (
            int(c.model_count(handle.pointer, quantity)) for quantity in range(4)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        if self._recipe is None:
            raise TypeError("a model from a pipe cannot be pickled; give its text instead")
        return self._recipe

    def __repr__(self) -> str:
        return (
            f"<a model with {self.errors} errors, {self.detectors} detectors and "
            f"{self.observables} observables>"
        )


def _from_text(text: bytes) -> Model:
    return Model(_make(c.model_parse, text, len(text)), (_from_text, (text,)))


def _from_path(path: c.Text) -> Model:
    handle = _make(c.model_load, c.text(path))
    is_stored = os.path.isfile(path)
    return Model(handle, (_from_file_content, (Path(path).read_bytes(),)) if is_stored else None)


def _from_file_content(content: bytes) -> Model:
    """Goes through a temporary file, since only the file reader takes gzipped content."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "model.dem")).write_bytes(content)
        return _from_path(path)


def _names_a_file(text: str) -> bool:
    """Tells a path from a model's text, which has several words unless empty or a comment."""
    return "\n" not in text and (
        os.path.exists(text) or bool(re.fullmatch(r"[^\s#(]+|.*\.dem(\.gz)?", text))
    )


def from_detector_error_model(dem: Any) -> Model:
    if isinstance(dem, os.PathLike) or (isinstance(dem, str) and _names_a_file(dem)):
        return _from_path(dem)
    if hasattr(dem, "detector_error_model"):
        raise TypeError("dem is a circuit; give its detector_error_model()")
    if not isinstance(dem, str | bytes) and not hasattr(dem, "num_errors"):
        raise TypeError(
            f"dem is a {type(dem).__name__}; expected a stim.DetectorErrorModel, its text or a path"
        )
    return _from_text(dem if isinstance(dem, bytes) else str(dem).encode())


def _copy_of(ones: c.Matrix | None) -> Any:
    if ones is None:
        return None
    entries = np.ones(ones.count, np.uint8), ones.arrays
    return sparse.coo_array(entries, shape=(ones.rows, ones.columns))


def from_check_matrix(h: Any, priors: Any, observables: Any) -> Model:
    checks, flipped = (
        matrix_from("h", h, "errors"),
        matrix_from("observables", observables, "errors"),
    )
    if checks is None:
        raise TypeError("h is None; expected a numpy or scipy matrix")
    given = chances_from("priors", priors)
    if given.shape not in [(), (checks.columns,)]:
        raise ValueError(
            f"priors has shape {given.shape}; expected one number, or ({checks.columns},) with one "
            "for each column of h"
        )
    chances = np.full(checks.columns, given, np.float64)

    def make() -> c.Handle:
        return c.Handle(c.model_free, c.model_from_matrices, checks, address(chances), flipped)

    recipe = from_check_matrix, (_copy_of(checks), chances, _copy_of(flipped))
    return Model(interruptibly(make), recipe)
