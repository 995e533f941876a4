"""Reads the breaks in a row of a roster."""

from __future__ import annotations

import re
from datetime import datetime, timedelta, tzinfo
from typing import NamedTuple

from airside.domain import limits
from airside.domain.clock import minute_of
from airside.domain.errors import BadInput
from airside.domain.nouns import Break
from airside.feeds.tables import values
from airside.feeds.tables.table import TableRow
from airside.feeds.tables.times import TimeReader, When, on_one_clock
from airside.feeds.text import plain, quoted

BREAK_COLUMNS = {
    "breaks": "break|break 1|break minutes|break min|break mins|break length|break duration|meal|"
    "meal break|lunch|pause|pausen|pausa|pauze|descanso|break hours|break hrs|unpaid break",
    "break from": "break start|break earliest|earliest break|meal start",
    "break to": "break end|break latest|latest break|break until|meal end",
    "break 2": "second break",
    "break 3": "third break",
    "break optional": "optional",
    "break ids": "",
}
_WITH_OFFSET = r"\d\d:\d\d(?:\+\d\d:\d\d|-\d\d:\d\d(?= to))"
_TIME = rf"(?:{_WITH_OFFSET}|\d\d?[:.]\d\d(?::00)?(?: ?[ap]m)?|\d{{4}}|\d\d? ?[ap]m)"
_WINDOW = re.compile(rf"(?<![\d:])({_TIME}) ?(?:-|to|and|until) ?(\d\d:\d\d-\d\d:\d\d|{_TIME})")
_AT = re.compile(rf"(?:\bat|@) ?({_TIME})")
_FILLERS = {"between", "from", "in", "break", "mandatory", "optional", "of"}


class ShiftHours(NamedTuple):
    start: datetime
    end: datetime
    zone: tzinfo


class _Wanted(NamedTuple):
    minutes: int | None
    first: When | None = None
    last: When | None = None
    optional: bool = False
    type: str | None = None


def read_breaks(row: TableRow, hours: ShiftHours, times: TimeReader) -> tuple[Break, ...]:
    """They have ids only if the row gives them, as an exported roster does."""
    wanted = _wanted(row, "breaks", times)
    first, last = row.get("break from", times.time), row.get("break to", times.time)
    if first or last:
        wanted[:1] = [(wanted[0] if wanted else _Wanted(None))._replace(first=first, last=last)]
    for column in ("break 2", "break 3"):
        wanted += _wanted(row, column, times)
    if len(wanted) > limits.BREAKS_PER_SHIFT:
        row.complain("breaks", f"a shift may have {limits.BREAKS_PER_SHIFT} breaks at most")
        return ()
    optional = row.get("break optional", values.flag)
    breaks = []
    for index, item in enumerate(wanted):
        try:
            break_ = _placed(item, hours, index, len(wanted))
            breaks.append(break_._replace(optional=item.optional or bool(optional)))
        except BadInput as error:
            row.complain("breaks" if row["breaks"] else "break from", str(error))
    ids = [name.strip() for name in row["break ids"].split(";")]
    if len(ids) == len(breaks):
        breaks = [break_._replace(id=name) for break_, name in zip(breaks, ids, strict=True)]
    return tuple(breaks)


def _wanted(row: TableRow, column: str, times: TimeReader) -> list[_Wanted]:
    if (minutes := _as_hours(row[column])) is not None:
        cause = f"a break of {quoted(row[column])} is read as {minutes} min"
        row.table.account.warn(row.table.at(column), f"{cause}; to be sure, give breaks in minutes")
        return [_Wanted(minutes)]
    wanted = row.get(column, lambda text: _parse(text, times)) or []
    for item in wanted:
        if item.minutes and not 5 <= item.minutes <= 180:
            row.question(
                column, f"{quoted(row[column])} is a break of {item.minutes} min; is that right?"
            )
    return wanted


def _as_hours(text: str) -> int | None:
    """The minutes of a bare figure that is too small to be minutes: `1`, `0.75` or `0.30`."""
    found = re.fullmatch(r"([0-3]?)(?:[.,]([0-9]+))?", text)
    if found is None or not text or not (hours := float(text.replace(",", "."))):
        return None
    if found[2] in ("10", "15", "20", "30", "40", "45"):  # hours and minutes
        return int(hours) * 60 + int(found[2])
    return round(hours * (1440 if hours < 0.09 else 60)) or None  # a spreadsheet's part of a day


def _parse(text: str, times: TimeReader) -> list[_Wanted]:
    if plain(text) in ("no", "nobreak"):
        return []
    bare = re.sub(r",(?= ?optional)", " ", text.translate(values.DASHES).lower())
    wanted = []
    for part in filter(
        str.strip, re.split(r"[;|\n]|(?<!:\d\d)\+|\+(?!\d\d:)|,(?!\d{1,2} ?h|0+$)", bare)
    ):
        first = last = None
        if found := _WINDOW.search(part) or _AT.search(part):
            first = times.time(found[1])
            if found.lastindex == 2:
                first, last = on_one_clock(first, times.time(found[2]))
            part = f"{part[: found.start()]} {part[found.end() :]}"
        count, part = _count(part)
        length = re.search(r"\d[\d:.,]*(?: ?(?:h(?:ours?|rs?|\d\d)?|m(?:in\w*)?)\b)?", part)
        rest = part.replace(length[0], " ", 1) if length else part
        if re.search(r"\d", rest) or not (length or last):
            raise BadInput(f"{quoted(text)} is not a break like 30, or meal 30 11:00-14:00")
        minutes = values.length(length[0]) if length else None

        words = re.findall(r"[^\W\d]+", rest)
        kind = " ".join(word for word in words if word not in _FILLERS)[:50] or None
        if minutes != 0:
            wanted += [_Wanted(minutes, first, last, "optional" in words, kind)] * count
    return wanted


def _count(part: str) -> tuple[int, str]:
    found = re.search(r"\b([1-9]) ?[x×] ?(?=\d)", part)
    return (int(found[1]), part.replace(found[0], " ", 1)) if found else (1, part)


def _placed(wanted: _Wanted, hours: ShiftHours, index: int, count: int) -> Break:
    start, end = minute_of(hours.start), minute_of(hours.end)
    if wanted.first is None and wanted.last is None:
        # The breaks share the middle of the shift, in the order given.
        minutes = wanted.minutes or 0
        step = (end - start) // (count + 1)
        middle, reach = start + step * (index + 1), max(step // 2, (minutes + 1) // 2)
        earliest, latest = max(start, middle - reach), min(end, middle + reach)
    else:
        opens = wanted.first.after(hours.start, hours.zone) if wanted.first else hours.start
        opens = hours.start if opens >= hours.end and wanted.last else opens
        closes = opens + timedelta(minutes=wanted.minutes or 0)  # with no end, it is fixed
        closes = wanted.last.after(opens, hours.zone) if wanted.last else closes
        earliest, latest = minute_of(opens), min(minute_of(closes), end)
        if wanted.first and wanted.last and opens == hours.start:
            _require_overlap(wanted.first, wanted.last, hours)
        minutes = wanted.minutes or minute_of(closes) - earliest
    if not 0 < minutes <= latest - earliest:
        raise BadInput(f"a break of {minutes} min does not fit in its window and the shift")
    return Break("", minutes, earliest, latest, type=wanted.type)


def _require_overlap(first: When, last: When, hours: ShiftHours) -> None:
    """A window that does not open within the shift must be open already as the shift starts."""
    opens, closes = (when.after(hours.start, hours.zone) for when in (first, last))
    if hours.end <= opens < closes:
        raise BadInput("the break's window lies outside the shift")
