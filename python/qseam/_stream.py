"""Shots whose layers arrive a few at a time."""

from collections.abc import Callable
from ctypes import c_void_p
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qseam import _library as c
from qseam._batches import Batches, Result, require_solved
from qseam._bits import Bits, BitsLike, Shapes, address, present, rows_from, side_by_side
from qseam._engine import Engine
from qseam._models import Model
from qseam._priors import Floats


class Committed(NamedTuple):
    """What is settled of a stream's shots. With several shots, each has a value or a row."""

    layers: int | NDArray[np.int64]
    prediction: Bits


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

    @property
    def committed(self) -> Committed:
        """The layers that are settled so far, and the logicals that their correction flips."""
        if self._is_closed:
            raise ValueError("the stream is closed")
        shots, (types, _, logicals, _) = self._shots or 1, self._engine.sizes
        if logicals is None:
            raise ValueError("without observables, a correction is known only when its shot ends")
        layers = np.zeros(shots, np.uint64)
        rows = np.zeros((len(types), shots, (logicals + 7) // 8), np.uint8)
        if self._handle and self._layers:
            c.stream_committed(self._handle.pointer, address(layers), address(rows))
        kept = [rows[i] for i in self._engine.sizes.predicted]
        predictions = side_by_side(kept, [logicals] * len(kept), self._gives_packed)
        if self._shots is None:
            return Committed(int(layers[0]), predictions[0])
        return Committed(layers.astype(np.int64), predictions)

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


class ModelStream(Stream):
    """Cuts a model's detectors into the library's layers, and holds those that fill none yet.

    Packed detectors must come in whole bytes, until the model's last.
    """

    def __init__(
        self, engine: Engine, model: Model, shots: int | None, packed: tuple[bool, bool]
    ) -> None:
        super().__init__(engine, (1, 0), shots, None, (False, packed[1]))
        self._model, self._comes_packed = model, packed[0]
        self._held: Bits = np.zeros((shots or 1, 0), np.uint8)

    def _layers_to_decode(self, new: int, is_last: bool) -> int:
        return 1  # the engine's unit of work is the model's whole shot

    def _joined(self, detectors: Any, **others: Any) -> tuple[Bits, int]:
        """The held detectors and the new ones, and how many of the model's are still to come."""
        if self._is_closed:
            raise ValueError("the stream is closed")
        if detectors is None or any(value is not None for value in others.values()):
            raise ValueError("a model's stream takes detectors, and no measurements or erasures")
        model = self._model
        left = model.detectors - self._layers * model.detectors_a_layer - self._held.shape[1]
        width = np.shape(detectors)[-1] if np.ndim(detectors) else 1
        bits = min(8 * width, left) if self._comes_packed else width
        if bits > left:
            raise ValueError(f"these are {bits} detectors, but the model has only {left} more")
        rows = rows_from("detectors", detectors, bits, self._comes_packed, self._shapes[:1])
        rows = np.atleast_2d(present(rows, bits, False))
        if len(rows) != len(self._held):
            raise ValueError(f"the stream has {self._shots} shots, but these are {len(rows)}")
        return np.hstack([self._held, rows]), left - bits

    def _feed_layers(self, function: Callable[..., None], rows: Bits, **outputs: bool) -> Batches:
        width = self._model.detectors_a_layer
        batches = Batches(
            self._engine.sizes._replace(checks=(width,)),
            [("shots", "layers")],
            False,
            detectors=rows.reshape(len(rows), -1, width),
            measurements=None,
            erasures=None,
        )
        batches.add_priors(None)
        if outputs:
            batches.add_outputs(**outputs)
        try:
            self._feed(function, batches)
        finally:
            self._held = self._held[:, :0]
        return batches

    def push(
        self,
        detectors: BitsLike | None = None,
        *,
        measurements: BitsLike | None = None,
        erasures: BitsLike | None = None,
    ) -> None:
        """Takes the next detectors, and decodes any window that they complete."""
        rows, left = self._joined(detectors, measurements=measurements, erasures=erasures)
        width = self._model.detectors_a_layer
        ready = max(0, rows.shape[1] - (left == 0)) // width * width  # the last layer finishes
        if ready:
            self._feed_layers(c.stream_push, rows[:, :ready])
        self._held = rows[:, ready:]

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
        """Takes any detectors that are still to come, and gives what `Decoder.solve` does."""
        if detectors is None:
            detectors = np.zeros((self._shots, 0) if self._shots else 0, np.uint8)
        rows, left = self._joined(detectors, measurements=measurements, erasures=erasures)
        if left:
            raise ValueError(f"the shots end with {left} of the model's detectors still to come")
        width = self._model.detectors_a_layer
        rows = np.pad(rows, [(0, 0), (0, -rows.shape[1] % width if rows.shape[1] else width)])
        wanted = {"corrections": corrections, "confidence": confidence, "weights": weights}
        result = self._feed_layers(c.stream_finish, rows, **wanted).result(self._gives_packed)
        if result.weights is not None:
            result.weights *= self._model.weight_unit
        return result
