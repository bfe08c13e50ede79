"""Shots that qseam and other decoders both decode, each in the form that its users would give."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import Any, TypeVar

import h5py
import numpy as np
import scipy.sparse
import stim
from common import Workshop
from numpy.typing import NDArray

import qseam

Bits = NDArray[np.uint8]
Numbers = NDArray[np.int64]
T = TypeVar("T")

# A failure rate from fewer shots than this says next to nothing, and is not shown.
LEAST_SHOTS = 30


def pack(bits: Bits) -> Bits:
    return np.ascontiguousarray(np.packbits(bits, axis=-1, bitorder="little"))


def unpack(rows: Bits, count: int) -> Bits:
    return np.unpackbits(rows, axis=-1, count=count, bitorder="little")


@dataclass(frozen=True)
class Score:
    seconds: float  # a shot
    failed: NDArray[np.bool_]  # for each shot that was decoded, from the first on

    @property
    def microseconds(self) -> str:
        return f"{self.seconds * 1e6:,.{1 if self.seconds < 1e-4 else 0}f}"

    @property
    def count(self) -> str:
        return f"{self.failed.sum():,} of {len(self.failed):,}"

    @property
    def rate(self) -> str:
        if len(self.failed) < LEAST_SHOTS:
            return f"timed on {len(self.failed)} shots only"
        share = np.format_float_positional(self.failed.mean(), 2, fractional=False, trim="-")
        return f"{share} ({self.count})"


def timed(call: Callable[[], T]) -> tuple[float, T]:
    """The processor time of one call from Python, and its value. Every decoder is timed so, on
    rows that are in the form it takes, once it is built and has decoded empty shots."""
    start = time.process_time()
    value = call()
    return time.process_time() - start, value


def fastest(repeats: int, *runs: Callable[[], Score]) -> list[Score]:
    """Takes turns, so that all meet the same load, and keeps each one's best time."""
    turns = [[run() for run in runs] for _ in range(repeats)]
    return [min(scores, key=lambda score: score.seconds) for scores in zip(*turns, strict=True)]


def model_of(circuit: stim.Circuit, decomposed: bool = False) -> stim.DetectorErrorModel:
    return circuit.detector_error_model(
        decompose_errors=decomposed, approximate_disjoint_errors=True
    )


def symptoms_of(model: stim.DetectorErrorModel) -> Iterator[tuple[float, list[str]]]:
    """The probability and targets, such as D3 and L0, of each error or of each of its pieces."""
    for line in str(model.flattened().without_tags()).splitlines():
        if line.startswith("error("):
            chance, pieces = line.removeprefix("error(").split(")")
            yield from ((float(chance), piece.split()) for piece in pieces.split("^"))


@dataclass(frozen=True, eq=False)
class Part:
    """Some detectors and observables of a model, which a decoder can solve without the rest."""

    model: stim.DetectorErrorModel
    detectors: Numbers
    observables: Numbers

    @cached_property
    def matrices(self) -> tuple[Any, Any, NDArray[np.float64]]:
        """The checks, the logicals and the priors. Errors that look alike here share a column."""
        names = [f"D{n}" for n in self.detectors] + [f"L{n}" for n in self.observables]
        row_of = {name: row for row, name in enumerate(names)}
        chances: dict[frozenset[int], float] = defaultdict(float)
        for chance, targets in symptoms_of(self.model):
            rows: frozenset[int] = frozenset()
            for target in filter(row_of.__contains__, targets):
                rows ^= {row_of[target]}
            if rows:
                chances[rows] += chance * (1 - 2 * chances[rows])
        entries = [row for rows in chances for row in sorted(rows)]
        starts = np.cumsum([0, *map(len, chances)])
        both = scipy.sparse.csc_matrix(
            (np.ones(len(entries), np.uint8), entries, starts), (len(names), len(chances))
        )
        count = len(self.detectors)
        return both[:count], both[count:], np.array(list(chances.values()))


@dataclass(frozen=True, eq=False)
class Problem:
    """The shots in a workshop's shots.h5."""

    shop: Workshop
    subject: str  # the file that qseam decodes them with
    groups: dict[str, int]  # where a result file has predictions, and of how many observables
    detectors: Bits  # a bit row a shot, in the model's numbering
    truth: Bits  # a number for each shot and observable
    # A part for each type of error, for decoders that cannot use one type to learn of the other.
    parts: list[Part]
    circuit: stim.Circuit | None = None  # that they came from
    noise: dict[str, Any] = field(default_factory=dict)  # of a code's shots, as Decoder takes it

    @property
    def model(self) -> stim.DetectorErrorModel:
        return self.parts[0].model

    @cached_property
    def graphlike_model(self) -> stim.DetectorErrorModel | None:
        """With each error in pieces of at most two detectors, as matching needs, if it can be."""
        try:
            model = model_of(self.circuit, decomposed=True) if self.circuit else self.model
        except ValueError:
            return None
        sizes = (sum(name[0] == "D" for name in targets) for _, targets in symptoms_of(model))
        return model if all(size <= 2 for size in sizes) else None

    @property
    def has_both_types(self) -> bool:
        return bool(len(self.parts[0].detectors) < self.model.num_detectors)

    def _decoder_and_rows(self, options: dict[str, Any]) -> tuple[qseam.Decoder, list[Bits]]:
        path = self.shop.folder / self.subject
        if not self.noise:
            return qseam.Decoder.from_detector_error_model(path, **options), [self.detectors]
        with h5py.File(self.shop.folder / "shots.h5") as file:
            groups = [file[name] for name in self.groups]
            rows = [group.get("detectors", group.get("syndromes"))[:] for group in groups]
        errors: Any = "".join(name[0] for name in self.groups)
        assumed = {} if options["decoder"] == "staged" else self.noise
        return qseam.Decoder(qseam.Code.load(path), errors, **assumed | options), rows

    def qseam(self, decoder: str, *flags: object) -> Score:
        """The flags are those of `qseam decode`, each with a value."""
        names = (str(flag).removeprefix("--") for flag in flags[::2])
        options = {"decoder": decoder, **dict(zip(names, flags[1::2], strict=True))}
        built, rows = self._decoder_and_rows(options)

        def solve(types: list[Bits]) -> qseam.Result:
            shots = tuple(types) if len(types) == 2 else types[0]
            return built.solve(shots, bit_packed_shots=True, bit_packed_predictions=True)

        solve([np.zeros_like(of_type[:16]) for of_type in rows])
        seconds, (predictions, _, status) = timed(partial(solve, rows))
        is_wrong = (unpack(predictions, self.truth.shape[1]) != self.truth).any(axis=1)
        return Score(seconds / len(status), is_wrong | (status != qseam.Status.SOLVED))


def read_bits(path: Path, name: str, widths: dict[str, int]) -> Bits:
    """The datasets of this name in several groups, side by side and with a number for each bit."""
    with h5py.File(path) as file:
        pieces = [unpack(file[f"{group}/{name}"][:], width) for group, width in widths.items()]
    return np.concatenate(pieces, axis=-1).reshape(len(pieces[0]), -1)


def sample_code(shop: Workshop, p: float, shots: int, cycles: int = 0, noise: str = "x") -> Problem:
    """Shots of the workshop's code, from qseam's sampler. Wrong outcomes have the chance p too."""
    flags = ["--noise", noise, *(["--cycles", cycles] if cycles else [])]
    shop.sample(p, shots, *flags)
    text = shop.run("export", "code.h5", "--what", "dem", "--p", p, *flags, "-o", "-")
    model, code = stim.DetectorErrorModel(text), shop.report("info", "code.h5")
    checks = {"x_errors": code["z_checks"], "z_errors": code["x_checks"]}
    if noise in ("x", "z"):
        checks = {f"{noise}_errors": checks[f"{noise}_errors"]}
    groups = dict.fromkeys(checks, int(code["logical_qubits"]))
    path = shop.folder / "shots.h5"
    detectors = pack(read_bits(path, "detectors" if cycles else "syndromes", checks))
    types = np.arange(len(checks))
    of_detector = np.tile(np.repeat(types, list(checks.values())), cycles + 1)
    of_observable = np.repeat(types, code["logical_qubits"])
    parts = [
        Part(model, np.flatnonzero(of_detector == kind), np.flatnonzero(of_observable == kind))
        for kind in types
    ]
    truth = read_bits(path, "observables", groups)
    assumed = {"p": p, "noise": noise}
    return Problem(shop, "code.h5", groups, detectors, truth, parts, noise=assumed)


def kept_detectors(circuit: stim.Circuit) -> Numbers:
    """Those that see the type of error that flips the observables, in a CSS memory circuit.

    They are found by putting that error alone on the data, which is the qubits that are measured
    only once. A circuit of another kind keeps all of its detectors."""
    steps = list(circuit.without_noise().flattened())
    measured = [
        target.value
        for step in steps
        if stim.gate_data(step.name).produces_measurements
        for target in step.targets_copy()
        if target.is_qubit_target
    ]
    data = " ".join(map(str, np.flatnonzero(np.bincount(measured) == 1)))
    found = []
    for noise in (f"X_ERROR(0.01) {data}", f"Z_ERROR(0.01) {data}"):
        lines = []
        for step in steps:
            gate = stim.gate_data(step.name)
            lines += [*[noise] * gate.produces_measurements, str(step), *[noise] * gate.is_reset]
        errors = symptoms_of(model_of(stim.Circuit("\n".join(lines))))
        targets = {target for _, targets in errors for target in targets}
        if any(target.startswith("L") for target in targets):
            found.append(sorted(int(target[1:]) for target in targets if target.startswith("D")))
    return np.array(found[0] if len(found) == 1 else range(circuit.num_detectors))


def stim_circuit(task: str, distance: int, p: float, rounds: int | None = None) -> stim.Circuit:
    """One that Stim generates, with each of its kinds of noise at p."""
    return stim.Circuit.generated(
        task,
        distance=distance,
        rounds=rounds or distance,
        after_clifford_depolarization=p,
        before_round_data_depolarization=p,
        before_measure_flip_probability=p,
        after_reset_flip_probability=p,
    )


def sample_circuit(shop: Workshop, circuit: stim.Circuit, shots: int) -> Problem:
    """Shots from Stim. qseam gets the whole error model, not decomposed."""
    model, count = model_of(circuit), circuit.num_observables
    model.to_file(shop.folder / "model.dem")
    sampler = circuit.compile_detector_sampler(seed=0)
    detectors, observables = sampler.sample(shots, separate_observables=True, bit_packed=True)
    with h5py.File(shop.folder / "shots.h5", "w") as file:
        file["detectors"], file["observables"] = detectors, observables
    parts = [Part(model, kept_detectors(circuit), np.arange(count))]
    truth = unpack(observables, count)
    return Problem(shop, "model.dem", {"": count}, detectors, truth, parts, circuit)


@dataclass(frozen=True)
class Experiment:
    scaffold: str
    L: int
    p: float
    shots: int
    cycles: int = 0
    noise: str = "x"  # as `qseam sample` takes it, or "circuit"

    def __str__(self) -> str:
        noise = {"x": "X errors", "depolarizing": "depolarizing noise"}.get(self.noise, self.noise)
        cycles = f", {self.cycles} cycles" if self.cycles else ""
        return f"{self.scaffold}, L = {self.L}{cycles}, {noise}, p = {self.p}"

    def sample(self, shop: Workshop, scale: float = 1) -> Problem:
        shop.build(self.scaffold, self.L)
        shots = max(2, round(self.shots * scale))
        if self.noise != "circuit":
            return sample_code(shop, self.p, shots, self.cycles, self.noise)
        return sample_circuit(shop, stim.Circuit(shop.circuit(self.cycles, self.p)), shots)
