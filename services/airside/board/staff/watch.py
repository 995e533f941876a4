"""Wakes only the pages that a change concerns, so that many phones cost a dispatcher little."""

from __future__ import annotations

import asyncio
from dataclasses import dataclass, field

from airside.board.staff.choice import ChosenPosts, Wanted
from airside.client.day import FollowedDay
from airside.domain.nouns import Key
from airside.messages.changes import read_change_set
from airside.web.context import WebContext
from airside.web.people import person_of
from airside.web.station_clock import station_clock

_PAUSE_SECONDS = 0.2  # the answer to a command goes first, and a burst is looked at once


@dataclass(eq=False)
class OpenPage:
    wanted: Wanted
    choice: ChosenPosts | None = None  # none while it is being made
    due: asyncio.Event = field(default_factory=asyncio.Event)


class Watch:
    def __init__(self, context: WebContext) -> None:
        self.pages: set[OpenPage] = set()
        self._clocks: dict[str, int] = {}  # by station
        self._context = context
        self._seen: dict[Key, tuple[FollowedDay, int]] = {}

    async def run(self) -> None:
        while True:
            self._look()
            await asyncio.sleep(_PAUSE_SECONDS)

    def _look(self) -> None:
        days, before = self._context.follower.days, self._seen
        self._seen = {key: (day, day.version) for key, day in days.items()}
        if not self.pages:
            return
        stations = {key.station for key in days}
        clocks, self._clocks = (
            self._clocks,
            {name: station_clock(self._context, name) for name in stations},
        )
        replaced, people = list(before.keys() - days.keys()), set[str]()
        for key, day in days.items():
            old, version = before.get(key, (None, 0))
            if old is not day or (shifts := _concerned(day, version)) is None:
                replaced.append(key)
            else:
                found = (day.timetable.shifts.get(shift) for shift in shifts)
                people.update(person_of(days, key, shift) for shift in found if shift)
                people.update(self._who_had(key, shifts - day.timetable.shifts.keys()))
        if people or replaced or self._clocks != clocks:
            self._wake(people, replaced)

    def _wake(self, people: set[str], replaced: list[Key]) -> None:
        for page in self.pages:
            if page.choice is None:
                stale = True
            else:
                person = page.choice.person or page.wanted.person
                stale = person in people or any(map(page.wanted.admits, replaced))
                stale = stale or self._has_rolled_over(page.choice)
            if stale:
                page.due.set()

    def _who_had(self, key: Key, gone: set[str]) -> set[str]:
        choices = (page.choice for page in self.pages if page.choice) if gone else ()
        return {
            choice.person or ""
            for choice in choices
            if any(post.key == key and post.shift.id in gone for post in choice.shown)
        }

    def _has_rolled_over(self, choice: ChosenPosts) -> bool:
        if choice.until is None:
            return False
        return self._clocks.get(choice.shown[0].key.station, 0) >= choice.until


def _concerned(day: FollowedDay, after: int) -> set[str] | None:
    """The shifts whose page the later versions change. None stands for all of them."""
    if after == day.version:
        return set()
    if (found := day.packed_after(after)) is None or any(packed.is_base for packed in found):
        return None
    timetable = day.timetable
    shifts = {shift for shift, version in timetable.changed.items() if version > after}
    for change in (read_change_set(packed.data) for packed in found):
        if change.type == "set_now":
            return None
        work = (work for doc in change.flights for work in timetable.work_of(doc.id))
        shifts.update(p.shift for one in work for p in timetable.pieces(one.id) if p.shift)
        shifts.update(task.shift for task in change.tasks if task.shift)
        shifts.update(change.acknowledged)
    return shifts
