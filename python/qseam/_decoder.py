"""Decoding, with the conventions of PyMatching."""

import threading
import warnings
from ctypes import c_void_p
from enum import IntEnum
from typing import Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from qseam import _library as c
from qseam._bits import Bits, address, new_rows, present, row_from, rows_from
from qseam._code import Code


class Status(IntEnum):
    SOLVED = 0
    GAVE_UP = 1  # the scaffold's decoder found no answer
    IMPOSSIBLE = 2  # no error has this syndrome


class Result(NamedTuple):
    """What a decoder found, with a row for each shot."""

    predictions: Bits  # the logicals that the correction flips
    corrections: Bits | None  # over the qubits, if they were asked for
    status: Bits  # a Status for each shot


class Communicator(Protocol):
    """Such as mpi4py's."""

    def py2f(self) -> int: ...


class _Answer:
    """Room for what the library says of some shots, and the batch that points at it."""

    def __init__(self, syndromes: Bits, logicals: int) -> None:
        self.syndromes = syndromes
        self.predictions = new_rows(len(syndromes), logicals)
        self.status = np.empty(len(syndromes), np.uint8)
        self.batch = c.Batch(
            shots=len(syndromes),
            syndromes=address(syndromes),
            logicals=address(self.predictions),
            status=address(self.status),
        )


def _require_solved(status: Bits) -> None:
    if np.count_nonzero(status):
        impossible = np.flatnonzero(status == Status.IMPOSSIBLE)
        if impossible.size:
            raise ValueError(f"no error has the syndrome of shot {impossible[0]}")
        message = "the outer decoder gave up on some shots; Decoder.solve says which"
        warnings.warn(message, RuntimeWarning, stacklevel=3)


class Decoder:
    """Decodes one type of error on a code. Threads that share it take turns."""

    def __init__(
        self,
        code: Code,
        errors: c.Errors = "x",
        *,
        decoder: Literal["staged", "belief"] = "staged",
        p: float | None = None,
        patch: Literal["union-find", "min-weight"] = "union-find",
        outer: Literal["bposd", "flip", "tanner"] = "bposd",
        rounds: int = 10,
        threads: int = 1,
        comm: Communicator | None = None,
    ) -> None:
        """The options are those of `qseam decode`; p is the rate of this type of error.

        With `comm`, its ranks split every shot. All of them must then make each call, `close`
        included, with the same arguments, and all get the whole answer.
        """
        if not isinstance(code, Code):
            raise TypeError(f"code is a {type(code).__name__}; expected a qseam.Code")
        if p is not None and p < 0:
            raise ValueError(f"p is {p}; it must be from 0 to 1")
        method = c.Method(
            decoder=c.text(decoder),
            patch=c.text(patch),
            outer=c.text(outer),
            p=-1 if p is None else p,
            rounds=c.whole("rounds", rounds),
            threads=c.whole("threads", threads),
        )
        self._code = code  # the C decoder points into it
        self._sizes = code._checks_seeing(errors), code.qubits, code.logical_qubits
        self._lock = threading.Lock()
        # Freeing a team is collective, so it cannot be left to garbage collection.
        self._team = c_void_p()
        if comm is not None:
            c.team_from_handle(comm.py2f(), self._team)
        try:
            arguments = code._handle.pointer, c.error_type(errors), method, self._team
            self._handle = c.Handle(c.decoder_free, c.decoder_new, *arguments)
        except (ValueError, RuntimeError):
            c.team_free(self._team)
            raise
        # Setting up a batch costs more than decoding a small shot, so `decode` keeps one.
        self._single = _Answer(new_rows(1, self._sizes[0]), code.logical_qubits)

    def close(self) -> None:
        """Frees the decoder's memory, and its copy of the communicator."""
        with self._lock:
            self._handle.close()
            c.team_free(self._team)
            self._team.value = None

    def __enter__(self) -> "Decoder":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def decode(self, syndrome: ArrayLike, *, erasures: ArrayLike | None = None) -> Bits:
        """Predicts which logicals one shot flips, as `decode_batch` does for many."""
        checks, qubits, logicals = self._sizes
        row = row_from("syndrome", syndrome, checks)
        erased = None if erasures is None else row_from("erasures", erasures, qubits)
        with self._lock:
            answer = self._single
            answer.syndromes[0] = row
            answer.batch.erasures = address(erased)
            self._run(answer.batch)
            prediction, status = (
                present(answer.predictions[0], logicals, False),
                answer.status.copy(),
            )
        _require_solved(status)
        return prediction

    def decode_batch(
        self,
        shots: ArrayLike,
        *,
        erasures: ArrayLike | None = None,
        bit_packed_shots: bool = False,
        bit_packed_predictions: bool = False,
    ) -> Bits:
        """Predicts which logicals each shot flips, from a row of syndrome bits for each.

        Raises ValueError if no error has some syndrome, and warns if the outer decoder gives up.
        """
        result = self.solve(
            shots,
            erasures=erasures,
            bit_packed_shots=bit_packed_shots,
            bit_packed_predictions=bit_packed_predictions,
        )
        _require_solved(result.status)
        return result.predictions

    def solve(
        self,
        shots: ArrayLike,
        *,
        erasures: ArrayLike | None = None,
        corrections: bool = False,
        bit_packed_shots: bool = False,
        bit_packed_predictions: bool = False,
    ) -> Result:
        """Like `decode_batch`, but gives each shot's status, and its correction if asked.

        Erasures are packed as the shots are, and corrections as the predictions are.
        """
        checks, qubits, logicals = self._sizes
        syndromes = rows_from("shots", shots, checks, bit_packed_shots)
        count, erased = len(syndromes), None
        if erasures is not None:
            erased = rows_from("erasures", erasures, qubits, bit_packed_shots)
            if len(erased) != count:
                raise ValueError(f"there are {count} shots but {len(erased)} rows of erasures")
        answer = _Answer(syndromes, logicals)
        flips = new_rows(count, qubits) if corrections else None
        answer.batch.flips, answer.batch.erasures = address(flips), address(erased)
        with self._lock:
            self._run(answer.batch)
        return Result(
            present(answer.predictions, logicals, bit_packed_predictions),
            None if flips is None else present(flips, qubits, bit_packed_predictions),
            answer.status,
        )

    def _run(self, batch: c.Batch) -> None:
        if not self._handle.pointer:
            raise ValueError("the decoder is closed")
        c.decode(self._handle.pointer, batch)
