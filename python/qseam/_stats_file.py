"""The CSV files of `qseam simulate`, which are in sinter's format."""

import csv
import json
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from qseam._library import Text

# The settings of one experiment, and its COUNTS.
Point = dict[str, Any]
COUNTS = ("shots", "errors", "discards", "seconds")


def _point_of(row: dict[str, str]) -> Point:
    if not row["strong_id"].strip():
        raise ValueError("strong_id is empty; expected the name that tells points apart")
    settings = json.loads(row["json_metadata"])
    if not isinstance(settings, dict) or not ("model" in settings or {"L", "p"} <= settings.keys()):
        raise ValueError("json_metadata has no L and p; expected a row from `qseam simulate`")
    if "model" in settings and "d" in settings:
        settings.setdefault("L", settings["d"])  # the size, for plots and fits
    counts = {name: (float if name == "seconds" else int)(row[name] or 0) for name in COUNTS}
    return settings | {"decoder": row["decoder"].strip()} | counts


def _read_rows(path: Text) -> Iterable[tuple[str, Point]]:
    text = Path(path).read_text(encoding="utf-8-sig", errors="replace")
    lines = text.splitlines(keepends=True)
    reader = csv.DictReader(lines, skipinitialspace=True, restval="")
    reader.fieldnames = [name.strip() for name in reader.fieldnames or []]
    for name in (*COUNTS, "decoder", "strong_id", "json_metadata"):
        if name not in reader.fieldnames:
            raise ValueError(
                f"{path} has no column {name!r}; expected the header of `qseam simulate` on its "
                "first line, in small letters and with commas"
            )
    for row in reader:
        if not row["shots"].strip() and not row["strong_id"].strip():
            continue
        try:
            yield row["strong_id"].strip(), _point_of(row)
        except ValueError as error:
            if reader.line_num < len(lines) or text.endswith("\n"):
                raise ValueError(f"{path}: line {reader.line_num}: {error}") from None
            warnings.warn(f"left out the unfinished last line of {path}", stacklevel=4)


def read_points(paths: Iterable[Text]) -> list[Point]:
    """Rows with the same strong_id add up. Points keep the order of their first rows."""
    points: dict[str, Point] = {}
    for path in paths:
        for strong_id, row in _read_rows(path):
            point = points.setdefault(strong_id, row | dict.fromkeys(COUNTS, 0))
            for name in COUNTS:
                point[name] += row[name]
    return list(points.values())
