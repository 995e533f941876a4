"""The inputs that a station holds for timetables still to come."""

from __future__ import annotations

from collections.abc import Iterator

from airside.messages.entries import StoredInput


class WaitingRoom:
    """Inputs by number, oldest first, and their size."""

    def __init__(self) -> None:
        self._inputs: dict[int, StoredInput] = {}
        self.bytes = 0

    def __len__(self) -> int:
        return len(self._inputs)

    def __iter__(self) -> Iterator[StoredInput]:
        return iter(self._inputs.values())

    def get(self, number: int) -> StoredInput | None:
        return self._inputs.get(number)

    def add(self, input: StoredInput) -> None:
        self.pop(input.number)
        self._inputs[input.number] = input
        self.bytes += len(input.value)

    def pop(self, number: int) -> StoredInput | None:
        if input := self._inputs.pop(number, None):
            self.bytes -= len(input.value)
        return input

    def shrink_to(self, count: int, size: int) -> None:
        while len(self) > count or self.bytes > size:
            self.pop(next(iter(self._inputs)))
