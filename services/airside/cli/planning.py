"""Plans one day from file to file."""

from __future__ import annotations

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace
from rich.console import Console

from airside.cli.plan_summary import show_plan
from airside.documents.smptsp import is_smptsp, load_smptsp
from airside.documents.timetables import load_day, load_timetable, naming, read_limited, save
from airside.domain.errors import BadInput
from airside.domain.timetable import Timetable
from airside.messages.plan import PlanReport
from airside.messages.timetable import write_timetable
from airside.solver.planning.settings import SETTINGS_BYTES, PlanSettings, read_plan_settings

if TYPE_CHECKING:
    from airside.solver.planning.plan import Progress

START_AND_EXIT_SECONDS = 0.7  # of Python itself, and writing the file


def load_settings(path: Path | None) -> PlanSettings:
    if path is None:
        return PlanSettings()
    data = read_limited(path, SETTINGS_BYTES)
    with naming(path):
        return read_plan_settings(data)


@contextmanager
def interruptible() -> Iterator[threading.Event]:
    """The first Ctrl-C or SIGTERM sets the event. A second Ctrl-C interrupts as usual."""
    stop = threading.Event()

    def handle(number: int, frame: object) -> None:
        if stop.is_set() and number == signal.SIGINT:
            raise KeyboardInterrupt
        stop.set()

    before = {number: signal.signal(number, handle) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def plan_one(
    day: Path,
    output: Path,
    previous: Path | None,
    settings: PlanSettings,
    started: float,
    stop: threading.Event,
) -> None:
    console = Console(stderr=True)
    with console.status("Loading the planner (the first run compiles it)") as status:

        def show(now: Progress) -> None:
            status.update(
                f"{now.seconds:.0f} s, {now.stage}: {now.unassigned:,} unassigned, "
                f"{now.shifts_used:,} shifts used, {now.optional_breaks_placed:,} optional breaks"
            )

        report = plan_file(day, output, previous, settings, started, stop.is_set, show)
    # The timetable itself may be going to standard output.
    show_plan(Console(stderr=str(output).startswith("/dev/std")), report, output)


def plan_file(
    path: Path,
    output: Path,
    previous: Path | None,
    settings: PlanSettings,
    started: float,
    stop: Callable[[], bool],
    progress: Callable[[Progress], None] | None = None,
) -> PlanReport:
    """The time limit runs from `started`, on the monotonic clock."""
    _check_output(output)
    day = load_smptsp(path) if is_smptsp(path) else load_day(path)
    earlier = None if previous is None else _load_previous(previous, day)
    if is_smptsp(path):  # its jobs are all alike, and its workers have no hours
        settings = replace(settings, equity=replace(settings.equity, enabled=False))

    from airside.solver.planning.plan import plan, warm_up

    started += warm_up()
    left = settings.seconds - (time.monotonic() - started) - START_AND_EXIT_SECONDS
    settings = replace(settings, seconds=max(left, settings.seconds / 2))
    with naming(path):
        result = plan(day, settings, previous=earlier, stop=stop, progress=progress)
    save(output, write_timetable(result.timetable, plan=result.report))
    return result.report


def _load_previous(path: Path, day: Timetable) -> Timetable:
    previous = load_timetable(path, sound=False)
    if previous.tasks and day.tasks and previous.tasks.keys().isdisjoint(day.tasks):
        raise BadInput(f"{path}: this timetable, of {previous.key}, has no task of {day.key}")
    return previous


def _check_output(output: Path) -> None:
    """Say so now, and not after a minute's work."""
    if output.is_dir():
        raise BadInput(f"{output}: this is a folder; name the timetable's file")
    folder = output.resolve().parent
    if output.exists() and not output.is_file():
        return
    if not folder.is_dir():
        raise BadInput(f"{output}: the folder {output.parent} does not exist")
    if not os.access(folder, os.W_OK):
        raise BadInput(f"{output}: the folder {output.parent} cannot be written to")
