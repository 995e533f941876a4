"""Reads the legend that says what a roster's shift codes stand for."""

from __future__ import annotations

from typing import NamedTuple

from airside.feeds.tables import values
from airside.feeds.tables.finding import find_tables
from airside.feeds.tables.headers import Layout
from airside.feeds.tables.table import Opened, TableRow
from airside.feeds.tables.times import TimeReader
from airside.feeds.tables.words import is_day_off
from airside.feeds.text import plain, quoted
from airside.importing.roster.breaks import BREAK_COLUMNS
from airside.importing.roster.columns import HOURS_COLUMNS

LEGEND = Layout(
    "legend",
    "a legend of shift codes",
    {
        "code": "shift code|shift|duty|duty code|kürzel|código",
        **HOURS_COLUMNS,
        "hours": "time|times|shift time|shift hours|working hours",
        "meaning": "description|name|note|notes|remarks",
        "skills": "skill|role",
        **BREAK_COLUMNS,
    },
    needs=[("code",), ("start", "hours", "meaning")],
)


class ShiftCode(NamedTuple):
    hours: str  # like 06:00-14:00, or off
    row: TableRow | None = None  # of the legend, which may give breaks and skills


def read_legend(file: Opened) -> dict[str, ShiftCode]:
    codes: dict[str, ShiftCode] = {}
    for table in find_tables(file, LEGEND):
        times = TimeReader(table.values("start", "end"), file.context)
        for row in table.rows:
            code = row.get("code", values.name, needed=True) or ""
            hours = _hours(row, times)
            if codes.setdefault(code_key(code), ShiftCode(hours, row)).hours != hours:
                row.complain("code", f"an earlier row gives other hours to {quoted(code)}")
            row.mark("taken", "a day off" if hours == "off" else "")
    return codes


def code_key(code: str) -> str:
    """`E` is `e`, but not `E+`."""
    return code.casefold().replace(" ", "") if set(code) & set("+*#") else plain(code) or code


def _hours(row: TableRow, times: TimeReader) -> str:
    """A code with no hours is a day off."""
    if row["start"] and not is_day_off(row["start"]):
        for column in ("start", "end"):
            row.get(column, times.time, needed=True)
        return "off" if row.faulty else f"{row['start']} to {row['end']}"
    said = row["hours"] or row["meaning"]
    return said if sum(map(str.isdigit, said)) > 1 and not is_day_off(said) else "off"
