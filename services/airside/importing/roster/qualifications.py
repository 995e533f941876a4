"""Reads who holds which skill, and until when."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import NamedTuple

from airside.domain.errors import BadInput
from airside.feeds.tables import values
from airside.feeds.tables.finding import find_tables
from airside.feeds.tables.headers import Layout
from airside.feeds.tables.table import Opened, TableRow
from airside.feeds.tables.times import TimeReader
from airside.feeds.text import plain, quoted
from airside.importing.roster.columns import PERSON_COLUMNS, person_in, person_key

QUALIFICATIONS = Layout(
    "qualifications",
    "a table of qualifications",
    {
        **PERSON_COLUMNS,
        "skills": "skill|qualification|qualifications|course|licence",
        "expires": "expiry|expiry date|expiration|expiration date|valid until|valid to|gültig bis",
        "valid from": "issued|issue date|since",
        "team": "department|dept",
        "note": "notes|comment|comments|remark|remarks",
    },
    needs=[("name", "employee", "last name"), ("skills", "*")],
    extra=lambda heading: len(heading) <= 60,  # in a matrix, any other heading is a skill
)


class _Held(NamedTuple):
    skill: str
    first: date
    last: date
    row: TableRow
    column: str | int


@dataclass
class QualificationList:
    people: dict[str, list[_Held]] = field(default_factory=lambda: defaultdict(list))
    _rows: dict[str, list[TableRow]] = field(default_factory=lambda: defaultdict(list))
    _numbered: set[str] = field(default_factory=set)  # names that come with an employee id

    def read(self, file: Opened) -> None:
        for table in find_tables(file, QUALIFICATIONS):
            if "skills" in table.columns:
                table.extra = []
                table.list_columns()
            times = TimeReader(table.values("expires", "valid from", *table.extra), file.context)
            for row in table.rows:
                employee, name = person_in(row)
                if not employee and not name and not row.faulty:
                    row.complain(None, "the name is missing")
                held = _held(row, times)
                for key in {person_key(text) for text in (employee, name) if text}:
                    self.people[key] += held
                    self._rows[key].append(row)
                if employee and name:
                    self._numbered.add(person_key(name))
                row.mark("left out", "this person has no shift in the roster")

    def apply(self, skills: frozenset[str], row: TableRow, day: date) -> frozenset[str]:
        """The skills of the person in a row of the roster. One that has expired is taken away."""
        if not self.people:
            return skills
        employee, name = person_in(row)
        keys = [person_key(employee)] if employee else []
        if name and not (employee and person_key(name) in self._numbered):  # else a namesake
            keys.append(person_key(name))
        if (key := next((key for key in keys if key in self.people), None)) is None:
            cause = f"{name or employee} is not in the table of qualifications"
            row.table.account.warn(row.table.place, cause)
            return skills
        for listed in self._rows[key]:
            listed.mark("taken")
        valid = {held.skill for held in self.people[key] if held.first <= day <= held.last}
        lapsed = [held for held in self.people[key] if held.skill not in valid]
        for held in lapsed:
            if held.last < day:
                cause = f"{quoted(held.skill)} of {name or employee} expired on {held.last}"
                held.row.question(held.column, cause)
        return (skills - {held.skill for held in lapsed}) | valid


def _held(row: TableRow, times: TimeReader) -> list[_Held]:
    until = partial(_until, times=times)
    first = row.get("valid from", times.day) or date.min
    last = row.get("expires", until) or date.max
    held = [_Held(s, first, last, row, "expires") for s in row.get("skills", values.skills) or ()]
    for index in row.table.extra:
        if found := row.get(index, until):
            skill = " ".join(row.table.header[index].casefold().split())
            held.append(_Held(skill, first, min(found, last), row, index))
    return held


def _until(text: str, times: TimeReader) -> date | None:
    """The last day on which a skill holds: for ever for a tick, and `None` for a no."""
    if plain(text) in ("never", "noexpiry", "permanent", "valid", "ok", "current"):
        return date.max
    if plain(text) in ("expired", "lapsed", "pending", "intraining", "trainee"):
        return None
    if times.has_day(text):
        return times.day(text)
    try:
        return date.max if values.flag(text) else None
    except BadInput:
        raise BadInput(f"{quoted(text)} is neither a tick like x nor the date of expiry") from None
