"""Keeps every live day current by following the change stream, as any consumer may."""

from __future__ import annotations

import asyncio
import time
from collections.abc import AsyncGenerator, Callable
from contextlib import aclosing

import msgspec

from airside.client.day import FollowedDay, Wakeup
from airside.client.receipts import Newest, Receipts
from airside.client.update import Update
from airside.domain.errors import BadInput
from airside.domain.nouns import Key
from airside.log.interface import Log, LogError, Record, Slot
from airside.log.snapshots import joining_point
from airside.log.topics import Topic
from airside.messages.changes import advance, apply_change_set, read_change_set
from airside.messages.common import decode
from airside.messages.decisions import Decision
from airside.messages.journal import Place, Receipt, read_receipt
from airside.messages.timetable import from_doc
from airside.monitoring.logging import get_logger

RETRY_SECONDS = 1.0
SILENCE_SECONDS = 5.0
"""A log that can be reached says so every second."""

logger = get_logger(__name__)


class _Heading(msgspec.Struct):
    """As much of a change set as it takes to decide whether to read the rest."""

    station: str
    team: str
    date: str
    version: int
    timetable: msgspec.Raw = msgspec.Raw(b"null")


class _Gap(Exception):
    """The stream does not lead on from what is held, as after an outage longer than it is kept."""


class Follower:
    """Joins from the snapshots, then applies the change sets after them. It forgets retired days.

    With `history` it also keeps the change sets, those from before the snapshots too, and receipts.
    """

    def __init__(
        self, log: Log, *, history: bool = True, wanted: Callable[[Key], bool] = lambda key: True
    ) -> None:
        self.days: dict[Key, FollowedDay] = {}
        self.receipts = Receipts()
        self.news = Wakeup()
        self.caught_up = False  # it has been at the end of the stream since it joined
        self._log, self._history, self._wanted = log, history, wanted
        self._joined: dict[Slot, int] = {}  # the snapshots hold all that lies before these offsets
        self._positions: dict[Slot, int] | None = None
        self._retired: Newest[Key, float] = Newest(10_000)
        self._foreseen: Newest[bytes, Decision] = Newest(2_000)
        self._heard: float | None = None
        self._ended = False

    @property
    def current(self) -> bool:
        """Whether what is held is the latest, as far as can be known."""
        heard = self._heard
        return self.caught_up and heard is not None and time.monotonic() - heard < SILENCE_SECONDS

    async def run(self) -> None:
        """Follow until cancelled."""
        try:
            async with aclosing(self.updates()) as updates:
                async for _ in updates:
                    pass
        finally:
            self._heard, self._ended = None, True
            self.news.tell()

    async def updates(self) -> AsyncGenerator[Update, None]:
        """Follow until closed. Only a log that has never been reached is an error."""
        reached = False
        while True:
            try:
                if self._positions is None:
                    for update in await self._join():
                        yield update
                reached = True
                async with aclosing(self._read()) as updates:
                    async for update in updates:
                        yield update
            except LogError as error:
                if not reached:
                    raise
                logger.warning("lost the change stream; trying again", error=str(error))
            except _Gap as error:
                logger.error("joining again from the snapshots", error=str(error))
                self._positions, self.caught_up = None, False
            self._heard = None
            await asyncio.sleep(RETRY_SECONDS)

    def foresee(self, data: bytes, decision: Decision) -> None:
        """This process has made that change set, so it need not be decoded when it comes."""
        if self.caught_up and decision.change.timetable is None:
            self._foreseen.put(data, decision)

    async def answer_to(self, place: Place, seconds: float) -> Receipt | None:
        """The receipt of the input at `place`, once the change sets that it names are held too."""

        def answered() -> bool:
            return (receipt := self.receipts.at(place)) is not None and self.holds(receipt)

        return self.receipts.at(place) if await self._until(answered, seconds) else None

    async def catch_up(self, seconds: float) -> None:
        await self._until(lambda: self.caught_up, seconds)

    def holds(self, receipt: Receipt) -> bool:
        """A receipt may be read before its change sets."""
        for named in receipt.days:
            key = Key(receipt.station, named.team, named.date)
            day = self.days.get(key)
            if day.version < named.version if day else key not in self._retired:
                return False
        return True

    async def _until(self, holds: Callable[[], bool], seconds: float) -> bool:
        deadline = time.monotonic() + seconds
        while not holds():
            if (left := deadline - time.monotonic()) <= 0 or self._ended:
                return False
            await self.news.wait(left)
        return True

    async def _join(self) -> list[Update]:
        point = await joining_point(self._log)
        for key in list(self.days):
            self._drop(key)
        for doc in point.timetables:
            if self._wanted(doc.key):
                self.days[doc.key] = FollowedDay(from_doc(doc))
                await asyncio.sleep(0)
        self._joined = point.start
        self._positions = {} if self._history else dict(point.start)
        return [Update(day.timetable, None) for day in self.days.values()]

    async def _read(self) -> AsyncGenerator[Update, None]:
        assert self._positions is not None
        positions = self._positions
        batches = self._log.read([Topic.CHANGES, Topic.RECEIPTS], dict(positions), follow=True)
        retirements: list[Key] = [] if self.caught_up else list(self._retired)
        async with aclosing(batches):
            async for batch in batches:
                for count, record in enumerate(batch, 1):
                    update = self._take(record, retirements)
                    positions[record.topic, record.partition] = record.offset + 1
                    if update is not None:
                        yield update
                    if count % 50 == 0:
                        await asyncio.sleep(0)  # let requests in
                if not batch or self._heard is not None:
                    self.caught_up, self._heard = True, time.monotonic()
                while self.caught_up and retirements:
                    self._retire(retirements.pop())
                self.news.tell()

    def _take(self, record: Record, retirements: list[Key]) -> Update | None:
        data = record.value or b""
        try:
            if record.topic is Topic.CHANGES:
                return self._take_change(record, data)
            receipt = read_receipt(data)
        except BadInput as error:
            # If it was a change set, the next one shows the gap.
            logger.error("passed over a record", place=str(record.place), error=str(error))
            return None
        if receipt.status == "retired":
            for named in receipt.days:
                retirements.append(Key(receipt.station, named.team, named.date))
                self._retired.put(retirements[-1], record.time)
        elif self._history:
            self.receipts.add(receipt, data)
        return None

    def _take_change(self, record: Record, data: bytes) -> Update | None:
        decision = self._foreseen.pop(data, None)
        heading = decision.change if decision else decode(data, _Heading, "the change set", None)
        key = Key(heading.station, heading.team, heading.date)
        is_base = isinstance(heading, _Heading) and len(heading.timetable) > 4
        day, update = self.days.get(key), None
        if self._is_news(record, heading.version, key, is_base):
            change = decision.change if decision else read_change_set(data)
            if day is not None and heading.version <= day.version:
                self._drop(key)  # it was retired, and has been published anew
            try:
                if day and decision:
                    effect = decision.effect_on(timetable := day.timetable)
                    advance(timetable, change, effect.edit, effect.disturbed)
                else:
                    timetable = apply_change_set(day.timetable if day else None, change)
            except BadInput as error:
                raise _Gap(str(error)) from None
            day = self.days[key] = self.days.get(key) or FollowedDay(timetable)
            day.timetable, update = timetable, Update(timetable, change)
        if day is not None:
            day.published, day.read = record.time, heading.version
            if self._history:
                day.history.add(heading.version, is_base, data)
            day.news.tell()
        return update

    def _is_news(self, record: Record, version: int, key: Key, is_base: bool) -> bool:
        if record.offset < self._joined.get((record.topic, record.partition), 0):
            return False
        if (day := self.days.get(key)) is None:
            return is_base and self._wanted(key) and record.time > self._retired.get(key, -1)
        return version > day.version or (is_base and day.read == day.version)

    def _retire(self, key: Key) -> None:
        """Two topics have no order between them, so the day that is held may be a later one."""
        day = self.days.get(key)
        if day is not None and day.published <= self._retired.get(key, 0):
            self._drop(key)

    def _drop(self, key: Key) -> None:
        day = self.days.pop(key)
        day.retired = True
        day.news.tell()
