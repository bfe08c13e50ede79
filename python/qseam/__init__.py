"""Build, sample and decode subdivided quantum codes."""

from qseam._code import Code, DistanceBound, Shots
from qseam._decoder import Decoder, Result, Status
from qseam._library import version as _version

__all__ = ["Code", "Decoder", "DistanceBound", "Result", "Shots", "Status", "__version__"]
__version__: str = _version()
