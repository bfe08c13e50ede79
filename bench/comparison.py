"""The table that sets `global` beside other decoders, and the flags of its scripts."""

import argparse
from collections.abc import Collection, Sequence

from common import choosing_parser, header, ratio, row
from peers import CORRELATED, MATCHING, Peer, score_within
from problems import Problem, Score

# PyMatching is quick enough to decode every shot, so its budget is this many times the others'.
MATCHING_ALLOWANCE = 6


def make_parser(description: str, rows: Collection[str], budget: float) -> argparse.ArgumentParser:
    parser = choosing_parser(description, rows)
    parser.add_argument("--scale", type=float, default=1, help="multiplies the shots")
    explanation = f"for a slow peer in each row, which then gets fewer shots (default {budget})"
    parser.add_argument("--budget", type=float, default=budget, metavar="SECONDS", help=explanation)
    return parser


def print_header(title: str, with_cycles: bool) -> None:
    times = ["µs a shot", *["µs a cycle"] * with_cycles, "Time over `global`'s"]
    header(title, "Experiment", "Decoder", *times, "Failures", "`global`'s in the same shots")


def compare(
    name: str,
    problem: Problem,
    cycles: int | None,
    others: Sequence[str],
    slow_peers: Sequence[Peer],
    budget: float,
) -> None:
    """Prints a row for `global`, for each of qseam's `others` (a decoder and its flags), for
    PyMatching where it applies, and for each slow peer. `cycles` is None in a table with no column
    for them, and 0 if they are unknown. Each decoder is timed once."""
    ours = problem.qseam("global")

    def print_row(experiment: str, decoder: str, score: Score | str) -> None:
        if isinstance(score, str):
            row(experiment, decoder, score, *[""] * (3 if cycles is None else 4))
            return
        times = [score.microseconds]
        if cycles is not None:
            times += [Score(score.seconds / cycles, score.failed).microseconds if cycles else ""]
        slower = "" if score is ours else ratio(score.seconds / ours.seconds)
        alike = "" if score is ours else f"{ours.failed[: len(score.failed)].sum():,}"
        row(experiment, decoder, *times, slower, score.rate, alike)

    print_row(name, "`global`", ours)
    for other in others:
        print_row("", f"`{other}`", problem.qseam(*other.split()))
    if problem.graphlike_model:
        for peer in [MATCHING, *[CORRELATED] * problem.has_both_types]:
            print_row("", peer.name, score_within(peer, problem, MATCHING_ALLOWANCE * budget))
    for peer in slow_peers:
        print_row("", peer.name, score_within(peer, problem, budget))
