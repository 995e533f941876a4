"""Dates and times, as they are typed into cells or rewritten by a spreadsheet."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from typing import NamedTuple

from airside.domain.errors import BadInput
from airside.feeds.calendar import DAY, checked_date, in_zone, midnight, nearest_date
from airside.feeds.legs import Context
from airside.feeds.tables.values import DASHES
from airside.feeds.text import plain, quoted

_MONTHS = (
    "january janvier januar enero ene gennaio januari janeiro",
    "february fevrier februar febrero febbraio februari fevereiro",
    "march mars marz mrz marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juin juni junio giugno junho",
    "july juillet juli julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october octobre oktober octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december decembre dezember diciembre dicembre dezembro",
)
_WEEKDAY = re.compile(r"\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\b[.,]?")
_FOREIGN_WEEKDAY = re.compile(r"^[^\W\d_]{2,12}[.,]* (?=\d\d?(?:[./]\d\d?[./]|\.? ?[^\W\d_]{3}))")
_WORD = r"[^\W\d_]{3,10}"
_YEAR = r"(?:[ ,./-]*(?P<y>\d{4}|\d\d)(?![\d:]| ?[ap]m))?"
_DATES = tuple(
    re.compile(pattern)
    for pattern in (
        r"(?P<y>\d{4})(?P<s>[-/.]) ?(?P<m>\d\d?)(?P=s) ?(?P<d>\d\d?)(?!\d)",
        r"(?P<a>\d\d?)(?P<s>[-/.]) ?(?P<b>\d\d?)(?P=s) ?(?P<y>\d{4}|\d\d)(?!\d)",
        r"(?P<y>(?:19|20|21)\d\d)(?P<m>\d\d)(?P<d>\d\d)(?=\D|$|\d{4}$)",
        rf"(?P<y>\d{{4}})[ ./-](?P<n>{_WORD})[ ./-](?P<d>\d\d?)(?!\d)",
        rf"(?P<d>\d\d?)(?:st|nd|rd|th)?[ ./-]*(?P<n>{_WORD})\.?{_YEAR}",
        rf"(?P<n>{_WORD})[ ./-]*(?P<d>\d\d?)(?!\d)(?:st|nd|rd|th)?{_YEAR}",
        r"(?P<a>\d\d?)(?P<s>/|\.(?=\d\d?\.(?!\d)))(?P<b>\d\d?)(?![\d/])\.?(?P<y>)",
    )
)
_CLOCK = re.compile(
    r"(?:(?P<h>\d\d?)(?:[:.,h] ?(?P<m>\d\d)(?:[:.]\d\d(?:[.,]\d+)?)?)?"
    r"|(?P<packed>\d{3,4})(?:\d\d)?)"
    r" ?(?:h|hrs?|uhr|lt?|local)? ?(?:(?P<half>[ap])\.? ?m?\.?)? ?"
    r"(?:(?P<utc>z|utc|gmt)? ?(?P<offset>[+-]\d\d:?\d\d|[+-]0\d|[+-]1[0-4])?) ?"
    r"(?:\(?(?P<days>[+-][12]) ?d?\)?)?"
)
_EXCEL_EPOCH = date(1899, 12, 30)


class TimeOfDay(NamedTuple):
    minutes: int  # since midnight; more than a day for `25:30` and `01:30+1`
    zone: timezone | None = None
    half: bool = False  # it says am or pm
    either_half: bool = False  # like 9 or 5:30, which may be on a twelve-hour clock


class When(NamedTuple):
    """What one cell says of a time."""

    day: date | None
    clock: TimeOfDay | None

    def on(self, day: date, zone: tzinfo, *, later: int = 0) -> datetime:
        """With `day` and `zone` for what the cell leaves out, and `later` days on."""
        clock = self.clock or TimeOfDay(0)
        wall = midnight(self.day or day, None) + timedelta(days=later, minutes=clock.minutes)
        return in_zone(wall, clock.zone or zone)

    def after(self, earliest: datetime, zone: tzinfo) -> datetime:
        """Its first occurrence at or after `earliest`, unless the cell gives its date."""
        clock = self.clock or TimeOfDay(0)
        there = earliest.astimezone(clock.zone or zone)
        passed = self.day is None and clock.minutes < there.hour * 60 + there.minute
        return self.on(there.date(), zone, later=int(passed))


class TimeReader:
    """Reads the dates and times of one table, whose other cells may settle how one reads."""

    def __init__(self, cells: Iterable[str], context: Context) -> None:
        self.reference = context.reference
        self.packed = False  # 0055 may have become 55
        self.fractions = False  # 12:00 may have become 0.5
        orders = set()
        for text in set(cells):
            self.packed |= re.fullmatch(r"\d{3,4}(\.0+)?", text) is not None
            self.fractions |= re.fullmatch(r"0[.,]\d{3,}", text) is not None
            found = _DATES[1].search(text) or _DATES[-1].match(_tidy(text))
            if found and not _DATES[0].search(text):
                orders |= {o for o, part in (("dmy", "a"), ("mdy", "b")) if int(found[part]) > 12}
        self.order = context.date_order or (orders.pop() if len(orders) == 1 else None)

    def when(self, text: str) -> When:
        bare = _tidy(text)
        bare += "00" if self.fractions and re.fullmatch(r"0[.,]\d+", bare) else ""
        if serial := re.fullmatch(r"([2-7]\d{4})(?:[.,](\d+))?|0[.,](\d{3,})", bare):
            day = _EXCEL_EPOCH + DAY * int(serial[1]) if serial[1] else None
            part = serial[2] or serial[3]
            return When(day, TimeOfDay(round(float(f"0.{part}") * 1440)) if part else None)
        for pattern in _DATES:
            found = pattern.match(bare) or (pattern.search(bare) if ":" in bare[:3] else None)
            if found and (day := self._date(found, text)):
                rest = f"{bare[: found.start()]} {bare[found.end() :]}".strip(" ,t@")
                rest = rest.removeprefix("at ").removeprefix("- ")
                return When(day, self._clock(rest, text) if rest else None)
        return When(None, self._clock(bare, text))

    def day(self, text: str) -> date:
        try:
            day = self.when(text).day
        except _NotATime:
            day = None
        if day is None:
            raise BadInput(f"{quoted(text)} is not a date; write it like 2025-03-31")
        return day

    def has_day(self, text: str) -> bool:
        """Whether the cell holds a date, or something that was meant as one."""
        try:
            return self.when(text).day is not None
        except BadInput as error:
            return not isinstance(error, _NotATime)

    def time(self, text: str) -> When:
        """A time of day, with or without a date."""
        if (found := self.when(text)).clock is None:
            if re.fullmatch(r"\d{5}", text):  # a spreadsheet's number for a midnight
                return When(found.day, TimeOfDay(0))
            raise BadInput(f"{quoted(text)} has no time of day")
        return found

    def span(self, text: str) -> tuple[When, When]:
        """From one time to another: `22:00-06:00`."""
        bare = text.translate(DASHES).lower()
        for mark in re.finditer(r"-|~|\b(to|until|till|bis|à)\b|/|\n", bare[:80]):
            first, last = bare[: mark.start()].strip(), bare[mark.end() :].strip()
            if _CLOCK.fullmatch(first) and _CLOCK.fullmatch(last):
                return on_one_clock(self.time(first), self.time(last))
        raise BadInput(f"{quoted(text)} is not a span of time like 06:00-14:30")

    def _date(self, found: re.Match[str], text: str) -> date | None:
        parts = found.groupdict()
        if "n" in parts:
            word = plain(parts["n"])
            months = [
                number
                for number, names in enumerate(_MONTHS, 1)
                if any(name.startswith(word) for name in names.split())
            ]
            if len(months) != 1:
                return None
            day, month = int(parts["d"]), months[0]
        elif "a" in parts:
            day, month = self._day_and_month(int(parts["a"]), int(parts["b"]), parts["s"], text)
        else:
            day, month = int(parts["d"]), int(parts["m"])
        try:
            if parts["y"]:
                return checked_date(int(parts["y"]), month, day)
            if self.reference is None:
                raise BadInput("it names no year; add one, or give --date")
            return nearest_date(self.reference.date(), day, month or 13)
        except BadInput as error:
            raise BadInput(f"{quoted(text)} is not a date: {error}") from None

    def _day_and_month(self, a: int, b: int, separator: str, text: str) -> tuple[int, int]:
        order = self.order or ("dmy" if a > 12 else "mdy" if b > 12 else None)
        if order is None and a != b and a and b and separator != ".":
            one, other = (f"{d} {_MONTHS[m - 1].split()[0].title()}" for d, m in ((a, b), (b, a)))
            raise BadInput(
                f"{quoted(text)} is ambiguous: it reads as {one} or as {other}; "
                "give --date-order dmy or mdy, or write dates like 2025-03-31"
            )
        return (b, a) if order == "mdy" else (a, b)

    def _clock(self, bare: str, text: str) -> TimeOfDay:
        bare = {"noon": "12:00", "midnight": "0:00"}.get(bare, bare)
        bare = re.sub(r"^(\d{1,4})\.0$|^(\d{3,4})[.,]00$", lambda m: m[1] or m[2], bare)
        if re.fullmatch(r"0[.,](25|5|75)|\d\d?[.,]\d", bare):
            raise BadInput(f"{quoted(text)} is ambiguous as a time; write it like 06:30")
        if (found := _CLOCK.fullmatch(bare)) is None:
            raise _NotATime(f"{quoted(text)} is not a time; write it like 06:30")
        if found["packed"] or (bare.isdigit() and (self.packed or int(bare) > 24)):
            hour, minute = divmod(int(found["packed"] or bare), 100)
        else:
            hour, minute = int(found["h"]), int(found["m"] or 0)
        if minute > 59 or hour > (12 if found["half"] else 35):
            raise _NotATime(f"{quoted(text)} is not a time of day")
        half = bool(found["half"])
        either = not half and 1 <= hour <= 12 and bare[0] != "0" and not found["packed"]
        if half:
            hour = hour % 12 + 12 * (found["half"] == "p")
        zone = UTC if found["utc"] else None
        if offset := (found["offset"] or "").replace(":", ""):
            hours, more = int(offset[:3]), int(offset[0] + (offset[3:] or "0"))
            if abs(hours) > 14 or abs(more) not in (0, 30, 45):
                raise _NotATime(f"{quoted(text)} has no real offset from UTC")
            zone = timezone(timedelta(hours=hours, minutes=more))
        return TimeOfDay(hour * 60 + minute + 1440 * int(found["days"] or 0), zone, half, either)


def on_one_clock(first: When, last: When) -> tuple[When, When]:
    """The two ends of a span. In `1-5PM` and `9AM-5`, the bare one makes the span shortest."""
    start, end = first.clock, last.clock
    if start is None or end is None:
        return first, last
    if end.half and start.either_half:
        readings = (start.minutes % 720, start.minutes % 720 + 720)
        start = start._replace(minutes=min(readings, key=lambda m: (end.minutes - m - 1) % 1440))
        return first._replace(clock=start._replace(half=True, either_half=False)), last
    if start.half and end.either_half:
        readings = (end.minutes % 720, end.minutes % 720 + 720)
        minutes = min(readings, key=lambda m: (m - start.minutes - 1) % 1440)
        return first, last._replace(clock=TimeOfDay(minutes, end.zone, half=True))
    return first, last


class _NotATime(BadInput):
    pass


def _tidy(text: str) -> str:
    bare = " ".join(_WEEKDAY.sub("", text[:80].translate(DASHES).lower()).split()).strip(" ,()")
    return _FOREIGN_WEEKDAY.sub("", bare)
