"""Failures and time of `global` on Stim's rotated memory circuits at low noise, beside PyMatching.

Each circuit has as many rounds as its distance, and Stim's four kinds of noise at the same p. qseam
and correlated PyMatching get every detector, and plain PyMatching those of one basis.
"""

from functools import partial

from common import choosing_parser, header, ratio, row, workshop
from peers import CORRELATED, MATCHING, Runner
from problems import fastest, sample_circuit, stim_circuit

# The distance, p and the shots.
ROWS = {
    "5-high": (5, 0.001, 2_000_000),
    "5-low": (5, 0.0001, 4_000_000),
    "11-high": (11, 0.001, 40_000),
    "11-low": (11, 0.0001, 100_000),
    "21-high": (21, 0.001, 4_000),
    "21-low": (21, 0.0001, 10_000),
}


def main() -> None:
    parser = choosing_parser(__doc__, ROWS)
    parser.add_argument("--scale", type=float, default=1, help="multiplies the shots")
    parser.add_argument("--repeats", type=int, default=2, help="turns, of which the best counts")
    args = parser.parse_args()
    header(
        "Low noise",
        "d",
        "p",
        "Shots",
        "µs a shot",
        "Speed over correlated",
        "Over plain",
        "Failures: ours, correlated, plain",
    )
    with workshop() as shop:
        for distance, p, shots in map(ROWS.__getitem__, args.rows):
            circuit = stim_circuit("surface_code:rotated_memory_z", distance, p)
            problem = sample_circuit(shop, circuit, max(2, round(shots * args.scale)))
            peers = [Runner(peer, problem).score for peer in (CORRELATED, MATCHING)]
            scores = fastest(args.repeats, partial(problem.qseam, "global"), *peers)
            ours = scores[0].seconds
            speeds = [ratio(score.seconds / ours) for score in scores[1:]]
            failures = ", ".join(f"{score.failed.sum():,}" for score in scores)
            row(distance, p, f"{len(problem.truth):,}", f"{ours * 1e6:.2f}", *speeds, failures)


if __name__ == "__main__":
    main()
