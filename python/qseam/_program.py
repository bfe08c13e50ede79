"""Runs the `qseam` program that comes with the package. Keywords become its flags."""

import os
import shlex
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from qseam._library import Text, packaged_file

_BAD_INPUT = 2
_ERROR, _WARNING = "qseam: error: ", "qseam: warning: "


def _word(value: object) -> str:
    if isinstance(value, os.PathLike):
        return str(os.fspath(value))
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ",".join(map(_word, value))
    if isinstance(value, float):
        return f"{value:.12g}"  # so that 0.05 + 2 * 0.01 is the same point as a typed 0.07
    return str(value)


def flags_of(options: Mapping[str, object]) -> list[str]:
    """`max_shots=10` is --max-shots 10. True is a switch, and None and False are left out."""
    flags = []
    for name, value in options.items():
        flag = "-L" if name == "L" else "--" + name.replace("_", "-")
        if getattr(value, "ndim", 0) > 1:
            raise TypeError(f"{name} is a matrix; make a code of it with Code.from_matrices")
        if isinstance(value, bool | np.bool_):
            flags += [flag] if value else []
        elif value is not None:
            flags += [flag, _word(value)]
    return flags


def _follow(process: "subprocess.Popen[str]") -> list[str]:
    """Passes on progress and notices, and returns errors and warnings once the program ends."""
    assert process.stderr
    messages = []
    try:
        for line in process.stderr:
            if line.startswith((_ERROR, _WARNING)):
                messages.append(line.rstrip("\n"))
            else:
                sys.stderr.write(line)
    except BaseException:
        process.terminate()  # on which `simulate` saves its counts
        process.stderr.read()
        raise
    return messages


def run(
    arguments: Sequence[Text],
    *,
    launcher: str | Sequence[str] = (),
    folder: Path | None = None,
) -> str:
    """Returns standard output. The program's errors and warnings become Python's."""
    words = shlex.split(launcher) if isinstance(launcher, str) else list(map(str, launcher))
    command = [*words, str(packaged_file("bin/qseam")), *map(_word, arguments)]
    # If Python itself is a rank, the program must not take itself for that rank.
    environment = dict(os.environ) if words else dict(os.environ, QSEAM_MPI="0")
    with tempfile.TemporaryFile() as output:
        with subprocess.Popen(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        ) as process:
            messages = _follow(process)
        errors = [line.removeprefix(_ERROR) for line in messages if line.startswith(_ERROR)]
        if process.returncode:
            kind = ValueError if process.returncode == _BAD_INPUT and errors else RuntimeError
            ending = f"{shlex.join(command)} ended with status {process.returncode}"
            raise kind(errors[0] if errors else ending)
        for line in messages:
            warnings.warn(line.removeprefix(_WARNING), RuntimeWarning, stacklevel=3)
        output.seek(0)
        return output.read().decode()
