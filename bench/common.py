"""What the benchmarks share: running qseam, and printing tables."""

import json
import os
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = os.environ.get("QSEAM_PROGRAM", str(ROOT / "build" / "qseam"))
ENVIRONMENT = dict(os.environ, OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")

Report = dict[str, Any]


def mpirun(ranks: int) -> list[str]:
    return ["mpirun", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []


class Workshop:
    """A folder with one code.h5 and one shots.h5."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def run(self, *args: object, launcher: Sequence[str] = ()) -> str:
        command = [*launcher, PROGRAM, *map(str, args)]
        done = subprocess.run(
            command, cwd=self.folder, env=ENVIRONMENT, capture_output=True, text=True, check=False
        )
        if done.returncode:
            raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr}")
        return done.stdout

    def report(self, *args: object, launcher: Sequence[str] = ()) -> Report:
        report: Report = json.loads(self.run(*args, "--json", launcher=launcher))
        return report

    def build(self, scaffold: str, L: int) -> Report:
        return self.report("build", "--scaffold", scaffold, "-L", L, "-o", "code.h5")

    def sample(self, p: float, shots: int, *flags: object, launcher: Sequence[str] = ()) -> None:
        args = ["sample", "code.h5", "--p", p, "--shots", shots, "-o", "shots.h5", *flags]
        self.run(*args, launcher=launcher)

    def decode(self, *flags: object, launcher: Sequence[str] = ()) -> Report:
        args = ["decode", "code.h5", "shots.h5", "-o", "result.h5", *flags]
        return self.report(*args, launcher=launcher)


@contextmanager
def workshop(parent: Path | None = None) -> Iterator[Workshop]:
    with tempfile.TemporaryDirectory(dir=parent) as folder:
        yield Workshop(Path(folder).resolve())


def row(*cells: object) -> None:
    """Prints one row of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))
