"""Failures against time for both efforts of `global` and its peers, on three kinds of circuit.

It writes the counts to data/effort.csv, and draws docs/images/effort.png from that file. A slow
peer decodes only the shots that fit its budget.
"""

import csv
from collections.abc import Callable
from dataclasses import dataclass

import stim
from common import ROOT, Workshop, choosing_parser, header, row, workshop
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from peers import CORRELATED, OSD, RELAY, RELAY_SURFACE, TESSERACT, Peer, score_within
from problems import LEAST_SHOTS, Score, sample_circuit, stim_circuit
from scipy.stats import binomtest

COUNTS, PLOT = ROOT / "data" / "effort.csv", ROOT / "docs" / "images" / "effort.png"
FIELDS = ["circuit", "decoder", "shots", "failures", "seconds_a_shot"]
NORMAL, HIGH = "qseam, normal effort", "qseam, high effort"
# By the start of a decoder's name.
STYLES = {
    NORMAL: "oC0",
    HIGH: "sC0",
    "PyMatching": "^C1",
    "BP+OSD": "vC2",
    "Relay": "DC3",
    "Tesseract": "PC4",
}


def bicycle_circuit(shop: Workshop) -> stim.Circuit:
    shop.build("bb:72", 1)
    return stim.Circuit(shop.circuit(6, 0.004))


@dataclass(frozen=True)
class Study:
    title: str
    circuit: Callable[[Workshop], stim.Circuit]
    shots: int
    peers: list[Peer]


ROWS = {
    "surface": Study(
        "Surface code, d = 7, p = 0.003",
        lambda _: stim_circuit("surface_code:rotated_memory_z", 7, 0.003),
        200_000,
        [CORRELATED, OSD, RELAY_SURFACE, TESSERACT],
    ),
    "colour": Study(
        "Colour code, d = 5, p = 0.002",
        lambda _: stim_circuit("color_code:memory_xyz", 5, 0.002),
        10_000,
        [CORRELATED, OSD, RELAY, TESSERACT],
    ),
    "bicycle": Study(
        "[[72, 12, 6]] bicycle code, p = 0.004", bicycle_circuit, 10_000, [OSD, RELAY, TESSERACT]
    ),
}


def measure(shop: Workshop, study: Study, scale: float, budget: float) -> dict[str, Score | str]:
    problem = sample_circuit(shop, study.circuit(shop), max(2, round(study.shots * scale)))
    scores: dict[str, Score | str] = {
        NORMAL: problem.qseam("global"),
        HIGH: problem.qseam("global", "--effort", "high"),
    }
    for peer in study.peers:
        can_decode = peer is not CORRELATED or problem.graphlike_model
        scores[peer.name] = (
            score_within(peer, problem, budget) if can_decode else "cannot decompose the errors"
        )
    return scores


def read_counts() -> list[dict[str, str]]:
    return list(csv.DictReader(COUNTS.read_text().splitlines())) if COUNTS.exists() else []


def replace_counts(name: str, scores: dict[str, Score | str]) -> None:
    others = [list(line.values()) for line in read_counts() if line["circuit"] != name]
    own = [
        [name, decoder, len(score.failed), score.failed.sum(), f"{score.seconds:.3g}"]
        for decoder, score in scores.items()
        if isinstance(score, Score)
    ]
    with COUNTS.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([FIELDS, *others, *own])


def draw_point(axes: Axes, line: dict[str, str]) -> None:
    """A 95% interval. With no failures only its top is known, and with few shots only the time."""
    shots, failures, seconds = (
        int(line["shots"]),
        int(line["failures"]),
        float(line["seconds_a_shot"]),
    )
    style = next(style for start, style in STYLES.items() if line["decoder"].startswith(start))
    label = f"{line['decoder']}: {failures:,} of {shots:,}"
    if shots < LEAST_SHOTS:
        axes.axvline(seconds, color=style[1:], linestyle=":", label=f"{line['decoder']}: time only")
        return
    low, high = binomtest(failures, shots).proportion_ci(method="wilson")
    rate = failures / shots if failures else high
    bars = [[rate - low], [high - rate]] if failures else high / 2
    axes.errorbar(seconds, rate, bars, fmt=style, uplims=not failures, capsize=3, label=label)


def draw() -> None:
    figure = Figure(figsize=(13.5, 5.4), layout="constrained")
    for axes, (name, study) in zip(figure.subplots(1, len(ROWS)), ROWS.items(), strict=True):
        axes.set(
            title=study.title,
            xscale="log",
            yscale="log",
            xlabel="seconds a shot",
            ylabel="share of shots that fail",
        )
        for line in read_counts():
            if line["circuit"] == name:
                draw_point(axes, line)
        axes.legend(fontsize=8, loc="upper center", bbox_to_anchor=(0.5, -0.16))
    figure.savefig(PLOT, dpi=80)


def main() -> None:
    parser = choosing_parser(__doc__, ROWS)
    parser.add_argument("--scale", type=float, default=1, help="multiplies the shots")
    parser.add_argument("--budget", type=float, default=20, metavar="SECONDS", help="for each peer")
    args = parser.parse_args()
    header(
        "Effort", "Circuit", "Decoder", "µs a shot", "Failures", "High effort's in the same shots"
    )
    with workshop() as shop:
        for name in args.rows:
            scores = measure(shop, ROWS[name], args.scale, args.budget)
            high = scores[HIGH]
            assert isinstance(high, Score)
            for decoder, score in scores.items():
                if isinstance(score, str):
                    row(name, decoder, score, "", "")
                else:
                    row(
                        name,
                        decoder,
                        score.microseconds,
                        score.rate,
                        high.failed[: len(score.failed)].sum(),
                    )
            replace_counts(name, scores)
    draw()


if __name__ == "__main__":
    main()
