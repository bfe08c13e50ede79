"""The decoders' options, as the library's table has them."""

import itertools
import numbers
import warnings
from collections.abc import Mapping
from typing import Any

from qseam import _library as c

_STAGED, _GLOBAL_ALONE = 1, 4  # bits of an option's `decoders`
WARNING = b"warning: "
# What says "not given" in the numeric fields of the library's method.
UNSET = {"p": -1, "q": -1, "window": -1, "buffer": -1, "rounds": 10, "tries": 1, "threads": 1}

_rows = itertools.takewhile(lambda option: option.name, map(c.option_at, itertools.count()))
TABLE = {option.name.decode(): option for option in _rows}


def described() -> str:
    """A line for each option, for docstrings."""
    lines = []
    for name, option in TABLE.items():
        default = f" [{option.fallback.decode()}]" if option.fallback else ""
        lines.append(f"{name}: {option.help.decode().replace('--', '')}{default}")
    return "\n\n".join(["", "Options:", "\n".join(lines)])


def given(options: Mapping[str, object]) -> dict[str, Any]:
    """Leaves out those that say nothing, being None or the default, and refuses unknown ones."""
    for name in options.keys() - TABLE.keys():
        raise TypeError(f"unknown option {name!r}; expected one of {', '.join(TABLE)}")
    return {
        name: value
        for name, value in options.items()
        if value is not None
        and (is_for_global_alone(name) or str(value).encode() != TABLE[name].fallback)
    }


def is_for_global_alone(name: str) -> bool:
    return bool(TABLE[name].decoders == _GLOBAL_ALONE)


def warn_if_undecided(options: Mapping[str, object]) -> tuple[bytes, ...]:
    """Without a `decoder` the shots choose one, so the library warns only once it has some. This
    warns at once, and returns the starts of the library's notices that would repeat it."""
    if "decoder" in options:
        return ()
    ignored = [name for name in options if not TABLE[name].decoders & _STAGED]
    for name in ignored:
        message = (
            f"the staged decoder ignores {name}, and is the default for shots without layers; "
            'to use it, give decoder="global"'
        )
        warnings.warn(message, RuntimeWarning, stacklevel=4)
    return tuple(WARNING + f"the staged decoder ignores {name};".encode() for name in ignored)


def _word(name: str, value: object) -> str:
    if isinstance(value, str):
        if len(value.split()) != 1:
            raise ValueError(f"{name} is {value!r}; expected one word")
        return value
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if not hasattr(value, "__float__"):
        raise TypeError(f"{name} is a {type(value).__name__}; expected a number or a word")
    return repr(float(value))


def method_of(options: Mapping[str, object]) -> c.Method:
    """The fields say "not given", and the text has all that was."""
    text = " ".join(f"{name}={_word(name, value)}" for name, value in options.items())
    return c.Method(options=c.text(text), **UNSET)


def warn_of(notices: list[bytes], stacklevel: int) -> None:
    """Empties the list of the library's notices, and makes Python's warnings of its warnings."""
    while notices:
        if (notice := notices.pop(0)).startswith(WARNING):
            text = notice.removeprefix(WARNING).decode(errors="replace")
            warnings.warn(text, RuntimeWarning, stacklevel=stacklevel + 1)
