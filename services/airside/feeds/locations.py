"""Gates and stands, which different systems spell differently."""

from __future__ import annotations

import re
from collections.abc import Collection
from functools import lru_cache

_UNKNOWN = "TBA-"


def find_location(name: str, known: Collection[str]) -> str | None:
    """The one of `known` that `name` means: `a 05` is `A5`."""
    if name in known:
        return name
    found = [other for other in known if _bare(other) == _bare(name)]
    return found[0] if len(found) == 1 else None


def unknown_gate(flight_id: str) -> str:
    """Each flight with no gate has a place of its own, so that none seems to need no walk."""
    return _UNKNOWN + flight_id


def is_unknown_gate(location: str) -> bool:
    return location.startswith(_UNKNOWN)


@lru_cache(maxsize=1 << 14)
def _bare(name: str) -> tuple[str, ...]:
    parts = re.findall(r"\d+|[^\W\d_]+", name.casefold())
    return tuple(part.lstrip("0") for part in parts if part not in ("gate", "stand"))
