"""Minutes since 1970, to and from the times that people read."""

from __future__ import annotations

from datetime import datetime, timedelta, timezone
from functools import lru_cache
from zoneinfo import ZoneInfo


def minute_of(moment: datetime) -> int:
    """`moment` must have an offset. Seconds are cut."""
    return int(moment.timestamp() // 60)


@lru_cache(maxsize=1 << 14)
def moment_of(minute: int, zone: str) -> datetime:
    """The offset is fixed, since times in one named zone compare by their wall clocks."""
    local = datetime.fromtimestamp(minute * 60, ZoneInfo(zone))
    return local.replace(tzinfo=timezone(local.utcoffset() or timedelta()), fold=0)


@lru_cache(maxsize=1 << 14)
def clock_text(minute: int, zone: str) -> str:
    return f"{moment_of(minute, zone):%H:%M}"
