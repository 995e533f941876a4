"""Reads and writes snapshots, and finds the point at which a late follower joins."""

from __future__ import annotations

import asyncio
import gzip
import zlib
from typing import NamedTuple

from airside.domain.errors import BadInput
from airside.log.interface import Damaged, Log, Slot
from airside.log.topics import Topic
from airside.messages.common import decode, encode
from airside.messages.journal import Snapshot
from airside.messages.timetable import TimetableDoc

CHECKPOINT = "checkpoint"


class JoiningPoint(NamedTuple):
    """Take `timetables`, then read the changes from `start` and skip the versions already held.

    A change set for a day that is not held is of a retired day, unless it brings a timetable.
    """

    timetables: list[TimetableDoc]
    start: dict[Slot, int]


async def joining_point(log: Log) -> JoiningPoint:
    point = JoiningPoint([], {})
    for partition, stored in (await latest(log)).items():
        snapshots = {key: await asyncio.to_thread(unpack, data) for key, data in stored.items()}
        point.timetables.extend(s.timetable for s in snapshots.values() if s.timetable)
        if CHECKPOINT in snapshots:
            point.start[Topic.CHANGES, partition] = min(s.changes for s in snapshots.values())
    return point


async def latest(log: Log, partition: int | None = None) -> dict[int, dict[str, bytes]]:
    """The last snapshot of each key, still packed, by partition."""
    found: dict[int, dict[str, bytes]] = {}
    async for batch in log.read([Topic.SNAPSHOTS], partition=partition):
        for record in batch:
            stored, key = found.setdefault(record.partition, {}), (record.key or b"").decode()
            if record.value is None:
                stored.pop(key, None)
            else:
                stored[key] = record.value
    return found


def pack(snapshot: Snapshot) -> bytes:
    return gzip.compress(encode(snapshot), compresslevel=1, mtime=0)


def unpack(data: bytes) -> Snapshot:
    try:
        return decode(gzip.decompress(data), Snapshot, "a snapshot", None)
    except (BadInput, OSError, EOFError, zlib.error) as error:
        raise Damaged(f"a snapshot is damaged, or from a newer airside: {error}") from None
