"""Build, sample and decode subdivided quantum codes."""

from qseam._code import Code, DistanceBound, Shots
from qseam._decoder import Decoder, Result, Status
from qseam._fits import Threshold
from qseam._library import version as _version
from qseam._pictures import Layout, Picture, draw, embed
from qseam._sweep import Sweep, simulate

__all__ = [
    "Code",
    "Decoder",
    "DistanceBound",
    "Layout",
    "Picture",
    "Result",
    "Shots",
    "Status",
    "Sweep",
    "Threshold",
    "__version__",
    "draw",
    "embed",
    "simulate",
]
__version__: str = _version()
