"""Runs a study of the library, such as `simulate`. Keywords become its flags."""

import json
import sys
import time
from collections.abc import Callable, Sequence
from ctypes import c_char_p, string_at
from typing import Any

from qseam import _library as c
from qseam._files import job_for, run_job
from qseam._program import run
from qseam._team import Communicator, team_for

# Before the first line of progress, and between later ones.
_PATIENCE_SECONDS, _INTERVAL_SECONDS = 2, 10


def _progress_printer(command: str) -> Callable[[int, int], None]:
    next_line = time.monotonic() + _PATIENCE_SECONDS

    def show(done: int, total: int) -> None:
        nonlocal next_line
        if done < total and time.monotonic() >= next_line:
            print(f"{command}: {done} of {total} ({done / total:.0%})", file=sys.stderr)
            next_line = time.monotonic() + _INTERVAL_SECONDS

    return show


def run_study(
    command: str, flags: Sequence[str], launcher: str | Sequence[str], comm: Communicator | None
) -> dict[str, Any]:
    """Returns the report of --json. Only a launcher, which needs a program, starts one."""
    if launcher and comm is not None:
        raise TypeError("give launcher or comm, and not both")
    if launcher:
        return dict(json.loads(run([command, *flags, "--json"], launcher=launcher)))
    words = (c_char_p * (len(flags) + 1))(*map(c.text, flags))
    job, function = job_for(), c.study(command)
    with team_for(comm) as team:

        def call() -> str:
            report = c.Handle(c.free, function, words, job, team and team.pointer)
            return string_at(report.pointer).decode()

        speaks = "--quiet" not in flags and getattr(comm, "rank", 0) == 0
        is_done_with_files = "--failures" not in flags
        watch = _progress_printer(command) if speaks else None
        return dict(
            json.loads(run_job(call, job, team, watch=watch, reads_files_first=is_done_with_files))
        )
