"""Keeps the values of a metric's labels few, whatever the input holds."""

from __future__ import annotations

import threading

OTHER = "other"


class Capped:
    """The first `limit` combinations of values stand for themselves. Later ones become `other`."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._known: set[tuple[str, ...]] = set()
        self._lock = threading.Lock()

    def __call__(self, *values: str) -> tuple[str, ...]:
        if values not in self._known:
            with self._lock:
                if len(self._known) >= self._limit:
                    return (OTHER,) * len(values)
                self._known.add(values)
        return values
