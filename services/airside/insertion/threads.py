"""Runs the partitions' workers, so that they fight neither each other nor the loop for the GIL."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from time import perf_counter

from airside.domain.timetable import Timetable
from airside.insertion.worker import Worker
from airside.log.topics import PARTITIONS

_FEW = 30
QUICK_SECONDS = 0.01


class Threads:
    """There is a thread for every partition, so a slow search holds up no other."""

    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(PARTITIONS, "insertion")
        self._turn = asyncio.Lock()

    async def call(self, work: Callable[[], object]) -> None:
        await asyncio.wrap_future(self._pool.submit(work))

    async def start(self, worker: Worker, lag: int) -> asyncio.Future[list[Timetable]]:
        """Return once the worker's run is over, or has come to a long search."""
        if len(worker.records) <= _FEW:
            # Beside a busy thread, the loop would queue for the GIL after every system call.
            # A few inputs are nearly always quick, so it does better to wait for them.
            wait([begun := self._pool.submit(worker.run, lag)], QUICK_SECONDS)
            return asyncio.wrap_future(begun)
        # Quick inputs are mostly Python, and cost a third more side by side than in turns. A long
        # search runs without the GIL, so it gives up the turn.
        async with self._turn:
            worker.terms.began = perf_counter()
            running = asyncio.wrap_future(self._pool.submit(worker.run, lag))
            while not running.done() and perf_counter() - worker.terms.began < QUICK_SECONDS:
                await asyncio.wait([running], timeout=QUICK_SECONDS)
        return running

    def close(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)
