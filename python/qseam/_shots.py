"""Noise on a code, sampled in memory."""

from collections.abc import Callable, Sequence
from ctypes import addressof
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from qseam import _library as c
from qseam._bits import Bits, address, new_rows, present, side_by_side
from qseam._display import arrays_table
from qseam._interrupt import LONG_WORK, run_batch

if TYPE_CHECKING:
    from qseam._code import Code


class Shots(NamedTuple):
    """Samples, with a row for each shot. For both types of error, the X errors' bits come first."""

    syndromes: Bits  # with cycles, the detectors of each layer
    observables: Bits  # the logicals that the error flips, which a decoder should predict
    flips: Bits | None  # the error itself, if it was asked for
    erasures: Bits | None  # if the erasure rate is above 0

    @property
    def detectors(self) -> Bits:
        """Another name for `syndromes`: each check's outcome XOR that of the layer before."""
        return self.syndromes

    @property
    def measurements(self) -> Bits:
        """The outcomes themselves, in a new array of the same shape."""
        if self.syndromes.ndim == 2:
            return self.syndromes.copy()
        return np.bitwise_xor.accumulate(self.syndromes, axis=1)

    def _repr_html_(self) -> str:
        return arrays_table(f"{len(self.syndromes):,} shots", self._asdict())


def noise_for(
    channel: c.Channel,
    p: float,
    erasure: float,
    seed: int,
    cycles: int,
    q: float | None,
    circuit: str | None = None,
) -> c.Noise:
    if q is not None and not cycles:
        raise ValueError("q is the chance of a wrong outcome in a noisy cycle, so it needs cycles")
    return c.Noise(
        channel=c.text(channel),
        p=p,
        erasure=erasure,
        seed=c.whole("seed", seed, 64),
        cycles=c.whole("cycles", cycles),
        q=c.chance("q", q),
        circuit=c.text(circuit),
    )


def batch_for(shots: Shots, layers: int = 0) -> c.Batch:
    fields = zip(("syndromes", "logicals", "flips", "erasures"), map(address, shots), strict=True)
    batch = c.Batch(shots=len(shots.syndromes), layers=layers, **dict(fields))
    batch.arrays = shots  # an interrupted call outlives this one
    return batch


def run_sampler(call: Callable[[], None], batch: c.Batch, work: int) -> None:
    if work < LONG_WORK:
        call()
    else:
        run_batch(call, batch)


def _sample_types(
    code: "Code", noise: c.Noise, types: Sequence[c.Errors], first: int, count: int, flips: bool
) -> list[Shots]:
    """Gives packed rows."""
    layers = noise.cycles and noise.cycles + 1
    parts = [
        Shots(
            new_rows(count, code._checks_seeing(errors), layers),
            new_rows(count, code.logical_qubits),
            new_rows(count, code.qubits) if flips else None,
            new_rows(count, code.qubits, layers) if noise.erasure > 0 else None,
        )
        for errors in types
    ]
    batch, *others = (batch_for(shots, layers) for shots in parts)
    batch.z_errors, batch.others = addressof(others[0]) if others else None, others
    kind = ("x", "z", "xz").index("".join(types))
    work = count * code.qubits * (noise.cycles + 1) * len(types)
    run_sampler(lambda: c.sample(code._handle.pointer, noise, kind, first, batch), batch, work)
    return parts


def sample(
    code: "Code",
    noise: c.Noise,
    types: Sequence[c.Errors],
    first: int,
    count: int,
    *,
    flips: bool,
    packed: bool,
) -> Shots:
    types = ("x", "z") if noise.circuit is not None else types
    parts = _sample_types(code, noise, types, first, count, flips)
    predicted = parts if noise.circuit is None else [parts[noise.channel == b"z"]]
    _, observables, flipped, (erased, *_) = zip(*predicted, strict=True)
    widths = list(map(code._checks_seeing, types))
    return Shots(
        side_by_side([part.syndromes for part in parts], widths, packed),
        side_by_side(observables, [code.logical_qubits] * len(predicted), packed),
        side_by_side(flipped, [code.qubits] * len(predicted), packed) if flips else None,
        None if erased is None else present(erased, code.qubits, packed),
    )
