"""Rebuilds a partition's ledger from its snapshots and its journal. It never searches."""

from __future__ import annotations

import asyncio
from collections.abc import Sequence
from contextlib import aclosing

from airside.domain.errors import BadInput
from airside.domain.policy import Policy
from airside.insertion.ledger import Ledger, day_part, parts_touched
from airside.insertion.station.state import label_of
from airside.log import snapshots
from airside.log.interface import Damaged, Log, Record
from airside.log.snapshots import CHECKPOINT
from airside.log.topics import Topic
from airside.messages.common import convert
from airside.messages.entries import Checkpoint, Entry, read_entry


class Recovery:
    """A ledger on its way from the snapshots through the journal.

    Snapshots are written outside transactions. So one may be ahead of the checkpoint, from a round
    that was cut short, or behind it, from a fenced instance. Each part keeps its own position.
    """

    def __init__(self, policy: Policy, stored: dict[str, bytes]) -> None:
        self.ledger = Ledger(policy)
        self.checkpoint = Checkpoint()
        self.written: dict[str, int] = {}  # key of each stored snapshot → its `journal`
        self._checkpoint_at = 0
        self._covered: dict[str, int] = {}  # part → the offset of the first entry that it lacks
        self._absent: set[str] = set()  # parts that the journal must go on to retire
        try:
            self._load(stored)
        except BadInput as error:
            raise Damaged(f"{error}: it is damaged, or from a newer airside") from None

    @property
    def start(self) -> int:
        return min([self._checkpoint_at, *self._covered.values()])

    def apply(self, records: Sequence[Record]) -> None:
        for record in records:
            try:
                self._apply(read_entry(record.value or b""), record.offset)
            except BadInput as error:
                cause = "it is damaged, or from a newer airside"
                raise Damaged(f"cannot replay {record.place}: {error}; {cause}") from None

    def finish(self) -> Ledger:
        for part in sorted(self._absent):
            # Only a station that has no days can go without a word in the journal.
            if any(day.startswith(part) and day[-1] != "/" for day in self.checkpoint.parts):
                raise Damaged(f"the snapshot {part} is missing; restore it from a backup")
        return self.ledger

    def _load(self, stored: dict[str, bytes]) -> None:
        if CHECKPOINT in stored:
            snapshot = snapshots.unpack(stored[CHECKPOINT])
            self.checkpoint = convert(snapshot.state, Checkpoint, "the checkpoint")
            self._checkpoint_at = snapshot.journal
            self.ledger.consumed = dict(self.checkpoint.consumed)
        listed = self.checkpoint.parts
        self._absent = set(listed) - set(stored)
        for part in sorted(stored.keys() - {CHECKPOINT}):
            snapshot = snapshots.unpack(stored[part])
            at = self.written[part] = snapshot.journal
            if part not in listed and at <= self._checkpoint_at:
                continue  # retired since
            self.ledger.restore(part, snapshot)
            current = at >= listed.get(part, 0)
            self._covered[part] = max(at, self._checkpoint_at) if current else at

    def _apply(self, entry: Entry, offset: int) -> None:
        if station := entry.station:
            for result in entry.results:
                if result.decision.change.timetable and offset >= self._checkpoint_at:
                    self._absent.discard(day_part(station, label_of(result)))
            self._absent -= {day_part(station, label) for label in entry.retires}
        skip = frozenset(
            part
            for part in parts_touched(entry)
            if offset < self._covered.get(part, self._checkpoint_at)
            or (part in self._absent and not part.endswith("/"))
        )
        self.ledger.apply(entry, skip)


async def load(log: Log, number: int, policy: Policy, stored: dict[str, bytes]) -> Recovery:
    """Start a replay from a partition's snapshots."""
    replay = await asyncio.to_thread(Recovery, policy, stored)
    first = (await log.spans([Topic.JOURNAL], number))[Topic.JOURNAL, number].first
    # A checkpoint points just past its barrier, where Kafka keeps the transaction's marker.
    if first > replay.start + bool(replay.start):
        raise Damaged(
            f"partition {number} of the journal starts at {first}, but its snapshots need it from "
            f"{replay.start}; restore a backup, or start afresh with another --topic-prefix"
        )
    return replay


async def recover(log: Log, number: int, policy: Policy, barrier: int) -> Recovery:
    """Recovery up to our own barrier: only then is all that the last owner committed in sight."""
    stored = (await snapshots.latest(log, number)).get(number, {})
    replay = await load(log, number, policy, stored)
    if replay.start > barrier:
        raise Damaged(f"partition {number} of the journal is older than its snapshots")
    start = {(Topic.JOURNAL, number): replay.start}
    async with aclosing(log.read([Topic.JOURNAL], start, partition=number, follow=True)) as batches:
        async for batch in batches:
            if batch:
                await asyncio.to_thread(replay.apply, [r for r in batch if r.offset < barrier])
                if batch[-1].offset >= barrier:
                    break
    replay.finish()
    return replay
