"""Decoding, with the conventions of PyMatching."""

import math
import threading
import warnings
from ctypes import byref
from enum import IntEnum
from typing import Any, Literal, NamedTuple

import numpy as np

from qseam import _library as c
from qseam._bits import Bits, BitsLike, address, new_rows, present, row_from, rows_from
from qseam._code import Code
from qseam._display import arrays_table
from qseam._interrupt import LONG_WORK, interruptibly, run_batch
from qseam._team import Communicator, Team


class Status(IntEnum):
    SOLVED = 0
    GAVE_UP = 1  # the scaffold's decoder found no answer
    IMPOSSIBLE = 2  # no error has this syndrome


class Result(NamedTuple):
    """What a decoder found, with a row for each shot."""

    predictions: Bits  # the logicals that the correction flips
    corrections: Bits | None  # over the qubits, if they were asked for
    status: Bits  # a Status for each shot

    def _repr_html_(self) -> str:
        counts = {kind.name: np.count_nonzero(self.status == kind) for kind in Status}
        outcomes = ", ".join(f"{count:,} {name}" for name, count in counts.items() if count)
        arrays = {"predictions": self.predictions, "corrections": self.corrections}
        return arrays_table(f"{len(self.status):,} shots: {outcomes or 'none decoded'}", arrays)


def _batch_for(syndromes: Bits, erasures: Bits | None, result: Result) -> c.Batch:
    batch = c.Batch(
        shots=len(syndromes),
        syndromes=address(syndromes),
        erasures=address(erasures),
        logicals=address(result.predictions),
        flips=address(result.corrections),
        status=address(result.status),
    )
    batch.arrays = syndromes, erasures, result  # so that they live as long as the pointers to them
    return batch


class _OneShot:
    """Setting up a call costs more than decoding a small shot, so `decode` keeps all of this."""

    def __init__(self, checks: int, logicals: int) -> None:
        syndromes = new_rows(1, checks)
        result = Result(new_rows(1, logicals), None, np.empty(1, np.uint8))
        self.batch = _batch_for(syndromes, None, result)
        self.pointer, self.error = byref(self.batch), c.Error()
        self.syndrome, self.status = syndromes[0].data, result.status.data
        self.prediction = result.predictions[0]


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
        self._code = code  # the C decoder points into it
        self._errors = errors
        self._options: dict[str, Any] = {
            "decoder": decoder,
            "patch": patch,
            "outer": outer,
            "p": -1 if p is None else p,
            "rounds": c.whole("rounds", rounds),
            "threads": c.whole("threads", threads),
        }
        self._open(comm)

    def _open(self, comm: Communicator | None) -> None:
        """Makes all that a pickle leaves out."""
        code, errors, options = self._code, self._errors, self._options
        names = {name: c.text(options[name]) for name in ("decoder", "patch", "outer")}
        method = c.Method(**options | names)
        self._sizes = code._checks_seeing(errors), code.qubits, code.logical_qubits
        self._lock = threading.Lock()
        self._team = team = None if comm is None else Team(comm)
        # MPI may allow calls from this thread alone, so the ranks of a team never use another.
        is_split = comm is not None and getattr(comm, "size", None) != 1
        work = LONG_WORK if options["patch"] == "min-weight" else max(code.qubits, 1)
        self._many_shots = math.inf if is_split else LONG_WORK / work

        def make() -> c.Handle:
            arguments = code._handle.pointer, c.error_type(errors), method, team and team.pointer
            return c.Handle(c.decoder_free, c.decoder_new, *arguments)

        try:
            self._handle: c.Handle | None = make() if team else interruptibly(make)
        except (ValueError, RuntimeError):
            if team:
                team.close()
            raise
        self._single = _OneShot(self._sizes[0], code.logical_qubits)

    def __getstate__(self) -> dict[str, Any]:
        if self._team:
            raise TypeError("a decoder with `comm` cannot be pickled or copied, but its code can")
        if not self._handle:
            raise ValueError("the decoder is closed")
        remade = "_sizes", "_lock", "_single", "_team", "_many_shots", "_handle"
        return {name: value for name, value in vars(self).items() if name not in remade}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._open(None)

    def close(self) -> None:
        """Frees the decoder's memory, and its copy of the communicator."""
        self._handle = None  # a call that is still running keeps it until its end
        if self._team:
            with self._lock:
                self._team.close()

    def __enter__(self) -> "Decoder":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def decode(self, syndrome: BitsLike, *, erasures: BitsLike | None = None) -> Bits:
        """Predicts which logicals one shot flips, as `decode_batch` does for many."""
        checks, qubits, logicals = self._sizes
        row = row_from("syndrome", syndrome, checks)
        erased = None if erasures is None else row_from("erasures", erasures, qubits)
        if self._many_shots <= 1:
            result = self._solve(row[None], None if erased is None else erased[None], False)
            _require_solved(result.status)
            return present(result.predictions[0], logicals, False)
        single = self._single
        with self._lock:
            if not (handle := self._handle):
                raise ValueError("the decoder is closed")
            single.syndrome[:] = row.data
            single.batch.erasures = None if erased is None else address(erased)
            if failed := c.decode_unchecked(handle.pointer, single.pointer, single.error):
                raise c.failure(failed, single.error)
            prediction = np.unpackbits(single.prediction, None, logicals, "little")
            status = single.status[0]
        if status:
            _require_solved(np.array([status], np.uint8))
        return prediction

    def decode_batch(
        self,
        shots: BitsLike,
        *,
        erasures: BitsLike | None = None,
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
        shots: BitsLike,
        *,
        erasures: BitsLike | None = None,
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
        predictions, flips, status = self._solve(syndromes, erased, corrections)
        return Result(
            present(predictions, logicals, bit_packed_predictions),
            None if flips is None else present(flips, qubits, bit_packed_predictions),
            status,
        )

    def _solve(self, syndromes: Bits, erasures: Bits | None, corrections: bool) -> Result:
        """Takes and gives packed rows."""
        count, (_, qubits, logicals) = len(syndromes), self._sizes
        flips = new_rows(count, qubits) if corrections else None
        result = Result(new_rows(count, logicals), flips, np.empty(count, np.uint8))
        batch = _batch_for(syndromes, erasures, result)

        def call() -> None:
            with self._lock:
                if not (handle := self._handle):
                    raise ValueError("the decoder is closed")
                c.decode(handle.pointer, batch)

        if count < self._many_shots:
            call()
        else:
            run_batch(call, batch)
        return result
