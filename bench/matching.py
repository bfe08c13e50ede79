"""The staged decoder beside PyMatching, on one core and the same shots."""

from functools import partial

from common import header, row, workshop
from peers import MATCHING, Runner
from problems import fastest, sample_code


def main() -> None:
    header(
        "toric:8, L = 31: predictions from bit rows",
        *("p", "qseam µs", "PyMatching µs", "speed-up", "target"),
        *("qseam failures", "PyMatching failures"),
    )
    with workshop() as shop:
        shop.build("toric:8", 31)
        for p, shots, target in ((0.001, 10000, 4), (0.01, 1500, 4), (0.05, 200, 2)):
            problem = sample_code(shop, p, shots)
            ours, theirs = fastest(
                3, partial(problem.qseam, "staged"), Runner(MATCHING, problem).score
            )
            ratio = f"{theirs.seconds / ours.seconds:.1f}×"
            times = ours.microseconds, theirs.microseconds
            row(p, *times, ratio, f"{target}×", ours.rate, theirs.rate)


if __name__ == "__main__":
    main()
