"""The newest receipts, which say what became of inputs."""

from __future__ import annotations

from collections import OrderedDict
from typing import Generic, TypeVar

from airside.messages.common import encode
from airside.messages.journal import Place, Receipt, read_receipt

KEPT = 100_000
"""Inputs whose fate is remembered. A live day itself knows the ones that were applied to it."""

K = TypeVar("K")
V = TypeVar("V")


class Newest(OrderedDict[K, V], Generic[K, V]):
    """A mapping that forgets its oldest entry when it is full."""

    def __init__(self, limit: int) -> None:
        super().__init__()
        self._limit = limit

    def put(self, key: K, value: V) -> None:
        self[key] = value
        self.move_to_end(key)
        if len(self) > self._limit:
            self.popitem(last=False)


class Receipts:
    """Receipts are held encoded, which takes a third of the memory."""

    def __init__(self, limit: int = KEPT) -> None:
        self._by_id: Newest[str, bytes] = Newest(limit)
        self._by_place: Newest[Place, bytes] = Newest(limit // 10)
        self._answered: dict[tuple[str, int], int] = {}

    def add(self, receipt: Receipt, data: bytes) -> None:
        if place := receipt.place:
            self._by_place.put(place, data)
            slot = place.topic, place.partition
            self._answered[slot] = max(self.answered(*slot), place.offset + 1)
        if receipt.id is not None:
            earlier = self.of(receipt.station, receipt.id)
            if earlier is None or receipt.replaces(earlier):
                self._by_id.put(f"{receipt.station}/{receipt.id}", data)

    def expect(self, station: str, id: str, place: Place) -> None:
        """An input has been stored at `place`. It is waiting, unless it has its answer already."""
        earlier = self.of(station, id)
        unanswered = place.offset >= self.answered(place.topic, place.partition)
        if unanswered and (earlier is None or earlier.status != "applied"):
            waiting = Receipt(format=1, station=station, kind="event", id=id, status="waiting")
            self._by_id.put(f"{station}/{id}", encode(waiting))

    def of(self, station: str, id: str) -> Receipt | None:
        data = self._by_id.get(f"{station}/{id}")
        return None if data is None else read_receipt(data)

    def at(self, place: Place) -> Receipt | None:
        data = self._by_place.get(place)
        return None if data is None else read_receipt(data)

    def answered(self, topic: str, partition: int) -> int:
        """The offset of the first input that has no receipt yet."""
        return self._answered.get((topic, partition), 0)
