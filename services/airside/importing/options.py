"""Checks the options that `import` and `feed` share. Messages name them as flags."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from airside.domain.errors import BadInput
from airside.feeds.airports import airport_code, named_zone
from airside.feeds.calendar import checked_date, in_zone, midnight
from airside.feeds.legs import Context
from airside.feeds.limits import SEASON_DAYS
from airside.importing.files import MappingLike, read_mapping


def context_for(
    station: str | None,
    timezone: str | None,
    first: date | str | None,
    last: date | str | None,
    date_order: str | None,
    mapping: MappingLike | None,
) -> Context:
    if date_order not in (None, "dmy", "mdy"):
        raise BadInput(f"--date-order: {date_order!r} is not dmy or mdy")
    days = _period(first, last)
    return Context(
        airport_code(station) if station else None,
        named_zone(timezone) if timezone else None,
        midnight(days[0]) + timedelta(hours=12) if days else None,
        days,
        None if date_order is None else "dmy" if date_order == "dmy" else "mdy",
        vocabulary=read_mapping(mapping),
    )


def _period(first: date | str | None, last: date | str | None) -> tuple[date, date] | None:
    if first is None:
        if last is not None:
            raise BadInput("--until needs --date, the first day")
        return None
    days = _date(first, "--date"), _date(last or first, "--until")
    if not 0 <= (days[1] - days[0]).days < SEASON_DAYS:
        raise BadInput(f"--until must be from 0 to {SEASON_DAYS - 1} days after --date")
    return days


def _date(given: date | str, flag: str) -> date:
    try:
        day = date.fromisoformat(given.strip()) if isinstance(given, str) else given
        return checked_date(max(day.year, 100), day.month, day.day)
    except ValueError:
        raise BadInput(f"{flag}: {given!r} is not a date like 2025-03-31") from None


def day_start(text: str) -> int:
    if (found := re.fullmatch(r"([01]?[0-9]|2[0-3]):?([0-5][0-9])", text)) is None:
        raise BadInput(f"--day-starts: {text!r} is not a time like 03:00")
    return int(found[1]) * 60 + int(found[2])


def moment_as_of(given: datetime | str | None, zone: ZoneInfo) -> datetime | None:
    try:
        moment = datetime.fromisoformat(given) if isinstance(given, str) else given
        return moment if moment is None or moment.tzinfo else in_zone(moment, zone)
    except (ValueError, OverflowError):
        raise BadInput(f"--as-of: {given!r} is not a time like 2025-03-31T04:00") from None


def shift_codes(given: Mapping[str, str] | Iterable[str]) -> dict[str, str]:
    """From a dict, or from texts like `E=06:00-14:00`."""
    if isinstance(given, Mapping):
        return dict(given)
    texts = [given] if isinstance(given, str) else list(given)
    for text in texts:
        if not re.fullmatch(r"[^=]+=.+", text):
            raise BadInput(f"--shift-code: {text!r} is not like E=06:00-14:00")
    return dict(text.split("=", 1) for text in texts)
