"""The time of one Python `decode` call on a small code, where the call's own cost shows.

It needs the qseam package: `pip install .`, or build/tests/staged in PYTHONPATH.
"""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pymatching
from common import header, row

import qseam

SHOTS, REPEATS = 2000, 15


def measure(decode: Callable[[Any], Any], shots: qseam.Shots) -> tuple[str, int]:
    """The microseconds of a call in the quickest pass over the shots, and the failures."""
    syndromes, best = list(shots.syndromes), float("inf")
    for _ in range(REPEATS):
        start = time.process_time()
        predictions = [decode(syndrome) for syndrome in syndromes]
        best = min(best, time.process_time() - start)
    failures = int((np.array(predictions) != shots.observables).any(axis=1).sum())
    return f"{1e6 * best / SHOTS:.1f}", failures


def main() -> None:
    names = ["staged", "global", "global, rounds=0", "PyMatching"]
    columns = [column for name in names for column in (f"{name} (µs)", "Failures")]
    header(f"One call for each of {SHOTS} shots of toric:3 at L = 5", "p", *columns)
    code = qseam.Code("toric:3", 5)
    for p in (0.001, 0.01, 0.05):
        shots = code.sample(p, SHOTS)
        decoders = [
            qseam.Decoder(code),
            qseam.Decoder(code, decoder="global", p=p),
            qseam.Decoder(code, decoder="global", p=p, rounds=0),
            pymatching.Matching.from_check_matrix(code.hz, faults_matrix=code.lz),
        ]
        row(p, *(cell for decoder in decoders for cell in measure(decoder.decode, shots)))


if __name__ == "__main__":
    main()
