"""Wires services to a log and runs them side by side, until a signal or the first failure."""

from __future__ import annotations

import asyncio
import contextlib
import signal
from collections.abc import AsyncIterator, Awaitable, Collection, Coroutine
from pathlib import Path
from typing import TYPE_CHECKING, Any

from aiohttp import web

from airside.client.follower import Follower
from airside.domain.policy import Policy
from airside.log.connect import open_log
from airside.log.interface import Log
from airside.monitoring.health import Health
from airside.monitoring.logging import get_logger
from airside.monitoring.metrics import Metrics
from airside.monitoring.warming import warmed_up
from airside.settings import ARCHIVE_FOLDER, InsertionSettings, LogSettings
from airside.web.app import DATA_ROUTES, SERVICE_ROUTES, create_app, listening
from airside.web.context import WebContext
from airside.web.intake import BACKLOG, Intake
from airside.web.tokens import Tokens

if TYPE_CHECKING:
    from airside.solver.planning.settings import PlanSettings

logger = get_logger(__name__)


class Services:
    """The parts of one process. Each is imported only where it runs."""

    def __init__(
        self,
        log: Log,
        stop: asyncio.Event,
        tokens: Tokens | None = None,
        *,
        live_clock: bool = False,
        backlog: int = BACKLOG,
    ) -> None:
        self.log, self.stop, self.health = log, stop, Health()
        self.metrics = Metrics(self.health, live_clock=live_clock)
        self.context = WebContext(
            Follower(log),
            Intake(log, backlog),
            self.health,
            self.metrics,
            tokens or Tokens(),
            live_clock,
        )
        self._tasks: list[asyncio.Task[None]] = []

    def start_planner(self, settings: PlanSettings) -> None:
        from airside.planner.service import PART, run_planner

        self.health.waiting(PART, "starting")
        self._start(run_planner(self.log, settings, self.stop, self.metrics, self.health))

    def start_insertion(self, settings: InsertionSettings) -> None:
        async def run() -> None:
            from airside.insertion.service import run_insertion

            parts = self.log, settings, self.stop, self.metrics, self.health
            await run_insertion(*parts, on_committed=self.context.follower.foresee)

        self.health.waiting("insertion", "starting")
        self._start(run())

    def start_follower(self) -> None:
        self.health.waiting("follower", "reading the change stream")
        self.start_helper(self.context.follower.run())
        self.start_helper(self._watch_follower())

    def start_archive(self, folder: Path, policy: Policy) -> None:
        from airside.client.archiving import keep_archive

        self.start_helper(keep_archive(self.log, folder, policy))

    def start_helper(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        """Run work that may simply be cancelled at the stop."""
        return self._start(self.until_stopped(work))

    def compile_for_board(self, policy: Policy | None = None) -> None:
        """Advice counts switches under any policy, and previews follow `policy`."""

        async def compile_kernel() -> None:
            if await warmed_up(self.stop, Policy(), policy or Policy()):
                self.health.ready("board")

        self.health.waiting("board", "compiling")
        self._start(compile_kernel())

    def board_app(
        self, policy: Policy, allowance_percent: int, planning: PlanSettings | None = None
    ) -> web.Application:
        from airside.board import service as board

        app = create_app(self.context, [*SERVICE_ROUTES, *DATA_ROUTES, *board.ROUTES])
        board.attach(app, policy, allowance_percent, planning)
        return app

    def bare_app(self) -> web.Application:
        return create_app(self.context, SERVICE_ROUTES)

    async def become_ready(self) -> None:
        while not self.health.is_ready:
            await asyncio.sleep(0.1)

    async def until_stopped(self, work: Awaitable[None]) -> None:
        working, stopping = asyncio.ensure_future(work), asyncio.create_task(self.stop.wait())
        try:
            await asyncio.wait([working, stopping], return_when=asyncio.FIRST_COMPLETED)
            if working.done():
                working.result()
        finally:
            working.cancel()
            stopping.cancel()
            await asyncio.wait([working, stopping])

    @contextlib.asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        """At the end, let each part finish its open batch, and raise the first failure."""
        try:
            yield
        finally:
            self.stop.set()
            for ending in await asyncio.gather(*self._tasks, return_exceptions=True):
                if isinstance(ending, Exception):
                    raise ending

    def _start(self, part: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        def stop_on_failure(task: asyncio.Task[None]) -> None:
            if task.cancelled() or task.exception() is not None:
                self.stop.set()

        task = asyncio.create_task(part)
        task.add_done_callback(stop_on_failure)
        self._tasks.append(task)
        return task

    async def _watch_follower(self) -> None:
        follower = self.context.follower
        while True:
            if follower.current:
                self.health.ready("follower")
            else:
                reason = "lost" if follower.caught_up else "reading"
                self.health.waiting("follower", f"{reason} the change stream")
            await follower.news.wait(1.0)


async def serve_until_signal(
    where: LogSettings,
    wanted: Collection[str],
    address: tuple[str, int],
    tokens: Tokens,
    insertion: InsertionSettings,
    planning: PlanSettings | None,
    *,
    backlog: int,
    allowance_percent: int,
) -> None:
    """`wanted` names the services. The board takes its clock and policy from `insertion`."""
    async with open_log(where, create=True) as log:
        stop, board = stop_on_signal(), "board" in wanted
        services = Services(log, stop, tokens, live_clock=insertion.live_clock, backlog=backlog)
        services.context.folder = where.data / "board"
        services.context.archive = archive = where.data / ARCHIVE_FOLDER
        app = (
            services.board_app(insertion.policy, allowance_percent, planning)
            if board
            else services.bare_app()
        )
        async with listening(app, *address) as url, services.running():
            logger.info("listening", url=url, services=" ".join(wanted))
            if planning is not None and "planner" in wanted:
                services.start_planner(planning)
            if "insertion" in wanted:
                services.start_insertion(insertion)
            if board:
                services.start_follower()
                services.start_archive(archive, insertion.policy)
                services.compile_for_board(insertion.policy)
            await services.until_stopped(services.become_ready())
            if not stop.is_set():
                logger.info("ready", url=url)
            await stop.wait()


def stop_on_signal() -> asyncio.Event:
    """The first SIGTERM or Ctrl-C asks for a stop. A second ends the process at once."""
    stop, loop = asyncio.Event(), asyncio.get_running_loop()
    numbers = (signal.SIGTERM, signal.SIGINT)

    def handle(_number: int, _frame: object) -> None:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)
        loop.call_soon_threadsafe(stop.set)

    for number in numbers:
        signal.signal(number, handle)
    return stop
