"""Reads SSIM chapter 7, the season schedule, as a stream and in flat memory."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from datetime import UTC, date, timedelta, timezone
from functools import lru_cache

from airside.domain.errors import BadInput
from airside.feeds.account import Position
from airside.feeds.calendar import DAY, MONTHS, checked_date, midnight, next_after
from airside.feeds.legs import Context, End, Leg, Note, ReaderRemark, Times, flight_number, seats_in
from airside.feeds.text import quoted, stream_text

_WIDTH = 200
_OPEN = "00XXX00"
_REMEMBERED = 30_000  # legs, twice over, among which duplicates are found
_DATE = r"[0-9]{2}[A-Z]{3}[0-9]{2}"
_RECORD = re.compile(rf"^(?:1AIRLINE STANDARD SCHEDULE|3.{{13}}{_DATE}{_DATE})", re.I | re.M)


def looks_like_ssim(text: str) -> bool:
    return _RECORD.search(text[:8000].replace("\r", "\n").lstrip()) is not None


def read_ssim(chunks: Iterable[bytes], context: Context, note: Note) -> Iterator[Leg]:
    """`chunks` are the file's bytes, cut anywhere. The legs come in the order of the file."""
    carrier, closed, warned = "", False, False
    recent: set[int] = set()
    older: set[int] = set()
    for number, record in enumerate(_records(chunks), 1):
        kind = record[:1]
        if kind == "3":
            closed = False
            if len(record) >= 57 and context.station not in (None, record[36:39], record[54:57]):
                continue
            if not carrier:
                raise BadInput(f"line {number}: no type 2 record says if times are UTC or local")
            try:
                legs = _legs(record.ljust(_WIDTH), carrier, context)
            except BadInput as error:
                columns, _, cause = str(error).partition(": ")
                note(ReaderRemark("unreadable", cause, f"line {number}, {columns}"))
                continue
            if legs and not warned and record[192:193] not in ("", " ", "0"):
                warned = True
                text = "a leg leaves on a later day than its flight; its period is taken as its own"
                note(ReaderRemark("warning", text, f"line {number}"))
            for leg in legs:
                mark = hash(
                    (
                        leg.flight,
                        leg.departure.airport,
                        leg.departure.block.scheduled,
                        leg.why_no_flight,
                    )
                )
                if mark not in recent and mark not in older:
                    if len(recent) >= _REMEMBERED:
                        older, recent = recent, set()
                    recent.add(mark)
                    leg.place = Position(part=f"line {number}")
                    yield leg
        elif kind == "2":
            if record[1:2] not in ("U", "L"):
                raise BadInput(f"line {number}, column 2: the time mode must be U or L")
            carrier, closed = record, False
        elif kind == "5":
            closed = True
        elif kind not in "014#" and record.strip(" \t\x1a\0"):
            note(
                ReaderRemark(
                    "unreadable", f"{quoted(record)} is not an SSIM record", f"line {number}"
                )
            )
    if not closed:
        note(
            ReaderRemark("unreadable", "the file is cut off: it does not end with a type 5 record")
        )


def _records(chunks: Iterable[bytes]) -> Iterator[str]:
    """Lines, or every 200 characters of a file that has no line breaks."""
    rest = ""
    for text in stream_text(chunks):
        text = rest + text.upper() if text.isascii() else rest + _upper(text)
        held = "\r" if text.endswith("\r") else ""  # its LF may be in the next chunk
        *lines, rest = text.removesuffix(held).replace("\r\n", "\n").replace("\r", "\n").split("\n")
        whole = (len(rest) // _WIDTH - 1) * _WIDTH if len(rest) >= 3 * _WIDTH else 0
        for line in [*lines, rest[:whole]] if whole else lines:
            yield from _cut(line) if len(line) >= 2 * _WIDTH else (line,)
        rest = rest[whole:] + held
    yield from _cut(rest.rstrip("\r"))


def _upper(text: str) -> str:
    """One character for one, which `str.upper` does not promise."""
    return text.encode("ascii", "replace").decode().upper()


def _cut(line: str) -> Iterator[str]:
    return (line[start : start + _WIDTH] for start in range(0, len(line), _WIDTH))


def _legs(record: str, carrier: str, context: Context) -> list[Leg]:
    days = _days(record, carrier, context)
    if not days:
        return []
    number = flight_number(f"{record[2:5]} {record[5:9].strip()}{record[1].strip()}")
    if number is None:
        raise BadInput(f"columns 2-9: {quoted(record[1:9])} is not a flight number")
    leaves, here = _clock(record, 43, 39), _offset(record, 47)
    lands, there = _clock(record, 57, 61), _offset(record, 65)
    origin, destination, utc = record[36:39], record[54:57], carrier[1] == "U"
    onward = flight_number(f"{record[137:140]} {record[140:144].strip()}{record[145].strip()}")
    legs = []
    for day in days:
        off = (midnight(day, UTC if utc else here) + leaves).astimezone(here)
        on = next_after(midnight(day, UTC if utc else there) + lands, off).astimezone(there)
        if (context.station in (None, origin) and context.wants(off)) or (
            context.station == destination and context.wants(on)
        ):
            leg = Leg(
                number, "ssim", Position(), End(origin, Times(off)), End(destination, Times(on))
            )
            leg.service, leg.aircraft = record[13].strip() or None, record[72:75].strip() or None
            leg.seats = None if record[13] in "FHM" else seats_in(record[172:192])  # freighters
            leg.departure.terminal = record[52:54].strip() or None
            leg.arrival.terminal = record[70:72].strip() or None
            leg.onward = onward
            if record[148] in "LZ":  # sold under this number, flown under another
                leg.operated_as = ""
            legs.append(leg)
    return legs


def _days(record: str, carrier: str, context: Context) -> list[date]:
    """The dates, in the file's time mode, on which the leg flies near the days wanted."""
    first, last = _date(record[14:21], "15-21"), _date(record[21:28], "22-28")
    start = first
    if context.days is not None:
        first = max(first or date.min, context.days[0] - 2 * DAY)
        last = min(last or date.max, context.days[1] + DAY)
    if first is None or last is None:
        first = first or _date(carrier[14:21], "15-21 of the type 2 record")
        last = last or _date(carrier[21:28], "22-28 of the type 2 record")
    if first is None or last is None:
        raise BadInput("columns 15-28: the period is open, and so is the season's; give --date")
    weekdays, rate = record[28:35], record[35]
    if weekdays.strip(" .01234567") or not weekdays.strip(" .0"):
        raise BadInput(f"columns 29-35: {quoted(weekdays)} are not weekdays from 1 to 7")
    weeks = int(rate) if rate in "23456789" else 1
    days = (first + DAY * step for step in range((last - first).days + 1))
    return [
        day
        for day in days
        if str(day.isoweekday()) in weekdays and (day - (start or day)).days // 7 % weeks == 0
    ]


@lru_cache(maxsize=4096)
def _date(text: str, columns: str) -> date | None:
    if text == _OPEN:
        return None
    if not re.fullmatch(_DATE, text) or text[2:5] not in MONTHS:
        raise BadInput(f"columns {columns}: {quoted(text)} is not a date like 09JUN25")
    try:
        return checked_date(int(text[5:]), MONTHS.index(text[2:5]) + 1, int(text[:2]))
    except BadInput as error:
        raise BadInput(f"columns {columns}: {error}") from None


def _clock(record: str, aircraft: int, passenger: int) -> timedelta:
    at = aircraft if record[aircraft : aircraft + 4].strip() else passenger
    text = record[at : at + 4]
    if not re.fullmatch(r"(?:[01][0-9]|2[0-3])[0-5][0-9]|2400", text):
        raise BadInput(f"columns {at + 1}-{at + 4}: {quoted(text)} is not a time as HHMM")
    return timedelta(hours=int(text[:2]), minutes=int(text[2:]))


def _offset(record: str, at: int) -> timezone:
    text = record[at : at + 5]
    if not re.fullmatch(r"[+-][01][0-9][0-5][0-9]", text):
        raise BadInput(f"columns {at + 1}-{at + 5}: {quoted(text)} is not an offset like +0400")
    return timezone(timedelta(hours=int(text[:3]), minutes=int(text[0] + text[3:])))
