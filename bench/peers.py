"""Other decoders, on the flat matrices and the same shots that qseam decodes."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import h5py
import numpy as np
import pymatching
import scipy.io
import scipy.sparse
from common import Report, Workshop
from ldpc import BpLsdDecoder
from numpy.typing import NDArray

Bits = NDArray[np.uint8]


@dataclass(frozen=True)
class Score:
    seconds: float  # a shot
    failures: int
    shots: int

    @property
    def microseconds(self) -> str:
        return f"{self.seconds * 1e6:,.1f}"

    @property
    def rate(self) -> str:
        return f"{self.failures / self.shots:.4f} ({self.failures}/{self.shots})"


def score_of(report: Report) -> Score:
    return Score(report["seconds"]["decode"] / report["shots"], report["failures"], report["shots"])


def fastest(repeats: int, *runs: Callable[[], Score]) -> list[Score]:
    """Takes turns, so that all meet the same load, and keeps each one's best time."""
    turns = [[run() for run in runs] for _ in range(repeats)]
    return [min(scores, key=lambda score: score.seconds) for scores in zip(*turns, strict=True)]


class FlatProblem:
    """The workshop's X errors, as a user of another decoder would load them."""

    def __init__(self, shop: Workshop) -> None:
        self.checks, self.logicals = (self.matrix(shop, name) for name in ("hz", "lz"))
        with h5py.File(shop.folder / "shots.h5") as file:
            self.syndromes: Bits = file["x_errors/syndromes"][:]
            self.truth: Bits = file["x_errors/observables"][:]

    @staticmethod
    def matrix(shop: Workshop, name: str) -> Any:
        shop.run("export", "code.h5", "--what", name, "-o", "flat.mtx")
        return scipy.sparse.csc_matrix(scipy.io.mmread(shop.folder / "flat.mtx"), dtype=np.uint8)

    def score(self, seconds: float, predictions: Bits) -> Score:
        shots = len(predictions)
        return Score(seconds / shots, int((predictions != self.truth).any(axis=1).sum()), shots)

    def matching(self) -> Callable[[], Score]:
        decoder = pymatching.Matching.from_check_matrix(self.checks, faults_matrix=self.logicals)
        packed = {"bit_packed_shots": True, "bit_packed_predictions": True}
        decoder.decode_batch(self.syndromes[:2], **packed)  # builds its graph

        def run() -> Score:
            start = time.perf_counter()
            predictions = decoder.decode_batch(self.syndromes, **packed)
            return self.score(time.perf_counter() - start, predictions)

        return run

    def bp_lsd(self, p: float, method: str, rounds: int) -> Score:
        decoder = BpLsdDecoder(
            self.checks,
            error_rate=p,
            max_iter=rounds,
            bp_method=method,
            ms_scaling_factor=0.8,
            lsd_order=0,
        )
        rows = np.unpackbits(self.syndromes, axis=1, count=self.checks.shape[0], bitorder="little")
        start = time.perf_counter()
        corrections = np.array([decoder.decode(row) for row in rows])
        seconds = time.perf_counter() - start
        flips = (self.logicals @ corrections.T).T % 2
        return self.score(seconds, np.packbits(flips, axis=1, bitorder="little"))
