"""The records that this process has just stored, so that its own readers need not ask SQLite."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping
from typing import NamedTuple

from airside.log.interface import Record, Slot, Span
from airside.log.topics import Topic

BYTES = 8 * 2**20
WRITES = 500

_UNKEPT = (Topic.JOURNAL, Topic.SNAPSHOTS)  # only a recovery reads them


class _Write(NamedTuple):
    records: list[Record]
    spans: dict[Slot, Span]
    size: int


class RecentWrites:
    def __init__(self) -> None:
        self._writes: deque[_Write] = deque()
        self._size = 0

    def add(self, stored: list[Record]) -> None:
        """Call it in the order of the writes. One that is left out is read from SQLite."""
        records = [record for record in stored if record.topic not in _UNKEPT]
        firsts = {(r.topic, r.partition): r.offset for r in reversed(records)}
        lasts = {(r.topic, r.partition): r.offset for r in records}
        spans = {slot: Span(first, lasts[slot] + 1) for slot, first in firsts.items()}
        self._writes.append(_Write(records, spans, sum([len(r.value or b"") for r in records])))
        self._size += self._writes[-1].size
        while self._size > BYTES or len(self._writes) > WRITES:
            self._size -= self._writes.popleft().size

    def read(self, ranges: Mapping[Slot, Span], limit: int) -> list[Record] | None:
        """The first records within `ranges`, in order, or None unless all of them are held."""
        missing, writes = sum(span.end - span.first for span in ranges.values()), []
        for write in reversed(self._writes):
            if held := _overlap(write.spans, ranges):
                writes.append(write)
                if not (missing := missing - held):
                    break
        else:
            return None
        found: list[Record] = []
        while writes and len(found) < limit:
            for record in writes.pop().records:
                span = ranges.get((record.topic, record.partition))
                if span and span.first <= record.offset < span.end:
                    found.append(record)
        return found[:limit]


def _overlap(spans: Mapping[Slot, Span], others: Mapping[Slot, Span]) -> int:
    pairs = ((span, others[slot]) for slot, span in spans.items() if slot in others)
    return sum(max(min(a.end, b.end) - max(a.first, b.first), 0) for a, b in pairs)
