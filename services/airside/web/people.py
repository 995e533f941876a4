"""Whose shift a shift is, across the days of a station."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from aiohttp import web

from airside.client.day import FollowedDay
from airside.domain.nouns import Key, Shift
from airside.domain.timetable import Timetable
from airside.web.routing import HttpError, caller_of, context_of


def person_of(days: Mapping[Key, FollowedDay], key: Key, shift: Shift) -> str:
    """The employee's number, or else their name. A shift with neither is a person by itself."""
    if lent := shift.borrowed_from:
        key = Key(key.station, lent.team, lent.date)
        own = days[key].timetable.shifts.get(lent.shift) if key in days else None
        shift = own or shift._replace(id=lent.shift)
    return shift.employee or shift.name or f"{key.team}/{key.date}/{shift.id}"


def rostered(timetable: Timetable) -> Iterator[Shift]:
    """The shifts, with those whose people called in sick before they began."""
    yield from timetable.shifts.values()
    yield from timetable.absentees.values()


def require_own(request: web.Request, day: FollowedDay, shift_id: str) -> None:
    """A personal token acts only for its own person's shifts."""
    caller, timetable = caller_of(request), day.timetable
    if caller.personal:
        shift, days = timetable.shifts.get(shift_id), context_of(request).follower.days
        if shift is None or person_of(days, timetable.key, shift) != caller.name:
            raise HttpError(403, "personal", f"{shift_id[:200]!r} is not a shift of {caller.name}")
