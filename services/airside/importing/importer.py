"""Reads all the files of an import, and makes a day for each team and date."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date as Date
from datetime import datetime, timedelta
from functools import partial
from zoneinfo import ZoneInfo

from airside.domain.clock import moment_of
from airside.domain.limits import FILE_BYTES
from airside.domain.timetable import Timetable
from airside.domain.walks import Walks
from airside.feeds.account import Account, Position
from airside.feeds.calendar import DAY, dates_in
from airside.feeds.legs import Context
from airside.feeds.standards.rules import Standards
from airside.feeds.text import plain
from airside.importing.days import Common, DayBuilder
from airside.importing.files import (
    TableFiles,
    name_of,
)
from airside.importing.movements import Movement, Movements
from airside.importing.roster.legend import ShiftCode, code_key, read_legend
from airside.importing.roster.people import Rostered, with_rest
from airside.importing.roster.qualifications import QualificationList
from airside.importing.roster.reader import RosterTerms, read_roster
from airside.importing.schedules import legs_of
from airside.importing.standards import standards_in
from airside.importing.task_list import Listed, read_task_list
from airside.importing.walks import WalkTable
from airside.messages.timetable import read_day, write_day

DEFAULT_TEAM = "ground"
_NOWHERE = Position()


@dataclass(frozen=True)
class ImportChoices:
    station: str  # as it stands in the days' keys
    team: str | None
    day_starts: int  # flights before this minute of the local day belong to the day before
    flat_walk: int
    rest: int
    shift_codes: Mapping[str, str]
    as_of: datetime | None
    no_roster: bool  # the days are still to be staffed


@dataclass(frozen=True)
class Importer:
    """Every fault goes to `account`. The days are of use only if there is none."""

    choices: ImportChoices
    context: Context
    zone: ZoneInfo
    tables: TableFiles
    account: Account

    def days(self) -> list[Timetable]:
        tables, account, choices = self.tables, self.account, self.choices
        self._require_files()
        standards = standards_in(tables, self.context.vocabulary, account)
        lists = tables.read("tasks", partial(read_task_list, zone=self.zone))
        listed = [item for items in lists for item in items]
        rostered = self._roster(standards, listed)
        walks = self._walks()
        has = sorted({item.date for item in rostered})
        dates = dates_in(self.context.days) if self.context.days else has
        movements = self._movements(dates)
        if not (account.count or choices.no_roster or {*has} & {*dates}):
            span = f"on the days asked for; it runs from {has[0]} to {has[-1]}" if has else "at all"
            account.refuse(Position(name_of(tables.files["roster"][0])), f"it has no shift {span}")

        common = Common(
            choices.station, self.zone.key, standards, walks, choices.flat_walk, choices.no_roster
        )
        teams = self._teams(rostered, standards, listed)
        builders = [DayBuilder(common, team, day, account) for team in teams for day in dates]
        self._fill(builders, movements, listed, rostered)
        days = [builder.day() for builder in builders if builder.tasks or builder.shifts]
        common.question(account)
        if not account.count and not any(day.tasks for day in days):
            cause = f"there is no task at {choices.station} from {dates[0]} to {dates[-1]}"
            account.refuse(_NOWHERE, cause)
        for day in () if account.count else days:
            with account.at(Position(part=str(day.key))):  # no day that `plan` would refuse
                read_day(write_day(day), FILE_BYTES)
        return days

    def _require_files(self) -> None:
        files, refuse = self.tables.files, partial(self.account.refuse, _NOWHERE)
        if not files["roster"] and not self.choices.no_roster:
            refuse(
                "there is no roster: give --roster, or a folder as `airside init` makes, "
                "or --no-roster if `airside staff` is to make one"
            )
        if not files["tasks"] and not (files["flights"] and files["standards"]):
            refuse("there is no work: give --schedule and --standards, or --tasks")
        if files["zones"] and not files["walks"]:
            refuse("--zones needs --walks")

    def _roster(self, standards: Standards, listed: list[Listed]) -> list[Rostered]:
        self.tables.add_sheets(["legend", "qualifications"])
        codes = {
            k: v for found in self.tables.read("legend", read_legend) for k, v in found.items()
        }
        codes |= {code_key(k): ShiftCode(hours) for k, hours in self.choices.shift_codes.items()}
        tasks = [*(row.task for row in standards.rows), *(item.task for item in listed)]
        terms = RosterTerms(
            self.zone, codes, {s for t in tasks for s in t.skills}, QualificationList()
        )
        self.tables.read("qualifications", terms.qualifications.read)
        found = self.tables.read("roster", partial(read_roster, terms=terms))
        return with_rest([item for items in found for item in items], self.choices.rest)

    def _fill(
        self,
        builders: list[DayBuilder],
        movements: Mapping[Date, list[Movement]],
        listed: list[Listed],
        rostered: list[Rostered],
    ) -> None:
        tasks_on: dict[Date, list[Listed]] = defaultdict(list)
        shifts_on: dict[Date, list[Rostered]] = defaultdict(list)
        for item in listed:
            tasks_on[item.date].append(item)
        for shift in rostered:
            shifts_on[shift.date].append(shift)
        teams = {plain(it.team): it.team for it in rostered if it.team}
        teams |= {plain(builder.team): builder.team for builder in builders}
        for builder in builders:
            team, day = builder.team, builder.date
            builder.add_movements(movements.get(day, []))
            builder.add_listed(item for item in tasks_on[day] if _is_for(item.team, team))
            for shift in shifts_on[day]:
                if _is_for(shift.team, team):
                    builder.add_shift(shift, teams)

    def _teams(
        self, rostered: list[Rostered], standards: Standards, listed: list[Listed]
    ) -> list[str]:
        staffed = {plain(item.team): item.team for item in reversed(rostered) if item.team}
        for item in rostered if staffed else ():
            if item.team is None:
                item.row.complain("team", "the team is missing")
            elif "/" in item.team:
                item.row.complain("team", "a team's name may not hold a /")
        if team := self.choices.team:
            if staffed and plain(team) not in staffed:
                cause = f"--team: the roster's teams are {', '.join(staffed.values())}"
                self.account.refuse(_NOWHERE, cause)
            return [team]
        named = {plain(t): t for t in (*standards.teams, *(item.team for item in listed)) if t}
        if not staffed and len(named) > 1 and not self.choices.no_roster:
            names = ", ".join(sorted(named.values()))
            cause = f"the tasks are for {names}; give --team, or the roster a team column"
            self.account.refuse(_NOWHERE, cause)
        for key in sorted(named.keys() - staffed.keys()) if staffed else ():
            cause = f"the roster has nobody in {named[key]}, whose tasks are left out"
            self.account.warn(_NOWHERE, cause)
        return sorted((staffed or named).values()) or [DEFAULT_TEAM]

    def _walks(self) -> Walks | None:
        if not (files := self.tables.files["walks"]):
            cause = f"with no table of walking times, every walk takes {self.choices.flat_walk} min"
            self.account.warn(_NOWHERE, cause)
            return None
        table, before = WalkTable(), self.account.count
        self.tables.read("walks", table.read_walks)
        self.tables.read("zones", table.read_zones)
        if not table.names and self.account.count > before:
            return None  # every location would be reported as well
        return table.walks(Position(name_of(files[0])), self.account)

    def _movements(self, dates: list[Date]) -> dict[Date, list[Movement]]:
        """By the day that each belongs to. The days either side are read for their aircraft."""
        late = timedelta(minutes=self.choices.day_starts)
        # With no date to build, the schedule is still read for its faults.
        first, last = (dates[0], dates[-1]) if dates else (Date(1971, 1, 5),) * 2
        context = replace(self.context, days=(first - DAY, last + DAY))
        legs = (
            leg for it in self.tables.files["flights"] for leg in legs_of(it, context, self.account)
        )
        reader = Movements(context.station or "", self.zone.key, self.choices.as_of, self.account)

        def day_of(minute: int) -> Date:
            return (moment_of(minute, self.zone.key).replace(tzinfo=None) - late).date()

        built = set(dates)
        found: dict[Date, list[Movement]] = defaultdict(list)
        for movement in reader.of(legs, lambda minute: day_of(minute) in built):
            found[day_of(movement.scheduled)].append(movement)
        return found


def _is_for(named: str | None, team: str) -> bool:
    return named is None or plain(named) == plain(team)
