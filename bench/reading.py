"""How the time to read a matrix, or to convert shots, grows with ten times the data."""

import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import scipy.io
import scipy.sparse as sp
from common import Workshop, header, row, workshop

COLUMNS, WEIGHT = 128, 8
ROWS = 20_000, 200_000
SHOTS = 1_280, 12_800


def lists(matrix: Any) -> list[Any]:
    return np.split(matrix.indices, matrix.indptr[1:-1])


def write_alist(path: Path, matrix: Any) -> None:
    sides = [lists(matrix), lists(matrix.T.tocsr())]
    weights = [[len(items) for items in side] for side in sides]
    lines = [matrix.shape, [max(side) for side in weights], *weights]
    lines += [(items + 1).tolist() for side in sides for items in side]
    path.write_text("\n".join(" ".join(map(str, line)) for line in lines))


def write_csv(path: Path, matrix: Any) -> None:
    text = np.full((matrix.shape[0], 2 * COLUMNS), ord(","), np.uint8)
    text[:, ::2] = matrix.toarray() + ord("0")
    text[:, -1] = ord("\n")
    text.tofile(path)


def write_json(path: Path, matrix: Any) -> None:
    path.write_text(json.dumps({"n": COLUMNS, "hx": [items.tolist() for items in lists(matrix)]}))


def write_hdf5(path: Path, matrix: Any) -> None:
    with h5py.File(path, "w") as file:
        file["hx"] = matrix.toarray()


WRITERS: dict[str, Callable[[Path, Any], object]] = {
    "mtx": scipy.io.mmwrite,
    "alist": write_alist,
    "csv": write_csv,
    "json": write_json,
    "npy": lambda path, matrix: np.save(path, matrix.toarray()),
    "npz": sp.save_npz,
    "h5": write_hdf5,
}


def tall_matrix(rows: int) -> Any:
    """So narrow that finding its logicals takes little time, and time in proportion to its rows."""
    band = COLUMNS // WEIGHT
    columns = np.random.default_rng(1).integers(band, size=(rows, WEIGHT)) + band * np.arange(
        WEIGHT
    )
    parts = np.ones(columns.size, np.uint8), columns.ravel(), WEIGHT * np.arange(rows + 1)
    return sp.csr_matrix(parts, shape=(rows, COLUMNS))


def best_seconds(shop: Workshop, *args: object) -> float:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        shop.run(*args)
        times.append(time.perf_counter() - start)
    return min(times)


def require_equal(path: Path, dataset: str, expected: Any) -> None:
    with h5py.File(path) as file:
        if not np.array_equal(file[dataset][:], expected):
            raise SystemExit(f"{dataset} was misread")


def report(name: str, path: Path, seconds: list[float]) -> None:
    small, large = seconds
    size = f"{path.stat().st_size / 1e6:.1f}"
    row(name, size, f"{small:.3f}", f"{large:.3f}", f"{large / small:.1f}")


def time_matrices(shop: Workshop) -> None:
    np.save(shop.folder / "hz.npy", np.zeros((0, COLUMNS)))
    for name, write in WRITERS.items():
        path, seconds = shop.folder / f"hx.{name}", []
        for matrix in map(tall_matrix, ROWS):
            write(path, matrix)
            command = "build", "--hx", path, "--hz", "hz.npy", "-L", 1, "-o", "code.h5"
            seconds.append(best_seconds(shop, *command))
            require_equal(shop.folder / "code.h5", "scaffold/hx/indices", matrix.indices)
        report(name, path, seconds)


def time_shots(shop: Workshop) -> None:
    shop.build("gross", 9)
    for name in ("01", "b8", "r8", "hits", "dets", "ptb64"):
        path, seconds = shop.folder / "shots", []
        for shots in SHOTS:
            shop.sample(0.01, shots)
            shop.run("convert", "code.h5", "shots.h5", "--to", name, "-o", path)
            command = "convert", "code.h5", path, "--from", name, "-o", "again.h5"
            seconds.append(best_seconds(shop, *command))
            with h5py.File(shop.folder / "shots.h5") as file:
                dataset = "x_errors/syndromes"
                require_equal(shop.folder / "again.h5", dataset, file[dataset][:])
        report(name, path, seconds)


def main() -> None:
    columns = "Format", "Larger file, MB", "Smaller, s", "Larger, s", "Ratio"
    with workshop() as shop:
        header(f"build, from {ROWS[0]:,} and {ROWS[1]:,} checks of weight {WEIGHT}", *columns)
        time_matrices(shop)
        header(f"convert --from, {SHOTS[0]:,} and {SHOTS[1]:,} shots of gross, L = 9", *columns)
        time_shots(shop)


if __name__ == "__main__":
    main()
