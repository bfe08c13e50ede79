"""Lays out growing scaffolds with L about their vertex count, and draws a small code."""

import argparse
from pathlib import Path

import h5py
import numpy as np
from common import ROOT, Workshop, header, row, workshop
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

SCAFFOLDS = ["toric:3", "toric:5", "toric:7", "toric:9", "bb:72", "bb:108", "gross"]
COLOURS = np.array(["#E69F00", "#56B4E9", "#009E73", "#CC79A7"])


def measure(shop: Workshop, scaffold: str) -> None:
    size = shop.build(scaffold, 1)
    vertices = size["qubits"] + size["x_checks"] + size["z_checks"]
    L = vertices | 1
    shop.build(scaffold, L)
    start = shop.report("embed", "code.h5", "--sweeps", 0)
    found = shop.report("embed", "code.h5")
    row(
        scaffold,
        L,
        f"{found['qubits_and_checks']:,}",
        f"{found['longest_distance']:.2f}",
        start["most_at_a_point"],
        found["most_at_a_point"],
        f"{found['mean_at_a_used_point']:.2f}",
    )


def draw(shop: Workshop, scaffold: str, L: int, path: Path) -> None:
    """Shows each square as the mesh of its Z checks, whose lines are qubits."""
    code, m = shop.build(scaffold, L), L // 2
    shop.run("embed", "code.h5", "-o", "layout.h5", "--scale", 8, "--parts", len(COLOURS))
    inside = slice(-code["squares"] * m * m, None)
    with h5py.File(shop.folder / "layout.h5") as file:
        mesh = file["z_checks/position"][inside].reshape(-1, m, m, 3)
        ranks = file["z_checks/rank"][inside].reshape(-1, m, m)[:, 1:, 1:].ravel()
    corners = [mesh[:, :-1, :-1], mesh[:, 1:, :-1], mesh[:, 1:, 1:], mesh[:, :-1, 1:]]
    cells = np.stack(corners, axis=-2).reshape(-1, 4, 3)
    figure = Figure(figsize=(5, 5), layout="constrained")
    axes = figure.add_subplot(projection="3d")
    style = {"facecolors": COLOURS[ranks], "edgecolors": "#303030", "linewidths": 0.2}
    axes.add_collection3d(Poly3DCollection(cells, **style))
    axes.set(xlim=(0, 8 * L), ylim=(0, 8 * L), zlim=(0, 8 * L), box_aspect=(1, 1, 1))
    axes.set_title(f"{scaffold} at L = {L}: {code['qubits']:,} qubits on four ranks", fontsize=11)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=100)
    print(f"\nDrawn in {path}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scaffolds", nargs="*", default=SCAFFOLDS)
    parser.add_argument("--picture", type=Path, default=ROOT / "build" / "layout.png")
    args = parser.parse_args()
    columns = ["Longest distance", "Most at a point, at random", "After the search", "Mean"]
    header("Locality in a cube of side 2L", "Scaffold", "L", "Qubits and checks", *columns)
    with workshop() as shop:
        for scaffold in args.scaffolds:
            measure(shop, scaffold)
        draw(shop, "toric:2", 31, args.picture)


if __name__ == "__main__":
    main()
