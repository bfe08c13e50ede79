"""Compares the outer decoders over scaffold sizes, and the two patch decoders over L.

qseam verifies every correction against its syndrome in the same run.
"""

import argparse

from common import Report, Workshop, header, row, workshop

EXPANDER_BITS = [24, 48, 80, 160]
ANY_SCAFFOLD = ["bposd", "flip", "global"]
TANNER_SCAFFOLDS = [f"tanner:psl{q}:hamming6" for q in (3, 5, 7)]
MOST_QUBITS_FOR_ALL_SHOTS = 10_000  # a larger scaffold gets fewer shots, in proportion
OUTER_L = 3
PATCH_CASES = [(5, 0.06, 60), (9, 0.06, 8), (15, 0.06, 2), (21, 0.03, 1), (21, 0.06, 1)]
PATCH_SCAFFOLD, PATCHES = "bb:72", 36


def seconds_a_shot(report: Report, phase: str) -> float:
    return float(report["seconds"][phase] / report["shots"])


def compare_outer(
    shop: Workshop, scaffolds: list[str], decoders: list[str], p: float, most_shots: int
) -> None:
    header(
        f"L = {OUTER_L}, p = {p}; time is the outer stage's, and memory the whole run's",
        *("Scaffold", "Its qubits", "Shots", "Outer", "Failed", "Of those, gave up"),
        *("µs a shot", "ns a qubit", "Peak MiB"),
    )
    for scaffold in scaffolds:
        qubits = shop.build(scaffold, OUTER_L)["scaffold_qubits"]
        shots = max(1, min(most_shots, most_shots * MOST_QUBITS_FOR_ALL_SHOTS // qubits))
        shop.sample(p, shots)
        labels = [f"`{scaffold}`", f"{qubits:,}", f"{shots:,}"]
        for outer in decoders:
            report = shop.decode("--outer", outer, "--verify")
            seconds = seconds_a_shot(report, "outer")
            times = f"{1e6 * seconds:,.0f}", f"{1e9 * seconds / qubits:,.1f}"
            memory = f"{report['peak_memory_bytes']['max'] / 2**20:,.0f}"
            row(*labels, outer, report["failures"], report["gave_up"], *times, memory)
            labels = [""] * len(labels)


def compare_patch_times(shop: Workshop) -> None:
    header(f"{PATCH_SCAFFOLD}; mean time a patch", "L", "p", "Patches", "union-find", "min-weight")
    for L, p, shots in PATCH_CASES:
        shop.build(PATCH_SCAFFOLD, L)
        shop.sample(p, shots)
        fast, exact = (
            seconds_a_shot(shop.decode("--patch", patch, "--verify"), "patches") / PATCHES
            for patch in ("union-find", "min-weight")
        )
        row(L, p, shots * PATCHES, f"{1e6 * fast:,.1f} µs", f"{1e3 * exact:,.1f} ms")


def compare_patch_failures(shop: Workshop, shots: int) -> None:
    header(f"toric:3, L = 7, p = 0.07, {shots} shots", "Patch decoder", "Failure rate")
    shop.build("toric:3", 7)
    shop.sample(0.07, shots)
    for patch in ("union-find", "min-weight"):
        row(patch, f"{shop.decode('--patch', patch, '--verify')['failures'] / shots:.3f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["expander", "tanner", "patch-time", "patch-failures"])
    parser.add_argument(
        "--bits",
        type=int,
        nargs="+",
        default=EXPANDER_BITS,
        help="of the expanders; 400 is the largest, and takes many minutes to build",
    )
    parser.add_argument("--p", type=float, default=0.01, help="for the outer decoders")
    parser.add_argument("--shots", type=int, default=1000, help="for the failure rates")
    args = parser.parse_args()
    with workshop() as shop:
        if args.only in (None, "expander"):
            expanders = [f"expander:{bits}:3:4" for bits in args.bits]
            compare_outer(shop, expanders, ANY_SCAFFOLD, args.p, args.shots)
        if args.only in (None, "tanner"):
            compare_outer(shop, TANNER_SCAFFOLDS, [*ANY_SCAFFOLD, "tanner"], args.p, args.shots)
        if args.only in (None, "patch-time"):
            compare_patch_times(shop)
        if args.only in (None, "patch-failures"):
            compare_patch_failures(shop, args.shots)


if __name__ == "__main__":
    main()
