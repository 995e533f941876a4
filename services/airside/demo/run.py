"""Runs the demo day through the services, on an embedded log that is thrown away afterwards."""

from __future__ import annotations

import asyncio
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from airside.demo.day import CREDIT, demo_day, demo_events
from airside.demo.summary import print_summary
from airside.domain.errors import Failed
from airside.domain.policy import Policy
from airside.log.connect import open_log
from airside.log.topics import Topic
from airside.messages.advice import ALLOWANCE_PERCENT
from airside.messages.changes import apply_change_set, read_change_set
from airside.messages.events import read_event
from airside.messages.timetable import read_day
from airside.planner.service import PART as PLANNER
from airside.serving import Services, stop_on_signal
from airside.settings import InsertionSettings, LogSettings
from airside.solver.planning.settings import PlanSettings, overridden
from airside.web.app import listening
from airside.web.player import Player, tell_time

_HURRY_AFTER_SECONDS = 90.0
_PATIENCE_SECONDS = 120.0  # for a plan, beyond its own time limit


class Demo:
    def __init__(self, policy: Policy, deadline_ms: int, plan_seconds: float | None) -> None:
        self._insertion = InsertionSettings(policy=policy, deadline_ms=deadline_ms)
        self._planner = overridden(PlanSettings(), seconds=plan_seconds)
        self._console = Console(highlight=False, markup=False)
        self._began = time.monotonic()
        self._day, self._events = read_day(demo_day()), demo_events()

    async def in_terminal(self) -> None:
        played = False

        async def play(services: Services) -> None:
            nonlocal played
            compiling = services.start_helper(self._compile_the_comparison(services))
            await self._start_and_plan(services)
            await self._play(services)
            context = services.context
            day = context.follower.days[self._day.key].timetable
            await tell_time(context.intake, context.follower, day, day.span()[1])
            await compiling
            played = True

        async with self._services() as services, services.running():
            await services.until_stopped(play(services))
        if not played:
            raise Failed("the demo was stopped")
        day = services.context.follower.days[self._day.key]
        first, *changes = [read_change_set(data) for data in day.changes_after(-1) or []]
        base, terms = apply_change_set(None, first), self._insertion
        print_summary(self._console, base, changes, self._events, terms.policy, terms.deadline_ms)
        self._console.print("\nWatch this day on the dispatcher's board:")
        self._console.print("  airside demo --board", style="bold")

    async def on_board(self, port: int, speed: float) -> None:
        player = Player(self._day, [read_event(line) for line in self._events], speed)
        player.tells_time = self._insertion.policy.is_live

        async def play(services: Services, url: str) -> None:
            await self._start_and_plan(services)
            self._console.print(f"\nThe day is playing at {url}/", style="bold")
            self._console.print("Pause it or change its speed there. Ctrl-C ends the demo.")
            await player.run(services.context.intake, services.context.follower)
            self._console.print("The day is over. The board stays up until Ctrl-C.")

        async with self._services() as services:
            services.context.player = player
            app = services.board_app(self._insertion.policy, ALLOWANCE_PERCENT, self._planner)
            async with listening(app, "127.0.0.1", port) as url, services.running():
                await services.until_stopped(play(services, url))
                await services.stop.wait()

    @asynccontextmanager
    async def _services(self) -> AsyncIterator[Services]:
        day = self._day
        self._console.print(
            f"Newark, 23 December 2013: {len(day.flights)} flights, {len(day.tasks)} tasks, "
            f"{len(day.shifts)} shifts, {len(self._events)} disruptions",
            style="bold",
        )
        self._console.print(CREDIT + "\n", style="dim")
        stop = stop_on_signal()
        with tempfile.TemporaryDirectory(prefix="airside-demo-") as folder:
            async with open_log(LogSettings(data=Path(folder)), create=True) as log:
                services = Services(log, stop)
                services.context.folder = Path(folder) / "board"
                services.context.archive = Path(folder) / "archive"
                yield services

    async def _start_and_plan(self, services: Services) -> None:
        services.start_planner(self._planner)
        services.start_insertion(self._insertion)
        services.start_follower()
        if services.context.player and (archive := services.context.archive):
            services.start_archive(archive, self._insertion.policy)
            services.compile_for_board(self._insertion.policy)
        context, key = services.context, self._day.key
        text = "Compiling the searches (slow only the first time)"
        await self._step(services, text, lambda: services.health.is_ready)
        await context.intake.store(Topic.DAYS, [(key.station, demo_day())])
        deadline = time.monotonic() + self._planner.seconds + _PATIENCE_SECONDS

        def planned() -> bool:
            if time.monotonic() > deadline:
                raise Failed("the planner published no timetable")
            return key in context.follower.days

        await self._step(services, "Planning the day", planned)

    async def _compile_the_comparison(self, services: Services) -> None:
        """The summary also plays the day under `fewest`. The planner compiles soonest, so its
        core can then compile that."""
        if not self._insertion.policy.is_live:
            return
        while services.health.report().get(PLANNER) != "ready":
            await asyncio.sleep(0.1)
        program = "from airside.engine.live_day import warm_up; warm_up()"
        process = await asyncio.create_subprocess_exec(
            sys.executable, "-P", "-c", program, stderr=subprocess.DEVNULL
        )
        try:
            await process.wait()
        finally:
            if process.returncode is None:
                process.kill()
                await process.wait()

    async def _play(self, services: Services) -> None:
        """One event at a time, as on the day. The service shortens its searches in a burst, so
        on a slow machine the rest are sent together, and the demo still ends in good time."""
        context, station = services.context, self._day.key.station
        events, answered = [(station, event) for event in self._events], 0

        async def send() -> None:
            nonlocal answered
            while answered < len(events):
                late = time.monotonic() - self._began > _HURRY_AFTER_SECONDS
                sent = events[answered:] if late else events[answered : answered + 1]
                if len(sent) > 1:
                    self._console.print(f"  To save time, the last {len(sent)} come in one burst.")
                for place in await context.intake.store(Topic.EVENTS, sent):
                    if await context.follower.answer_to(place, math.inf) is None:
                        return  # the services have been stopped
                    answered += 1

        services.start_helper(send())
        await self._step(services, "Repairing after each disruption", lambda: answered, len(events))

    async def _step(
        self, services: Services, text: str, done: Callable[[], int], total: int = 1
    ) -> None:
        """Show progress until `done` gives `total`. A pipe gets a line at each fifth instead."""
        console, began, fifths = self._console, time.monotonic(), 0
        columns = SpinnerColumn(), TextColumn(text), BarColumn(), TimeElapsedColumn()
        if not console.is_terminal:
            console.print(f"{text} ...")
        with Progress(
            *columns, console=console, transient=True, disable=not console.is_terminal
        ) as bar:
            task = bar.add_task(text, total=total if total > 1 else None)
            while (count := done()) < total:
                bar.update(task, completed=count)
                if not console.is_terminal and 5 * count // total > fifths:
                    fifths = 5 * count // total
                    console.print(f"  {count} of {total}")
                await asyncio.sleep(0.1)
        took = f"{time.monotonic() - began:.1f} s"
        console.print(f"{text}: {took}" if console.is_terminal else f"  done in {took}")
