"""Copies the change stream into the archive, which outlasts the log and the live days."""

from __future__ import annotations

import asyncio
from contextlib import aclosing
from pathlib import Path

from airside.documents.archive import Archive
from airside.documents.lived_days import LivedDays
from airside.domain.errors import BadInput
from airside.domain.policy import Policy
from airside.log.connect import open_log
from airside.log.interface import Log, LogError, Slot
from airside.log.topics import Topic
from airside.monitoring.logging import get_logger
from airside.settings import LogSettings

FEW = 50
PAUSE_SECONDS = 0.2  # after a batch of few, so that a busy stream is written in larger ones
RETRY_SECONDS = 10.0

logger = get_logger(__name__)


async def keep_archive(log: Log, folder: Path, policy: Policy) -> None:
    """Run until cancelled. A failure never stops dispatching: the log still has what was missed."""
    archive, positions = Archive(folder), dict[Slot, int]()
    while True:
        try:
            async with aclosing(log.read([Topic.CHANGES], dict(positions), follow=True)) as batches:
                async for batch in batches:
                    if changes := [record.value for record in batch if record.value]:
                        await asyncio.to_thread(archive.add, changes, policy)
                        positions |= {(r.topic, r.partition): r.offset + 1 for r in batch}
                    if 0 < len(batch) < FEW:
                        await asyncio.sleep(PAUSE_SECONDS)
        except LogError:
            pass  # the follower says so
        except (OSError, BadInput) as error:
            logger.warning("cannot write the archive; trying again", error=str(error))
        await asyncio.sleep(RETRY_SECONDS)


async def gather_from_log(settings: LogSettings, days: LivedDays) -> None:
    """Add the change sets that the log still holds."""
    async with open_log(settings) as log, aclosing(log.read([Topic.CHANGES])) as batches:
        async for batch in batches:
            for record in batch:
                if record.value:
                    days.add_change(f"offset {record.offset} of the change stream", record.value)
