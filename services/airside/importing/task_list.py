"""Reads a ready list of tasks, which can stand in for a schedule and standards."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, timedelta, tzinfo
from typing import NamedTuple

from airside.domain.clock import minute_of
from airside.domain.nouns import Direction, Task, work_id
from airside.feeds.calendar import dates_in
from airside.feeds.flight_list.columns import read_direction
from airside.feeds.legs import Context, flight_number
from airside.feeds.standards.table import TASK_COLUMNS, people_in, task_details
from airside.feeds.tables import values
from airside.feeds.tables.finding import find_tables
from airside.feeds.tables.headers import Layout
from airside.feeds.tables.table import Opened, TableRow
from airside.feeds.tables.times import TimeReader, on_one_clock

TASKS = Layout(
    "tasks",
    "a list of tasks",
    TASK_COLUMNS
    | {
        "id": "task id",
        "location": f"{TASK_COLUMNS['location']}|gate|stand",
        "date": "day|datum",
        "start": "start time|from|begin|starts",
        "end": "end time|to|until|finish|ends",
        "flight": "flight no|flight number|flt",
        "direction": "a/d|arr/dep",
        "scheduled": "std|sta|flight time|scheduled time",
    },
    needs=[("task", "id"), ("start",), ("end", "minutes")],
)


class Listed(NamedTuple):
    """A row of the list on one date. The task's id may be empty, and its flight is a number."""

    row: TableRow
    team: str | None
    date: date
    task: Task
    people: int
    direction: Direction | None
    scheduled: int | None
    must_do: bool


def read_task_list(file: Opened, zone: tzinfo) -> list[Listed]:
    listed: list[Listed] = []
    for table in find_tables(file, TASKS):
        times = TimeReader(table.values("date", "start", "end", "scheduled"), file.context)
        for row in table.rows:
            listed += _listed(row, times, file.context, table.zone("start") or zone)
            row.mark("left out", "it is for another day or team")
    return listed


def _listed(row: TableRow, times: TimeReader, context: Context, zone: tzinfo) -> Iterator[Listed]:
    name = row.get("id", values.name) or ""
    if work_id(name) != name:
        row.complain("id", "an id may not end in + and a number")
    kind = row.get("task", values.name, needed=not name) or "task"
    flight = row.get("flight", values.name)
    flight = (flight_number(flight) or flight) if flight else None
    location = row.get("location", values.name, needed=flight is None) or ""
    task = task_details(row, Task(name, kind, 0, 0, location, flight))
    first, length = row.get("start", times.time, needed=True), row.get("minutes", values.length)
    last = row.get("end", times.time, needed=not row["minutes"])
    due, direction = row.get("scheduled", times.time), row.get("direction", read_direction)
    team, people = row.get("team", values.name), people_in(row)
    must_do = bool(row.get("must do", values.flag))
    if first and last:
        first, last = on_one_clock(first, last)
    undated = first is not None and first.day is None
    label = row.get("date", times.day, needed=undated and "date" in row.table.columns)
    if first is None or row.faulty:
        return
    if not (day := label or first.day) and context.days is None:
        row.table.account.refuse(row.table.place, "its tasks have no dates; give --date")
    for each in [day] if day else dates_in(context.days) if context.days else []:
        start = end = scheduled = None
        with row.table.account.at(row.place("start")):
            start = first.on(each, zone)
        if start is None:
            continue
        with row.table.account.at(row.place("end")):
            end = last.after(start, zone) if last else start + timedelta(minutes=length or 0)
        with row.table.account.at(row.place("scheduled")):
            scheduled = due and minute_of(due.after(start - timedelta(hours=12), zone))
        if end is not None and not timedelta() < end - start <= timedelta(hours=18):
            row.complain("end" if last else "minutes", "a task lasts from a minute to 18 hours")
        elif end is not None:
            if not 5 <= (lasts := (end - start) // timedelta(minutes=1)) <= 12 * 60:
                row.question("end" if last else "minutes", f"it lasts {lasts} min; is that right?")
            timed = task._replace(start=minute_of(start), end=minute_of(end))
            yield Listed(row, team, each, timed, people, direction, scheduled or None, must_do)
