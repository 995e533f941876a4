"""Follows timetables on Kafka, or in the folder of an embedded log."""

from __future__ import annotations

from collections.abc import AsyncGenerator
from contextlib import aclosing

from airside.client.follower import Follower
from airside.client.update import Selection, Update
from airside.log.connect import open_log
from airside.settings import KafkaSettings, LogSettings


async def follow_log(
    log: LogSettings | str,
    *,
    station: str | None = None,
    team: str | None = None,
    date: str | None = None,
) -> AsyncGenerator[Update, None]:
    """Yield each day whole, then at each later version. `log` may be Kafka's `HOST:PORT`.

    It reads only what is committed, joins no group, and waits for a log that it has lost.
    One that cannot be reached to begin with raises `Failed`.
    """
    async with open_log(LogSettings(KafkaSettings(log)) if isinstance(log, str) else log) as opened:
        follower = Follower(opened, history=False, wanted=Selection(station, team, date).matches)
        async with aclosing(follower.updates()) as updates:
            async for update in updates:
                yield update
