"""Writes a partition's snapshots, so that recovery need not read the whole journal."""

from __future__ import annotations

import asyncio
import time
import uuid

from airside.domain.errors import TooLarge
from airside.insertion.recovery import Recovery
from airside.log.interface import Log, Outgoing, Partition
from airside.log.snapshots import CHECKPOINT, pack
from airside.log.topics import Topic
from airside.messages.common import encode
from airside.messages.entries import Checkpoint, Entry
from airside.messages.journal import Snapshot
from airside.monitoring.logging import get_logger

ENTRIES = 50_000
"""A round is due after this many entries whatever the time, which bounds a recovery."""

_RENEW_SECONDS = 86_400  # keeps every snapshot, even an idle day's, within the journal's reach

logger = get_logger(__name__)


async def commit_barrier(partition: Partition) -> int:
    entry = Entry(format=1, barrier=uuid.uuid4().hex)
    return (await partition.commit([Outgoing(Topic.JOURNAL, None, encode(entry))]))[0]


class Checkpoints:
    def __init__(self, log: Log, partition: Partition, replay: Recovery, seconds: float) -> None:
        self.entries = 0  # committed since the last round
        self._log = log
        self._partition = partition
        self._ledger = replay.ledger
        self._written = replay.written
        self._renewed = replay.checkpoint.renewed
        self._seconds = seconds
        self._next = time.monotonic() + seconds

    @property
    def seconds_left(self) -> float:
        return max(self._next - time.monotonic(), 0)

    async def write_if_due(self) -> None:
        if self.entries >= ENTRIES or not self.seconds_left:
            self._next = time.monotonic() + self._seconds
            if self.entries or self._ledger.changed or self._is_old():
                await self.write()

    async def write(self) -> None:
        """Call it between batches, when the ledger holds only what is committed."""
        self.entries = 0
        try:
            await self._write_round()
        except TooLarge as error:
            # The journal still has everything, and the day will be retired before it expires.
            logger.error("wrote no checkpoint", partition=self._partition.number, cause=str(error))

    async def _write_round(self) -> None:
        ledger, number = self._ledger, self._partition.number
        # 1. A barrier proves that we still own the partition, and gives the journal's position.
        journal = await commit_barrier(self._partition) + 1
        changes = (await self._log.spans([Topic.CHANGES], number))[Topic.CHANGES, number].end
        # 2. The parts that have changed, and once a day all of them.
        parts, renew = ledger.parts(), self._is_old()
        for part in parts:
            if renew or part in ledger.changed or part not in self._written:
                data = await asyncio.to_thread(self._packed, part, journal, changes)
                await self._publish({part: data})
                self._written[part] = journal
        # 3. The checkpoint, which says that the round is whole.
        self._renewed = time.time() if renew else self._renewed
        gone = self._written.keys() - set(parts)
        self._written = {part: self._written[part] for part in parts}
        state = Checkpoint(ledger.consumed, self._written, self._renewed)
        checkpoint = Snapshot(format=1, journal=journal, changes=changes, state=state)
        await self._publish({CHECKPOINT: pack(checkpoint)})
        ledger.changed.clear()
        # 4. Only now is nothing older needed.
        if gone:
            await self._publish(dict.fromkeys(sorted(gone)))
        await self._partition.trim()

    def _is_old(self) -> bool:
        return abs(time.time() - self._renewed) > _RENEW_SECONDS

    def _packed(self, part: str, journal: int, changes: int) -> bytes:
        return pack(self._ledger.snapshot(part, journal, changes))

    async def _publish(self, values: dict[str, bytes | None]) -> None:
        number = self._partition.number
        records = [Outgoing(Topic.SNAPSHOTS, key, value, number) for key, value in values.items()]
        await self._log.publish(records)
