"""The commands `draw` and `embed`, with their results in memory."""

import json
import tempfile
from base64 import b64encode
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from qseam import _library as c
from qseam._bits import rows_from
from qseam._code import Code
from qseam._display import html_table
from qseam._program import flags_of, run
from qseam._shots import Shots


@dataclass(frozen=True)
class Picture:
    """The bytes of an image file. A notebook shows the image."""

    format: Literal["svg", "png"]
    data: bytes = field(repr=False)

    def save(self, path: c.Text) -> None:
        if Path(path).suffix.lower() != f".{self.format}":
            raise ValueError(f"the picture is {self.format.upper()}, so {path} is the wrong name")
        Path(path).write_bytes(self.data)

    def _repr_svg_(self) -> str | None:
        return self.data.decode() if self.format == "svg" else None

    def _repr_png_(self) -> bytes | None:
        return self.data if self.format == "png" else None


@dataclass(frozen=True, eq=False)
class Layout:
    """A code's qubits and checks on the points of the integer lattice."""

    side: int  # of the cube that holds them
    longest_distance: float  # from a check to one of its qubits
    most_at_a_point: int
    mean_at_a_used_point: float

    # By "qubits", "x_checks" and "z_checks": three coordinates for each, and its owner.
    positions: dict[str, NDArray[np.int32]] = field(repr=False)
    ranks: dict[str, NDArray[np.int32]] = field(repr=False)  # empty without `parts`
    picture: Picture | None = field(repr=False)

    def _repr_html_(self) -> str:
        rows = [[f.name.replace("_", " "), getattr(self, f.name)] for f in fields(self) if f.repr]
        table = html_table("A layout in three dimensions", [], rows)
        if not self.picture:
            return table
        source = "data:image/png;base64," + b64encode(self.picture.data).decode()
        return f'{table}<img src="{source}" width="480" alt="The squares of the code">'


def _saved(code: Code, folder: str) -> Path:
    if not isinstance(code, Code):
        raise TypeError(f"code is a {type(code).__name__}; expected a qseam.Code")
    code.save(path := Path(folder, "code.h5"))
    return path


def _save_shots(code: Code, shots: Shots, errors: c.Errors, count: int, path: Path) -> None:
    """Saves the first `count` shots, so that each keeps its number."""
    import h5py

    widths = code._checks_seeing(errors), code.logical_qubits, code.qubits, code.qubits
    packed = np.shape(shots.syndromes)[-1:] == ((widths[0] + 7) // 8,) and widths[0] > 1
    with h5py.File(path, "w") as file:
        for name, rows, bits in zip(shots._fields, shots, widths, strict=False):
            if rows is not None:
                file[f"{errors}_errors/{name}"] = rows_from(name, rows[:count], bits, packed)


def draw(
    code: Code,
    shots: Shots | c.Text,
    *,
    shot: int = 0,
    patch: int = 0,
    plane: str | None = None,
    errors: c.Errors | None = None,
) -> Picture:
    """Draws how the staged decoder treats one patch of one shot, as `qseam draw` does.

    The shots are a file, or what `code.sample` gave; with `flips=True` their errors show too.
    `errors` is their type: by default X, or the only one in the file. Of a layer code it draws a
    plane, such as "q5", "x0" or "z2", with the global decoder's correction.
    """
    with tempfile.TemporaryDirectory() as folder:
        code_path, picture = _saved(code, folder), Path(folder, "patch.svg")
        path = Path(folder, "shots.h5") if isinstance(shots, Shots) else Path(shots).absolute()
        if isinstance(shots, Shots):
            _save_shots(code, shots, errors or "x", c.whole("shot", shot) + 1, path)
        options = {
            "shot": shot,
            "patch": patch or None,
            "plane": plane,
            "noise": errors,
            "output": picture,
        }
        run(["draw", code_path, path, *flags_of(options)])
        return Picture("svg", picture.read_bytes())


def embed(code: Code, *, positions: bool = True, picture: bool = True, **options: object) -> Layout:
    """Lays the code out in three dimensions, and measures how local that is.

    The options are the flags of `qseam embed`, such as method="planes" or parts=4. The positions
    take 12 bytes for each qubit and check. With `output`, they are also kept in that file.
    """
    import h5py

    if not isinstance(picture, bool):
        raise TypeError("picture must be True or False; for a file, use embed(code).picture.save")
    with tempfile.TemporaryDirectory() as folder:
        image = Path(folder, "layout.png") if picture else None
        output = options.pop("output", None) or (Path(folder, "layout.h5") if positions else None)
        options |= {"output": output, "picture": image, "json": True}
        facts = json.loads(run(["embed", _saved(code, folder), *flags_of(options)]))
        arrays: dict[str, dict[str, NDArray[np.int32]]] = {"position": {}, "rank": {}}
        if positions:
            with h5py.File(output, "r", locking=False) as file:
                for kind, group in file.items():
                    for name, dataset in group.items():
                        arrays[name][kind] = dataset[()]
        return Layout(
            **{f.name: facts[f.name] for f in fields(Layout) if f.repr},
            positions=arrays["position"],
            ranks=arrays["rank"],
            picture=Picture("png", image.read_bytes()) if image else None,
        )
