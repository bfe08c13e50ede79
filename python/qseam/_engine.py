"""One decoder of the library: how it is made, called and freed."""

import math
import threading
from collections.abc import Callable
from ctypes import c_void_p, create_string_buffer, string_at
from typing import Any

import numpy as np

from qseam import _library as c
from qseam._batches import Sizes, require_solved
from qseam._bits import Bits
from qseam._code import Code
from qseam._files import run_job
from qseam._interrupt import LONG_WORK, interruptibly, run_batch
from qseam._models import Model
from qseam._options import method_of, warn_if_undecided, warn_of
from qseam._team import Communicator, Team

# A model's error takes about this many times as long to decode as a code's qubit.
_ERROR_WORK = 8
_GATE_WORK = 200  # for all the gates of a qubit
_HIGH_EFFORT_WORK = 20


def _work_of_a_layer(subject: Code | Model, options: dict[str, Any]) -> float:
    """In the units of LONG_WORK."""
    if options.get("patch") == "min-weight":
        return LONG_WORK
    size = subject.qubits if isinstance(subject, Code) else _ERROR_WORK * subject.errors
    size *= _GATE_WORK if "circuit" in options else 1
    tries = float(options.get("tries", 1)) * (
        _HIGH_EFFORT_WORK if options.get("effort") == "high" else 1
    )
    return max(1, size * tries * max(1, float(options.get("rounds", 0)) / 10))


class Engine:
    """Holds all of a Decoder that a pickle leaves out. A lock allows one call at a time."""

    def __init__(
        self,
        subject: Code | Model,
        errors: c.Types,
        sizes: Sizes,
        options: dict[str, Any],
        comm: Communicator | None,
    ) -> None:
        """The options are those that were given."""
        self.subject, self.sizes = subject, sizes  # the library's decoder points into the subject
        self.method = method_of(options)
        self._notices = notices = list[bytes]()
        said: tuple[bytes, ...] = ()

        def notice(_: object, message: bytes) -> None:
            if not message.startswith(said):
                notices.append(message)

        self.method.notice = c.Notice(notice)
        self.lock = threading.Lock()
        self.team = team = None if comm is None else Team(comm)

        def make() -> c.Handle:
            pointer, rest = subject._handle.pointer, (self.method, team and team.pointer)
            if isinstance(subject, Model):
                return c.Handle(c.decoder_free, c.model_decoder_new, pointer, *rest)
            kind = ("x", "z", "xz").index(errors)
            return c.Handle(c.decoder_free, c.decoder_new, pointer, kind, *rest)

        try:
            self.handle: c.Handle | None = make() if team else interruptibly(make)
        except (ValueError, RuntimeError):
            if team:
                team.close()
            raise
        warn_of(notices, stacklevel=3)
        said = warn_if_undecided(options)
        work = _work_of_a_layer(subject, options) * len(sizes.checks)
        # A call that decodes this many layers, over all its shots, must let Ctrl-C through.
        self.many_layers = math.inf if team and team.has_others else LONG_WORK / work

        # Making these buffers costs more than decoding a small shot, so `decode_small` reuses them.
        is_small = (
            self.many_layers > 1 and sizes.logicals is not None and not team and sizes.kept is None
        )
        self.small_shape = (sum(sizes.checks),) if is_small else None
        logicals = (sizes.logicals or 0) * len(sizes.checks)
        self._logicals, self._status = create_string_buffer(logicals), create_string_buffer(1)
        self._prediction: Bits = np.frombuffer(memoryview(self._logicals), np.uint8)
        self._error = c.Error()

    def close(self) -> None:
        self.handle = None  # a call that is still running keeps it until its end
        if self.team:
            with self.lock:
                self.team.close()

    def open_handle(self) -> c.Handle:
        if not (handle := self.handle):
            raise ValueError("the decoder is closed")
        return handle

    def decode_small(self, syndrome: bytes, erasures: bytes | None) -> Bits:
        """Decodes one small shot, whose syndrome and erasures have a byte for each bit."""
        with self.lock:
            handle = self.handle or self.open_handle()
            if failed := c.decode_unpacked(
                handle.pointer, syndrome, erasures, self._logicals, self._status, self._error
            ):
                raise c.failure(failed, self._error)
            prediction, status = self._prediction.copy(), self._status.value
        if self._notices:
            warn_of(self._notices, stacklevel=3)
        if status:
            require_solved(np.frombuffer(status, np.uint8))
        return prediction

    def run(self, function: Callable[[c_void_p], None], batch: c.Batch, layers: int) -> None:
        """Calls a function with the library's decoder, to decode about that many layers in all."""

        def call() -> None:
            with self.lock:
                handle = self.open_handle()
                function(handle.pointer)

        if layers < self.many_layers:
            call()
        else:
            run_batch(call, batch)
        warn_of(self._notices, stacklevel=4)

    def decode_file(self, shots_path: c.Text, result_path: c.Text, job: c.Job) -> str:
        """Returns the report's text."""
        function = c.decode_file if isinstance(self.subject, Code) else c.model_decode_file
        arguments = self.method, c.text(shots_path), c.text(result_path), job

        def call() -> str:
            with self.lock:
                self.open_handle()
                ranks = self.team and self.team.pointer
                report = c.Handle(c.free, function, self.subject._handle.pointer, *arguments, ranks)
            return string_at(report.pointer).decode()

        return run_job(call, job, self.team)
