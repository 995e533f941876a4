"""One day as a follower holds it: the current timetable, and the change sets that led to it."""

from __future__ import annotations

import asyncio
import contextlib
import zlib
from collections import deque
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from airside.domain.timetable import Timetable

HISTORY_BYTES = 64 * 2**20
"""Of the change sets that are kept for one day."""

_SMALL_BYTES = 2048


class Wakeup:
    """Wakes everyone who is waiting at that moment."""

    def __init__(self) -> None:
        self._event: asyncio.Event | None = None

    async def wait(self, seconds: float) -> None:
        self._event = self._event or asyncio.Event()
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self._event.wait()

    def tell(self) -> None:
        if self._event:
            self._event.set()
            self._event = None


class PackedChange(NamedTuple):
    """A change set as it came. One that is large enough to repay the time is compressed."""

    version: int
    is_base: bool
    packed: bytes

    @property
    def data(self) -> bytes:
        return self.packed if self.packed.startswith(b"{") else zlib.decompress(self.packed)


class RecentChanges:
    """The newest change sets of a day, without gaps."""

    def __init__(self, limit: int = HISTORY_BYTES) -> None:
        self._kept: deque[PackedChange] = deque()
        self._size = 0
        self._limit = limit

    def add(self, version: int, is_base: bool, data: bytes) -> None:
        if self._kept and self._kept[-1].version != version - 1:
            self._kept.clear()
            self._size = 0
        small = len(data) < _SMALL_BYTES and data.startswith(b"{")
        self._kept.append(PackedChange(version, is_base, data if small else zlib.compress(data, 1)))
        self._size += len(self._kept[-1].packed)
        while self._size > self._limit and len(self._kept) > 1:
            self._size -= len(self._kept.popleft().packed)

    def newest_first(self) -> Iterator[PackedChange]:
        return reversed(self._kept)


class FollowedDay:
    """`timetable` changes in place, on the event loop. Copy it before another thread reads it."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable = timetable
        self.history = RecentChanges()
        self.retired = False  # the follower has let go of it, so nothing more will come
        # The version of the last change set read, which a snapshot may be ahead of, and its time.
        self.read: int | None = None
        self.published = 0.0
        self.news = Wakeup()

    @property
    def version(self) -> int:
        return self.timetable.version

    def latest(self, after: int, count: int) -> list[PackedChange]:
        """Up to `count` of the newest change sets that are held, oldest first."""
        newest = islice(self.history.newest_first(), max(min(count, self.version - after), 0))
        return [packed for packed in newest if packed.version > after][::-1]

    def packed_after(self, version: int) -> list[PackedChange] | None:
        """Every change set after `version`, or `None` if some are no longer held."""
        found = self.latest(version, self.version - version)
        return found if len(found) >= self.version - version else None

    def changes_after(self, version: int) -> list[bytes] | None:
        found = self.packed_after(version)
        return None if found is None else [packed.data for packed in found]

    async def wait_past(self, version: int, seconds: float) -> None:
        """Return at the next news of the day, or at once if it is already past `version`."""
        if self.version <= version and not self.retired:
            await self.news.wait(seconds)
