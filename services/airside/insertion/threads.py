"""Runs the partitions' workers, so that they fight neither each other nor the loop for the GIL."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from time import perf_counter

from airside.insertion.batch import Batch
from airside.insertion.worker import Worker
from airside.log.topics import PARTITIONS

_FEW = 30
_QUICK_SECONDS = 0.01


class Threads:
    """There is a thread for every partition, so a slow search holds up no other."""

    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(PARTITIONS, "insertion")
        self._turn = asyncio.Lock()

    async def call(self, work: Callable[[], object]) -> None:
        await asyncio.wrap_future(self._pool.submit(work))

    async def answer(self, worker: Worker, lag: int) -> Batch:
        if len(worker.records) <= _FEW:
            # Beside a busy thread, the loop would queue for the GIL after every system call.
            # A few inputs are nearly always quick, so it does better to wait for them.
            running = self._pool.submit(worker.run, lag)
            if wait([running], _QUICK_SECONDS).done:
                return running.result()
            return await asyncio.wrap_future(running)
        # Quick inputs are mostly Python, and cost a third more side by side than in turns. A long
        # search runs without the GIL, so it gives up the turn.
        async with self._turn:
            worker.terms.began = perf_counter()
            answering = asyncio.wrap_future(self._pool.submit(worker.run, lag))
            while not answering.done() and perf_counter() - worker.terms.began < _QUICK_SECONDS:
                await asyncio.wait([answering], timeout=_QUICK_SECONDS)
        return await answering

    def close(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)
