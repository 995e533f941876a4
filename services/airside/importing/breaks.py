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
from airside.feeds.tables.table import Row, plain
from airside.feeds.tables.times import TimeReader, When
from airside.feeds.text import quoted

BREAK_COLUMNS = {
    "breaks": "break|break 1|break minutes|break min|break mins|break length|break duration|meal|"
    "meal break|lunch|pause|pausen",
    "break from": "break start|break earliest|earliest break|meal start",
    "break to": "break end|break latest|latest break|break until|meal end",
    "break 2": "second break",
    "break 3": "third break",
    "break optional": "optional",
}
_TIME = r"(?:\d\d?[:.]\d\d(?::00)?(?: ?[ap]m)?|\d{4}|\d\d? ?[ap]m)"
_WINDOW = re.compile(rf"(?<![\d:])({_TIME}) ?(?:-|to|and|until) ?({_TIME})")
_AT = re.compile(rf"(?:\bat|@) ?({_TIME})")
_FILLERS = {"between", "from", "in", "break", "mandatory", "optional", "of"}


class Hours(NamedTuple):
    start: datetime
    end: datetime
    zone: tzinfo


class _Wanted(NamedTuple):
    minutes: int | None
    first: When | None = None
    last: When | None = None
    optional: bool = False
    type: str | None = None


def read_breaks(row: Row, hours: Hours, times: TimeReader) -> tuple[Break, ...]:
    """They have no ids yet."""
    wanted = row.get("breaks", lambda text: _parse(text, times)) or []
    first, last = row.get("break from", times.time), row.get("break to", times.time)
    if first or last:
        wanted[:1] = [(wanted[0] if wanted else _Wanted(None))._replace(first=first, last=last)]
    for column in ("break 2", "break 3"):
        wanted += row.get(column, lambda text: _parse(text, times)) or []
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
    return tuple(breaks)


def _parse(text: str, times: TimeReader) -> list[_Wanted]:
    if plain(text) in ("no", "nobreak"):
        return []
    bare = re.sub(r",(?= ?optional)", " ", text.translate(values.DASHES).lower())
    wanted = []
    for part in filter(str.strip, re.split(r"[;|\n+]|,(?!\d{1,2} ?h|0+$)", bare)):
        first = last = None
        if found := _WINDOW.search(part) or _AT.search(part):
            first = times.time(found[1])
            last = times.time(found[2]) if found.lastindex == 2 else None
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


def _placed(wanted: _Wanted, hours: Hours, index: int, count: int) -> Break:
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


def _require_overlap(first: When, last: When, hours: Hours) -> None:
    """A window that does not open within the shift must be open already as the shift starts."""
    opens, closes = (when.after(hours.start, hours.zone) for when in (first, last))
    if hours.end <= opens < closes:
        raise BadInput("the break's window lies outside the shift")
