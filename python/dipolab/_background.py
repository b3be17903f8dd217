"""Waiting for the engine in a way that Ctrl-C can end.

Python handles a signal only between calls into the engine, so a long call is made on another thread.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

T = TypeVar("T")

POLL_SECONDS = 0.05
# How long an interrupted caller waits for work that has been told to stop.
GRACE_SECONDS = 0.1


def in_background(
    work: Callable[[], T],
    *,
    writes: bool = False,
    meanwhile: Callable[[], None] = lambda: None,
    stop: Callable[[], None] | None = None,
) -> T:
    """The result of `work`. If the wait is interrupted, the work goes on to its end, which `stop` may hasten.

    The interpreter exits without it, unless it `writes` files.
    """
    future: Future[T] = Future()

    def call() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    try:
        try:
            threading.Thread(target=call, name="dipolab", daemon=not writes).start()
        except RuntimeError:
            # No thread can be had, as while the interpreter exits.
            return work()
        while not wait([future], POLL_SECONDS).done:
            meanwhile()
    except BaseException:
        if stop is not None:
            stop()
            wait([future], GRACE_SECONDS)
        raise
    return future.result()
