"""Service standards: the table that turns a flight into tasks."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from airside.domain import limits
from airside.domain.clock import moment_of
from airside.domain.errors import BadInput
from airside.domain.nouns import Direction, Flight, Follows, Task
from airside.feeds.airports import airport_code
from airside.feeds.flight_list import read_direction
from airside.feeds.legs import AIRLINE, Context, airline_of
from airside.feeds.problems import Problems
from airside.feeds.tables import values
from airside.feeds.tables.sheets import Sheet
from airside.feeds.tables.table import Layout, Row, find_tables, plain
from airside.feeds.tables.times import TimeReader
from airside.feeds.text import quoted

# The columns that a ready list of tasks has too.
TASK_COLUMNS = {
    "task": "type|task type|task name|service|activity|job",
    "team": "department|dept",
    "people": "staff|agents|persons|headcount|count|number of staff|number of people|quantity|qty",
    "minutes": "duration|length|duration minutes|duration min",
    "location": "where|place|position",
    "skills": "skill|qualifications|qualification|required skills|skills needed",
    "weight": "",
    "follows": "follow|moves with",
    "complex": "difficult",
}
STANDARDS = Layout(
    "a table of service standards",
    TASK_COLUMNS
    | {
        "direction": "a/d|arr/dep|movement",
        "airline": "airlines|carrier|carriers",
        "destination": "destinations|dest|airport|airports|origin/destination|route",
        "seats": "seat range",
        "min seats": "seats min|seats from|from seats|minimum seats",
        "max seats": "seats max|seats to|to seats|maximum seats",
        "time of day": "hours|flight time|scheduled",
        "start": "from|begin|starts|start offset|start minutes|start min",
        "start before": "minutes before|start minutes before|starts before",
        "end": "to|until|finish|ends|end offset|end minutes|end min",
        "end before": "end minutes before|ends before",
        "note": "notes|comment|comments|remark|remarks|description",
    },
    needs=[("task",), ("start", "start before"), ("end", "end before", "minutes")],
)
_FOLLOWS: dict[Follows, str] = {
    "estimate": "estimate|estimated|etd|eta|flight",
    "schedule": "schedule|scheduled|std|sta|fixed",
    "stretch": "stretch|stretches",
}
read_follows = values.choice(_FOLLOWS)
_ANY = ("", "any", "all")
_AT_THE_FLIGHT = ("", "gate", "stand", "aircraft", "flight")


class Condition(NamedTuple):
    """Which flights a standard is for. What is empty holds for all."""

    airlines: frozenset[str]
    airports: frozenset[str]
    seats: tuple[int, int] | None
    hours: tuple[int, int] | None  # minutes of the local day; it may wrap round midnight

    def holds(self, flight: Flight, zone: str) -> bool:
        if self.airlines and airline_of(flight.id) not in self.airlines:
            return False
        if self.airports and flight.destination not in self.airports:
            return False
        if self.seats and (
            flight.seats is None or not self.seats[0] <= flight.seats <= self.seats[1]
        ):
            return False
        if self.hours:
            local, (first, last) = moment_of(flight.scheduled, zone), self.hours
            return (local.hour * 60 + local.minute - first) % 1440 < ((last - first) % 1440 or 1440)
        return True


@dataclass(frozen=True, slots=True)
class Standard:
    """One row. `task` has its times in minutes from the flight's, and no location at the gate."""

    place: str
    team: str | None
    direction: Direction
    condition: Condition
    people: int
    task: Task


@dataclass(frozen=True, slots=True)
class Standards:
    rows: tuple[Standard, ...]

    @property
    def teams(self) -> set[str]:
        return {row.team for row in self.rows if row.team}

    def rows_for(self, flight: Flight, team: str, zone: str) -> list[Standard]:
        """For each task, the row with the most conditions, and any others with just the same."""
        chosen: dict[str, list[Standard]] = {}
        for row in self.rows:
            ours = plain(row.team or team) == plain(team) and row.direction == flight.direction
            if ours and row.condition.holds(flight, zone):
                rivals = chosen.setdefault(row.task.type.casefold(), [])
                if not rivals or _rank(row) > _rank(rivals[0]):
                    rivals[:] = [row]
                elif (row.condition, row.team) == (rivals[0].condition, rivals[0].team):
                    rivals.append(row)
        return [row for rows in chosen.values() for row in rows]

    def tasks_for(self, flight: Flight, team: str, zone: str) -> list[Task]:
        """The flight's work at its estimated time, if it has one."""
        tasks = []
        count: Counter[str] = Counter()
        airline = airline_of(flight.id)
        for row in self.rows_for(flight, team, zone):
            task = row.task
            start = task.start + (flight.time if task.follows == "estimate" else flight.scheduled)
            end = task.end + (flight.scheduled if task.follows == "schedule" else flight.time)
            label = re.sub(r"[\s+]+", "-", task.type)
            for _ in range(row.people):
                name = label
                while count[name]:
                    count[label] += 1
                    name = f"{label}-{count[label]}"
                count[name] += 1
                tasks.append(
                    task._replace(
                        id=f"{flight.id}/{name}",
                        flight=flight.id,
                        start=start,
                        end=max(end, start + 1),
                        location=task.location.replace("{airline}", airline) or flight.location,
                        skills=frozenset(
                            s.replace("{airline}", airline.lower()) for s in task.skills
                        ),
                    )
                )
        return tasks


def parse_standards(sheets: list[Sheet], name: str, problems: Problems) -> Standards:
    rows: list[Standard] = []
    for table in find_tables(sheets, STANDARDS, name, problems):
        for heading in table.unknown_headings():
            problems.warn(table.place, f"the column {quoted(heading)} is not used")
        if not table.rows:
            problems.add(table.place, "there is no standard below the header")
        rows += filter(None, map(_standard, table.rows))
    return Standards(tuple(rows))


def task_details(row: Row, task: Task) -> Task:
    """`task` with the row's skills, weight and so on."""
    return task._replace(
        skills=row.get("skills", values.skills) or frozenset(),
        weight=row.get("weight", values.whole(1, limits.WEIGHT)) or 1,
        follows=row.get("follows", read_follows) or "estimate",
        complex=row.get("complex", values.flag) or False,
    )


def people_in(row: Row) -> int:
    people = row.get("people", values.whole(0, 50))
    return 1 if people is None else people


def _rank(row: Standard) -> int:
    return sum(map(bool, (*row.condition, row.team)))


def _standard(row: Row) -> Standard | None:
    kind, people = row.get("task", values.name, needed=True) or "", people_in(row)
    start, end = _offset(row, "start"), _offset(row, "end")
    if (length := row.get("minutes", values.length)) is not None:
        if start is None and end is not None:
            start = end - length
        elif start is not None and end is None:
            end = start + length
        elif start is not None and end is not None and end - start != length:
            row.complain("minutes", f"{length} is not the {end - start} from the start to the end")
    if people and not row.faulty:
        if start is None or end is None:
            row.complain("start" if start is None else "end", "the task needs a start and an end")
        elif end <= start:
            cause = f"the end ({end}) is not after the start ({start})"
            row.complain("end", f"{cause}; minutes before the flight are negative, like -45")
    location = row.get("location", values.name) or ""
    location = "" if plain(location) in _AT_THE_FLIGHT else location
    location = re.sub(r"\{airline\}", "{airline}", location, flags=re.IGNORECASE)
    task = task_details(row, Task("", kind, start or 0, end or 0, location))
    condition = Condition(
        row.get("airline", _airlines) or frozenset(),
        row.get("destination", _airports) or frozenset(),
        _seats(row),
        row.get("time of day", _hours),
    )
    implied: Direction = "arrival" if re.match(r"(?i)[se]ta", row["start"]) else "departure"
    direction = row.get("direction", read_direction) or implied
    team = None if plain(row["team"]) in _ANY else row.get("team", values.name)
    place = row.place("location")
    return None if row.faulty else Standard(place, team, direction, condition, people, task)


def _offset(row: Row, column: str) -> int | None:
    if row[f"{column} before"]:
        before = row.get(f"{column} before", values.minutes)
        return None if before is None else -before
    index = row.table.columns.get(column)
    backwards = index is not None and "before" in row.table.header[index].lower()

    def read(text: str) -> int:
        found = re.fullmatch(r"(?:[se]t[da]|[dat](?= ?[-+−–]))?(.*?)(before|after)?", text.lower())
        minutes = values.minutes(found[1] or "0") if found else values.minutes(text)
        if abs(minutes) > 1440:
            raise BadInput(f"{quoted(text)} is more than a day from the flight")
        if found and found[2]:
            return -abs(minutes) if found[2] == "before" else minutes
        return -minutes if backwards and text[0].isdigit() else minutes

    return row.get(column, read)


def _codes(text: str) -> list[str]:
    return [] if plain(text) in _ANY else re.findall(r"[^\s,;|/]+", text.upper())


def _airlines(text: str) -> frozenset[str]:
    for code in _codes(text):
        if not re.fullmatch(AIRLINE, code):
            raise BadInput(f"{quoted(code)} is not an airline's code, like BA")
    return frozenset(_codes(text))


def _airports(text: str) -> frozenset[str]:
    for code in _codes(text):
        if not re.fullmatch(r"[A-Z0-9]{3,4}", code):
            raise BadInput(f"{quoted(code)} is not an airport's code, like JFK")
    return frozenset(map(airport_code, _codes(text)))


def _seats(row: Row) -> tuple[int, int] | None:
    low, high = (row.get(column, values.whole(0, 9999)) for column in ("min seats", "max seats"))
    found = row.get("seats", _seat_range)
    if found is None and (low or high is not None):
        found = low or 0, 9999 if high is None else high
    if found and found[0] > found[1]:
        row.complain("seats" if row["seats"] else "max seats", "the range of seats is empty")
    return found


def _seat_range(text: str) -> tuple[int, int] | None:
    bare = text.translate(values.DASHES).lower().replace(" ", "")
    if plain(bare) in _ANY:
        return None
    if found := re.fullmatch(r"([0-9]{1,4})(?:-|to|\.\.)([0-9]{1,4})", bare):
        return int(found[1]), int(found[2])
    if found := re.fullmatch(r"(?:>=|≥|from)([0-9]{1,4})|([0-9]{1,4})[+-]", bare):
        return int(found[1] or found[2]), 9999
    if found := re.fullmatch(r"(<=|≤|upto|<|under|>|over)([0-9]{1,4})", bare):
        edge = int(found[2])
        return (
            (edge + 1, 9999)
            if found[1] in (">", "over")
            else (0, edge - (found[1] in ("<", "under")))
        )
    raise BadInput(f"{quoted(text)} is not a range of seats, like 100-180, 200+ or <100")


def _hours(text: str) -> tuple[int, int] | None:
    if plain(text) in (*_ANY, "allday"):
        return None
    first, last = (when.clock.minutes if when.clock else 0 for when in _TIMES.span(text))
    return first, last


_TIMES = TimeReader((), Context())
