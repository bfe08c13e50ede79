"""What the benchmarks share: running qseam, and printing tables."""

import argparse
import json
import os
import subprocess
import tempfile
from collections.abc import Collection, Iterator, Sequence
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

    def build_layers(self, scaffold: str, spacing: int) -> Report:
        shape = ["--geometry", "layers", "--spacing", spacing]
        return self.report("build", "--scaffold", scaffold, *shape, "-o", "code.h5")

    def sample(self, p: float, shots: int, *flags: object, launcher: Sequence[str] = ()) -> None:
        args = ["sample", "code.h5", "--p", p, "--shots", shots, "-o", "shots.h5", *flags]
        self.run(*args, launcher=launcher)

    def circuit(self, cycles: int, p: float = 0.001) -> str:
        flags = ["--what", "circuit", "--cycles", cycles, "--p", p]
        return self.run("export", "code.h5", *flags, "-o", "-")

    def decode(self, *flags: object, launcher: Sequence[str] = ()) -> Report:
        args = ["decode", "code.h5", "shots.h5", "-o", "result.h5", *flags]
        return self.report(*args, launcher=launcher)


@contextmanager
def workshop(parent: Path | None = None) -> Iterator[Workshop]:
    with tempfile.TemporaryDirectory(dir=parent) as folder:
        yield Workshop(Path(folder).resolve())


def choosing_parser(description: str, rows: Collection[str]) -> argparse.ArgumentParser:
    """A parser whose --rows chooses among a benchmark's measurements."""
    parser = argparse.ArgumentParser(description=description)
    choice = f"measure only these, of: {', '.join(rows)}"
    parser.add_argument("--rows", nargs="*", choices=rows, default=rows, metavar="ROW", help=choice)
    return parser


def ratio(value: float) -> str:
    return f"{value:,.{2 if value < 2 else 1 if value < 20 else 0}f}×"


def row(*cells: object) -> None:
    """Prints one row of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))
