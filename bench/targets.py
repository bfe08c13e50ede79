"""The speed of `global` against its targets: on one core, beside a peer on the same shots.

The two take turns, and each keeps its best time.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from common import header, ratio, row, workshop
from comparison import MATCHING_ALLOWANCE, make_parser
from peers import CORRELATED, LSD, MATCHING, Peer, Runner
from problems import Experiment, Problem, Score, fastest


@dataclass(frozen=True)
class Target:
    experiment: Experiment
    peers: Sequence[Peer | str]  # a string is one of qseam's decoders
    speedup: float


TARGETS = {
    "toric": Target(Experiment("toric:8", 31, 0.05, 128), [MATCHING], 8),
    "gross": Target(Experiment("gross", 9, 0.06, 1024), ["belief"], 0.5),
    "cycles": Target(Experiment("toric:5", 9, 0.02, 64, 45), [MATCHING], 5),
    "cycles-low": Target(Experiment("toric:5", 9, 0.001, 2048, 45), [MATCHING], 3),
    "toric-circuit": Target(Experiment("toric:3", 5, 0.005, 1024, 15, "circuit"), [CORRELATED], 1),
    "gross-circuit": Target(Experiment("gross", 3, 0.005, 512, 3, "circuit"), [LSD], 100),
}


def measure(target: Target, problem: Problem, repeats: int, budget: float) -> None:
    runs = [partial(problem.qseam, "global")]
    for peer in target.peers:
        if isinstance(peer, str):
            runs.append(partial(problem.qseam, peer))
        else:
            allowance = MATCHING_ALLOWANCE if peer in (MATCHING, CORRELATED) else 1
            runs.append(partial(Runner(peer, problem).score, allowance * budget / repeats))
    ours, *others = fastest(repeats, *runs)
    cycles = target.experiment.cycles
    a_cycle = Score(ours.seconds / cycles, ours.failed).microseconds if cycles else ""
    for peer, theirs in zip(target.peers, others, strict=True):
        speedup = theirs.seconds / ours.seconds
        row(
            *(target.experiment, ours.microseconds, a_cycle, ours.count),
            *(f"`{peer}`" if isinstance(peer, str) else peer.name, theirs.microseconds),
            *(theirs.count, ratio(speedup)),
            f"{target.speedup:g}×, {'met' if speedup >= target.speedup else '**missed**'}",
        )


def main() -> None:
    parser = make_parser(__doc__, TARGETS, budget=30)
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    header(
        f"`global` on one core, at best of {args.repeats}",
        *("Experiment", "µs a shot", "µs a cycle", "Failures"),
        *("Peer", "Its µs a shot", "Its failures", "Speed-up", "Target"),
    )
    with workshop() as shop:
        for target in map(TARGETS.__getitem__, args.rows):
            measure(target, target.experiment.sample(shop, args.scale), args.repeats, args.budget)


if __name__ == "__main__":
    main()
