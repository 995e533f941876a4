"""The newest receipts, which say what became of inputs."""

from __future__ import annotations

from collections import OrderedDict
from typing import Generic, TypeVar

from airside.messages.common import encode
from airside.messages.journal import Kind, Place, Receipt, read_receipt

KEPT = 100_000
"""Inputs whose fate is remembered. A live day itself knows the ones that were applied to it."""

_WAITING = encode(Receipt(format=1, station="", kind="event", status="waiting"))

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
            name = _name(receipt.station, receipt.kind, receipt.id)
            if receipt.status == "applied" or not self._is_applied(name):
                self._by_id.put(name, data)

    def expect(self, station: str, kind: Kind, id: str, place: Place) -> None:
        """An input has been stored at `place`. It is waiting, unless it has its answer already."""
        name = _name(station, kind, id)
        if place.offset >= self.answered(place.topic, place.partition) and not self._is_applied(
            name
        ):
            self._by_id.put(name, _WAITING)

    def of(self, station: str, kind: Kind, id: str) -> Receipt | None:
        data = self._by_id.get(_name(station, kind, id))
        return None if data is None else read_receipt(data)

    def at(self, place: Place) -> Receipt | None:
        data = self._by_place.get(place)
        return None if data is None else read_receipt(data)

    def answered(self, topic: str, partition: int) -> int:
        """The offset of the first input that has no receipt yet."""
        return self._answered.get((topic, partition), 0)

    def _is_applied(self, name: str) -> bool:
        data = self._by_id.get(name, _WAITING)
        return data is not _WAITING and read_receipt(data).status == "applied"


def _name(station: str, kind: Kind, id: str) -> str:
    """Commands have ids of their own."""
    return f"{station}/{kind == 'command':d}{id}"
