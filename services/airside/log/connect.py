"""Opens the log that the settings name."""

from __future__ import annotations

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from airside.log.interface import Forbidden, Log
from airside.settings import LogSettings


@asynccontextmanager
async def open_log(settings: LogSettings, *, create: bool = False) -> AsyncIterator[Log]:
    """With `create`, a data folder or topics that are missing are made."""
    log: Log
    if settings.kafka is None:
        from airside.log.sqlite.log import SqliteLog

        log = SqliteLog(settings.data, create=create)
    else:
        from airside.log.kafka.log import KafkaLog

        log = KafkaLog(settings, settings.kafka)
    try:
        if create:
            # A user who may not see a topic cannot tell that it exists, and may not need it.
            with suppress(Forbidden):
                await log.create_topics()
        yield log
    finally:
        await log.close()
