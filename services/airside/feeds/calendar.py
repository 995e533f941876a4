"""Dates and local times. Nothing here knows today's date or the machine's zone or locale."""

from __future__ import annotations

from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo

from airside.domain.errors import BadInput

DAY = timedelta(days=1)
MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


def midnight(day: date, zone: tzinfo | None = UTC) -> datetime:
    return datetime.combine(day, time(), zone)


def dates_in(period: tuple[date, date]) -> list[date]:
    return [period[0] + DAY * step for step in range((period[1] - period[0]).days + 1)]


def full_year(year: int) -> int:
    return year if year >= 100 else year + (1900 if year >= 80 else 2000)


def checked_date(year: int, month: int, day: int) -> date:
    try:
        found = date(full_year(year), month, day)
    except ValueError:
        raise BadInput(f"there is no day {day} in month {month} of {full_year(year)}") from None
    if not 1971 <= found.year <= 2199:
        raise BadInput(f"the year {found.year} is not between 1971 and 2199")
    return found


def nearest_date(near: date, day: int, month: int | None = None) -> date:
    """The date nearest `near` with that day of the month, and that month if it is given."""
    found = []
    for step in (-1, 0, 1):
        year, index = divmod(near.year * 12 + near.month - 1 + step, 12)
        with suppress(ValueError):
            found.append(
                date(near.year + step, month, day) if month else date(year, index + 1, day)
            )
    if not found:
        raise BadInput(f"there is no day {day} {'in that month ' if month else ''}near {near}")
    return min(found, key=lambda other: abs(other - near))


def movement_date(near: date, day: int) -> date:
    """Like `nearest_date`, but never weeks ahead: early in March, the 31st is that of January."""
    found = nearest_date(near, day)
    if (found - near).days > 15:
        return nearest_date(near.replace(day=1) - 28 * DAY, day)
    return found


def nearest_day(moment: datetime, near: datetime) -> datetime:
    """`moment`, moved by whole days to within twelve hours of `near`."""
    return moment + DAY * round((near - moment) / DAY)


def next_after(moment: datetime, after: datetime) -> datetime:
    """`moment`, moved by whole days to its first occurrence at or after `after`."""
    return moment - DAY * ((moment - after) // DAY)


def in_zone(wall: datetime, zone: tzinfo) -> datetime:
    """A wall-clock time with its offset. One that a clock change skips or repeats is refused."""
    first, second = wall.replace(tzinfo=zone, fold=0), wall.replace(tzinfo=zone, fold=1)
    before, after = first.utcoffset() or timedelta(), second.utcoffset() or timedelta()
    named = f"{wall:%H:%M} on {wall:%Y-%m-%d}"
    if before < after:
        raise BadInput(f"{named} does not exist in {zone}: the clock change skips it")
    if before > after:
        one, other = (moment.isoformat("T", "minutes")[11:] for moment in (first, second))
        raise BadInput(
            f"{named} is ambiguous in {zone}: the clock change repeats it; write {one} or {other}"
        )
    return wall.replace(tzinfo=timezone(before))
