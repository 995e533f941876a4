"""What an airport's code tells: its other code, its time zone and how far away it is."""

from __future__ import annotations

import math
import re
from functools import cache, lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import airportsdata

from airside.domain.errors import BadInput
from airside.feeds.text import plain, quoted

_BRACKETED = re.compile(r"\(\s*([A-Z]{3,4})\s*(?:/\s*[A-Z0-9]{3,4}\s*)?\)", re.IGNORECASE)
_BESIDE_NAME = re.compile(r"^([A-Z]{3})(?:/[A-Z]{4}$|\s+[-–]\s|\s+\()|^.*[a-z].*[\s,]([A-Z]{3})$")
_BETWEEN_STOPS = re.compile(r"\s*(?:-+>|[-–—/>→»,]| to )\s*")


class Airport(NamedTuple):
    iata: str
    zone: str
    latitude: float
    longitude: float
    country: str
    title: str  # its city and name


@lru_cache(maxsize=4096)
def airport_code(text: str) -> str:
    """The IATA code in `fra`, `EDDF`, `Paris/CDG` or `Frankfurt (FRA)`. A name stays a name."""
    code = text.strip(" .")[:200]
    if len(code) > 4:
        code = _code_beside_name(code) or code
    code = code.upper()
    known = _airports().get(code) if len(code) == 4 else None
    return known.iata if known else code


def _code_beside_name(text: str) -> str | None:
    words = re.findall(r"[^\W_]+", text)
    codes: list[str] = [word for word in words if word.isupper() and word in _airports()]
    for code in reversed(codes):  # in `SAN JOSE SJO`, the last
        title = set(map(plain, re.findall(r"\w+", _airports()[code].title)))
        if code.casefold() not in title and title & set(map(plain, words)):
            return code
    if found := _BRACKETED.search(text) or _BESIDE_NAME.match(text):
        return str(found[found.lastindex or 0])
    # Among capitals, as in `SAN FRANCISCO`, only punctuation marks a word as a code.
    apart = [code for code in codes if not text.isupper() or code in _BETWEEN_STOPS.split(text)]
    return apart[-1] if apart else None


@lru_cache(maxsize=4096)
def route_in(text: str) -> tuple[str, ...]:
    """The stops of `FRA-LIS`, `FRA LIS MAD` or `Paris (CDG) > Faro (FAO)`. Else none."""
    bare = text[:200].upper() if text.islower() else text[:200]
    codes = bare.split() if " " in bare else [bare[:3], bare[3:]]
    for parts in (_BETWEEN_STOPS.split(bare), codes if len(set(map(len, codes))) == 1 else []):
        stops = tuple(airport_code(part) for part in parts)
        named = any(len(part) <= 4 and not part.isupper() for part in parts)  # like Goa or Nice
        if len(set(stops)) > 1 and not named and all(stop in _airports() for stop in stops):
            return stops
    return ()


def country_of(code: str | None) -> str | None:
    known = _airports().get(code) if code else None
    return known.country if known else None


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
        found[code] = found[row["icao"]] = Airport(
            code, row["tz"], row["lat"], row["lon"], row["country"], f"{row['city']} {row['name']}"
        )
    return found
