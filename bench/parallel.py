"""What a second core gains: by splitting a shot, by sharing out shots, and by threads."""

from common import header, mpirun, row, workshop

REPEATS = 5
CASES = (
    ("one shot split over 2 ranks", 301, 1, ("--ranks-per-shot", 2), 2),
    ("2 groups of one rank", 21, 600, ("--ranks-per-shot", 1), 2),
    ("2 threads", 301, 1, ("--threads", 2), 1),
)


def main() -> None:
    header(
        f"gross, p = 0.03: seconds.decode, best of {REPEATS} in turn; target 1.8×",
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
            one, two = (min(turn[i]["seconds"]["decode"] for turn in turns) for i in (0, 1))
            row(name, L, shots, f"{one:.3f}", f"{two:.3f}", f"{one / two:.2f}×")


if __name__ == "__main__":
    main()
