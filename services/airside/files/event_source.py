"""Turns the EVENTS file of `replay` and `what-if` into inputs."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from airside.domain.errors import BadInput
from airside.domain.timetable import Timetable
from airside.messages.commands import read_input
from airside.messages.common import as_utf8

_SHOWN = 20


class EventSource:
    """JSON Lines of events and commands. Every line is checked before the first is used."""

    def __init__(self, path: Path) -> None:
        lines = enumerate(as_utf8(path.read_bytes()).splitlines(), 1)
        self._lines = [(f"{path}, line {number}", line) for number, line in lines if line.strip()]
        problems = []
        for place, line in self._lines:
            try:
                read_input(line)
            except BadInput as error:
                problems.append(f"{place}: {error}")
        if problems:
            more = [f"and {len(problems) - _SHOWN} more"] if len(problems) > _SHOWN else []
            raise BadInput("\n".join(problems[:_SHOWN] + more))

    def __len__(self) -> int:
        return len(self._lines)

    def inputs(self, timetable: Timetable) -> Iterator[tuple[str, bytes]]:
        """Each input's place and bytes. `timetable` takes each change before the next is read."""
        return iter(self._lines)
