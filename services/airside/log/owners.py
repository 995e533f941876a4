"""Runs one task for each partition that an instance holds, on either back end."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Coroutine
from typing import Any

GRACE_SECONDS = 20.0
"""How long an owner may take to return once its partition is closing."""


class Owners:
    def __init__(self) -> None:
        self._tasks: list[asyncio.Task[None]] = []
        self._failure: BaseException | None = None
        self._failed = asyncio.Event()

    def start(self, work: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(work)
        task.add_done_callback(self.note_failure)
        self._tasks.append(task)

    def fail(self, error: BaseException) -> None:
        self._failure = self._failure or error
        self._failed.set()

    async def wait(self, stop: asyncio.Event) -> None:
        """Return on `stop`, or on the first failure."""
        waits = [asyncio.create_task(event.wait()) for event in (stop, self._failed)]
        try:
            await asyncio.wait(waits, return_when=asyncio.FIRST_COMPLETED)
        finally:
            for wait in waits:
                wait.cancel()

    async def finish(self) -> None:
        """Let the owners, whose partitions are closing, return. After a failure, do not wait."""
        give_up = time.monotonic() + GRACE_SECONDS
        try:
            # An owner may start others meanwhile.
            while self._tasks and not self._failure and (left := give_up - time.monotonic()) > 0:
                await asyncio.wait(self._tasks, timeout=left, return_when="FIRST_EXCEPTION")
                self._tasks = [task for task in self._tasks if not task.done()]
        finally:
            tasks, self._tasks = self._tasks, []
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)

    def raise_failure(self) -> None:
        if self._failure:
            raise self._failure

    def note_failure(self, task: asyncio.Task[None]) -> None:
        if not task.cancelled() and (error := task.exception()):
            self.fail(error)
