"""Codes, their matrices, and noise on them."""

import tempfile
from collections.abc import Callable
from ctypes import c_uint64, string_at
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from qseam import _library as c
from qseam._bits import address, matrix_from
from qseam._display import html_table
from qseam._files import job_for, run_job
from qseam._interrupt import interruptibly
from qseam._shots import Shots, noise_for, sample
from qseam._team import Communicator, team_for

Geometry = Literal["subdivided", "layers"]


class DistanceBound(NamedTuple):
    """An error that lights no check and flips a logical. The distance is at most its weight."""

    weight: int
    errors: c.Errors  # its type
    qubits: NDArray[np.int64]  # in ascending order


def _read(make: Callable[..., None], *arguments: object) -> c.Handle:
    """Makes a code with a function that may read files."""

    def call() -> c.Handle:
        with c.file_lock:
            return c.Handle(c.code_free, make, *arguments)

    return interruptibly(call)


def _shape(geometry: Geometry, L: int | None, spacing: int | None) -> tuple[bytes | None, int]:
    """The geometry and its size, as the library takes them."""
    if geometry == "layers":
        if L not in (None, 1):
            raise ValueError(f"L is {L}, but the size of a layer code is its spacing")
        return c.text(geometry), c.whole("spacing", 1 if spacing is None else spacing)
    if geometry != "subdivided":
        raise ValueError(f"geometry is {geometry!r}; expected 'subdivided' or 'layers'")
    if spacing is not None:
        raise ValueError("spacing is for geometry='layers'; the size of a subdivided code is its L")
    if L is None:
        raise TypeError("a subdivided code needs L, the side of its squares")
    return c.text(geometry), c.whole("L", L)


def _build(shape: tuple[bytes | None, int], **source: c.Text | None) -> c.Handle:
    fields = c.Source(**{name: c.text(value) for name, value in source.items()})
    return _read(c.code_build, fields, *shape)


class Code:
    """A code in three dimensions, made from a CSS code, the scaffold. Threads may share it.

    It has each square subdivided L times. With geometry="layers" it is the scaffold's layer code
    instead, whose planes are `spacing` apart, by default 1.
    """

    def __init__(
        self,
        scaffold: c.Text,
        L: int | None = None,
        *,
        geometry: Geometry = "subdivided",
        spacing: int | None = None,
    ) -> None:
        """From a SPEC such as "gross" or "toric:5", or a file with both check matrices."""
        self._handle = _build(_shape(geometry, L, spacing), scaffold=scaffold)

    @classmethod
    def _around(cls, handle: c.Handle) -> "Code":
        code = cls.__new__(cls)
        code._handle = handle
        return code

    @classmethod
    def from_matrices(
        cls,
        hx: Any,
        hz: Any,
        L: int | None = None,
        *,
        lx: Any = None,
        lz: Any = None,
        geometry: Geometry = "subdivided",
        spacing: int | None = None,
    ) -> "Code":
        """From numpy or scipy matrices of 0 and 1. Any logicals fix the basis of predictions."""
        ones = [matrix_from(*pair) for pair in {"hx": hx, "hz": hz, "lx": lx, "lz": lz}.items()]
        arguments = *ones, *_shape(geometry, L, spacing)
        return cls._around(
            interruptibly(lambda: c.Handle(c.code_free, c.code_from_matrices, *arguments))
        )

    @classmethod
    def from_files(
        cls,
        hx: c.Text,
        hz: c.Text,
        L: int | None = None,
        *,
        lx: c.Text | None = None,
        lz: c.Text | None = None,
        alist: Literal["rows", "columns"] | None = None,
        geometry: Geometry = "subdivided",
        spacing: int | None = None,
    ) -> "Code":
        """From a file for each matrix, in any format that `qseam build` reads."""
        return cls._around(
            _build(_shape(geometry, L, spacing), hx=hx, hz=hz, lx=lx, lz=lz, alist=alist)
        )

    @classmethod
    def load(cls, path: c.Text) -> "Code":
        """From a file that `save` or `qseam build` wrote."""
        return cls._around(_read(c.code_load, c.text(path)))

    def save(self, path: c.Text) -> None:
        with c.file_lock:
            c.code_save(self._handle.pointer, c.text(path))

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the code's file, which every later release reads, and not its matrices."""
        with tempfile.TemporaryDirectory() as folder:
            self.save(path := Path(folder, "code.h5"))
            stored = path.read_bytes()
        remade = "_handle", "hx", "hz", "lx", "lz"
        return {"_file": stored} | {k: v for k, v in vars(self).items() if k not in remade}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "code.h5")).write_bytes(vars(self).pop("_file"))
            self._handle = _read(c.code_load, c.text(path))

    def __repr__(self) -> str:
        size = f"layers at spacing {self.spacing}" if self.spacing else f"L = {self.L}"
        return f"<qseam.Code [[{self.qubits}, {self.logical_qubits}]] with {size}>"

    def _repr_html_(self) -> str:
        kind, size = ("layer", "spacing") if self.spacing else ("subdivided", "L")
        names = ["qubits", "logical_qubits", "x_checks", "z_checks", size, "squares"]
        caption = f"A [[{self.qubits}, {self.logical_qubits}]] {kind} code"
        return html_table(caption, names, [[getattr(self, name) for name in names]])

    def _count(self, quantity: int) -> int:
        return int(c.code_count(self._handle.pointer, quantity))

    @property
    def qubits(self) -> int:
        return self._count(0)

    @property
    def logical_qubits(self) -> int:
        return self._count(1)

    @property
    def x_checks(self) -> int:
        return self._count(2)

    @property
    def z_checks(self) -> int:
        return self._count(3)

    @property
    def L(self) -> int:
        return self._count(4)

    @property
    def geometry(self) -> str:
        return bytes(c.code_geometry(self._handle.pointer)).decode()

    @property
    def spacing(self) -> int:
        """Between the planes of a layer code, whose L is 1. It is 0 for a subdivided code."""
        return self._count(8)

    @property
    def squares(self) -> int:
        return self._count(5)

    @property
    def default_window(self) -> int:
        """How many layers of a long shot the global decoder settles at a time, unless told."""
        return self._count(6)

    @property
    def default_buffer(self) -> int:
        """How many further layers it looks at to do so."""
        return self._count(7)

    def _checks_seeing(self, errors: c.Errors) -> int:
        return (self.z_checks, self.x_checks)[c.error_type(errors)]

    def _matrix(self, name: bytes) -> sparse.csr_array:
        return interruptibly(lambda: self._make_matrix(name))

    def _make_matrix(self, name: bytes) -> sparse.csr_array:
        ones = c.Matrix()
        c.code_matrix(self._handle.pointer, name, ones)
        row, column = np.empty((2, ones.count), np.int64)
        ones.row, ones.column = address(row), address(column)
        c.code_matrix(self._handle.pointer, name, ones)
        entries = np.ones(ones.count, np.uint8), (row, column)
        return sparse.csr_array(entries, shape=(ones.rows, ones.columns))

    @cached_property
    def hx(self) -> sparse.csr_array:
        """The X checks, made on first use. No decoder needs them."""
        return self._matrix(b"hx")

    @cached_property
    def hz(self) -> sparse.csr_array:
        """The Z checks, which see X errors."""
        return self._matrix(b"hz")

    @cached_property
    def lx(self) -> sparse.csr_array:
        """The X logicals, each the partner of the same row of `lz`."""
        return self._matrix(b"lx")

    @cached_property
    def lz(self) -> sparse.csr_array:
        """The Z logicals, which X errors flip."""
        return self._matrix(b"lz")

    def distance_bound(
        self, errors: c.Errors | None = None, *, trials: int | None = None, seed: int = 0
    ) -> DistanceBound:
        """The lightest logical error that a search finds, of one type or else of either.

        This is the search of `qseam info --distance`. More trials never give a heavier error, and
        by default their number suits the scaffold's size.
        """
        if self.logical_qubits == 0:
            raise ValueError("this code has no logical qubit, so it has no distance")
        if trials == 0:
            raise ValueError("trials is 0; it must be at least 1, or None for the default")
        settings = c.whole("seed", seed, 64), c.whole("trials", trials or 0)

        def search(kind: c.Errors) -> DistanceBound:
            weight = c_uint64()
            arguments = self._handle.pointer, c.error_type(kind), *settings, weight
            found = c.Handle(c.free, c.code_distance_bound, *arguments)
            qubits = np.frombuffer(string_at(found.pointer, 8 * weight.value), np.int64)
            return DistanceBound(weight.value, kind, qubits.copy())

        kinds: list[c.Errors] = ["x", "z"] if errors is None else [errors]
        return interruptibly(lambda: min(map(search, kinds), key=lambda bound: bound.weight))

    def circuit(
        self, cycles: int, p: float, *, errors: c.Errors = "x", circuit: str = "uniform"
    ) -> str:
        """The text of a memory experiment for `stim.Circuit`, as `qseam export` writes it.

        It measures every check `cycles` times. Each gate, reset, measurement and waiting qubit has
        a fault with the chance `p`, times its rate in `circuit`, which is as for --circuit. The
        observables are the logicals that `errors` flip, so "x" prepares and measures the qubits in
        the Z basis.
        """
        c.error_type(errors)
        noise = noise_for(errors, p, 0, 0, cycles, None, circuit)

        def call() -> str:
            text = c.Handle(c.free, c.noise_circuit, self._handle.pointer, noise)
            return string_at(text.pointer).decode()

        return interruptibly(call)

    def sample(
        self,
        p: float,
        shots: int,
        *,
        errors: c.Types = "x",
        noise: c.Channel | None = None,
        erasure: float = 0,
        cycles: int = 0,
        q: float | None = None,
        circuit: str | None = None,
        seed: int = 0,
        first_shot: int = 0,
        flips: bool = False,
        bit_packed: bool = False,
    ) -> Shots:
        """The shots that `qseam sample` gives, as one type of error sees them, or with "xz" both.

        By default the noise has only those types. A shot depends on the seed and its number alone,
        so change `seed` or `first_shot` for fresh ones.

        With `cycles`, syndromes and erasures have the axes (shots, cycles + 1 layers, bits). In all
        layers but the last an outcome is wrong with the chance `q`, which is `p` by default.

        With `circuit`, such as "si1000", the cycles are those of `Code.circuit`. A layer then has
        the detectors of both types, and the observables and flips are those of `errors`.
        """
        types = c.types_in(errors)
        model = noise_for(noise or errors, p, erasure, seed, cycles, q, circuit)
        numbers = c.whole("first_shot", first_shot), c.whole("shots", shots)
        return sample(self, model, types, *numbers, flips=flips, packed=bit_packed)

    def sample_file(
        self,
        path: c.Text,
        p: float,
        shots: int,
        *,
        noise: c.Channel = "x",
        erasure: float = 0,
        cycles: int = 0,
        q: float | None = None,
        circuit: str | None = None,
        seed: int = 0,
        flips: bool = False,
        resume: bool = False,
        checkpoint: float = 60,
        force: bool = False,
        comm: Communicator | None = None,
    ) -> None:
        """Writes the shots file that `qseam sample` does, without holding the shots in memory."""
        model = noise_for(noise, p, erasure, seed, cycles, q, circuit)
        count, name = c.whole("shots", shots), c.text(path)
        job = job_for(checkpoint=checkpoint, flips=flips, resume=resume, force=force)
        with team_for(comm) as team:
            ranks = team and team.pointer
            run_job(
                lambda: c.sample_file(self._handle.pointer, model, count, name, job, ranks),
                job,
                team,
            )
