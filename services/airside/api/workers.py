"""Runs work on all cores, in processes that end when this one does."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from multiprocessing.synchronize import Event
from typing import TypeVar

from airside.domain.errors import Failed

T = TypeVar("T")
R = TypeVar("R")

_stop: Event | None = None  # in a worker


def in_parallel(
    work: Callable[[T], R],
    items: Sequence[T],
    jobs: int | None,
    stop: Callable[[], bool] | None = None,
    died: str = "a worker process died; a script must start its work under "
    '`if __name__ == "__main__":`',
) -> Iterator[tuple[int, R]]:
    """Yield each item's index and result as it is done. `work` should heed `is_stopped`."""
    context = multiprocessing.get_context("spawn")
    shared_stop, count = context.Event(), max(min(jobs or cores(), len(items)), 1)
    with ProcessPoolExecutor(count, context, _start_worker, (shared_stop,)) as pool:
        with _ignoring_ctrl_c():
            pending = {pool.submit(work, item): index for index, item in enumerate(items)}
        try:
            while pending:
                if stop and stop():
                    shared_stop.set()
                for future in wait(pending, 0.1, FIRST_COMPLETED).done:
                    yield pending.pop(future), future.result()
        except BrokenProcessPool:
            raise Failed(died) from None
        finally:
            shared_stop.set()


def is_stopped() -> bool:
    return _stop is not None and _stop.is_set()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """Workers inherit this, so that a Ctrl-C meant for the whole group spares them."""
    if threading.current_thread() is not threading.main_thread():
        yield  # no other thread may set a handler
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _start_worker(stop: Event) -> None:
    global _stop
    _stop = stop
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
