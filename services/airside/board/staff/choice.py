"""Which shifts a person's page shows."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import NamedTuple

from airside.domain.nouns import NEVER, Key, Shift
from airside.web.callers import Caller
from airside.web.context import WebContext
from airside.web.people import person_of, rostered
from airside.web.station_clock import station_clock

LINGER = 30
"""Minutes after its end for which a shift stays on the page, so that its last task can be done."""

_SPLIT = 6 * 60  # a gap shorter than this lies within one working day


class Post(NamedTuple):
    key: Key
    shift: Shift


class Wanted(NamedTuple):
    """A person or, as older links name them, a shift's id."""

    caller: Caller
    within: tuple[str, ...]  # the first parts of a day's key
    person: str | None = None
    shift: str | None = None

    def admits(self, key: Key) -> bool:
        return key[: len(self.within)] == self.within and self.caller.covers(key.station, key.team)


class ChosenPosts(NamedTuple):
    person: str | None
    shown: list[Post]
    others: list[Post]
    until: int | None  # when, by the station's clock, to choose again


def choose(context: WebContext, wanted: Wanted) -> ChosenPosts:
    """The shift that is running or else the next, with the rest of that working day."""
    days, person = context.follower.days, wanted.person
    timetables = {key: day.timetable for key, day in days.items() if wanted.admits(key)}

    def posts(fits: Callable[[Key, Shift], bool]) -> list[Post]:
        found = timetables.items()
        return [
            Post(key, shift) for key, day in found for shift in rostered(day) if fits(key, shift)
        ]

    named = [] if person else posts(lambda _, shift: shift.id == wanted.shift)
    if named:
        person = person_of(days, *_current(context, named))
    own = posts(lambda key, shift: person_of(days, key, shift) == person)
    if not own:
        return ChosenPosts(None, [], [], None)
    own.sort(key=lambda post: post.shift.start)
    first = _current(context, named or [p for p in own if not p.shift.borrowed_from] or own)
    shown = [post for post in own if _same_working_day(first, post)]
    now = station_clock(context, first.key.station)
    edges = (edge for _, s in [*own, *named] for edge in (s.start, s.end, s.end + LINGER))
    until = min((edge for edge in edges if edge > now), default=None)
    return ChosenPosts(person, shown, [post for post in own if post not in shown], until)


def _current(context: WebContext, posts: list[Post]) -> Post:
    def nearness(post: Post) -> tuple[int, int]:
        now, shift = station_clock(context, post.key.station), post.shift
        if shift.start <= now < shift.end:
            return 0, shift.start
        if now == NEVER:  # nothing has happened there yet
            return 2, abs(shift.start - int(time.time() // 60))
        if now < shift.start:
            return 2, shift.start - now
        return (1 if now < shift.end + LINGER else 3), now - shift.end

    return min(posts, key=nearness)


def _same_working_day(first: Post, other: Post) -> bool:
    gap = max(other.shift.start - first.shift.end, first.shift.start - other.shift.end)
    same_date = first.key.date == other.key.date and gap < 2 * _SPLIT
    return first.key.station == other.key.station and (same_date or gap < _SPLIT)
