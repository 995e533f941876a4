"""Staffs a folder of days on all cores, and counts the people that their shifts need."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from airside.api.documents import FilePath, save, timetable_in
from airside.api.results import Row
from airside.api.season import raise_faults
from airside.api.staffing import Patterns, load_patterns, save_roster, staff
from airside.api.workers import in_parallel, is_stopped
from airside.documents.season import SeasonDay, list_days
from airside.domain.errors import BadInput, Failed
from airside.domain.nouns import Key, Shift
from airside.messages.staffing import Pattern
from airside.messages.timetable import to_doc
from airside.reports.roster import roster_rows
from airside.solver.staffing.headcount import Headcount, WeeklyLimits, headcount
from airside.solver.staffing.staff import warm_up

_Staffed = Row | BadInput | Failed | None  # None: not begun


@dataclass(frozen=True)
class StaffedSeason:
    """Each day goes by the name of its file. `headcount` is by station and team."""

    output: Path
    days: dict[str, Row]
    faults: dict[str, BadInput | Failed]
    headcount: dict[tuple[str, str], list[Headcount]]
    _shifts: list[tuple[Key, str, Shift]]  # with the day's time zone

    @property
    def people(self) -> int:
        return sum(row.people for rows in self.headcount.values() for row in rows)

    def rows(self) -> list[Row]:
        """One for each day that is staffed."""
        return [{"day": name, **row} for name, row in sorted(self.days.items())]

    def write_roster(self, path: FilePath) -> None:
        """A .csv or .xlsx file that `import` reads. New shifts go to numbered people."""
        records = [
            dict(zip(*roster_rows([shift], zone, key.team, key.date), strict=True))
            for key, zone, shift in self._shifts
        ]
        columns = list(dict.fromkeys(name for record in records for name in record))
        save_roster(Path(path), [columns, *([r.get(name) for name in columns] for r in records)])

    def check(self) -> None:
        """Raise `BadInput` or `Failed` unless every day is staffed."""
        raise_faults(list(self.faults.values()), len(self.faults) + len(self.days), "staffed")

    def __repr__(self) -> str:
        cost = sum(row["cost"] for row in self.days.values())
        return (
            f"{len(self.days)} days are in {self.output}: their new shifts cost {cost:,.10g}, "
            f"and all their shifts need {self.people} people"
        )


def staff_season(
    folder: FilePath,
    patterns: Patterns,
    output: FilePath,
    *,
    shifts_per_week: int = 5,
    hours_per_week: float = 40,
    rest_hours: float = 11,
    jobs: int | None = None,
    stop: Callable[[], bool] | None = None,
    progress: Callable[[str], None] | None = None,
    **options: Any,
) -> StaffedSeason:
    """Staff each day in `folder` into the folder `output`. The options are those of `staff`."""
    output, (offered, _) = Path(output), load_patterns(patterns)
    if not (shifts_per_week >= 1 and hours_per_week > 0 and 0 <= rest_hours <= 100):
        raise BadInput("a week needs at least one shift and some hours, and a rest of 0 to 100")
    if output.exists() and not output.is_dir():
        raise BadInput(f"{output}: for a folder of days, this must be a folder too")
    if output.resolve() == Path(folder).resolve():
        raise BadInput(f"{output}: writing there would overwrite the days")
    listed = list_days(Path(folder), output, None)
    output.mkdir(parents=True, exist_ok=True)
    warm_up()  # so that the kernels are compiled once, and not in each worker
    days: dict[str, Row] = {}
    faults: dict[str, BadInput | Failed] = {}
    for index, result in in_parallel(partial(_staff_day, offered, options), listed, jobs, stop):
        if isinstance(result, dict):
            days[listed[index].name] = result
        else:
            faults[listed[index].name] = result or Failed("interrupted")
        if progress:
            progress(f"{len(days) + len(faults)} of {len(listed)} days")
    terms = WeeklyLimits(shifts_per_week, hours_per_week, rest_hours)
    counts, shifts = _people([day.output for day in listed if day.name in days], terms)
    return StaffedSeason(output, days, faults, counts, shifts)


def _staff_day(patterns: list[Pattern], options: dict[str, Any], day: SeasonDay) -> _Staffed:
    if is_stopped():
        return None
    try:
        staffed = staff(day.day, patterns, jobs=1, stop=is_stopped, **options)
        save(staffed.timetable, day.output)
    except (BadInput, Failed, OSError) as error:
        text = str(error) if str(day.day) in str(error) else f"{day.day}: {error}"
        return BadInput(text) if isinstance(error, BadInput) else Failed(text)
    counts = {name: len(getattr(staffed, name)) for name in ("added", "spare", "standby")}
    return {**counts, "cost": staffed.cost, "bound": staffed.bound}


def _people(
    paths: list[Path], terms: WeeklyLimits
) -> tuple[dict[tuple[str, str], list[Headcount]], list[tuple[Key, str, Shift]]]:
    """Count the people, and write their names into the timetables."""
    teams: dict[tuple[str, str], list[tuple[Key, str, Shift]]] = {}
    days = {path: timetable_in(path) for path in paths}
    if len({day.key for day in days.values()}) < len(days):
        raise BadInput("two files hold the same day, so people cannot be counted; remove one")
    for day in days.values():
        own = teams.setdefault((day.key.station, day.key.team), [])
        own += [(day.key, day.timezone, shift) for shift in day.shifts.values()]
    counts, named = {}, []
    for team, own in sorted(teams.items()):
        counts[team], people = headcount([shift for _, _, shift in own], terms)
        # People of a kept roster have their own days off, which numbered ones know nothing of.
        is_new = not any(shift.name or shift.employee for _, _, shift in own)
        for (key, zone, shift), person in zip(own, people, strict=True):
            name = f"{team[1]} {person}" if len(teams) > 1 else person
            named.append((key, zone, shift._replace(name=name) if is_new else shift))
    shifts = {(key, shift.id): shift for key, _, shift in named}
    for path, day in days.items():
        for name in list(day.shifts):
            day.put_shift(shifts[day.key, name])
        save(to_doc(day), path)
    return counts, named
