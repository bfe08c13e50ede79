"""Runs the library's jobs on HDF5 files."""

import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack
from typing import TypeVar

from qseam import _library as c
from qseam._interrupt import interruptibly
from qseam._options import WARNING, warn_of
from qseam._team import Team

T = TypeVar("T")


def job_for(
    *, checkpoint: float = 60, ranks_per_shot: int | None = None, **fields: bool | bytes | None
) -> c.Job:
    ranks = c.whole("ranks_per_shot", ranks_per_shot or 0)
    return c.Job(checkpoint_seconds=checkpoint, ranks_per_shot=ranks, **fields)


def _stoppably(call: Callable[[], T], stopping: threading.Event) -> T:
    """Ctrl-C waits for the batch in hand, so that the job saves a checkpoint and closes its files.

    A second Ctrl-C does not wait.
    """
    running = threading.Lock()

    def work() -> T:
        with running:
            if stopping.is_set():
                raise RuntimeError("stopped before the first shot")
            return call()

    try:
        return interruptibly(work)
    finally:
        stopping.set()
        with running:
            pass


def run_job(
    call: Callable[[], T],
    job: c.Job,
    team: Team | None,
    *,
    watch: Callable[[int, int], None] | None = None,
    reads_files_first: bool = False,
) -> T:
    """Makes a call that runs this job, and turns the job's warnings into Python's.

    With `watch`, which is told the progress, the job's other notices are printed. A job that
    `reads_files_first` lets other threads use HDF5 once it is under way.
    """
    notices: list[bytes] = []
    stopping, files = threading.Event(), ExitStack()

    def notice(_: object, message: bytes) -> None:
        notices.append(message)
        if watch and not message.startswith(WARNING):
            print("qseam:", message.decode(errors="replace"), file=sys.stderr)

    def progress(_: object, done: int, total: int) -> bool:
        if reads_files_first:
            files.close()
        return layer_progress(_, done, total, saves=False)

    def layer_progress(_: object, done: int, total: int, saves: bool = True) -> bool:
        if saves and reads_files_first:
            files.close()
            files.enter_context(c.file_lock)  # a snapshot may follow
        if watch:
            watch(done, total)
        return not stopping.is_set()

    def work() -> T:
        with files:
            files.enter_context(c.file_lock)
            return call()

    job.notice = c.Notice(notice)
    if not team or reads_files_first or watch:
        job.progress, job.layer_progress = c.Progress(progress), c.Progress(layer_progress)
    outcome = work() if team else _stoppably(work, stopping)
    warn_of(notices, stacklevel=3)
    return outcome
