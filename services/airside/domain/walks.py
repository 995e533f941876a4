"""Walking times between locations."""

from __future__ import annotations

from collections.abc import Mapping


class Walks:
    """A day's `zones` and `walk` tables, with every short cut through another zone taken."""

    def __init__(self, zones: Mapping[str, str], given: Mapping[str, Mapping[str, int]]) -> None:
        self.zones = dict(zones)
        self.given = {zone: dict(row) for zone, row in given.items()}
        self.shortest = _shortest(self.given)
        self.longest = max((n for row in self.shortest.values() for n in row.values()), default=0)

    def between(self, origin: str, destination: str) -> int:
        if origin == destination:
            return 0
        if origin in self.zones and destination in self.zones:
            return self.shortest[self.zones[origin]][self.zones[destination]]
        return self.longest

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Walks) and (self.zones, self.given) == (other.zones, other.given)


def _shortest(given: dict[str, dict[str, int]]) -> dict[str, dict[str, int]]:
    names = list(given)
    rows = [[given[a][b] for b in names] for a in names]
    for via in range(len(names)):
        for index, row in enumerate(rows):
            there = row[via]
            rows[index] = [min(n, there + on) for n, on in zip(row, rows[via], strict=True)]
    return {a: dict(zip(names, row, strict=True)) for a, row in zip(names, rows, strict=True)}
