"""Airlines and aircraft types, each of which has an IATA and an ICAO code."""

from __future__ import annotations

import csv
import re
from functools import cache, lru_cache
from importlib import resources
from typing import Literal, NamedTuple, cast

Body = Literal["regional", "narrow", "wide"]


class AircraftType(NamedTuple):
    """`icao` is empty for a code like 737, which names a whole family."""

    icao: str
    family: str
    body: Body


def iata_airline(code: str) -> str:
    """`BAW` as `BA`. A code that the table does not have stays as it is."""
    return _airlines().get(code, code) if len(code) == 3 else code


@lru_cache(maxsize=4096)
def aircraft_type(text: str) -> AircraftType | None:
    """The type that `73H`, `B738` or `Boeing 737-800` names."""
    bare = re.sub(r"AIRBUS|BOEING|\s", "", text[:40].upper())
    spellings = [bare, bare.replace("-", ""), bare.removeprefix("A").removeprefix("B")]
    if model := re.fullmatch(r"[AB]?([37]\d)\d-?(\d)(?:00)?(ER|LR)?", bare):
        long_range = {"773ER": "77W", "772LR": "77L"}.get(f"{model[1]}{model[2]}{model[3]}")
        spellings += [long_range or model[1] + model[2], f"B{model[1]}{model[2]}"]
    if neo := re.fullmatch(r"A?3(19|20|21)-?NEO", bare):
        spellings.append(f"A{neo[1]}N")
    if boeing_max := re.fullmatch(r"B?737-?MAX-?([789])", bare):
        spellings.append(f"7M{boeing_max[1]}")
    if model := re.match(r"[AB]?([37]\d\d)-", bare):
        spellings.append(model[1])
    return next(filter(None, map(_aircraft().get, spellings)), None)


def is_aircraft(code: str, wanted: str) -> bool:
    """Whether `code` is the type `wanted`, or one of that family."""
    have, want = aircraft_type(code), aircraft_type(wanted)
    if have is None or want is None:
        return code.upper() == wanted.upper()
    return have.icao == want.icao if want.icao else have.family == want.family


def same_aircraft(one: str | None, other: str | None) -> bool:
    if one is None or other is None:
        return one == other
    return is_aircraft(one, other) and is_aircraft(other, one)


@lru_cache(maxsize=1 << 14)
def tail(registration: str) -> str:
    """`cs-tje` as `CSTJE`, as teletype writes it."""
    return re.sub(r"[\W_]", "", registration.upper())


@cache
def _airlines() -> dict[str, str]:
    return {row["icao"]: row["iata"] for row in _rows("airlines")}


@cache
def _aircraft() -> dict[str, AircraftType]:
    found: dict[str, AircraftType] = {}
    for row in _rows("aircraft"):
        kind = AircraftType(row["icao"], row["family"], cast(Body, row["body"]))
        codes = row["iata"].split()
        # ICAO tells some types apart that IATA does not. The first stands for them all.
        kind = next((found[code] for code in codes if code in found), kind)
        found |= dict.fromkeys([row["icao"], *codes], kind)
        if kind.family:
            found.setdefault(kind.family, kind._replace(icao=""))
    return found


def _rows(name: str) -> list[dict[str, str]]:
    text = (resources.files("airside") / f"data/codes/{name}.csv").read_text("utf-8")
    return list(csv.DictReader(text.splitlines()))
