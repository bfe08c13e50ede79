"""Build, sample and decode subdivided quantum codes."""

from qseam._batches import Result, Status
from qseam._code import Code, DistanceBound
from qseam._decoder import Decoder
from qseam._estimates import Estimates, estimate
from qseam._explanation import Explanation, explain
from qseam._fits import Threshold
from qseam._footprint import Footprint, Footprints
from qseam._library import version as _version
from qseam._model_shots import sample_model, sample_model_file
from qseam._pictures import Layout, Picture, draw, embed
from qseam._shots import Shots
from qseam._sinter import SinterDecoder, sinter_decoders
from qseam._stream import Stream
from qseam._sweep import Sweep, simulate

__all__ = [
    "Code",
    "Decoder",
    "DistanceBound",
    "Estimates",
    "Explanation",
    "Footprint",
    "Footprints",
    "Layout",
    "Picture",
    "Result",
    "Shots",
    "SinterDecoder",
    "Status",
    "Stream",
    "Sweep",
    "Threshold",
    "__version__",
    "draw",
    "embed",
    "estimate",
    "explain",
    "sample_model",
    "sample_model_file",
    "simulate",
    "sinter_decoders",
]
__version__: str = _version()
