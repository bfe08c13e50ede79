"""The library's copy of an MPI communicator."""

import os
import threading
import weakref
from contextlib import AbstractContextManager, closing, nullcontext
from ctypes import c_void_p
from typing import Protocol

from qseam import _library as c


class Communicator(Protocol):
    """Such as mpi4py's."""

    def py2f(self) -> int: ...


# The garbage collector runs on any thread, but MPI may allow calls from only one. So a dropped team
# waits here for the thread that made it.
_dropped: dict[int, list[c_void_p]] = {}


def _free_dropped() -> None:
    waiting = _dropped.get(threading.get_ident(), [])
    while waiting:
        c.team_free(waiting.pop())


def _drop(pointer: c_void_p, maker: int, process: int) -> None:
    if os.getpid() == process:  # a forked child is no rank, and must not call MPI
        _dropped.setdefault(maker, []).append(pointer)
        _free_dropped()


class Team:
    """Freed by `close`, or else by garbage collection.

    Ranks collect garbage at different times. That is safe because Open MPI and MPICH do not wait
    for the other ranks when they free a communicator, as the standard anticipates.
    """

    def __init__(self, comm: Communicator) -> None:
        _free_dropped()
        self.pointer = c_void_p()
        c.team_from_handle(comm.py2f(), self.pointer)
        # MPI may allow calls from this thread alone, so several ranks never use another.
        self.has_others = getattr(comm, "size", None) != 1
        self._drop = weakref.finalize(self, _drop, self.pointer, threading.get_ident(), os.getpid())
        self._drop.atexit = False

    def close(self) -> None:
        if self._drop.detach():
            c.team_free(self.pointer)


def team_for(comm: Communicator | None) -> AbstractContextManager[Team | None]:
    return nullcontext() if comm is None else closing(Team(comm))
