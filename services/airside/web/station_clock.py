"""What time it is at a station, for choosing among its days and shifts."""

from __future__ import annotations

import time
from weakref import WeakKeyDictionary

from airside.client.day import FollowedDay
from airside.domain.nouns import NEVER
from airside.domain.timetable import Timetable
from airside.web.context import WebContext

_NEAR = 12 * 60
_SPAN_SECONDS = 10.0

_spans: WeakKeyDictionary[FollowedDay, tuple[Timetable, float, tuple[int, int]]]
_spans = WeakKeyDictionary()


def span_of(day: FollowedDay) -> tuple[int, int]:
    """As it was a few seconds ago, since working it out reads the whole day."""
    known = _spans.get(day)
    if known is None or known[0] is not day.timetable or time.monotonic() > known[1]:
        known = _spans[day] = day.timetable, time.monotonic() + _SPAN_SECONDS, day.timetable.span()
    return known[2]


def station_clock(context: WebContext, station: str) -> int:
    """The latest event or the clock, and `NEVER` if neither says anything.

    With no live clock, the real time counts where a day is today's, and not for a recorded one.
    """
    days = [day for key, day in context.follower.days.items() if key.station == station]
    if (clock := context.clock()) is None:
        real = int(time.time() // 60)
        today = any(start - _NEAR <= real < end + _NEAR for start, end in map(span_of, days))
        clock = real if today else NEVER
    return max([clock, *(day.timetable.now for day in days)])
