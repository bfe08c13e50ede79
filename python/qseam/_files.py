"""Runs the library's jobs on HDF5 files."""

import threading
from collections.abc import Callable
from typing import TypeVar

from qseam import _library as c
from qseam._interrupt import interruptibly
from qseam._options import warn_of
from qseam._team import Team

T = TypeVar("T")


def job_for(
    *, checkpoint: float = 60, ranks_per_shot: int | None = None, **fields: bool | bytes | None
) -> c.Job:
    ranks = c.whole("ranks_per_shot", ranks_per_shot or 0)
    return c.Job(checkpoint_seconds=checkpoint, ranks_per_shot=ranks, **fields)


def _stoppably(call: Callable[[], T], job: c.Job) -> T:
    """Ctrl-C waits for the batch in hand, so that the job saves a checkpoint and closes its files.

    A second Ctrl-C does not wait.
    """
    stopping, running = threading.Event(), threading.Lock()
    job.progress = c.Progress(lambda *_: not stopping.is_set())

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


def run_job(call: Callable[[], T], job: c.Job, team: Team | None) -> T:
    """Makes a call that runs this job, and turns the job's warnings into Python's."""
    notices: list[bytes] = []
    job.notice = c.Notice(lambda _, message: notices.append(message))

    def work() -> T:
        with c.file_lock:
            return call()

    outcome = work() if team else _stoppably(work, job)
    warn_of(notices, stacklevel=3)
    return outcome
