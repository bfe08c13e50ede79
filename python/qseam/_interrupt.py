"""Lets Ctrl-C end a long call into the library.

Python handles a signal on its main thread, and only between calls. So a long call runs on another
thread while the main one waits.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from ctypes import addressof, c_int
from typing import TypeVar

from qseam._library import Batch

T = TypeVar("T")

# In shots times qubits. A smaller call takes a fraction of a second, and needs no interrupting. A
# larger one takes far longer than starting the thread that makes it interruptible.
LONG_WORK = 1 << 19


def interruptibly(call: Callable[[], T]) -> T:
    """If the wait is interrupted, the call runs on to its end, and its result is dropped."""
    if threading.current_thread() is not threading.main_thread():
        return call()
    outcome: Future[T] = Future()

    def work() -> None:
        try:
            outcome.set_result(call())
        except Exception as error:
            outcome.set_exception(error)

    worker = threading.Thread(target=work, name="qseam", daemon=True)
    try:
        worker.start()
    except RuntimeError:  # Python is exiting, or the system has no thread to spare
        return call()
    # A signal that some other thread receives does not end a wait, so each one is short.
    while not outcome.done():
        wait([outcome], timeout=0.05)
    worker.join()
    return outcome.result()


def run_batch(call: Callable[[], None], batch: Batch) -> None:
    """Like `interruptibly`, but an interrupted call also skips the rest of the batch's shots."""
    batch.stop_flag = c_int()
    batch.stop = addressof(batch.stop_flag)
    try:
        interruptibly(call)
    finally:
        batch.stop_flag.value = 1
