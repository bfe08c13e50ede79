"""Failure rates over many codes and noise rates."""

import os
import tempfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from qseam._code import Code
from qseam._curves import Family, discard_curves, families_of, wilson_interval
from qseam._display import Rows, html_table, require_matplotlib, text_table
from qseam._fits import Threshold, can_fit, fit_threshold
from qseam._footprint import Footprints
from qseam._library import Text
from qseam._program import flags_of
from qseam._stats_file import COUNTS, Point, read_points
from qseam._study import run_study
from qseam._team import Communicator

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


T = TypeVar("T")


def _listed(value: object) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def select_points(points: list[Point], settings: dict[str, object]) -> list[Point]:
    for name, wanted in settings.items():
        values = [float(f"{x:.12g}") if isinstance(x, float) else x for x in _listed(wanted)]
        present = list(dict.fromkeys(point.get(name) for point in points))
        points = [point for point in points if point.get(name) in values]
        if not points:
            raise ValueError(f"no point has {name} = {wanted!r}; they have {present}")
    return points


def _without_own_name(point: Point) -> Point:
    """Leaves out what a model's size implies, so that models of several sizes make one family."""
    own = ("model", "d", "r") if "model" in point else ()
    return {name: value for name, value in point.items() if name not in own}


class Sweep:
    """The counts at each point of a sweep. `simulate` and `Sweep.load` make one."""

    def __init__(self, points: Iterable[Point]) -> None:
        self._points = list(points)

    @classmethod
    def load(cls, *paths: Text) -> "Sweep":
        """From CSV files of `simulate`. Counts of the same point add up."""
        return cls(read_points(paths))

    @property
    def points(self) -> list[dict[str, Any]]:
        """A dict for each point, as pandas.DataFrame takes them: its settings, its counts, and
        the failure `rate` of the shots that were kept, with a 95% interval from `low` to `high`."""
        points = []
        for point in self._points:
            kept = point["shots"] - point["discards"]
            low, high = map(float, wilson_interval(point["errors"], kept))
            rate = point["errors"] / kept if kept else float("nan")
            points.append(point | {"rate": rate, "low": low, "high": high})
        return points

    def select(self, **settings: object) -> "Sweep":
        """The points with these settings, as in select(decoder="belief", L=[9, 15, 21])."""
        return Sweep(select_points(self._points, settings))

    def footprints(
        self, target: float, *, per: Literal["logical qubit", "block"] = "logical qubit"
    ) -> Footprints:
        """As `Estimates.footprints` does, from the sampled rates."""
        return Footprints(self.points, target, per)

    @cached_property
    def _families(self) -> list[Family]:
        if not all({"L", "p"} <= point.keys() for point in self._points):
            raise ValueError(
                "plots and fits need a size and p; name models as in 'd=5,p=0.001.dem'"
            )
        return families_of([_without_own_name(point) for point in self._points])

    @cached_property
    def _fits(self) -> list[Threshold | None]:
        return [fit_threshold(family) if can_fit(family) else None for family in self._families]

    def thresholds(self) -> list[Threshold]:
        """A fit for each scaffold, decoder and choice of the other settings.

        It is in whichever of p, erasure and q takes the most values. Raises ValueError if some
        choice has too few points.
        """
        pairs = zip(self._fits, self._families, strict=True)
        return [fit or fit_threshold(family) for fit, family in pairs]

    def plot(
        self,
        path: Text | None = None,
        *,
        against: Literal["rate", "L", "discards"] = "rate",
        log: bool | None = None,
        axes: "Axes | Sequence[Axes] | None" = None,
    ) -> "Figure":
        """Plots failure rates with their fits, in a panel for each fit, and saves that to `path`.

        Against L there is a curve for each noise rate. Against "discards", the share of shots that
        were discarded, one panel has a curve for each choice of the other settings. Those two have
        a logarithmic axis by default. The panels go in a new figure, which a notebook shows, unless
        you give `axes` for them.
        """
        if against not in ("rate", "L", "discards"):
            raise ValueError(f"against is {against!r}; expected 'rate', 'L' or 'discards'")
        require_matplotlib()
        from qseam import _plots

        figure, panels = _plots.make_panels(
            1 if against == "discards" else len(self._families), axes
        )
        for number, panel in enumerate(panels):
            if against == "discards":
                _plots.plot_against_discards(panel, discard_curves(self._points), log is not False)
            elif against == "L":
                _plots.plot_against_L(panel, self._families[number], log is not False)
            else:
                family, fit = self._families[number], self._fits[number]
                _plots.plot_against_rate(panel, family, fit, bool(log))
        return _plots.saved(figure, path)

    def _table(self) -> tuple[list[str], Rows]:
        """Leaves out the lesser settings, unless they differ between points."""
        points = self.points
        names = list(dict.fromkeys(name for point in self._points for name in point))
        varied = [name for name in names if len({repr(point.get(name)) for point in points}) > 1]
        shown = ["scaffold", "decoder", "L", *["spacing"] * ("spacing" in names), "p"]
        shown = ["model", "decoder"] if "model" in names else shown
        shown += [name for name in varied if name not in (*shown, *COUNTS, "n", "k")]
        shown += ["shots", "errors", *["discards"] * any(point["discards"] for point in points)]
        rows = [
            [*map(point.get, shown), "{rate:.3g} ({low:.3g}, {high:.3g})".format(**point)]
            for point in points
        ]
        return [*shown, "failure rate (95%)"], rows

    def __repr__(self) -> str:
        return text_table(*self._table())

    def _repr_html_(self) -> str:
        return html_table(f"A sweep of {len(self._points):,} points", *self._table())


def _save_scaffold(code: Code, folder: Path) -> dict[str, object]:
    """Returns its flags. The name labels the statistics, so it depends on the checks alone."""
    import h5py

    code.save(path := folder / "code.h5")
    checksum = 0
    with h5py.File(path, "r", locking=False) as file:
        qubits = file["scaffold/hx"].attrs["shape"][1]
        for name in "hx/indptr", "hx/indices", "hz/indptr", "hz/indices":
            checksum = zlib.crc32(file["scaffold"][name][()].astype("<u8"), checksum)
    return {"scaffold": path, "name": f"[[{qubits},{code.logical_qubits}]] {checksum:08x}"}


def _scaffold_flags(scaffold: object) -> list[Any]:
    """A value of --scaffold for each call of the library, which checks them before it starts."""
    scaffolds = _listed(scaffold)
    if not scaffolds:
        raise ValueError("the list of scaffolds is empty")
    for source in scaffolds:
        if not isinstance(source, Code | str | os.PathLike | None):
            raise TypeError(
                f"a scaffold is a {type(source).__name__}; expected a SPEC, a file or a Code, "
                "such as Code.from_matrices(hx, hz, L=1)"
            )
    can_join = all(isinstance(source, str) and "," not in source for source in scaffolds)
    return [",".join(scaffolds)] if can_join else scaffolds


def on_first_rank(call: Callable[[], T], comm: Any) -> T:
    """Every rank gets the first one's value, or its exception."""
    if comm is None:
        return call()
    outcome: T | Exception | None = None
    try:
        outcome = call() if comm.rank == 0 else None
    except Exception as error:
        outcome = error
    shared: T | Exception = comm.bcast(outcome)
    if isinstance(shared, Exception):
        raise shared
    return shared


def scratch_folder(output: Text | None, launcher: object) -> "tempfile.TemporaryDirectory[str]":
    """A launcher's ranks on other nodes see the output's folder, or else the current one."""
    parent = (Path(output).parent if output else Path.cwd()).absolute() if launcher else None
    return tempfile.TemporaryDirectory(prefix=".qseam-", dir=parent)


def flags_of_each(
    scaffold: object, folder: Path, options: dict[str, object]
) -> Iterator[list[str]]:
    """The flags of each call that a sweep takes. A Code goes through a file in the folder."""
    for source in _scaffold_flags(scaffold):
        own = _save_scaffold(source, folder) if isinstance(source, Code) else {"scaffold": source}
        yield flags_of(own | options)


def simulate(
    scaffold: Code | Text | Sequence[Code | Text] | None = None,
    *,
    L: int | str | Iterable[int] | None = None,
    p: float | str | Iterable[float] | None = None,
    max_shots: float,
    output: Text | None = None,
    launcher: str | Sequence[str] = (),
    comm: Communicator | None = None,
    **options: object,
) -> Sweep:
    """Samples and decodes at every combination of the lists, as `qseam simulate` does.

    A scaffold is a SPEC, a file, or a Code, whose own size and geometry play no part. For layer
    codes, give geometry="layers" and a list for `spacing` in place of L. Every other flag of the
    command is a keyword, as in decoder=["staged", "belief"], max_errors=100 or circuit="si1000".
    In place of scaffolds, `model` takes files of Stim's detector error models. Name them as in
    "d=5,p=0.001.dem" for plots and fits.

    `output` is a CSV file to write or continue, and the result has all of its points. The ranks of
    `comm`, or those of a launcher such as "mpirun -n 4", share the work.
    """
    options = {"L": L, "p": p, "max_shots": max_shots, **options}
    with scratch_folder(output, launcher) as name:
        path = Path(output or Path(name, "stats.csv")).absolute()
        for flags in flags_of_each(scaffold, Path(name), {"output": path, **options}):
            run_study("simulate", flags, launcher, comm)
        return on_first_rank(lambda: Sweep.load(path), comm)
