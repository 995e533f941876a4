"""Reads a table of service standards."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from airside.domain import limits
from airside.domain.errors import BadInput
from airside.domain.nouns import Direction, Follows, Task
from airside.feeds.flight_list.columns import read_direction
from airside.feeds.standards.conditions import ANY, CONDITION_COLUMNS, read_conditions
from airside.feeds.standards.desks import DESK_COLUMNS, MOST_DESKS, read_desks
from airside.feeds.standards.rules import Predecessor, Standard
from airside.feeds.tables import values
from airside.feeds.tables.finding import find_tables
from airside.feeds.tables.headers import Layout
from airside.feeds.tables.table import Opened, TableRow
from airside.feeds.text import plain, quoted

# The columns that a ready list of tasks has too.
TASK_COLUMNS = {
    "task": "type|task type|task name|service|activity|job",
    "team": "department|dept",
    "people": "staff|agents|persons|headcount|count|number of staff|number of people|quantity|qty|"
    "full|full people|full crew|max people",
    "minutes": "duration|length|duration minutes|duration min",
    "location": "where|place|position",
    "skills": "skill|qualifications|qualification|required skills|skills needed",
    "weight": "",
    "must do": "must|essential|critical|mandatory",
    "follows": "follow|moves with",
    "complex": "difficult",
    "crew": "same crew|one crew",
    "grace": "grace minutes",
    "missed price": "",
    "shaved price": "",
    "note": "notes|comment|comments|remark|remarks|description",
}
STANDARDS = Layout(
    "standards",
    "a table of service standards",
    TASK_COLUMNS
    | CONDITION_COLUMNS
    | DESK_COLUMNS
    | {
        "direction": "a/d|arr/dep|movement",
        "minimum": "min|min people|minimum people|min staff|minimum staff|min crew|minimum crew",
        "same person": "same person as|same as|continues",
        "start": "from|begin|starts|start offset|start minutes|start min",
        "start before": "minutes before|start minutes before|starts before",
        "end": "to|until|finish|ends|end offset|end minutes|end min",
        "end before": "end minutes before|ends before",
    },
    needs=[("task",), ("start", "start before"), ("end", "end before", "minutes")],
)
_FOLLOWS: dict[Follows, str] = {
    "estimate": "estimate|estimated|etd|eta|flight",
    "schedule": "schedule|scheduled|std|sta|fixed",
    "stretch": "stretch|stretches",
}
_AT_THE_GATE, _AT_THE_STAND = ("", "gate", "flight"), ("stand", "aircraft")
_OFFSET = re.compile(
    r"(?:(?P<from>[sea]t[da]|[sea][oi]bt|arr|dep|[dat](?= ?[-+−–])))?(?P<size>.*?)"
    r"(?:(?P<way>before|after) ?(?P<of>[sea]t[da]|arrival|departure)?)?"
)


class _Offset(NamedTuple):
    minutes: int
    side: Direction | None = None  # whose time it counts from, if the cell says


def read_standard_rows(file: Opened) -> tuple[Standard, ...]:
    rows: list[tuple[TableRow, Standard]] = []
    for table in find_tables(file, STANDARDS):
        if not table.rows:
            file.account.refuse(table.place, "there is no standard below the header")
        for index in table.unused():
            cause = "the column is not used, so it does not choose among flights"
            file.account.warn(table.at(index), cause)
        rows += ((row, standard) for row in table.rows for standard in _standards(row))
    types = {plain(standard.task.type) for _, standard in rows}
    for row, standard in rows:
        if standard.after and plain(standard.after.type) not in types:
            row.complain("same person", f"no standard has the task {quoted(standard.after.type)}")
        row.mark("taken")
    return tuple(standard for _, standard in rows)


def task_details(row: TableRow, task: Task) -> Task:
    """`task` with the row's skills, weight and so on."""
    return task._replace(
        skills=row.get("skills", values.skills) or frozenset(),
        weight=row.get("weight", values.whole(1, limits.WEIGHT)) or 1,
        follows=row.get("follows", values.choice(_FOLLOWS)) or "estimate",
        complex=row.get("complex", values.flag) or False,
        crew=row.get("crew", values.flag) or False,
        grace=row.get("grace", values.at_most(limits.GRACE_MINUTES)),
        missed_price=row.get("missed price", values.price),
        shaved_price=row.get("shaved price", values.price),
    )


def people_in(row: TableRow) -> int:
    people = row.get("people", values.whole(0, 50))
    return 1 if people is None else people


def _standards(row: TableRow) -> Iterator[Standard]:
    """One, or two for a row that is for both directions."""
    kind = row.get("task", values.name, needed=True) or ""
    desks = read_desks(row)
    minimum, people = _desk_numbers(row) if desks else _numbers(row)
    start, end = _span(row, needed=people > 0)
    location = row.get("location", values.name) or ""
    at_stand = plain(location) in _AT_THE_STAND
    location = "" if at_stand or plain(location) in _AT_THE_GATE else location
    location = re.sub(r"\{airline\}", "{airline}", location, flags=re.IGNORECASE)
    task = task_details(row, Task("", kind, start.minutes, end.minutes, location))
    task = task._replace(place="stand" if at_stand else "gate")
    if (start.side, end.side) == ("arrival", "departure"):
        task = task._replace(starts_with="inbound")
    if desks:
        task = task._replace(follows=task.follows if row["follows"] else "schedule")
        if task.starts_with:
            row.complain("start", "a desk's start and end must count from the same flight")
        if desks.common and not location:
            row.complain("location", "common desks need a fixed location")
    directions, conditions = _directions(row, start, end), read_conditions(row)
    team = None if plain(row["team"]) in ANY else row.get("team", values.name)
    must_do, after = bool(row.get("must do", values.flag)), _follower(row["same person"], kind)
    for direction in () if row.faulty else directions:
        place = row.place("location")
        yield Standard(
            place, team, direction, conditions, people, task, minimum, must_do, after, desks
        )


def _numbers(row: TableRow) -> tuple[int, int]:
    """The least and the full number of people, in two columns or as `2-4`."""
    if both := re.fullmatch(r"(\d\d?) ?(?:[-–/]|to) ?(\d\d?)", row["people"]):
        minimum, people = int(both[1]), int(both[2])
    else:
        least = row.get("minimum", values.whole(0, 50))
        people = least if least is not None and not row["people"] else people_in(row)
        minimum = people if least is None else least
    if minimum > people and not row.faulty:
        row.complain("people", f"the minimum of {minimum} is more than the {people} people")
    return minimum, people


def _desk_numbers(row: TableRow) -> tuple[int, int]:
    """The fewest desks that are open, and the most that there are."""
    minimum, people = _numbers(row)
    has_minimum = row["minimum"] or minimum < people
    return minimum if has_minimum else min(people, 1), people if row["people"] else MOST_DESKS


def _span(row: TableRow, *, needed: bool) -> tuple[_Offset, _Offset]:
    start, end = _offset(row, "start"), _offset(row, "end")
    spans_legs = start and end and start.side and end.side and start.side != end.side
    if (length := row.get("minutes", values.length)) is not None and not spans_legs:
        if start is None and end is not None:
            start = end._replace(minutes=end.minutes - length)
        elif start is not None and end is None:
            end = start._replace(minutes=start.minutes + length)
        elif start is not None and end is not None and (gap := end[0] - start[0]) != length:
            row.complain("minutes", f"{length} is not the {gap} from the start to the end")
    if needed and not row.faulty:
        if start is None or end is None:
            row.complain("start" if start is None else "end", "the task needs a start and an end")
        elif spans_legs:
            if start.side == "departure":
                row.complain("end", "a task cannot run from the departure to the arrival")
        elif end.minutes <= start.minutes:
            cause = f"the end ({end.minutes}) is not after the start ({start.minutes})"
            row.complain("end", f"{cause}; minutes before the flight are negative, like -45")
        elif not 5 <= (length := end.minutes - start.minutes) <= 8 * 60:
            row.question("end", f"the task lasts {length} min; is that right?")
    return start or _Offset(0), end or _Offset(0)


def _directions(row: TableRow, start: _Offset, end: _Offset) -> list[Direction]:
    implied = end.side or start.side
    if start.side and end.side and start.side != end.side:
        return ["departure"]
    if plain(row["direction"]) in ("both", "any", "all", "ad", "da"):
        return [implied] if implied else ["departure", "arrival"]
    stated = row.get("direction", read_direction)
    if stated and implied and stated != implied:
        cause = f"the row is for each {stated}, but its times count from the {implied}"
        row.question("direction", f"{cause}; they are counted from the {stated}")
    return [stated or implied or "departure"]


def _follower(text: str, own: str) -> Predecessor | None:
    """`check-in` is a task of the same flight or else of its inbound; `inbound lead` says which."""
    if plain(text) in ("", "no", "n", "false", "0"):
        return None
    if plain(text) in ("yes", "y", "x", "true", "1", "inbound", "arrival", plain(own)):
        return Predecessor(own, True)
    named = re.fullmatch(r"(?i)inbound(?:'s)?[ :/]+(.+)", text)
    return Predecessor(named[1], True) if named else Predecessor(text, False)


def _offset(row: TableRow, column: str) -> _Offset | None:
    if row[f"{column} before"]:
        before = row.get(f"{column} before", values.minutes)
        return None if before is None else _Offset(-before)
    index = row.table.columns.get(column)
    backwards = index is not None and "before" in row.table.header[index].lower()

    def read(text: str) -> _Offset:
        found = _OFFSET.fullmatch(" ".join(text.lower().split()))
        assert found is not None
        minutes = values.minutes(found["size"].strip() or "0")
        if abs(minutes) > 1440:
            raise BadInput(f"{quoted(text)} is more than a day from the flight")
        if found["way"]:
            minutes = -abs(minutes) if found["way"] == "before" else minutes
        elif backwards and text[0].isdigit():
            minutes = -minutes
        if (named := found["from"] or found["of"] or "t") == "t":
            return _Offset(minutes)
        arrives = re.fullmatch(r"a|arr.*|.ta|.ibt", named)
        return _Offset(minutes, "arrival" if arrives else "departure")

    return row.get(column, read)
