"""The time of one Python `decode` call on a small code, where the call's own cost shows.

It needs the qseam package: `pip install .`, or build/tests/staged in PYTHONPATH.
"""

import time
import timeit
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


def measure_batch(decoder: qseam.Decoder, shots: qseam.Shots) -> str:
    """The microseconds for each shot of the quickest `decode_batch`."""
    seconds = timeit.repeat(
        lambda: decoder.decode_batch(shots.syndromes),
        timer=time.process_time,
        repeat=REPEATS,
        number=1,
    )
    return f"{1e6 * min(seconds) / SHOTS:.1f}"


def main() -> None:
    columns = ["p", "Decoder", "A call (µs)", "In a batch (µs a shot)", "Failures"]
    header(f"One call for each of {SHOTS} shots of toric:3 at L = 5", *columns)
    code = qseam.Code("toric:3", 5)
    for p in (0.001, 0.01, 0.05):
        shots = code.sample(p, SHOTS)
        decoders = {
            "`staged`": qseam.Decoder(code),
            "`global`": qseam.Decoder(code, decoder="global", p=p),
            "`global`, `rounds=0`": qseam.Decoder(code, decoder="global", p=p, rounds=0),
            "PyMatching": pymatching.Matching.from_check_matrix(code.hz, faults_matrix=code.lz),
        }
        for name, decoder in decoders.items():
            each, failures = measure(decoder.decode, shots)
            row(p, name, each, measure_batch(decoder, shots), failures)


if __name__ == "__main__":
    main()
