"""The sweeps behind docs/thresholds.md."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Curve:
    scaffold: str
    L: int  # or the spacing, if the flags choose layer codes
    rates: Sequence[float]
    shots: int
    flags: Sequence[str] = ()
    axis: str = "p"

    def commands(self, scale: float) -> Iterator[list[object]]:
        """Each point has a seed of its own, as the fits take their counts to be independent."""
        for rate in self.rates:
            noise = ["--p", rate] if self.axis == "p" else ["--p", 0, "--erasure", rate]
            size = "--spacing" if "layers" in self.flags else "-L"
            point = ["--scaffold", self.scaffold, size, self.L, *noise]
            seed = zlib.crc32(" ".join(map(str, point)).encode())
            shots = max(1, round(self.shots * scale))
            yield ["simulate", *point, "--seed", seed, "--max-shots", shots, *self.flags]


def span(first: float, last: float, count: int = 6) -> list[float]:
    return [round(first + (last - first) * i / (count - 1), 4) for i in range(count)]


BELIEF = ("--decoder", "belief")
GLOBAL = ("--decoder", "global")
DEPOLARIZING = (*GLOBAL, "--noise", "depolarizing")
LAYERS = ("--geometry", "layers")
LAYERS_DEPOLARIZING = (*LAYERS, "--noise", "depolarizing")
SMALL_BICYCLE = "bb:3x3:1+x+y:1+x2+y2"
UNIFORM = ("--circuit", "uniform", "--cycles")
SI1000 = ("--circuit", "si1000", "--cycles")

# A curve steepens as L grows, so its window narrows.
STUDIES: dict[str, Sequence[Curve]] = {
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
    "global": [
        Curve("toric:3", 9, span(0.092, 0.114), 10_000, GLOBAL),
        Curve("toric:3", 17, span(0.095, 0.111), 5000, GLOBAL),
        Curve("toric:3", 33, span(0.098, 0.108), 2500, GLOBAL),
        Curve("toric:3", 65, span(0.100, 0.106), 1000, GLOBAL),
        Curve("gross", 5, span(0.096, 0.109), 2000, GLOBAL),
        Curve("gross", 9, span(0.098, 0.108), 800, GLOBAL),
        Curve("gross", 15, span(0.0995, 0.107), 400, GLOBAL),
        Curve("gross", 25, span(0.1005, 0.1055), 150, GLOBAL),
    ],
    "global-depolarizing": [
        Curve("toric:3", 9, span(0.160, 0.190), 6000, DEPOLARIZING),
        Curve("toric:3", 17, span(0.165, 0.187), 3000, DEPOLARIZING),
        Curve("toric:3", 33, span(0.168, 0.183), 1500, DEPOLARIZING),
        Curve("toric:3", 65, span(0.171, 0.180), 500, DEPOLARIZING),
        Curve("gross", 5, span(0.163, 0.180), 1000, DEPOLARIZING),
        Curve("gross", 9, span(0.165, 0.178), 400, DEPOLARIZING),
        Curve("gross", 15, span(0.167, 0.177), 200, DEPOLARIZING),
        Curve("gross", 25, span(0.169, 0.176), 80, DEPOLARIZING),
    ],
    # Wrong outcomes have the chance p too.
    "cycles": [
        Curve("toric:3", 3, span(0.026, 0.034), 20_000, ("--cycles", "3L")),
        Curve("toric:3", 5, span(0.027, 0.033), 8000, ("--cycles", "3L")),
        Curve("toric:3", 9, span(0.028, 0.032), 3000, ("--cycles", "3L")),
        Curve("toric:3", 15, span(0.0285, 0.0315), 1000, ("--cycles", "3L")),
        Curve("gross", 3, span(0.031, 0.036), 1200, ("--cycles", "6L")),
        Curve("gross", 5, span(0.0300, 0.0340), 400, ("--cycles", "6L")),
        Curve("gross", 7, span(0.0295, 0.0330), 200, ("--cycles", "6L")),
        Curve("gross", 9, span(0.0295, 0.0325), 100, ("--cycles", "6L")),
    ],
    "layers": [
        Curve("toric:2", 2, span(0.092, 0.114), 5000, LAYERS),
        Curve("toric:2", 4, span(0.095, 0.111), 2000, LAYERS),
        Curve("toric:2", 8, span(0.098, 0.108), 800, LAYERS),
        Curve("toric:3", 1, span(0.095, 0.111), 2000, LAYERS),
        Curve("toric:3", 2, span(0.098, 0.108), 800, LAYERS),
        Curve("toric:3", 4, span(0.100, 0.106), 300, LAYERS),
    ],
    "layers-depolarizing": [
        Curve("toric:2", 2, span(0.160, 0.190), 2000, LAYERS_DEPOLARIZING),
        Curve("toric:2", 4, span(0.165, 0.187), 800, LAYERS_DEPOLARIZING),
        Curve("toric:2", 8, span(0.168, 0.183), 300, LAYERS_DEPOLARIZING),
    ],
    "layers-cycles": [
        Curve("toric:2", 1, span(0.026, 0.034), 3000, (*LAYERS, "--cycles", "8")),
        Curve("toric:2", 2, span(0.027, 0.033), 600, (*LAYERS, "--cycles", "16")),
        Curve("toric:2", 3, span(0.028, 0.032), 300, (*LAYERS, "--cycles", "24")),
    ],
    # bench/layer_codes.py plots this one.
    "families": [
        Curve(scaffold, size, [0.09], 4000, (*flags, "--max-errors", "100"))
        for scaffold in ["toric:3", SMALL_BICYCLE]
        for flags, sizes in [(GLOBAL, [5, 9, 15, 21, 31, 41]), (LAYERS, [1, 2, 3])]
        for size in sizes
    ],
    "circuit": [
        Curve("toric:3", 3, span(0.007, 0.010, 4), 2000, (*UNIFORM, "3L")),
        Curve("toric:3", 5, span(0.0077, 0.0098, 4), 700, (*UNIFORM, "3L")),
        Curve("toric:3", 7, span(0.008, 0.0095, 4), 250, (*UNIFORM, "3L")),
        Curve("gross", 3, span(0.0065, 0.008, 4), 200, (*UNIFORM, "2L")),
        Curve("gross", 5, span(0.0067, 0.0076, 4), 96, (*UNIFORM, "2L")),
        Curve("gross", 7, [0.0067, 0.007, 0.0072, 0.0074], 32, (*UNIFORM, "2L")),
    ],
    "circuit-si1000": [
        Curve("toric:3", 3, span(0.005, 0.0071, 4), 2000, (*SI1000, "3L")),
        Curve("toric:3", 5, span(0.0053, 0.0068, 4), 700, (*SI1000, "3L")),
        Curve("toric:3", 7, span(0.0055, 0.0067, 4), 250, (*SI1000, "3L")),
        Curve("gross", 3, span(0.0047, 0.0059, 4), 200, (*SI1000, "2L")),
        Curve("gross", 5, span(0.0049, 0.0055, 4), 96, (*SI1000, "2L")),
        Curve("gross", 7, span(0.0049, 0.0053, 3), 32, (*SI1000, "2L")),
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
