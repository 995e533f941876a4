"""Turns the EVENTS files of `replay` and `what-if` into inputs."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

from airside.domain.errors import BadInput
from airside.domain.timetable import Timetable
from airside.feeds.legs import Leg
from airside.feeds.live.compare import Comparison
from airside.feeds.problems import Problems
from airside.feeds.standards import Standards
from airside.feeds.text import as_text
from airside.importing.schedules import legs_in
from airside.messages.commands import read_input
from airside.messages.common import as_utf8, encode
from airside.messages.feed import FeedMemory, FeedSkip

_SHOWN = 20
_JSON = re.compile(r'\s*(?:[{\[]|\Z)|.*^\s*\{\s*"', re.DOTALL | re.MULTILINE)


class EventSource:
    """JSON Lines of events and commands, or raw feed messages. All is read before any is used.

    A bad JSON line stops the run at once. A bad message in a feed is left in `faults`, since a
    log of a real feed is seldom free of them.
    """

    def __init__(
        self, paths: Sequence[Path], timetable: Timetable, standards: Standards | None = None
    ) -> None:
        self.faults = Problems()
        self._timetable, self._standards = timetable, standards
        self._memory = FeedMemory()
        self._items: list[tuple[str, bytes | Leg]] = []
        for path in paths:
            with path.open("rb") as file:
                if _JSON.match(as_text(file.peek()[:4096])):
                    self._read_lines(path, file.read())
                else:
                    self._read_feed(path, file)

    def __len__(self) -> int:
        return len(self._items)

    def inputs(self, *, in_order: bool) -> Iterator[tuple[str, bytes | FeedSkip]]:
        """Each input's place and bytes. In order, apply each change before the next is read."""
        for place, item in self._items:
            if isinstance(item, bytes):
                yield place, item
                continue
            comparison = self._comparison()
            comparison.take(item)
            if in_order:
                self._memory.update(comparison.outcome.remembered)
            yield from ((place, skip) for skip in comparison.outcome.skips)
            yield from ((place, encode(event)) for event in comparison.outcome.events)

    def _comparison(self) -> Comparison:
        timetable = self._timetable
        return Comparison(timetable.key.station, [timetable], self._memory, None, self._standards)

    def _read_feed(self, path: Path, file: BinaryIO) -> None:
        before = self.faults.count
        legs = list(legs_in(file, str(path), self._comparison().context, self.faults))
        if not legs and self.faults.count > before:
            self.faults.check()
        self._items += [
            (leg.place if leg.source == "list" else f"{path}, {leg.place}", leg) for leg in legs
        ]

    def _read_lines(self, path: Path, data: bytes) -> None:
        problems = []
        for number, line in enumerate(as_utf8(data).splitlines(), 1):
            if line.strip():
                self._items.append((place := f"{path}, line {number}", line))
                try:
                    read_input(line)
                except BadInput as error:
                    problems.append(f"{place}: {error}")
        if problems:
            more = [f"and {len(problems) - _SHOWN} more"] if len(problems) > _SHOWN else []
            raise BadInput("\n".join(problems[:_SHOWN] + more))
