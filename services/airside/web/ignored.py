"""The events and feed messages that were taken, and changed nothing."""

from __future__ import annotations

import asyncio
from collections import defaultdict
from contextlib import aclosing, suppress

from airside.client.receipts import Newest
from airside.domain.errors import BadInput
from airside.log.interface import Log, Record, partition_of
from airside.log.topics import Topic
from airside.messages.common import Time
from airside.messages.http import Ignored
from airside.messages.journal import Place, read_receipt

KEPT = 20_000
"""For each station."""


class IgnoredInputs:
    """Reads a partition's receipts only when asked, and then goes on from where it stopped."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self._read_to: dict[int, int] = {}
        self._found: dict[str, Newest[tuple[Place, str | None], Ignored]]
        self._found = defaultdict(lambda: Newest(KEPT))
        self._turn = asyncio.Lock()

    async def at(self, station: str) -> list[Ignored]:
        """The newest first."""
        number = partition_of(station)
        slot = Topic.RECEIPTS, number
        async with self._turn:
            span = (await self._log.spans([Topic.RECEIPTS], number))[slot]
            if (start := max(self._read_to.get(number, 0), span.first)) < span.end:
                batches = self._log.read([Topic.RECEIPTS], {slot: start}, partition=number)
                async with aclosing(batches):
                    async for batch in batches:
                        for record in batch:
                            with suppress(BadInput):
                                self._take(record)
                            self._read_to[number] = record.offset + 1
                        await asyncio.sleep(0)
        return list(reversed(self._found[station].values())) if station in self._found else []

    async def original(self, place: Place) -> bytes | None:
        """The input as it came, while the log still has it."""
        topic = Topic(place.topic)
        start = {(topic, place.partition): place.offset}
        async with aclosing(self._log.read([topic], start, partition=place.partition)) as batches:
            async for batch in batches:
                return next((record.value for record in batch if record.place == place), None)
        return None

    def _take(self, record: Record) -> None:
        receipt = read_receipt(record.value or b"")
        if receipt.kind not in ("event", "feed") or receipt.place is None:
            return
        found, key = self._found[receipt.station], (receipt.place, receipt.id)
        if receipt.status == "applied" and all(leg.code == "unchanged" for leg in receipt.skipped):
            found.pop(key, None)  # it had been waiting
            return
        ignored = Ignored(
            place=receipt.place,
            id=receipt.id,
            time=Time.at(int(record.time // 60)),
            status=receipt.status,
            code=receipt.code or "",
            reason=receipt.reason or "",
            skipped=receipt.skipped,
        )
        found.put(key, ignored)
