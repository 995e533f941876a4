"""Writes shifts as a roster that `import` reads back."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime
from zoneinfo import ZoneInfo

from airside.domain.clock import clock_text, moment_of
from airside.domain.errors import BadInput
from airside.domain.nouns import Break, Shift
from airside.feeds.calendar import in_zone

Cell = str | int | float | datetime | None
Rows = list[list[Cell]]

_ALWAYS = ("shift id", "name", "employee", "date", "start", "end", "skills", "breaks")


def roster_rows(
    shifts: Iterable[Shift], zone: str, team: str | None = None, date: str | None = None
) -> Rows:
    """A header and a row for each shift, as it was rostered: without overtime or loans.

    `date` is the label of the day that the shifts belong to; by default, each one's own date.
    """
    own = (shift for shift in shifts if shift.borrowed_from is None)
    records = [_record(shift, zone, team, date) for shift in own]
    used = {name for record in records for name, cell in record.items() if cell is not None}
    columns = (
        [name for name in records[0] if name in used or name in _ALWAYS] if records else _ALWAYS
    )
    return [list(columns), *([record[name] for name in columns] for record in records)]


def local_cell(minute: int, zone: str) -> datetime | str:
    """A time that a clock change repeats is written as text, with its offset."""
    moment = moment_of(minute, zone)
    wall = moment.replace(tzinfo=None)
    try:
        in_zone(wall, ZoneInfo(zone))
    except BadInput:
        return moment.isoformat(" ", "minutes")
    return wall


def _record(shift: Shift, zone: str, team: str | None, date: str | None) -> dict[str, Cell]:
    own_date = f"{moment_of(shift.start, zone):%Y-%m-%d}"
    ids = [break_.id for break_ in shift.breaks]
    usual = ids == [f"{shift.id}/{break_.type or 'break'}" for break_ in shift.breaks]
    free = [
        None if it is None else local_cell(it, zone) for it in (shift.free_from, shift.free_until)
    ]
    return {
        "shift id": shift.id,
        "name": shift.name,
        "employee": shift.employee,
        "team": team,
        "date": date or own_date,
        "start": _clock(shift.start, zone)
        if date in (None, own_date)
        else local_cell(shift.start, zone),
        "end": _clock(shift.paid_end, zone)
        if shift.paid_end - shift.start < 1380
        else local_cell(shift.paid_end, zone),
        "skills": "; ".join(sorted(shift.skills)) or None,
        "breaks": "; ".join(_break(break_, zone) for break_ in shift.breaks) or None,
        "crew": shift.crew,
        "lends to": "; ".join(shift.lends_to) or None,
        "overtime": shift.overtime,
        "overtime price": shift.overtime_price,
        "call price": shift.call_price,
        "free from": free[0],
        "free until": free[1],
        "pattern": shift.pattern,
        "break ids": None if usual else "; ".join(ids),
    }


def _break(break_: Break, zone: str) -> str:
    window = f"{_clock(break_.earliest, zone)} to {_clock(break_.latest, zone)}"
    parts = (break_.type, f"{break_.minutes} min", window, "optional" * break_.optional)
    return " ".join(filter(None, parts))


def _clock(minute: int, zone: str) -> str:
    cell = local_cell(minute, zone)
    return cell[11:] if isinstance(cell, str) else clock_text(minute, zone)
