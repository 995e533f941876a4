"""Reads all the files of an import, and makes a day for each team and date."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from pathlib import Path
from typing import TypeVar

from airside.domain.errors import BadInput
from airside.domain.nouns import Direction
from airside.domain.timetable import Timetable
from airside.domain.walks import Walks
from airside.feeds import limits
from airside.feeds.calendar import DAY
from airside.feeds.legs import Context, Leg
from airside.feeds.problems import Problems
from airside.feeds.standards import Standards, parse_standards
from airside.feeds.tables.sheets import Sheet, read_sheets
from airside.feeds.tables.table import plain
from airside.importing.days import DayBuilder, Station
from airside.importing.roster import Duty, RosterReader, dates_in
from airside.importing.schedules import legs_in
from airside.importing.task_list import Listed, read_task_list
from airside.importing.walks import WalkTable
from airside.importing.workbook import read_workbook

T = TypeVar("T")

DEFAULT_TEAM = "ground"
_Movement = tuple[str, Leg, Direction]  # with its place in the schedule


@dataclass(frozen=True)
class Sources:
    roster: Path
    schedules: list[Path] = field(default_factory=list)
    standards: Path | None = None
    tasks: Path | None = None
    walks: Path | None = None
    zones: Path | None = None


@dataclass(frozen=True)
class Choices:
    station: str  # as it stands in the days' keys
    team: str | None = None
    day_starts: int = 0  # flights before this minute of the local day belong to the day before
    flat_walk: int = 5
    shift_codes: Mapping[str, str] = field(default_factory=dict)


class Importer:
    """Every fault goes to `problems`. The days are of use only if there is none."""

    def __init__(self, choices: Choices, context: Context, problems: Problems) -> None:
        zone = context.zone_at(None)
        if zone is None:
            raise BadInput(f"the time zone of {choices.station} is unknown; give --timezone")
        self._choices, self._zone, self._problems = choices, zone, problems
        self._context = replace(context, zone=zone, daily=True)

    def days(self, sources: Sources) -> list[Timetable]:
        context, zone, problems = self._context, self._zone, self._problems
        standards = self._read(sources.standards, parse_standards) or Standards(())
        listed = self._read(
            sources.tasks, lambda *s: [*read_task_list(s[0], context, zone, *s[1:])]
        )
        wanted: list[Listed] = listed or []
        skills = {s for row in standards.rows for s in row.task.skills}
        skills |= {s for item in wanted for s in item.task.skills}
        roster = RosterReader(context, zone, self._choices.shift_codes, skills)
        duties = self._read(sources.roster, roster.read) or []
        walks = self._walks(sources)
        dates = dates_in(context.days) if context.days else sorted({duty.date for duty in duties})
        movements = self._movements(sources.schedules, dates)
        if not problems.count and not {duty.date for duty in duties} & {*dates}:
            has = sorted({duty.date for duty in duties})
            span = f"on the days asked for; it runs from {has[0]} to {has[-1]}" if has else "at all"
            problems.add(str(sources.roster), f"it has no shift {span}")

        station = Station(
            self._choices.station, zone.key, standards, walks, self._choices.flat_walk
        )
        builders = {
            (team, day): DayBuilder(station, team, day, problems)
            for team in self._teams(duties, standards, wanted)
            for day in dates
        }
        self._fill(builders, movements, wanted, duties, warn_idle=bool(standards.rows))
        days = [builder.day() for builder in builders.values() if builder.tasks or builder.duties]
        if not problems.count and not any(day.tasks for day in days):
            problems.add("", f"there is no task at {station.code} from {dates[0]} to {dates[-1]}")
        return days

    def _fill(
        self,
        builders: Mapping[tuple[str, date], DayBuilder],
        movements: Mapping[date, list[_Movement]],
        listed: list[Listed],
        duties: list[Duty],
        *,
        warn_idle: bool,
    ) -> None:
        tasks_on: dict[date, list[Listed]] = defaultdict(list)
        duties_on: dict[date, list[Duty]] = defaultdict(list)
        for item in listed:
            tasks_on[item.date].append(item)
        for duty in duties:
            duties_on[duty.date].append(duty)
        worked: dict[str, bool] = defaultdict(bool)
        for (team, day), builder in builders.items():
            for place, leg, direction in movements.get(day, ()):
                worked[f"{leg.flight} ({direction})"] |= builder.add_leg(place, leg, direction)
            builder.add_listed(item for item in tasks_on[day] if _is_for(item.team, team))
            for duty in duties_on[day]:
                if _is_for(duty.team, team):
                    builder.add_duty(duty)
        if warn_idle and (idle := [name for name, has in worked.items() if not has]):
            more = f" and {len(idle) - 5} more" if len(idle) > 5 else ""
            self._problems.warn("", f"no standard gives a task to {', '.join(idle[:5])}{more}")

    def _teams(self, duties: list[Duty], standards: Standards, listed: list[Listed]) -> list[str]:
        rostered = {plain(duty.team): duty.team for duty in reversed(duties) if duty.team}
        for duty in duties if rostered else ():
            if duty.team is None:
                duty.row.complain("team", "the team is missing")
            elif "/" in duty.team:
                duty.row.complain("team", "a team's name may not hold a /")
        if team := self._choices.team:
            if rostered and plain(team) not in rostered:
                self._problems.add(
                    "--team", f"the roster's teams are {', '.join(rostered.values())}"
                )
            return [team]
        named = {plain(t): t for t in (*standards.teams, *(item.team for item in listed)) if t}
        if not rostered and len(named) > 1:
            names = ", ".join(sorted(named.values()))
            self._problems.add(
                "", f"the tasks are for {names}; give --team, or the roster a team column"
            )
        for key in sorted(named.keys() - rostered.keys()) if rostered else ():
            self._problems.warn(
                "", f"the roster has nobody in {named[key]}, whose tasks are left out"
            )
        return sorted((rostered or named).values()) or [DEFAULT_TEAM]

    def _walks(self, sources: Sources) -> Walks | None:
        if sources.walks is None:
            flat = self._choices.flat_walk
            self._problems.warn("", f"with no table of walking times, every walk takes {flat} min")
            return None
        table, before = WalkTable(), self._problems.count
        self._read(sources.walks, table.read_walks)
        self._read(sources.zones, table.read_zones)
        if not table.names and self._problems.count > before:
            return None  # every location would be reported as well
        return table.walks(str(sources.walks), self._problems)

    def _movements(self, paths: list[Path], dates: list[date]) -> dict[date, list[_Movement]]:
        """By the day that each belongs to, in order of time."""
        late = timedelta(minutes=self._choices.day_starts)
        # With no date to build, the schedule is still read for its faults.
        first, last = (dates[0], dates[-1]) if dates else (date(1971, 1, 5),) * 2
        context = replace(self._context, days=(first, last + DAY * bool(late)))
        found: dict[tuple[float, str, Direction], tuple[date, _Movement]] = {}
        for place, leg in self._legs(paths, context):
            directions = leg.directions_at(context.station or "")
            if not directions and leg.source == "list":
                self._problems.warn(
                    place, f"{leg.flight} neither leaves nor reaches {context.station}"
                )
            for direction in directions:
                block = leg.end(direction).block
                if (moment := block.scheduled or block.best) is None:
                    continue
                day = (moment.astimezone(self._zone).replace(tzinfo=None) - late).date()
                key = (moment.timestamp(), leg.flight, direction)
                if leg.cancelled:
                    self._problems.warn(place, f"{leg.flight} is cancelled, and is left out")
                    found.pop(key, None)
                    continue
                if key in found and leg.source == "list":
                    self._problems.warn(place, f"{leg.flight} is listed twice; this row counts")
                found[key] = day, (place, leg, direction)
        movements = defaultdict(list)
        for key in sorted(found):
            movements[found[key][0]].append(found[key][1])
        return movements

    def _legs(self, paths: list[Path], context: Context) -> Iterator[tuple[str, Leg]]:
        for path in paths:
            try:
                with path.open("rb") as file:
                    for leg in legs_in(file, str(path), context, self._problems):
                        yield leg.place if leg.source == "list" else f"{path}, {leg.place}", leg
            except OSError as error:
                self._problems.add(str(path), error.strerror or "it cannot be read")

    def _read(self, path: Path | None, read: Callable[[list[Sheet], str, Problems], T]) -> T | None:
        if path is None:
            return None
        try:
            with path.open("rb") as file, self._problems.at(str(path)):
                sheets = read_sheets(file.read(limits.FILE_BYTES + 1), read_workbook)
                return read(sheets, str(path), self._problems)
        except OSError as error:
            self._problems.add(str(path), error.strerror or "it cannot be read")
        return None


def _is_for(named: str | None, team: str) -> bool:
    return named is None or plain(named) == plain(team)
