"""Tables for notebooks and for terminals."""

from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np

Rows = Sequence[Sequence[object]]


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ModuleNotFoundError as error:
        raise ImportError("plots need matplotlib: pip install matplotlib") from error


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    return "" if value is None else f"{value:,}" if type(value) is int else str(value)


def html_table(caption: str, header: Sequence[str], rows: Rows) -> str:
    def line(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(_cell(x))}</{tag}>" for x in cells) + "</tr>"

    head = f"<thead>{line('th', header)}</thead>" if header else ""
    body = "".join(line("td", row) for row in rows)
    return f"<table><caption>{escape(caption)}</caption>{head}<tbody>{body}</tbody></table>"


def text_table(header: Sequence[str], rows: Rows) -> str:
    lines = [list(map(_cell, row)) for row in [header, *rows]]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)


def _shots_with_a_bit(array: Any) -> int:
    return int(np.count_nonzero(array.any(axis=tuple(range(1, array.ndim)))))


def arrays_table(caption: str, arrays: dict[str, Any]) -> str:
    """Summarises arrays of bits that have a row for each shot. They may be packed, or None."""
    rows = [
        [name, " × ".join(map(_cell, array.shape)), _shots_with_a_bit(array)]
        for name, array in arrays.items()
        if array is not None
    ]
    return html_table(caption, ["array", "shape", "shots with a bit set"], rows)
