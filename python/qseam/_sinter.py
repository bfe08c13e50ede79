"""The global decoder for sinter, which need not be installed."""

import math
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from qseam import _options
from qseam._batches import Status
from qseam._bits import Bits
from qseam._decoder import Decoder

_DecoderBase: Any
_CompiledBase: Any
try:
    import sinter

    _DecoderBase, _CompiledBase = sinter.Decoder, sinter.CompiledDecoder
except ImportError:
    _DecoderBase = _CompiledBase = object


class _CompiledDecoder(_CompiledBase):  # type: ignore[misc]
    def __init__(self, decoder: Decoder, min_confidence: float | None) -> None:
        self.decoder, self._min_confidence = decoder, min_confidence

    def decode_shots_bit_packed(self, *, bit_packed_detection_event_data: Bits) -> Bits:
        """sinter discards a shot whose prediction has one more byte, and that is not 0."""
        rows = bit_packed_detection_event_data
        if self._min_confidence is None:
            return self.decoder.decode_batch(
                rows, bit_packed_shots=True, bit_packed_predictions=True
            )
        result = self.decoder.solve(
            rows, confidence=True, bit_packed_shots=True, bit_packed_predictions=True
        )
        assert result.confidence is not None
        is_sure = result.confidence.astype(float) >= self._min_confidence
        is_kept = is_sure & (result.status == Status.SOLVED)
        return np.column_stack([result.predictions, ~is_kept]).astype(np.uint8)


class SinterDecoder(_DecoderBase):  # type: ignore[misc]
    """A value for sinter's `custom_decoders`, with options for `from_detector_error_model`.

    With `min_confidence`, it has sinter discard the shots of which it is less sure, and any that it
    could not solve. That needs sinter 1.16.
    """

    def __init__(self, *, min_confidence: float | None = None, **options: Any) -> None:
        if min_confidence is not None and math.isnan(min_confidence):
            raise ValueError("min_confidence is nan; expected a number")
        self.min_confidence, self.options = min_confidence, _options.given(options)

    def __getattr__(self, name: str) -> Any:
        """Each option reads as it was given, or else as its default."""
        if name not in _options.TABLE:
            raise AttributeError(f"a SinterDecoder has no attribute {name!r}")
        default = _options.UNSET.get(name, -1)
        return self.options.get(name, None if default < 0 else default)

    def __repr__(self) -> str:
        settings = sorted((self.options | {"min_confidence": self.min_confidence}).items())
        words = (f"{name}={value!r}" for name, value in settings if value is not None)
        return f"SinterDecoder({', '.join(words)})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SinterDecoder) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))

    def compile_decoder_for_dem(self, *, dem: Any) -> _CompiledDecoder:
        decoder = Decoder.from_detector_error_model(dem, **self.options)
        return _CompiledDecoder(decoder, self.min_confidence)

    def decode_via_files(
        self,
        *,
        num_shots: int,
        num_dets: int,
        dem_path: Path,
        dets_b8_in_path: Path,
        obs_predictions_b8_out_path: Path,
        **_: object,
    ) -> None:
        """sinter's `predict` functions call this, and may give it pipes."""
        if self.min_confidence is not None:
            message = "sinter's predictions ignore min_confidence; only sinter.collect discards"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        decoder = Decoder.from_detector_error_model(Path(dem_path).read_bytes(), **self.options)
        width = (num_dets + 7) // 8
        with open(dets_b8_in_path, "rb") as file:
            rows = np.frombuffer(file.read(num_shots * width), np.uint8).reshape(num_shots, width)
        predictions = decoder.decode_batch(rows, bit_packed_shots=True, bit_packed_predictions=True)
        Path(obs_predictions_b8_out_path).write_bytes(predictions.tobytes())


def sinter_decoders() -> dict[str, SinterDecoder]:
    """For sinter's `custom_decoders`, or `--custom_decoders_module_function qseam:sinter_decoders`.

    "qseam-high" has high effort. "qseam-high-odds100" also discards each shot whose odds of being
    right are below 100 to 1. "qseam-tries8" decodes each shot eight times.
    """
    return {
        "qseam": SinterDecoder(),
        "qseam-high": SinterDecoder(effort="high"),
        "qseam-high-odds100": SinterDecoder(effort="high", min_confidence=math.log(100)),
        "qseam-tries8": SinterDecoder(tries=8),
    }
