"""Shots whose layers arrive a few at a time."""

from collections.abc import Callable
from ctypes import c_void_p
from typing import Any

from qseam import _library as c
from qseam._batches import Batches, Result, require_solved
from qseam._bits import Bits, BitsLike, Shapes
from qseam._engine import Engine
from qseam._priors import Floats


class Stream:
    """Decodes layers as they arrive, in memory that does not grow with their number.

    `Decoder.stream` makes one. Its results are those of decoding the whole shots. After `finish` or
    `solve` it is ready for new shots, and after Ctrl-C it has dropped the ones that it had.
    """

    def __init__(
        self,
        engine: Engine,
        windows: tuple[int, int],
        shots: int | None,
        priors: list[Floats] | None,
        packed: tuple[bool, bool],
    ) -> None:
        self._engine, self._windows, self._shots, self._priors = engine, windows, shots, priors
        self._takes_packed, self._gives_packed = packed
        self._shapes: Shapes = [(), ("layers",)]
        if shots is not None:
            self._shapes = [("shots",), ("shots", "layers")]
        self._handle: c.Handle | None = None  # made for the first layer
        self._layers, self._is_closed = 0, False

    @property
    def layers(self) -> int:
        """How many layers the current shots have so far."""
        return self._layers

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("a stream cannot be pickled or copied, but its decoder can")

    def close(self) -> None:
        """Frees the stream's memory."""
        self._handle, self._layers, self._is_closed = None, 0, True

    def __enter__(self) -> "Stream":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _read(self, **arrays: Any) -> Batches:
        if self._is_closed:
            raise ValueError("the stream is closed")
        batches = Batches(self._engine.sizes, self._shapes, self._takes_packed, **arrays)
        if batches.shots != (self._shots or 1):
            raise ValueError(f"the stream has {self._shots} shots, but these are {batches.shots}")
        batches.add_priors(None if self._layers else self._priors)
        return batches

    def _layers_to_decode(self, new: int, is_last: bool) -> int:
        """About how many of a shot's layers the next call works on."""
        window, buffer = self._windows
        before, after = (max(0, self._layers + more - buffer) // window for more in (0, new))
        in_view = min(self._layers + new, window + buffer)
        return new + in_view * (after - before + (is_last or not self._handle))

    def _feed(self, function: Callable[..., None], batches: Batches) -> None:
        work = self._layers_to_decode(batches.layers or 1, function is c.stream_finish)
        # The call may outlive an interrupted caller, so it must not write to this object.
        handles = [self._handle] if self._handle else []

        def call(decoder: c_void_p) -> None:
            if not handles:
                handles.append(c.Handle(c.stream_free, c.stream_new, decoder))
            function(handles[0].pointer, batches.first)

        try:
            self._engine.run(call, batches.first, batches.shots * work)
        except ValueError:
            raise  # refused input leaves the stream as it was
        except BaseException:
            self._handle, self._layers = None, 0
            raise
        self._handle, self._layers = handles[0], c.stream_layers(handles[0].pointer)

    def push(
        self,
        detectors: BitsLike | None = None,
        *,
        measurements: BitsLike | None = None,
        erasures: BitsLike | None = None,
    ) -> None:
        """Takes the next layer, or several, and decodes any window that they complete."""
        batches = self._read(detectors=detectors, measurements=measurements, erasures=erasures)
        self._feed(c.stream_push, batches)

    def finish(
        self,
        detectors: BitsLike | None = None,
        *,
        measurements: BitsLike | None = None,
        erasures: BitsLike | None = None,
    ) -> Bits:
        """Takes the layers that end the shots, of which the last is perfect, and predicts."""
        result = self.solve(detectors, measurements=measurements, erasures=erasures)
        require_solved(result.status)
        prediction: Bits = result.predictions[0] if self._shots is None else result.predictions
        return prediction

    def solve(
        self,
        detectors: BitsLike | None = None,
        *,
        measurements: BitsLike | None = None,
        erasures: BitsLike | None = None,
        corrections: bool = False,
        confidence: bool = False,
        weights: bool = False,
    ) -> Result:
        """Like `finish`, but gives what `Decoder.solve` does, with a row even for a single shot."""
        batches = self._read(detectors=detectors, measurements=measurements, erasures=erasures)
        batches.add_outputs(corrections, confidence, weights)
        self._feed(c.stream_finish, batches)
        return batches.result(self._gives_packed)
