"""Copies of the followed days in a worker thread, so that slow work never holds up the stream."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from itertools import dropwhile
from typing import Generic, Protocol, TypeVar
from weakref import WeakKeyDictionary

from aiohttp import web

from airside.client.day import FollowedDay, PackedChange
from airside.domain.nouns import Key
from airside.domain.timetable import Timetable
from airside.messages.changes import ChangeSet, apply_change_set, read_change_set
from airside.web.routing import HttpError, day_of, follower_of
from airside.web.station_clock import span_of

_NEAR = 24 * 60  # the rest between two shifts, and a turnaround, reach no further


class Replica(Protocol):
    @property
    def timetable(self) -> Timetable: ...

    def take(self, change: ChangeSet) -> None: ...


R = TypeVar("R", bound=Replica)
T = TypeVar("T")


class Replicas(Generic[R]):
    """A day's replica is built at its first use, and catches up before each later one.

    It is replayed from the oldest base that is held, since undo, conflicts and "what has changed"
    all need the past. Without one it starts from the present.
    """

    def __init__(self, start: Callable[[Timetable], R], most_waiting: int) -> None:
        self._start = start
        self._most_waiting = most_waiting
        self._waiting = 0
        self._replicas: WeakKeyDictionary[FollowedDay, R] = WeakKeyDictionary()
        self._turn = asyncio.Lock()
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="board")

    async def use(self, request: web.Request, work: Callable[[R], T], key: Key | None = None) -> T:
        """Run `work` on the up-to-date replica of the day `key`, or else the path's."""
        async with self._in_turn(request):
            replica = await self._current(day_of(request, key))
            return await self._run(lambda: work(replica))

    async def use_station(self, request: web.Request, work: Callable[[R, list[R]], T]) -> T:
        """The same, and with the station's other days that come near the path's in time."""
        async with self._in_turn(request):
            own = day_of(request)
            replica = await self._current(own)
            others = [await self._current(day) for day in _neighbours(request, own)]
            return await self._run(lambda: work(replica, others))

    @asynccontextmanager
    async def _in_turn(self, request: web.Request) -> AsyncIterator[None]:
        if self._waiting >= self._most_waiting:
            raise HttpError(429, "busy", "the board has too many questions waiting; try again")
        self._waiting += 1
        try:
            async with self._turn:
                if request.transport is None:
                    raise HttpError(408, "gone", "the caller stopped waiting")
                yield
        finally:
            self._waiting -= 1

    async def close(self, _app: web.Application) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)

    async def _current(self, day: FollowedDay) -> R:
        # Taken out meanwhile, so that a failure half-way leaves nothing half-changed.
        replica = self._replicas.pop(day, None)
        missed = None if replica is None else day.packed_after(replica.timetable.version)
        if replica is None or missed is None:
            replica, missed = await self._begin(day)
        if missed:
            await self._run(lambda: _catch_up(replica, missed))
        self._replicas[day] = replica
        return replica

    async def _begin(self, day: FollowedDay) -> tuple[R, list[PackedChange]]:
        if not (kept := since_first_base(day)):
            return self._start(day.timetable.copy()), []
        base = await self._run(lambda: apply_change_set(None, read_change_set(kept[0].data)))
        return self._start(base), kept[1:]

    async def _run(self, work: Callable[[], T]) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._thread, work)


def _neighbours(request: web.Request, own: FollowedDay) -> list[FollowedDay]:
    (start, end), station = span_of(own), own.timetable.key.station
    days = (day for key, day in follower_of(request).days.items() if key.station == station)
    spans = ((day, *span_of(day)) for day in days if day is not own)
    return [day for day, first, last in spans if first < end + _NEAR and start - _NEAR < last]


def since_first_base(day: FollowedDay) -> list[PackedChange]:
    """The oldest base that is held and the change sets after it, or nothing."""
    return list(dropwhile(lambda entry: not entry.is_base, day.latest(-1, day.version + 1)))


def _catch_up(replica: Replica, missed: list[PackedChange]) -> None:
    for entry in missed:
        replica.take(read_change_set(entry.data))
