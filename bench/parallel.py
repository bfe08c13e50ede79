"""What a second core gains: by splitting a shot, by sharing out shots, and by threads."""

from statistics import median

from common import header, mpirun, row, workshop

REPEATS = 9
CASES = (
    ("one shot split over 2 ranks", 301, 1, ("--ranks-per-shot", 2), 2),
    ("2 groups of one rank", 21, 600, ("--ranks-per-shot", 1), 2),
    ("2 threads", 301, 4, ("--threads", 2), 1),
)


def main() -> None:
    header(
        f"gross, p = 0.03: seconds.decode, medians of {REPEATS} turns; target 1.8×",
        *("second core", "L", "shots", "one core", "two cores", "speed-up"),
    )
    with workshop() as shop:
        for name, L, shots, flags, ranks in CASES:
            shop.build("gross", L)
            shop.sample(0.03, shots)
            turns = [
                (shop.decode(), shop.decode(*flags, launcher=mpirun(ranks))) for _ in range(REPEATS)
            ]
            if any(alone["x_errors"] != both["x_errors"] for alone, both in turns):
                raise SystemExit(f"the counts differ with {name}")
            one, two = ([turn[i]["seconds"]["decode"] for turn in turns] for i in (0, 1))
            ratios = [a / b for a, b in zip(one, two, strict=True)]
            gain = f"{median(ratios):.2f}× ({min(ratios):.2f} to {max(ratios):.2f})"
            row(name, L, shots, f"{median(one):.3f}", f"{median(two):.3f}", gain)


if __name__ == "__main__":
    main()
