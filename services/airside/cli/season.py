"""Plans a folder of days on all cores, and goes on where an earlier run stopped."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.synchronize import Event
from pathlib import Path

import msgspec
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress
from rich.text import Text

from airside.cli.plan_summary import show_season
from airside.cli.planning import plan_file
from airside.documents.season import SeasonDay, SeasonRecord, list_days
from airside.domain.errors import BadInput, Failed
from airside.messages.common import decode, encode
from airside.messages.plan import PlanReport
from airside.solver.planning.settings import PlanSettings

Result = PlanReport | BadInput | Failed | None  # None: not begun
_stop: Event  # in a worker


class _Written(msgspec.Struct):
    plan: PlanReport


def plan_season(
    folder: Path,
    output: Path,
    previous: Path | None,
    settings: PlanSettings,
    jobs: int | None,
    stop: threading.Event,
) -> None:
    for path in (output, previous):
        if path and (path.exists() or path is previous) and not path.is_dir():
            raise BadInput(f"{path}: for a folder of days, this must be a folder too")
    days = list_days(folder, output, previous)
    output.mkdir(parents=True, exist_ok=True)
    record, errors = SeasonRecord(output, encode(settings)), Console(stderr=True)
    reports = {
        day.name: decode(day.output.read_bytes(), _Written, str(day.output), None).plan
        for day in days
        if record.is_done(day)
    }
    resumed, faults = len(reports), []
    with Progress(*Progress.get_default_columns(), MofNCompleteColumn(), console=errors) as bar:
        counter = bar.add_task("Planning", total=len(days), completed=resumed)
        left = [day for day in days if day.name not in reports]
        for day, result in _plan_all(left, settings, jobs or _cores(), stop):
            if isinstance(result, Exception):
                faults.append(result)
                errors.print(Text(str(result)), soft_wrap=True)
            elif result is None or result.stopped:
                continue
            else:
                reports[day.name] = result
                record.mark_done(day)
                errors.print(Text(f"{day.name}: {result.totals.unassigned:,} unassigned"))
            bar.advance(counter)
    show_season(Console(), reports)
    print(f"{len(reports)} of {len(days)} days are in {output}, {resumed} from an earlier run")
    if len(reports) + len(faults) < len(days):
        raise Failed("interrupted; run the same command again to go on")
    if faults:
        kind = BadInput if all(isinstance(fault, BadInput) for fault in faults) else Failed
        raise kind(f"{len(faults)} of {len(days)} days could not be planned; first: {faults[0]}")


def _plan_all(
    days: list[SeasonDay], settings: PlanSettings, jobs: int, stop: threading.Event
) -> Iterator[tuple[SeasonDay, Result]]:
    if not days:
        return
    from airside.solver.planning.plan import warm_up

    warm_up()  # so that the kernels are compiled once, and not in each worker
    context = multiprocessing.get_context("spawn")
    shared_stop = context.Event()
    with ProcessPoolExecutor(min(jobs, len(days)), context, _start_worker, (shared_stop,)) as pool:
        # Workers inherit this, so that a Ctrl-C meant for the whole group spares them.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        pending = {pool.submit(_plan_day, day, settings): day for day in days}
        signal.signal(signal.SIGINT, handler)
        try:
            while pending:
                if stop.is_set():
                    shared_stop.set()
                for future in wait(pending, 0.1, FIRST_COMPLETED).done:
                    yield pending.pop(future), future.result()
        except BrokenProcessPool:
            raise Failed("a planning process died; run the same command again to go on") from None
        finally:
            shared_stop.set()


def _start_worker(stop: Event) -> None:
    global _stop
    _stop = stop
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _plan_day(day: SeasonDay, settings: PlanSettings) -> Result:
    if _stop.is_set():
        return None
    try:
        started = time.monotonic()
        return plan_file(day.day, day.output, day.previous, settings, started, _stop.is_set)
    except BadInput as error:
        return error
    except (Failed, OSError) as error:
        return Failed(f"{day.day}: {error}")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
