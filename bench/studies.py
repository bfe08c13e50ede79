"""The sweeps behind docs/thresholds.md."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Curve:
    scaffold: str
    L: int
    rates: Sequence[float]
    shots: int
    flags: Sequence[str] = ()
    axis: str = "p"

    def commands(self) -> Iterator[list[object]]:
        """Each point has a seed of its own, as the fits take their counts to be independent."""
        for rate in self.rates:
            noise = ["--p", rate] if self.axis == "p" else ["--p", 0, "--erasure", rate]
            point = ["--scaffold", self.scaffold, "-L", self.L, *noise]
            seed = zlib.crc32(" ".join(map(str, point)).encode())
            yield ["simulate", *point, "--seed", seed, "--max-shots", self.shots, *self.flags]


def span(first: float, last: float, count: int = 6) -> list[float]:
    return [round(first + (last - first) * i / (count - 1), 4) for i in range(count)]


BELIEF = ("--decoder", "belief")

# A curve steepens as L grows, so its window narrows.
STUDIES = {
    "staged": [
        Curve("toric:3", 25, span(0.080, 0.105), 2000),
        Curve("toric:3", 51, span(0.085, 0.105), 1500),
        Curve("toric:3", 101, span(0.089, 0.1015), 800),
        Curve("toric:3", 201, span(0.092, 0.0995), 400),
        Curve("gross", 13, span(0.068, 0.083), 400),
        Curve("gross", 25, span(0.077, 0.087), 250),
        Curve("gross", 51, span(0.083, 0.0905), 120),
        Curve("gross", 101, span(0.0875, 0.0925), 60),
    ],
    "belief": [
        Curve("toric:3", 13, span(0.085, 0.115), 2000, BELIEF),
        Curve("toric:3", 25, span(0.090, 0.110), 1200, BELIEF),
        Curve("toric:3", 51, span(0.093, 0.108), 600, BELIEF),
        Curve("toric:3", 101, span(0.096, 0.106), 400, BELIEF),
        Curve("toric:3", 201, span(0.099, 0.105, 4), 150, BELIEF),
        Curve("gross", 13, span(0.087, 0.102), 400, BELIEF),
        Curve("gross", 25, span(0.091, 0.101), 150, BELIEF),
        Curve("gross", 51, span(0.094, 0.1005), 60, BELIEF),
        Curve("gross", 101, span(0.096, 0.100, 5), 30, BELIEF),
    ],
    "erasure": [
        Curve("toric:3", 25, span(0.40, 0.50), 1000, axis="erasure"),
        Curve("toric:3", 51, span(0.44, 0.50), 600, axis="erasure"),
        Curve("toric:3", 101, span(0.46, 0.50), 300, axis="erasure"),
        Curve("toric:3", 201, span(0.475, 0.50), 120, axis="erasure"),
    ],
    "decay": [
        Curve("toric:3", L, [p], 40_000, ("--max-errors", "100"))
        for p, sizes in [
            (0.05, range(5, 22, 4)),
            (0.06, range(9, 34, 6)),
            (0.07, range(11, 52, 10)),
        ]
        for L in sizes
    ],
    "min-weight": [
        Curve("toric:3", L, [0.05], 1000, ("--patch", patch))
        for patch in ["union-find", "min-weight"]
        for L in [3, 5, 7, 9]
    ],
}

AGAINST_L = {"decay", "min-weight"}
