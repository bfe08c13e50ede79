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
from qseam._priors import chances_of_columns


def _make(function: Callable[..., None], *arguments: object) -> c.Handle:
    return interruptibly(lambda: c.Handle(c.model_free, function, *arguments))


class Model:
    """A model of the library. Its recipe is the call that made it, which a pickle repeats."""

    weight_unit = 1.0  # the caller's weight of an error whose ln((1 - p) / p) is 1

    def __init__(self, handle: c.Handle, recipe: tuple[Any, ...] | None) -> None:
        self._handle, self._recipe = handle, recipe
        self.errors, self.faults, self.detectors, self.observables = (
            int(c.model_count(handle.pointer, quantity)) for quantity in range(4)
        )
        self.detectors_a_layer = int(c.model_count(handle.pointer, 5))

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
    """Tells a path from a text of one line, which is empty, or has a comment or an instruction."""
    if "\n" in text or os.path.exists(text):
        return "\n" not in text
    starts_as_text = r"\s*(#|$|(error|detector|logical_observable|shift_detectors|repeat)[\s(\[])"
    if "#" in text or re.match(starts_as_text, text, re.IGNORECASE):
        return False
    return bool(re.fullmatch(r"[^\s(]+|.*\.(stim|dem(\.gz)?)", text))


def from_detector_error_model(dem: Any) -> Model:
    if isinstance(dem, os.PathLike) or (isinstance(dem, str) and _names_a_file(dem)):
        return _from_path(dem)
    if hasattr(dem, "detector_error_model"):
        raise TypeError(
            "dem is a circuit; give its detector_error_model(), or use from_stim_circuit"
        )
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


def from_stim_circuit(circuit: Any) -> Model:
    """Takes a stim.Circuit, its text, or the path of its file."""
    if isinstance(circuit, str | os.PathLike):
        try:
            import stim
        except ModuleNotFoundError as error:
            raise ImportError("reading a circuit needs Stim: pip install stim") from error
        is_path = not isinstance(circuit, str) or _names_a_file(circuit)
        circuit = stim.Circuit(Path(circuit).read_text() if is_path else circuit)
    if not hasattr(circuit, "detector_error_model"):
        raise TypeError(
            f"circuit is a {type(circuit).__name__}; expected a stim.Circuit, its text or a path"
        )
    return from_detector_error_model(circuit.detector_error_model(approximate_disjoint_errors=True))


def from_check_matrix(h: Any, priors: Any, observables: Any, **in_place_of_priors: Any) -> Model:
    checks, flipped = (
        matrix_from("h", h, "errors"),
        matrix_from("observables", observables, "errors"),
    )
    if checks is None:
        raise TypeError("h is None; expected a numpy or scipy matrix")
    chances, unit = chances_of_columns(checks.columns, priors=priors, **in_place_of_priors)

    def make() -> c.Handle:
        return c.Handle(c.model_free, c.model_from_matrices, checks, address(chances), flipped)

    arguments = _copy_of(checks), chances, _copy_of(flipped)
    model = Model(interruptibly(make), (from_check_matrix, arguments, {"weight_unit": unit}))
    model.weight_unit = unit
    return model
