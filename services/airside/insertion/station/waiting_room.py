"""The inputs that a station holds for timetables still to come."""

from __future__ import annotations

from collections.abc import Iterator

from airside.messages.entries import Input


class Held:
    """Inputs by number, oldest first, and their size."""

    def __init__(self) -> None:
        self._inputs: dict[int, Input] = {}
        self.bytes = 0

    def __len__(self) -> int:
        return len(self._inputs)

    def __iter__(self) -> Iterator[Input]:
        return iter(self._inputs.values())

    def get(self, number: int) -> Input | None:
        return self._inputs.get(number)

    def add(self, input: Input) -> None:
        self.pop(input.number)
        self._inputs[input.number] = input
        self.bytes += len(input.value)

    def pop(self, number: int) -> Input | None:
        if input := self._inputs.pop(number, None):
            self.bytes -= len(input.value)
        return input

    def shrink_to(self, count: int, size: int) -> None:
        while len(self) > count or self.bytes > size:
            self.pop(next(iter(self._inputs)))
