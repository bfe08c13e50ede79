"""The command `explain`, with its result in memory."""

import json
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from qseam._code import Code
from qseam._library import Text
from qseam._pictures import Picture
from qseam._program import flags_of, run


@dataclass(frozen=True)
class Explanation:
    """Why one shot was decoded as it was. A notebook shows its picture."""

    verdict: str
    facts: dict[str, Any] = field(repr=False)  # all that `qseam explain --json` prints
    picture: Picture = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.picture.data.decode()


def explain(code: Code | Text, shots: Text, *, shot: int = 0, **options: object) -> Explanation:
    """Decodes one shot of a file, and says who is to blame if it fails, as `qseam explain` does.

    `code` is a Code, or the file of a code or of a detector error model. The options are the
    command's flags, as in decoder="global".
    """
    with tempfile.TemporaryDirectory() as folder:
        picture = Path(folder, "shot.svg")
        source = Path(folder, "code.h5") if isinstance(code, Code) else Path(code).absolute()
        if isinstance(code, Code):
            code.save(source)
        flags = flags_of({"shot": shot, "output": picture, "json": True, **options})
        facts = json.loads(run(["explain", source, Path(shots).absolute(), *flags]))
        return Explanation(facts["verdict"], facts, Picture("svg", picture.read_bytes()))
