"""Lays out growing scaffolds by both methods, and then one scaffold in planes at smaller L."""

import argparse

from common import Report, Workshop, header, row, workshop

SCAFFOLDS = ["toric:3", "toric:5", "toric:7", "toric:9", "bb:72", "bb:108", "gross"]
FIGURES = ["Longest distance", "Most at a point", "Mean at a used point"]


def figures(layout: Report) -> list[object]:
    longest, mean = layout["longest_distance"], layout["mean_at_a_used_point"]
    return [f"{longest:.2f}", layout["most_at_a_point"], f"{mean:.2f}"]


def full_size(shop: Workshop, scaffold: str) -> int:
    """The least L that is no smaller than the scaffold's number of qubits and checks."""
    size = shop.build(scaffold, 1)
    return int(size["qubits"] + size["x_checks"] + size["z_checks"]) | 1


def measure(shop: Workshop, scaffold: str, L: int, method: str) -> None:
    shop.build(scaffold, L)
    layout = shop.report("embed", "code.h5", "--method", method)
    row(scaffold, L, f"{layout['qubits_and_checks']:,}", layout["side"], *figures(layout))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scaffolds", nargs="*", default=SCAFFOLDS)
    parser.add_argument("--methods", nargs="+", default=["planes", "search"])
    args = parser.parse_args()
    columns = ["Scaffold", "L", "Qubits and checks", "Side", *FIGURES]
    with workshop() as shop:
        for method in args.methods:
            header(f"embed --method {method}", *columns)
            for scaffold in args.scaffolds:
                measure(shop, scaffold, full_size(shop, scaffold), method)
        header("Planes at smaller L", *columns)
        last = args.scaffolds[-1]
        for divisor in (2, 4, 8, 16, 32):
            measure(shop, last, full_size(shop, last) // divisor | 1, "planes")


if __name__ == "__main__":
    main()
