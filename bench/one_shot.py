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


def measure(decode: Callable[[Any], Any], shots: qseam.Shots) -> tuple[float, int]:
    """The microseconds of a call, and the failures."""
    syndromes = list(shots.syndromes)
    start = time.process_time()
    predictions = [decode(syndrome) for syndrome in syndromes]
    seconds = time.process_time() - start
    return 1e6 * seconds / SHOTS, (np.array(predictions) != shots.observables).any(axis=1).sum()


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
        # They take turns, so that all meet the same load.
        turns = [{n: measure(d.decode, shots) for n, d in decoders.items()} for _ in range(REPEATS)]
        for name, decoder in decoders.items():
            each, failures = min(turn[name] for turn in turns)
            row(p, name, f"{each:.1f}", measure_batch(decoder, shots), failures)


if __name__ == "__main__":
    main()
