"""Reads a roster: a row for each shift, or a grid with a row for each person."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta, tzinfo
from functools import partial
from typing import NamedTuple

from airside.domain import limits
from airside.domain.clock import minute_of
from airside.domain.errors import BadInput
from airside.domain.nouns import Shift
from airside.feeds.calendar import DAY, dates_in
from airside.feeds.limits import SEASON_DAYS
from airside.feeds.tables import values
from airside.feeds.tables.finding import find_tables
from airside.feeds.tables.table import FileTable, Opened, TableRow
from airside.feeds.tables.times import TimeReader, When, on_one_clock
from airside.feeds.tables.weekdays import WEEK, weekday, weekdays
from airside.feeds.tables.words import is_day_off, presence
from airside.feeds.text import plain, quoted
from airside.importing.roster.breaks import BREAK_COLUMNS, ShiftHours, read_breaks
from airside.importing.roster.columns import ROSTER, join_days, join_halves, person_in
from airside.importing.roster.legend import ShiftCode, code_key
from airside.importing.roster.people import Rostered
from airside.importing.roster.qualifications import QualificationList

_HOUR = timedelta(hours=1)
_PERIOD = re.compile(
    r"(.{5,}?)(?: ?[–—] ?| - | to | bis | al? | au | ?\.\. ?|(?<=[./]\d{4})-)(.{5,})"
)


class _Cell(NamedTuple):
    """A place where a row gives hours, with the days that they are for."""

    column: str | int
    days: list[date]
    spans: list[tuple[When, When]]


@dataclass(frozen=True)
class RosterTerms:
    """What a roster leaves to other tables."""

    zone: tzinfo
    codes: Mapping[str, ShiftCode]
    skills: Collection[str]  # those that tasks need, which may head a column of ticks
    qualifications: QualificationList


def read_roster(file: Opened, terms: RosterTerms) -> list[Rostered]:
    rostered: list[Rostered] = []
    for table in find_tables(file, ROSTER):
        join_days(table)
        join_halves(table)
        reader = _RosterReader(table, file, terms)
        for row in table.rows:
            found = list(reader.shifts(row))
            row.mark("left out", "it is for another day or team" if found else "it has no shift")
            rostered += found
    return rostered


class _RosterReader:
    def __init__(self, table: FileTable, file: Opened, terms: RosterTerms) -> None:
        self._table, self._wanted, self._terms = table, file.context.days, terms
        dates = [*table.values("date", "day", "start", "end", "end date")]
        self._times = TimeReader([*dates, *(table.header[i] for i in table.extra)], file.context)
        self._choose_columns()
        self._listed: list[int] = []
        self._ticked: list[int] = []
        for index in table.unused():
            if re.fullmatch(r"(skill|qualification)s?\d+", plain(table.header[index])):
                self._listed.append(index)
            elif table.header[index].casefold() in terms.skills:
                self._ticked.append(index)
            else:
                continue
            table.use(index, f"skills ({table.header[index]})")
        self._unused = table.unused()
        self._question_decimals()
        # Where any row is a period, an end date on the next day is no longer a night's end.
        self._has_periods = any(map(self._is_period, table.rows))

    def _choose_columns(self) -> None:
        table, columns = self._table, dict(self._table.columns)
        if "date" not in columns and any(map(self._times.has_day, table.values("day"))):
            table.use(columns["day"], "date")
        for column, meaning in (("start", "date"), ("end", "end date")):
            cells = list(table.values(column))
            others = [
                i
                for i in table.unused()
                if (table.layout.meaning(table.header[i]) or " ")[0] == column
            ]
            dated = [
                i for i in (columns.get(column), *others) if i is not None and self._holds_dates(i)
            ]
            if cells and dated and meaning not in table.columns:
                table.use(dated[0], meaning)  # `from` and `to` may head dates as well as times
                if dated[0] == columns[column] and others:
                    table.use(others[0], column)
        if "skills" not in columns and "role" in columns:
            table.use(columns["role"], "skills")
        timed = "start" in table.columns or "shift" in columns or table.extra
        if not timed and "hours" in columns:
            table.use(columns["hours"], "shift")
        table.pass_over("role", "hours")
        if "start" in table.columns:
            table.extra = table.extra if all(weekday(table.header[i]) for i in table.extra) else []
        table.list_columns()

    def _question_decimals(self) -> None:
        table = self._table
        cells = " ".join(table.values("start", "end", "shift", *table.extra))
        parts = set(re.findall(r"(?<![\d.,])\d\d?[.,](\d\d)(?![\d.,])", cells))
        if parts - {"00"} and parts <= {"00", "25", "50"}:
            cause = "a time like 6.50 is read as 06:50, not as half past six; write it with a colon"
            table.account.warn(table.place, cause)
        if any(text in ("1", "2", "3", "4") for text in table.values("overtime")):
            table.account.warn(table.at("overtime"), "it is read as minutes; write hours like 2h")

    def _holds_dates(self, index: int) -> bool:
        cells = set(self._table.values(index))
        return bool(cells) and all(
            self._times.has_day(text) and not re.search(r":|^\d{5}[.,]", text) for text in cells
        )

    def _is_period(self, row: TableRow) -> bool:
        try:
            days = (self._times.day(row["end date"]) - self._times.day(row["date"])).days
            if days != 1:
                return days > 1
            if row["start"]:
                first, last = self._times.time(row["start"]), self._times.time(row["end"])
            else:
                [(first, last), *_] = self._spans(row["shift"])
        except ValueError:
            return False
        first, last = on_one_clock(first, last)
        return bool(first.clock and last.clock and first.clock.minutes < last.clock.minutes < 1440)

    def shifts(self, row: TableRow) -> Iterator[Rostered]:
        if self._is_away(row):
            return
        for column, days, spans in self._cells(row):
            zone = self._table.zone(column) or self._terms.zone
            code = self._terms.codes.get(code_key(row["shift" if column == "start" else column]))
            for day, (first, last) in ((day, span) for day in days for span in spans):
                at_end = "end" if column == "start" else column
                try:
                    hours = _hours(row, at_end, *on_one_clock(first, last), day, zone)
                except BadInput as error:
                    row.complain(at_end if isinstance(error, _BadEnd) else column, str(error))
                    continue
                # A date beside a dated start is the day's label, as for a shift after midnight.
                own = hours.start.astimezone(self._terms.zone).date()
                label = day if first.day and row["date"] and abs(day - own) <= DAY else own
                shift = self._shift(row, hours, code.row if code else None, own)
                if not row.faulty:
                    yield Rostered(row, row.get("team", values.name), label, shift)

    def _is_away(self, row: TableRow) -> bool:
        """Whether a word beside the hours says that the person will not work them."""
        table, who = self._table, row["name"] or row["last name"] or row["employee"]
        status, ticks = table.all_of("status"), table.all_of("absent")
        beside: list[str | int] = [*status, *ticks, *table.all_of("note"), *self._unused, "skills"]
        beside += ["shift"] if row["start"] and row["end"] else []
        for column in filter(row.__getitem__, beside):
            text = row[column]
            code = self._terms.codes.get(code_key(text)) if column in ("shift", *status) else None
            said = "away" if code and is_day_off(code.hours) else presence(text)
            if column in ticks and said != "present":
                said = "present" if plain(text) in ("no", "n", "false", "0", "nein") else "away"
            elif column in ticks:
                said = "away" if plain(text) == "yes" else said
            vague = column in self._unused and len(text) <= 2  # like a column of airlines
            if said == "away" and not vague and (not table.extra or column in (*status, *ticks)):
                row.mark("left out", f"it says {quoted(text)}")
                row.question(column, f"it says {quoted(text)}, so {who} is left out")
                return True
            if said in ("away", "in doubt") and not vague and column != "skills":
                row.question(column, f"it says {quoted(text)}, but {who} is kept on duty")
            elif said is None and column not in (*self._unused, "skills", "shift"):
                table.account.unknown_word(row.place(column), text)
        if any(presence(aside) == "away" for aside in re.findall(r"\((.*?)\)", who)):
            row.question(None, f"{quoted(who)} is kept on duty; empty the hours if that is wrong")
        return False

    def _cells(self, row: TableRow) -> Iterator[_Cell]:
        table = self._table
        if table.extra and "start" not in table.columns:
            for index in table.extra:
                if spans := row.get(index, self._spans):
                    yield _Cell(index, self._days_under(index), spans)
        elif "start" not in table.columns or (not row["start"] and not row["end"] and row["shift"]):
            if spans := row.get("shift", self._spans):
                yield _Cell("shift", self._days(row, None), spans)
        elif not row["start"] and not row["end"]:
            row.question(None, "it has no hours, so it is taken for a day off")
        elif row["start"] == row["end"] and re.fullmatch(r"[0:.]+", row["start"]):
            row.question("start", f"{quoted(row['start'])} to the same is taken for a day off")
        elif row["start"] == "0" or not is_day_off(row["start"]):
            first = row.get("start", self._times.time, needed=True)
            last = row.get("end", self._times.time, needed=True)
            if last and not self._has_periods and (until := row.get("end date", self._times.day)):
                last = last._replace(day=until)
            days = self._days(row, first.day if first else None)
            if first and last and days:
                yield _Cell("start", days, [(first, last)])
            elif row.faulty:
                row.get("skills", values.skills)

    def _spans(self, text: str) -> list[tuple[When, When]]:
        if code := self._terms.codes.get(code_key(text)):
            text = code.hours
        if is_day_off(text) or is_day_off(re.sub(r"\d[\d:.]*|[-–()]", " ", text).strip() or "-"):
            return []
        if not re.search(r"\d.*\d", text, re.DOTALL):
            raise BadInput(
                f"{quoted(text)} is not hours like 06:00-14:30; if it is a shift's code, put it in "
                f"a legend, or give --shift-code {text[:20]}=06:00-14:30 or {text[:20]}=off"
            )
        parts = re.split(r"[;,&\n/]", text) if len(re.findall(r"[-–—]", text)) > 1 else [text]
        return [self._times.span(part) for part in parts if part.strip()]

    def _days(self, row: TableRow, own: date | None) -> list[date]:
        table = self._table
        if own is not None and not row["date"]:
            return [own]
        if "date" in table.columns and (row["date"] or not row["day"]):
            period = row.get("date", self._period, needed=True)
            if period and self._has_periods and (until := row.get("end date", self._times.day)):
                period = period[0], until
            if period is None or period[0] == period[1]:
                return [period[0]] if period else []
            if not timedelta() < period[1] - period[0] <= SEASON_DAYS * DAY:
                row.complain("end date", f"a period runs forward, for {SEASON_DAYS} days at most")
                return []
            worked = self._weekdays(row)
            return [day for day in dates_in(period) if day.isoweekday() in worked]
        if self._wanted is None and self._times.has_day(row["start"]):
            return []
        return self._every(self._weekdays(row))

    def _weekdays(self, row: TableRow) -> Collection[int]:
        if ticks := self._table.extra:
            return [weekday(self._table.header[i]) or 0 for i in ticks if row.get(i, values.flag)]
        return row.get("day", weekdays) or WEEK

    def _period(self, text: str) -> tuple[date, date]:
        found = _PERIOD.fullmatch(text)
        if found and self._times.has_day(found[1]) and self._times.has_day(found[2]):
            return self._times.day(found[1]), self._times.day(found[2])
        return self._times.day(text), self._times.day(text)

    def _days_under(self, index: int) -> list[date]:
        heading = self._table.header[index]
        if day := weekday(heading):
            return self._every([day])
        with self._table.account.at(self._table.at(index)):
            return [self._times.day(heading)]
        return []

    def _every(self, worked: Collection[int]) -> list[date]:
        if self._wanted is None:
            self._table.account.refuse(self._table.place, "its shifts have no dates; give --date")
            return []
        return [day for day in dates_in(self._wanted) if day.isoweekday() in worked]

    def _shift(self, row: TableRow, hours: ShiftHours, legend: TableRow | None, day: date) -> Shift:
        employee, name = person_in(row)
        label = row.get("shift id", values.name)
        if not (label and {"name", "employee"} <= self._table.columns.keys()):
            name = name or (employee if employee and not re.search(r"\d", employee) else None)
        employee = employee or name
        label = label or employee or (row.get("shift", values.name) if row["start"] else None)
        if label is None and not row.faulty:
            column = "name" if "name" in self._table.columns else "employee"
            row.complain(column, "the name is missing")
        has_breaks = legend is None or any(row[column] for column in BREAK_COLUMNS)
        moment = partial(self._moment, zone=hours.zone)
        return Shift(
            label or "",
            minute_of(hours.start),
            minute_of(hours.end),
            self._terms.qualifications.apply(self._skills(row, legend), row, day),
            read_breaks(row if has_breaks or legend is None else legend, hours, self._times),
            employee,
            name,
            crew=row.get("crew", values.name),
            lends_to=tuple(row.get("lends to", values.items) or ()),
            overtime=row.get("overtime", _overtime),
            overtime_price=row.get("overtime price", values.price),
            call_price=row.get("call price", values.price),
            free_from=row.get("free from", moment),
            free_until=row.get("free until", moment),
            pattern=row.get("pattern", values.name),
        )

    def _skills(self, row: TableRow, legend: TableRow | None) -> frozenset[str]:
        listing: list[str | int] = ["skills", *self._listed]
        skills = {skill for column in listing for skill in row.get(column, values.skills) or ()}
        skills |= {row.table.header[i].casefold() for i in self._ticked if row.get(i, values.flag)}
        return frozenset(skills).union((legend and legend.get("skills", values.skills)) or ())

    def _moment(self, text: str, zone: tzinfo) -> int:
        return minute_of(self._times.time(text).on(self._times.day(text), zone))


class _BadEnd(BadInput):
    pass


def _overtime(text: str) -> int | None:
    """`yes` leaves the limit to the flag."""
    if plain(text) in ("yes", "y", "no", "n"):
        return None if values.flag(text) else 0
    return values.at_most(limits.OVERTIME_MINUTES)(text)


def _hours(
    row: TableRow, column: str | int, first: When, last: When, day: date, zone: tzinfo
) -> ShiftHours:
    start = first.on(day, zone)
    try:
        end = last.after(start, zone)
    except BadInput as error:
        raise _BadEnd(str(error)) from None
    twelve = first.clock and last.clock and first.clock.minutes < 13 * 60 and last.clock.either_half
    if twelve and last.day is None and end - start > 13 * _HOUR:  # like 9-5
        end -= 12 * _HOUR
        cause = f"the shift is read as {start:%H:%M}-{end:%H:%M}"
        row.question(column, f"{cause}; to be sure, use the 24-hour clock")
    elif twelve and first.clock and first.clock.either_half and first.clock.minutes < 4 * 60:
        cause = f"the shift is read as {start:%H:%M}-{end:%H:%M}, not as an afternoon"
        row.question(column, f"{cause}; to be sure, use the 24-hour clock")
    if end <= start:
        raise _BadEnd(f"the shift ends at {end:%Y-%m-%d %H:%M}, which is not after its start")
    if end - start > 24 * _HOUR:
        raise _BadEnd("the shift is longer than 24 hours")
    if not _HOUR <= end - start <= 16 * _HOUR:
        cause = f"{start:%H:%M}-{end:%H:%M} is a shift of {(end - start) / _HOUR:.3g} hours"
        row.question(column, f"{cause}; is that right?")
    return ShiftHours(start, end, zone)
