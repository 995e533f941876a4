"""Plans in a process of its own.

So a plan takes no time from a live repair, OR-Tools stays out of the services' process, a stop
does not wait for the solver, and a day that crashes the solver takes nothing else down.
"""

from __future__ import annotations

import asyncio
import contextlib
import sys
from collections.abc import Callable
from pathlib import Path

import msgspec

from airside.documents.files import naming, read_limited
from airside.domain.errors import Failed
from airside.messages.common import decode, encode
from airside.solver.planning.settings import (
    SETTINGS_BYTES,
    PlanSettings,
    overridden,
    read_plan_settings,
)


def read_planning(file: Path | None, seconds: float | None) -> PlanSettings:
    data = b"" if file is None else read_limited(file, SETTINGS_BYTES)
    with naming(file):
        return overridden(read_plan_settings(data), seconds=seconds)


class PlanRequest(msgspec.Struct):
    """A day to plan, keeping what can be kept of the timetable `previous`."""

    day: bytes
    previous: bytes | None = None
    seconds: float | None = None


class Reply(msgspec.Struct):
    """A line from the worker: once when it has compiled, and then for each day."""

    error: str | None = None
    timetable: msgspec.Raw = msgspec.Raw(b"null")
    open_tasks: int = 0
    seconds: float = 0.0
    stage: str | None = None  # set while the plan is under way, and another line will follow


class Crashed(Failed):
    """The worker ended while it had work."""


class PlanningProcess:
    """Plans one day at a time. It is started again after a crash or a cancelled plan."""

    def __init__(self, settings: PlanSettings) -> None:
        self._settings = settings
        self._process: asyncio.subprocess.Process | None = None
        self._turn = asyncio.Lock()

    async def start(self) -> None:
        """Return once the kernels are compiled."""
        async with self._turn:
            await self._started()

    async def plan(self, day: bytes) -> Reply:
        return await self.draft(PlanRequest(day))

    async def draft(
        self, request: PlanRequest, on_progress: Callable[[Reply], None] = lambda reply: None
    ) -> Reply:
        async with self._turn:
            try:
                process = await self._started()
            except Crashed as error:  # not this day's fault
                raise Failed(f"the planner cannot start again: {error}") from None
            reply = await self._ask(process, msgspec.msgpack.encode(request))
            while reply.stage is not None:
                on_progress(reply)
                reply = await self._ask(process, None)
            return reply

    async def close(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with contextlib.suppress(ProcessLookupError):
                process.kill()
            await process.communicate()

    async def _started(self) -> asyncio.subprocess.Process:
        if self._process is not None and self._process.returncode is None:
            return self._process
        process = self._process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", "airside.planner.worker"),
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.PIPE,
            limit=2**26,
            start_new_session=True,  # Ctrl-C is for the service, which then ends the worker
        )
        await self._ask(process, encode(self._settings))
        return process

    async def _ask(self, process: asyncio.subprocess.Process, request: bytes | None) -> Reply:
        """With no request, only read the next line."""
        assert process.stdin is not None and process.stdout is not None
        try:
            if request is not None:
                process.stdin.write(b"%d\n" % len(request) + request)
            line = await process.stdout.readline()
        except BaseException:
            await self.close()
            raise
        if not line.endswith(b"\n"):
            raise Crashed(f"the planner's process ended with status {await process.wait()}")
        return decode(line, Reply, "the planner's reply", None)
