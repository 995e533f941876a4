"""Reads shift patterns from JSON or from a spreadsheet."""

from __future__ import annotations

import re

from airside.domain.errors import BadInput
from airside.feeds.account import Account
from airside.feeds.legs import Context
from airside.feeds.tables import values
from airside.feeds.tables.finding import find_tables
from airside.feeds.tables.headers import Layout
from airside.feeds.tables.table import Opened, TableRow
from airside.feeds.text import quoted
from airside.importing.files import File, TableFiles
from airside.messages.common import convert
from airside.messages.staffing import DAY, Pattern, checked_patterns

PATTERNS = Layout(
    "patterns",
    "a table of shift patterns",
    {
        "name": "pattern|pattern name|shift|shift type|code",
        "minutes": "length|duration|length minutes|duration minutes",
        "hours": "length hours|duration hours",
        "every": "starts every|start every|step",
        "skills": "skill|qualifications|qualification",
        "cost": "price|pay",
        "most": "max|maximum|at most|limit",
        "breaks": "break|meal",
        "group": "contract|category",
        "share": "max share|most share|share of shifts",
        "first start": "earliest start",
        "last start": "latest start",
        "note": "notes|comment|comments|remarks|description",
    },
    needs=[("name",), ("minutes", "hours")],
)
_BREAK = re.compile(r"(?:[^\W\d]+ )*(.+?)(?: (?:between |from )?(\S+?) ?(?:-|to|and) ?(\S+))?")


def patterns_in(file: File) -> tuple[list[Pattern], list[str]]:
    """The patterns in a table, and the warnings. `BadInput` lists every fault."""
    account = Account()
    tables = TableFiles(Context(), account)
    tables.files["patterns"] = [file]
    found = [pattern for patterns in tables.read("patterns", _read) for pattern in patterns]
    account.check()
    return found, [str(warning) for warning in account.warnings]


def _read(file: Opened) -> list[Pattern]:
    found = []
    for table in find_tables(file, PATTERNS):
        for index in table.unused():
            file.account.warn(table.at(index), "the column is not used")
        for row in table.rows:
            fields = {name: value for name, value in _fields(row).items() if value is not None}
            if not row.faulty:
                with file.account.at(row.place()):
                    found.append(convert(fields, Pattern, "the pattern"))
                    row.mark("taken")
    return found if file.account.count else checked_patterns(found)


def _fields(row: TableRow) -> dict[str, object]:
    if "hours" in row.table.columns and not row["minutes"]:
        minutes = row.get("hours", _hours, needed=True)
    else:
        minutes = row.get("minutes", _length, needed=True)
    return {
        "name": row.get("name", values.name, needed=True),
        "minutes": minutes,
        "every": row.get("every", values.at_most(DAY)),
        "skills": sorted(row.get("skills", values.skills) or ()),
        "cost": row.get("cost", _cost),
        "most": row.get("most", values.whole(0, 10**6)),
        "breaks": row.get("breaks", lambda text: _breaks(text, minutes or DAY)),
        "group": row.get("group", lambda text: values.name(text).casefold()),
        "share": row.get("share", values.share),
        "first_start": row.get("first start", _clock),
        "last_start": row.get("last start", _clock),
    }


def _hours(text: str) -> int:
    number = values.name(text)
    return _length(f"{number} h" if re.fullmatch(r"[0-9.,]+", number) else text)


def _length(text: str) -> int:
    if (minutes := values.at_most(DAY)(text)) <= 24:
        raise BadInput(f"{quoted(text)} is only {minutes} min; write hours like 8 h or 8:00")
    return minutes


def _cost(text: str) -> float:
    bare = text.strip("$€£¥₩ ")
    try:
        return values.price(bare)
    except BadInput:
        return values.whole(1, 10**9)(bare)


def _clock(text: str) -> str:
    if not (found := re.fullmatch(r"([01]?[0-9]|2[0-3])[:.h]?([0-5][0-9])(?::00)?", text)):
        raise BadInput(f"{quoted(text)} is not a time of day like 05:30")
    return f"{found[1]}:{found[2]}"


def _breaks(text: str, length: int) -> list[dict[str, int]]:
    """`30 2:30-5:30`. A break with no window lies in the middle half of the shift."""
    found = []
    for item in filter(str.strip, re.split(r"[;\n]", text.translate(values.DASHES))):
        parts = _BREAK.fullmatch(" ".join(item.split()))
        assert parts is not None
        if minutes := values.length(parts[1]):
            first, last = length // 4, length - length // 4
            if parts[2]:
                first, last = values.length(parts[2]), values.length(parts[3])
            found.append({"minutes": minutes, "earliest": first, "latest": last})
    return found
