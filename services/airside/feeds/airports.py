"""What an airport's code tells: its other code, its time zone and how far away it is."""

from __future__ import annotations

import math
import re
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import airportsdata

from airside.domain.errors import BadInput
from airside.feeds.text import quoted

_BRACKETED = re.compile(r"\(\s*([A-Z]{3,4})\s*(?:/\s*[A-Z0-9]{3,4}\s*)?\)", re.IGNORECASE)
_BESIDE_NAME = re.compile(r"^([A-Z]{3})(?:/[A-Z]{4}$|\s+[-–]\s|\s+\()|^.*[a-z].*[\s,]([A-Z]{3})$")


class Airport(NamedTuple):
    iata: str
    zone: str
    latitude: float
    longitude: float


def airport_code(text: str) -> str:
    """The IATA code in `fra`, `EDDF` or `Frankfurt (FRA/EDDF)`. A bare name stays a name."""
    code = text.strip(" .")[:200]
    if len(code) > 4:
        found = _BESIDE_NAME.match(code) or _BRACKETED.search(code)
        if found is None:
            return code.upper()
        code = found[found.lastindex or 0]
    code = code.upper()
    known = _airports().get(code) if len(code) == 4 else None
    return known.iata if known else code


def zone_of(code: str | None) -> ZoneInfo | None:
    known = _airports().get(code) if code else None
    try:
        return ZoneInfo(known.zone) if known else None
    except ZoneInfoNotFoundError:
        return None


def named_zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise BadInput(f"{quoted(name)} is not an IANA time zone such as Europe/Paris") from None


def block_minutes(origin: str | None, destination: str | None) -> int | None:
    """A jet's time from gate to gate, near enough to tell on which date an arrival set off."""
    a, b = _airports().get(origin or ""), _airports().get(destination or "")
    if a is None or b is None:
        return None
    north, other = math.radians(a.latitude), math.radians(b.latitude)
    cosine = math.sin(north) * math.sin(other) + math.cos(north) * math.cos(other) * math.cos(
        math.radians(a.longitude - b.longitude)
    )
    kilometres = 6371 * math.acos(max(-1.0, min(1.0, cosine)))
    return round(40 + kilometres / 14)


@cache
def _airports() -> dict[str, Airport]:
    found = {}
    for code, row in airportsdata.load("IATA").items():
        found[code] = found[row["icao"]] = Airport(code, row["tz"], row["lat"], row["lon"])
    return found
