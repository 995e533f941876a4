"""Rebuilds the state from the journal, and holds it against the snapshots and the change stream.

It only reads, so it may run beside the service.
"""

from __future__ import annotations

import asyncio
import zlib
from dataclasses import dataclass, field

from msgspec.structs import replace

from airside.domain import limits
from airside.domain.errors import BadInput
from airside.domain.nouns import Key
from airside.domain.policy import Policy
from airside.domain.rules import breaches
from airside.insertion import recovery
from airside.insertion.ledger import Ledger, day_part, parts_touched
from airside.insertion.station.state import label_of
from airside.log import snapshots
from airside.log.interface import Damaged, Log, Record, Slot, after
from airside.log.topics import PARTITIONS, Topic
from airside.messages.changes import ChangeSet, read_change_set
from airside.messages.common import encode
from airside.messages.entries import DayState, Entry, read_entry
from airside.messages.journal import Snapshot
from airside.messages.timetable import TimetableDoc, from_doc

_SETTLE_SECONDS = 1.0  # Kafka shows a commit in one topic a moment before another


@dataclass(slots=True)
class Verification:
    days: dict[Key, int] = field(default_factory=dict)  # each live day's version
    entries: int = 0
    changes: int = 0
    snapshots: int = 0  # that were compared with a rebuilt state
    problems: list[str] = field(default_factory=list)


async def verify(log: Log) -> Verification:
    verdict = Verification()
    for number in range(PARTITIONS):
        try:
            await _Audit(log, number, verdict).run()
        except (BadInput, Damaged) as error:
            verdict.problems.append(f"partition {number}: {error}")
    return verdict


class _Audit:
    """Two ledgers go through the journal: one from the snapshots, as recovery does, and one from
    nothing. Once the journal has lost its start, the second holds only the days begun since.
    """

    def __init__(self, log: Log, number: int, verdict: Verification) -> None:
        self._log = log
        self._number = number
        self._verdict = verdict
        self._rebuilt = Ledger(Policy())
        self._whole = True
        self._positions: dict[Slot, int] = {}
        self._snapshots: list[tuple[str, Snapshot]] = []  # the next to compare is last
        self._journalled: dict[tuple[Key, int], int] = {}  # checksums of change sets
        self._published: dict[tuple[Key, int], int] = {}
        self._versions: dict[Key, int] = {}

    async def run(self) -> None:
        log, number = self._log, self._number
        stored = (await snapshots.latest(log, number)).get(number, {})
        replay = await recovery.load(log, number, Policy(), stored)
        unpacked = [
            (k, snapshots.unpack(v)) for k, v in stored.items() if k != snapshots.CHECKPOINT
        ]
        self._snapshots = sorted(unpacked, key=lambda item: -item[1].journal)
        spans = await log.spans([Topic.JOURNAL, Topic.CHANGES], number)
        self._whole = spans[Topic.JOURNAL, number].first == 0
        await self._read(replay)
        if unsettled := self._journalled.keys() ^ self._published.keys():
            await asyncio.sleep(_SETTLE_SECONDS)
            await self._read(replay)
        self._compare_snapshots(2**62)
        self._compare_changes(unsettled, spans[Topic.CHANGES, number].first == 0)
        self._compare_ledgers(replay.finish())

    async def _read(self, replay: recovery.Recovery) -> None:
        for topic in (Topic.JOURNAL, Topic.CHANGES):
            async for batch in self._log.read([topic], self._positions, partition=self._number):
                self._positions |= after(batch)
                for record in batch:
                    if topic is Topic.JOURNAL:
                        self._take_entry(read_entry(record.value or b""), record)
                    else:
                        self._take_change(read_change_set(record.value or b""))
                if topic is Topic.JOURNAL:
                    replay.apply([record for record in batch if record.offset >= replay.start])

    def _take_entry(self, entry: Entry, record: Record) -> None:
        self._verdict.entries += 1
        self._compare_snapshots(record.offset)
        place = entry.consumes
        if place and place.offset < self._rebuilt.consumed.get(place.topic, 0):
            self._problem(f"the input {place} is answered twice, or out of order")
        skip = set() if self._whole else set(parts_touched(entry)[:1])
        for result in entry.results:
            change, label = result.decision.change, label_of(result)
            self._journalled[change.key, change.version] = _checksum(change)
            is_first = change.timetable is not None and result.decision.origin is None
            if not is_first and label not in self._rebuilt.station(change.station).days:
                skip.add(day_part(change.station, label))
                if self._whole:
                    self._problem(f"the journal has no first timetable for {change.key}")
        self._rebuilt.apply(entry, frozenset(skip))

    def _take_change(self, change: ChangeSet) -> None:
        self._verdict.changes += 1
        last = self._versions.get(change.key, change.version - 1)
        if change.version != last + 1:
            self._problem(
                f"on the change stream, {change.key} goes from {last} to {change.version}"
            )
        self._versions[change.key] = change.version
        self._published[change.key, change.version] = _checksum(change)

    def _compare_snapshots(self, offset: int) -> None:
        while self._snapshots and self._snapshots[-1][1].journal <= offset:
            part, snapshot = self._snapshots.pop()
            if part in self._rebuilt.parts() and (self._whole or snapshot.timetable):
                self._verdict.snapshots += 1
                restored = Ledger(Policy())
                restored.restore(part, snapshot)
                if not same_part(part, restored, self._rebuilt):
                    self._problem(f"the snapshot {part} differs from what the journal gives")

    def _compare_changes(self, unsettled: set[tuple[Key, int]], whole_stream: bool) -> None:
        journalled, published = self._journalled, self._published
        for name in journalled.keys() & published.keys():
            if journalled[name] != published[name]:
                self._problem(f"{name[0]} version {name[1]} was published unlike its journal entry")
        for key, version in sorted(unsettled):
            # Either topic may have lost its older records, but neither the newer ones.
            lacks, whole, lack = (
                (published, whole_stream, "was never published")
                if (key, version) in journalled
                else (journalled, self._whole, "is not in the journal")
            )
            if (key, version) not in lacks and (whole or (key, version - 1) in lacks):
                self._problem(f"{key} version {version} {lack}")

    def _compare_ledgers(self, recovered: Ledger) -> None:
        for day in recovered.days():
            timetable = day.live.timetable
            self._verdict.days[timetable.key] = timetable.version
            for breach in breaches(timetable)[:3]:
                self._problem(f"{timetable.key} is not sound: {breach.text}")
        ours, theirs = set(self._rebuilt.parts()), set(recovered.parts())
        for part in sorted(ours | theirs if self._whole else {p for p in ours if p[-1] != "/"}):
            if part not in ours & theirs or not same_part(part, self._rebuilt, recovered):
                self._problem(f"{part} would be recovered unlike what the journal gives")
        if self._whole and self._rebuilt.consumed != recovered.consumed:
            self._problem(f"the checkpoint of partition {self._number} has wrong input offsets")

    def _problem(self, text: str) -> None:
        self._verdict.problems.append(text)


def _checksum(change: ChangeSet) -> int:
    return zlib.crc32(encode(change))


def same_part(part: str, one: Ledger, other: Ledger) -> bool:
    """Older snapshots have commands' ids among the events', and steps for acknowledgements, which
    pushed other steps out. Neither is a difference.
    """
    first, second = (ledger.snapshot(part, 0, 0) for ledger in (one, other))
    if first.timetable is None or second.timetable is None:
        return first == second
    steps = [[s for s in it.state.steps if s.type != "acknowledge"] for it in (first, second)]
    if any(len(it.state.steps) == limits.HISTORY_VERSIONS for it in (first, second)):
        steps = [own[len(own) - min(map(len, steps)) :] for own in steps]

    def content(doc: TimetableDoc, state: DayState) -> tuple[object, ...]:
        ids = sorted([*doc.seen.items(), *doc.obeyed.items()])
        return from_doc(replace(doc, seen={}, obeyed={})), ids, state.memory, state.origin

    same = content(first.timetable, first.state) == content(second.timetable, second.state)
    return same and steps[0] == steps[1]
