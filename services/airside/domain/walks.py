"""Walking times between locations."""

from __future__ import annotations

from collections.abc import Mapping


class Walks:
    """A day's `zones` and `walk` tables, with every short cut through another zone taken."""

    def __init__(self, zones: Mapping[str, str], given: Mapping[str, Mapping[str, int]]) -> None:
        self.zones = dict(zones)
        self.given = {zone: dict(row) for zone, row in given.items()}
        self.shortest = _shortest(self.given)
        self.longest = max((max(row.values()) for row in self.shortest.values()), default=0)
        self._beyond: dict[int, Walks] = {}

    def between(self, origin: str, destination: str) -> int:
        if origin == destination:
            return 0
        if origin in self.zones and destination in self.zones:
            return self.shortest[self.zones[origin]][self.zones[destination]]
        return self.longest

    def beyond(self, free: int) -> Walks:
        """The walks that are left when each of at most `free` minutes takes no time."""
        if free not in self._beyond:
            rows = self.shortest.items()
            table = {a: {b: n * (n > free) for b, n in row.items()} for a, row in rows}
            left = self._beyond[free] = Walks(self.zones, table)
            left.longest = self.longest * (self.longest > free)
        return self._beyond[free]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Walks) and (self.zones, self.given) == (other.zones, other.given)


def _shortest(given: dict[str, dict[str, int]]) -> dict[str, dict[str, int]]:
    import numpy as np  # here, so that commands which read no day start quickly

    names = list(given)
    table = np.array([[given[a][b] for b in names] for a in names], np.int64)
    for via in range(len(names)):
        np.minimum(table, table[:, via, None] + table[via], out=table)
    rows = zip(names, table.tolist(), strict=True)
    return {a: dict(zip(names, row, strict=True)) for a, row in rows}
