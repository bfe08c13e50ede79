"""Carries a caller's arrays into the library's batches, and its results back out."""

import warnings
from ctypes import addressof
from enum import IntEnum
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from qseam import _library as c
from qseam._bits import Bits, Shapes, address, apart, new_rows, rows_from, side_by_side
from qseam._display import arrays_table
from qseam._priors import Floats


class Status(IntEnum):
    SOLVED = 0
    GAVE_UP = 1  # the decoder found no answer
    IMPOSSIBLE = 2  # no error has this syndrome


class _ResultTuple(NamedTuple):
    predictions: Bits  # the logicals that the correction flips
    corrections: Bits | None  # over the qubits, if they were asked for
    status: Bits  # a Status for each shot


class Result(_ResultTuple):
    """What a decoder found, with a row for each shot. It unpacks into the first three fields."""

    confidence: Floats | None = None  # larger when surer, if it was asked for
    weights: Floats | None = None  # of the corrections, likewise

    def _repr_html_(self) -> str:
        counts = {kind.name: np.count_nonzero(self.status == kind) for kind in Status}
        outcomes = ", ".join(f"{count:,} {name}" for name, count in counts.items() if count)
        arrays = {"predictions": self.predictions, "corrections": self.corrections}
        return arrays_table(f"{len(self.status):,} shots: {outcomes or 'none decoded'}", arrays)


def require_solved(status: Bits) -> None:
    if np.count_nonzero(status):
        impossible = np.flatnonzero(status == Status.IMPOSSIBLE)
        if impossible.size:
            raise ValueError(f"no error has the syndrome of shot {impossible[0]}")
        message = "the decoder gave up on some shots; `solve` says which"
        warnings.warn(message, RuntimeWarning, stacklevel=3)


class Sizes(NamedTuple):
    """The bits in a decoder's rows."""

    checks: tuple[int, ...]  # for each type of error that it decodes
    qubits: int
    logicals: int | None  # None makes the correction the prediction
    kept: int | None = None  # of a circuit: the one type that has outputs

    @property
    def predicted(self) -> list[int]:
        return list(range(len(self.checks))) if self.kept is None else [self.kept]


def _rows_by_type(name: str, values: Any, sizes: Sizes, packed: bool, shapes: Shapes) -> list[Bits]:
    if len(sizes.checks) == 1 or not isinstance(values, tuple) or len(values) != 2:
        return apart(name, rows_from(name, values, sum(sizes.checks), packed, shapes), sizes.checks)
    x, z = (rows_from(f"{name}[{i}]", values[i], sizes.checks[i], packed, shapes) for i in (0, 1))
    if x.shape[:-1] != z.shape[:-1]:
        raise ValueError(
            f"the pair {name} has {x.shape[:-1]} rows for X errors but {z.shape[:-1]} for Z errors"
        )
    return [x, z]


class Batches:
    """The library's batch for each type of error, with the arrays that they point at.

    `shapes` has the axes that the caller's rows may have: first without "layers", and then perhaps
    with it. Without "shots" there is one shot.
    """

    def __init__(
        self,
        sizes: Sizes,
        shapes: Shapes,
        packed: bool,
        *,
        measurements: Any,
        erasures: Any,
        **syndromes: Any,
    ) -> None:
        """`syndromes` is one keyword, named as the public method names it, for error messages."""
        ((name, values),) = syndromes.items()
        if (values is None) == (measurements is None):
            raise TypeError(f"give either {name} or measurements")
        field = "syndromes"
        if values is None:
            name, field, values = "measurements", "measurements", measurements
        rows = _rows_by_type(name, values, sizes, packed, shapes)
        leading = rows[0].shape[:-1]
        axes = shapes[len(leading) - len(shapes[0])]
        self.sizes, self.shots = sizes, leading[0] if "shots" in axes else 1
        self.layers = leading[-1] if "layers" in axes else None
        if self.layers == 0:
            raise ValueError(f"{name} has no layers; expected at least one")
        erased = None
        if erasures is not None:
            erased = rows_from("erasures", erasures, sizes.qubits, packed, [axes])
            if erased.shape[:-1] != leading:
                found, expected = (" × ".join(map(str, a.shape[:-1])) for a in (erased, rows[0]))
                raise ValueError(
                    f"there are {expected} rows of {name} but {found} rows of erasures"
                )
        self._batches = [c.Batch() for _ in rows]
        for batch in self._batches:
            batch.shots, batch.layers = self.shots, self.layers or 0
        self.first = self._batches[0]
        if len(rows) == 2:
            self.first.z_errors = addressof(self._batches[1])
        self._arrays: dict[str, list[Any]] = {}
        # An interrupted call outlives its caller, so the batch itself keeps all that it points at.
        self.first.kept = self._arrays, self._batches[1:]
        self._attach(field, rows)
        if erased is not None:
            self._attach("erasures", [erased] * len(rows))

    def _attach(self, field: str, arrays: list[Any]) -> None:
        self._arrays[field] = arrays
        setattr(self.first, field, address(arrays[0]))
        if len(arrays) == 2:
            setattr(self._batches[1], field, address(arrays[1]))

    def add_priors(self, priors: list[Floats] | None) -> None:
        self.has_priors = priors is not None
        if priors is not None:
            self._attach("priors", priors)
            for batch, rows in zip(self._batches, priors, strict=True):
                batch.prior_rows = len(rows)

    def add_outputs(
        self, corrections: bool = False, confidence: bool = False, weights: bool = False
    ) -> None:
        shots, (types, qubits, logicals, _) = self.shots, self.sizes
        self._has_corrections = corrections
        self._attach("status", [np.empty(shots, np.uint8) for _ in types])
        if logicals is not None:
            self._attach("logicals", [new_rows(shots, logicals) for _ in types])
        if corrections or logicals is None:
            self._attach("flips", [new_rows(shots, qubits) for _ in types])
        for field, is_wanted in ("confidence", confidence), ("weights", weights):
            if is_wanted:
                self._attach(field, [np.empty(shots, np.float32) for _ in types])

    def result(self, packed: bool) -> Result:
        """A shot with both types of error has the worse status and confidence of the two, and
        the sum of their weights."""
        qubits, logicals, types = self.sizes.qubits, self.sizes.logicals, self.sizes.predicted
        kept = {name: [rows[i] for i in types] for name, rows in self._arrays.items()}
        flips = None
        if "flips" in kept:
            flips = side_by_side(kept["flips"], [qubits] * len(types), packed)
        if logicals is None:
            assert flips is not None
            predictions = flips.copy() if self._has_corrections else flips
        else:
            predictions = side_by_side(kept["logicals"], [logicals] * len(types), packed)
        status = reduce(np.maximum, kept["status"])
        result = Result(predictions, flips if self._has_corrections else None, status)
        if "confidence" in kept:
            result.confidence = reduce(np.minimum, kept["confidence"])
        if "weights" in kept:
            result.weights = reduce(np.add, kept["weights"])
        return result
