"""Reads a roster: a row for each shift, or a grid with a row for each person."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import UTC, date, timedelta, tzinfo
from itertools import pairwise, product
from typing import NamedTuple

from airside.domain.clock import minute_of
from airside.domain.errors import BadInput
from airside.domain.nouns import Shift
from airside.feeds.legs import Context
from airside.feeds.problems import Problems
from airside.feeds.tables import values
from airside.feeds.tables.sheets import Sheet
from airside.feeds.tables.table import Layout, Row, Table, find_tables, plain
from airside.feeds.tables.times import TimeReader, When
from airside.feeds.text import quoted
from airside.importing.breaks import BREAK_COLUMNS, Hours, read_breaks

_DATED = re.compile(r"\d[-/.]\d|\d ?-?[^\W\d]{3}|[^\W\d]{3}\.? \d|^\d{5}$|^\d{8}$")
_WEEKDAY = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)(s|rs?|day|sday|nesday|rsday|urday)?\.?", re.I)
_ANY_TIMES = TimeReader((), Context())


def _names_a_day(heading: str) -> bool:
    return bool(
        _WEEKDAY.fullmatch(heading) or (_DATED.search(heading) and _ANY_TIMES.has_day(heading))
    )


ROSTER = Layout(
    "a roster",
    {
        "name": "full name|employee name|staff name|agent name|agent|person|staff|staff member|"
        "mitarbeiter|nom|nombre|nome|naam",
        "first name": "given name|forename|vorname|prenom",
        "last name": "surname|family name|nachname",
        "employee": "employee id|employee no|employee number|emp id|emp no|staff id|staff no|"
        "staff number|personnel number|personalnummer|badge|id",
        "shift id": "",
        "shift": "duty|shift time|shift times|shift hours|working hours|times|time|schicht|dienst",
        "hours": "",
        "team": "department|dept",
        "date": "shift date|start date|work date|duty date|datum|fecha|data",
        "day": "days|weekdays|weekday",
        "start": "start time|shift start|from|begin|starts|time in|in|on duty|on|sign on|"
        "clock in|beginn|von|debut|inicio",
        "end": "end time|shift end|to|until|finish|finish time|ends|time out|out|off duty|off|"
        "sign off|clock out|ende|bis|fin",
        "end date": "",
        "skills": "skill|qualifications|qualification|quals|competencies|qualifikationen",
        "role": "roles|position|function",
        "note": "notes|comment|comments|remark|remarks",
        **BREAK_COLUMNS,
    },
    needs=[
        ("name", "employee", "last name", "shift id", "shift"),
        ("start", "shift", "hours", "*"),
    ],
    extra=_names_a_day,
)
_OFF = {
    *("off", "dayoff", "do", "rest", "restday", "rd", "rdo", "free", "frei", "repos", "x", "0"),
    *("leave", "annualleave", "al", "holiday", "hol", "vacation", "vac", "pto", "urlaub", "sick"),
}
_LONGEST = timedelta(hours=24)


class Duty(NamedTuple):
    """A shift of the roster. Its id is only a wish, since ids are settled for each day."""

    row: Row
    team: str | None
    date: date
    shift: Shift


class RosterReader:
    """`codes` gives the hours of shifts named like `E`, and `skills` those that tasks need."""

    def __init__(
        self, context: Context, zone: tzinfo, codes: Mapping[str, str], skills: Collection[str]
    ) -> None:
        self._context, self._zone, self._skills = context, zone, skills
        self._codes = {plain(code): hours for code, hours in codes.items()}

    def read(self, sheets: list[Sheet], name: str, problems: Problems) -> list[Duty]:
        duties: list[Duty] = []
        for table in find_tables(sheets, ROSTER, name, problems):
            _join_days(table)
            _join_halves(table)
            dates = [*table.values("date", "day", "start", "end", "end date")]
            self._times = TimeReader(
                [*dates, *(table.header[i] for i in table.extra)], self._context
            )
            self._settle_columns(table)
            for row in table.rows:
                duties += self._duties(row)
        _refuse_overlaps(duties)
        return duties

    def _settle_columns(self, table: Table) -> None:
        if "date" not in table.columns and any(map(self._times.has_day, table.values("day"))):
            table.columns["date"] = table.columns.pop("day")
        if "skills" not in table.columns and "role" in table.columns:
            table.columns["skills"] = table.columns["role"]
        if "start" not in table.columns and "shift" not in table.columns and not table.extra:
            table.columns["shift"] = table.columns["hours"]
        self._listed: list[int] = []
        self._ticked: list[int] = []
        for index, heading in enumerate(table.header):
            if heading not in table.unknown_headings():
                continue
            if re.fullmatch(r"(skill|qualification)s?\d+", plain(heading)):
                self._listed.append(index)
            elif heading.casefold() in self._skills:
                self._ticked.append(index)
            else:
                table.problems.warn(table.place, f"the column {quoted(heading)} is not used")

    def _duties(self, row: Row) -> Iterator[Duty]:
        for column, days, spans in self._cells(row):
            zone = UTC if row.table.is_utc(column) else self._zone
            for day in days:
                for first, last in spans:
                    try:
                        hours = _hours(first, last, day, zone)
                    except BadInput as error:
                        at_end = column == "start" and isinstance(error, _BadEnd)
                        row.complain("end" if at_end else column, str(error))
                        continue
                    shift = self._shift(row, hours)
                    if not row.faulty:
                        team = row.get("team", values.name)
                        yield Duty(row, team, hours.start.astimezone(self._zone).date(), shift)

    def _cells(self, row: Row) -> Iterator[tuple[str | int, list[date], list[tuple[When, When]]]]:
        """Each place where the row gives hours, with the days that they are for."""
        columns = row.table.columns
        if row.table.extra and "start" not in columns:
            for index in row.table.extra:
                if spans := row.get(index, self._spans):
                    yield index, self._days_under(row.table, index), spans
        elif "start" not in columns or (not row["start"] and not row["end"] and row["shift"]):
            if spans := row.get("shift", self._spans):
                yield "shift", self._days(row, None), spans
        elif not row["start"] and not row["end"]:
            row.table.problems.warn(row.place(), "it has no hours, so it is taken for a day off")
        elif plain(row["start"]) not in _OFF - {"0"}:
            first = row.get("start", self._times.time, needed=True)
            last = row.get("end", self._times.time, needed=True)
            if last and (until := row.get("end date", self._times.day)):
                last = last._replace(day=until)
            days = self._days(row, first.day if first else None)
            if first and last and days:
                yield "start", days, [(first, last)]
            elif row.faulty:
                row.get("skills", values.skills)

    def _spans(self, text: str) -> list[tuple[When, When]]:
        if plain(text) in self._codes:
            text = self._codes[plain(text)]
        if plain(text) in _OFF:
            return []
        if not re.search(r"\d.*\d", text, re.DOTALL):
            raise BadInput(
                f"{quoted(text)} is not hours like 06:00-14:30; if it is a shift's code, "
                f"give --shift-code {text[:20]}=06:00-14:30, or {text[:20]}=off"
            )
        parts = re.split(r"[;,&\n/]", text) if len(re.findall(r"[-–—]", text)) > 1 else [text]
        return [self._times.span(part) for part in parts if part.strip()]

    def _days(self, row: Row, own: date | None) -> list[date]:
        if own is not None:
            return [own]
        if "date" in row.table.columns and (row["date"] or not row["day"]):
            day = row.get("date", self._times.day, needed=True)
            return [day] if day else []
        if self._context.days is None and self._times.has_day(row["start"]):
            return []
        return self._every(row.table, row.get("day", values.weekdays) or range(1, 8))

    def _days_under(self, table: Table, index: int) -> list[date]:
        heading = table.header[index]
        if _WEEKDAY.fullmatch(heading):
            return self._every(table, values.weekdays(heading))
        with table.problems.at(f"{table.place}, the header"):
            return [self._times.day(heading)]
        return []

    def _every(self, table: Table, weekdays: Collection[int]) -> list[date]:
        if self._context.days is None:
            table.problems.add(table.place, "its shifts have no dates; give --date")
            return []
        return [day for day in dates_in(self._context.days) if day.isoweekday() in weekdays]

    def _shift(self, row: Row, hours: Hours) -> Shift:
        parts = (row.get(column, values.name) for column in ("first name", "last name"))
        first, last = parts
        name = row.get("name", values.name)
        name = " ".join(filter(None, (first, last or name) if first else (name, last))) or None
        employee = row.get("employee", values.staff_number) or name
        name = name or (employee if employee and not re.search(r"\d", employee) else None)
        label = row.get("shift id", values.name) or employee
        if label is None and row["start"]:
            label = row.get("shift", values.name)
        if label is None and not row.faulty:
            row.complain(
                "name" if "name" in row.table.columns else "employee", "the name is missing"
            )
        listing: list[str | int] = ["skills", *self._listed]
        skills = {s for c in listing for s in row.get(c, values.skills) or ()}
        skills |= {row.table.header[i].casefold() for i in self._ticked if row.get(i, values.flag)}
        breaks = read_breaks(row, hours, self._times)
        start, end = minute_of(hours.start), minute_of(hours.end)
        return Shift(label or "", start, end, frozenset(skills), breaks, employee, name)


class _BadEnd(BadInput):
    pass


def dates_in(period: tuple[date, date]) -> list[date]:
    return [period[0] + timedelta(days=n) for n in range((period[1] - period[0]).days + 1)]


def _join_days(table: Table) -> None:
    """A grid may give its weekdays in one row and its dates in the next, or the other way round."""
    below = table.rows[0] if table.rows and table.extra else None
    if below and not below["name"] and all(_names_a_day(below[index]) for index in table.extra):
        del table.rows[0]
        for index in table.extra:
            if not _WEEKDAY.fullmatch(below[index]):
                table.header[index] = below[index]


def _join_halves(table: Table) -> None:
    """A grid may have two columns under each day, which its first row calls start and end."""
    if not table.rows or not table.extra:
        return
    labels, *rows = table.rows

    def means(index: int) -> str:
        return ROSTER.headings.get(plain(labels[index]), ("", 0))[0]

    starts = [i for i in table.extra if (means(i), means(i + 1)) == ("start", "end")]
    if starts:
        table.rows, table.extra = rows, starts
        for row, index in product(rows, starts):
            if row[index] and row[index + 1] and row[index] != row[index + 1]:
                row.cells[index] += f"-{row[index + 1]}"


def _hours(first: When, last: When, day: date, zone: tzinfo) -> Hours:
    start = first.on(day, zone)
    try:
        end = last.after(start, zone)
    except BadInput as error:
        raise _BadEnd(str(error)) from None
    if end <= start:
        raise _BadEnd(f"the shift ends at {end:%Y-%m-%d %H:%M}, which is not after its start")
    if end - start > _LONGEST:
        raise _BadEnd("the shift is longer than 24 hours")
    return Hours(start, end, zone)


def _refuse_overlaps(duties: Sequence[Duty]) -> None:
    people = [duty for duty in duties if duty.shift.employee]
    people.sort(key=lambda duty: (duty.shift.employee, duty.shift.start))
    for one, other in pairwise(people):
        if one.shift.employee == other.shift.employee and other.shift.start < one.shift.end:
            other.row.complain(
                None,
                f"this shift of {other.shift.employee} overlaps the one in row {one.row.number}; "
                "if they are two people, give each an employee id",
            )
