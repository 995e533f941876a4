"""Finds rejected inputs, and sends them again."""

from __future__ import annotations

from collections.abc import AsyncIterator, Collection, Sequence
from contextlib import aclosing
from dataclasses import dataclass

from airside.domain.errors import BadInput, Failed
from airside.log.interface import Log, Outgoing
from airside.log.topics import KINDS, Topic
from airside.messages.journal import Reject, read_reject

_TOPICS = {kind: topic for topic, kind in KINDS.items()}


@dataclass(frozen=True, slots=True)
class RejectFilter:
    """Each field that is given narrows it."""

    numbers: Collection[str] = ()
    station: str | None = None
    code: str | None = None
    id: str | None = None

    def takes(self, number: str, reject: Reject) -> bool:
        return (
            (not self.numbers or number in self.numbers)
            and self.station in (None, reject.station)
            and self.code in (None, reject.code)
            and self.id in (None, reject.id)
        )


async def find(log: Log, choice: RejectFilter) -> AsyncIterator[tuple[str, Reject]]:
    """Each with its number, `partition:offset`. A station's come in the order of rejection."""
    unseen = set(choice.numbers)
    async for batch in log.read([Topic.REJECTS]):
        for record in batch:
            number, reject = f"{record.partition}:{record.offset}", read_reject(record.value or b"")
            unseen.discard(number)
            if choice.takes(number, reject):
                yield number, reject
    if unseen:
        raise BadInput(f"there is no reject {min(unseen)}; `airside rejects` lists their numbers")


async def resend(log: Log, chosen: Sequence[tuple[str, Reject]]) -> int:
    """Send each input once, however often it was rejected. If one is gone, none is sent."""
    records: dict[Outgoing, None] = {}
    for number, reject in chosen:
        value = reject.input or await _original(log, reject)
        if value is None:
            raise Failed(f"{number} cannot be sent again: it was empty, or is no longer kept")
        records[Outgoing(_TOPICS[reject.kind], reject.station, value)] = None
    if records:
        await log.publish(list(records))
    return len(records)


async def _original(log: Log, reject: Reject) -> bytes | None:
    """An input that is too large to repeat in its reject is still where it was published."""
    topic, place = _TOPICS[reject.kind], reject.place
    if place.topic != topic or reject.code == "lost_input":
        return None
    start = {(topic, place.partition): place.offset}
    async with aclosing(log.read([topic], start, partition=place.partition)) as batches:
        batch = await anext(batches, None)
    return (batch[0].value or None) if batch and batch[0].offset == place.offset else None
