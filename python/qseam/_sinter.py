"""The global decoder for sinter. sinter only calls methods by name, so it is not imported here."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from qseam._bits import Bits
from qseam._decoder import Decoder


@dataclass(frozen=True)
class _CompiledDecoder:
    decoder: Decoder

    def decode_shots_bit_packed(self, *, bit_packed_detection_event_data: Bits) -> Bits:
        return self.decoder.decode_batch(
            bit_packed_detection_event_data, bit_packed_shots=True, bit_packed_predictions=True
        )


@dataclass(frozen=True, kw_only=True)
class SinterDecoder:
    """A value for sinter's `custom_decoders`, with options for `from_detector_error_model`."""

    rounds: int = 10
    tries: int = 1
    threads: int = 1

    def compile_decoder_for_dem(self, *, dem: Any) -> _CompiledDecoder:
        return _CompiledDecoder(Decoder.from_detector_error_model(dem, **asdict(self)))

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
        compiled = self.compile_decoder_for_dem(dem=Path(dem_path).read_bytes())
        width = (num_dets + 7) // 8
        with open(dets_b8_in_path, "rb") as file:
            rows = np.frombuffer(file.read(num_shots * width), np.uint8).reshape(num_shots, width)
        predictions = compiled.decode_shots_bit_packed(bit_packed_detection_event_data=rows)
        Path(obs_predictions_b8_out_path).write_bytes(predictions.tobytes())


def sinter_decoders() -> dict[str, SinterDecoder]:
    """For sinter's `custom_decoders`, or `--custom_decoders_module_function qseam:sinter_decoders`.

    "qseam-tries8" decodes each shot eight times, and keeps the likeliest pieces.
    """
    return {"qseam": SinterDecoder(), "qseam-tries8": SinterDecoder(tries=8)}
