"""Plans a folder of days on all cores, and goes on where an earlier run stopped."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Unpack

import msgspec
from msgspec.structs import asdict

from airside.api.documents import FilePath, save
from airside.api.planning import PlanOptions, plan_day, plan_settings
from airside.api.results import Row
from airside.api.workers import in_parallel, is_stopped
from airside.documents.files import check_writable
from airside.documents.season import SeasonDay, SeasonRecord, list_days
from airside.domain.errors import BadInput, Failed
from airside.domain.words import counted
from airside.messages.common import decode, encode
from airside.messages.plan import PlanReport
from airside.solver.planning.settings import PlanSettings

_Planned = PlanReport | BadInput | Failed | None  # None: not begun


class _Written(msgspec.Struct):
    plan: PlanReport


@dataclass
class Season:
    """What has become of a folder of days. Each day goes by the name of its file."""

    output: Path
    days: int
    reports: dict[str, PlanReport]
    resumed: int  # how many of the reports an earlier run made
    faults: dict[str, BadInput | Failed]
    loans: int = 0

    def rows(self) -> list[Row]:
        """One for each day that is planned."""
        return [{"day": name, **asdict(self.reports[name].totals)} for name in sorted(self.reports)]

    def check(self) -> None:
        """Raise `BadInput` or `Failed` unless every day is planned."""
        if len(self.reports) + len(self.faults) < self.days:
            raise Failed("interrupted; run the same command again to go on")
        raise_faults(list(self.faults.values()), self.days, "planned")

    def __repr__(self) -> str:
        done = f"{len(self.reports)} of {self.days} days are in {self.output}"
        loans = f"; {counted(self.loans, 'loan')}" if self.loans else ""
        return f"{done}, {self.resumed} from an earlier run{loans}"


def raise_faults(faults: list[BadInput | Failed], days: int, done: str) -> None:
    if faults:
        kind = BadInput if all(isinstance(fault, BadInput) for fault in faults) else Failed
        raise kind(f"{len(faults)} of {days} days could not be {done}; first: {faults[0]}")


def plan_season(
    days: FilePath,
    output: FilePath,
    *,
    previous: FilePath | None = None,
    jobs: int | None = None,
    lend: bool = False,
    stop: Callable[[], bool] | None = None,
    progress: Callable[[Season, str], None] | None = None,
    **options: Unpack[PlanOptions],
) -> Season:
    """Plan each day in the folder `days` into the folder `output`, `jobs` at a time.

    `progress` is called with the season and a day's name whenever a day is planned or fails.
    With `lend`, the days of a station then borrow people for what is left unassigned.
    """
    settings, output = plan_settings(options), Path(output)
    previous = None if previous is None else Path(previous)
    for path in (output, previous):
        if path and (path.exists() or path is previous) and not path.is_dir():
            raise BadInput(f"{path}: for a folder of days, this must be a folder too")
    listed = list_days(Path(days), output, previous)
    output.mkdir(parents=True, exist_ok=True)
    record = SeasonRecord(output, encode(settings))
    reports = {
        day.name: decode(day.output.read_bytes(), _Written, str(day.output), None).plan
        for day in listed
        if record.is_done(day)
    }
    season = Season(output, len(listed), reports, len(reports), {})
    left = [day for day in listed if day.name not in reports]
    for day, result in _plan_all(left, settings, jobs, stop or (lambda: False)):
        if isinstance(result, Exception):
            season.faults[day.name] = result
        elif result is None or result.stopped:
            continue
        else:
            reports[day.name] = result
            record.mark_done(day)
        if progress:
            progress(season, day.name)
    if lend and len(reports) + len(season.faults) == len(listed):
        from airside.api.lending import lend_in_folder

        # A file that gains a loan no longer matches the record, so a later run plans it afresh.
        season.loans = lend_in_folder(
            {d.name: d.output for d in listed if d.name in reports}, reports
        )
    return season


def _plan_all(
    days: list[SeasonDay], settings: PlanSettings, jobs: int | None, stop: Callable[[], bool]
) -> Iterator[tuple[SeasonDay, _Planned]]:
    if not days:
        return
    from airside.solver.planning.plan import warm_up

    warm_up()  # so that the kernels are compiled once, and not in each worker
    died = "a planning process died; run the same command again to go on"
    for index, result in in_parallel(partial(_plan_day, settings=settings), days, jobs, stop, died):
        yield days[index], result


def _plan_day(day: SeasonDay, settings: PlanSettings) -> _Planned:
    if is_stopped():
        return None
    try:
        check_writable(day.output)
        timetable = plan_day(day.day, day.previous, settings, time.monotonic(), is_stopped)
        save(timetable, day.output)
        report: PlanReport = timetable.plan
        return report
    except BadInput as error:
        return error
    except (Failed, OSError) as error:
        return Failed(f"{day.day}: {error}")
