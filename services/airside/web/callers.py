"""Who is asking, and how far their token reaches."""

from __future__ import annotations

from typing import NamedTuple

from airside.domain.errors import BadInput
from airside.messages.http import Role


class Caller(NamedTuple):
    name: str | None
    role: Role
    scope: tuple[str, ...] = ()  # each is STATION or STATION/TEAM; with none, everywhere
    personal: bool = False  # a viewer of only their own shifts, which `name` identifies

    def covers(self, station: str, team: str | None = None) -> bool:
        """Without `team`, whether the whole station is theirs."""
        return not self.scope or station in self.scope or f"{station}/{team}" in self.scope

    def works_at(self, station: str) -> bool:
        return not self.scope or any(part.partition("/")[0] == station for part in self.scope)

    def includes(self, other: Caller) -> bool:
        """Whether `other` reaches no further."""
        if not other.scope:
            return not self.scope
        places = (part.partition("/") for part in other.scope)
        return all(self.covers(station, team or None) for station, _, team in places)


ANYONE = Caller(None, "dispatcher")
"""The caller of a server that has no tokens."""


def read_scope(parts: list[str]) -> tuple[str, ...]:
    scope = []
    for part in parts:
        names = [name.strip() for name in part.split("/")]
        if len(names) > 2 or not all(names):
            raise BadInput("write where it holds as STATION or STATION/TEAM, with ; between them")
        scope.append("/".join(names))
    return tuple(scope)
