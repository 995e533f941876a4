"""Ends a process whose event loop is stuck.

Heartbeats come from Faust's own thread, so such a process would keep its partitions for ever.
"""

from __future__ import annotations

import asyncio
import faulthandler
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def watching_the_loop(seconds: int = 120) -> Iterator[None]:
    loop = asyncio.get_running_loop()
    answered, over = threading.Event(), threading.Event()

    def watch() -> None:
        silent = 0  # counted in our own ticks, so that a suspended machine does not look stuck
        while silent < seconds:
            loop.call_soon_threadsafe(answered.set)
            if over.wait(1):
                return
            silent = 0 if answered.is_set() else silent + 1
            answered.clear()
        print(f"airside: the event loop has been stuck for {seconds} s", file=sys.stderr)
        faulthandler.dump_traceback()
        os._exit(1)

    thread = threading.Thread(target=watch, name="watchdog", daemon=True)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()
