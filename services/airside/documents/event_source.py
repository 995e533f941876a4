"""Turns the EVENTS files of `replay` and `what-if` into inputs.

The readers of feeds are slow to import, so a run of JSON events does without them.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from airside.documents.inputs import first_problems, json_records
from airside.domain.errors import BadInput
from airside.domain.timetable import Timetable
from airside.feeds.account import Account
from airside.feeds.text import as_text
from airside.messages.commands import read_input
from airside.messages.common import encode
from airside.messages.feed import FeedMemory, FeedSkip

if TYPE_CHECKING:
    from airside.feeds.legs import Leg
    from airside.feeds.live.compare import Comparison
    from airside.importing.files import MappingLike

_JSON = re.compile(r'\s*(?:[{\[]|\Z)|.*^\s*\{\s*"', re.DOTALL | re.MULTILINE)


class EventSource:
    """JSON events and commands, or raw feed messages. All is read before any is used.

    A bad JSON line stops the run at once. A bad message in a feed is left for `check`, since a
    log of a real feed is seldom free of them.
    """

    def __init__(
        self,
        paths: Sequence[Path],
        timetables: Sequence[Timetable],
        standards: Path | None = None,
        mapping: MappingLike | None = None,
    ) -> None:
        self._account = Account()
        self._timetables, self._standards, self._vocabulary = timetables, None, None
        if standards or mapping is not None:
            from airside.importing.files import read_mapping
            from airside.importing.standards import load_standards

            self._standards = load_standards(standards) if standards else None
            self._vocabulary = None if mapping is None else read_mapping(mapping)
        self._memory = FeedMemory()
        self._items: list[tuple[str, bytes | Leg]] = []
        for path in paths:
            with path.open("rb") as file:
                if _JSON.match(as_text(file.peek()[:4096])):
                    self._read_json(path, file.read())
                else:
                    self._read_feed(path, file)

    def __len__(self) -> int:
        return len(self._items)

    def check(self) -> None:
        """Raise `BadInput` if any message or row could not be read."""
        self._account.check()

    @property
    def warnings(self) -> list[str]:
        """About the files, with the columns that a flight list has in vain."""
        unused = (
            f"{table.place}: columns not used: {', '.join(table.unused)}"
            for table in self._account.tables
            if table.unused
        )
        return [*unused, *map(str, self._account.warnings)]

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
        from airside.feeds.live.compare import Comparison

        days = self._timetables
        return Comparison(days[0].key.station, days, self._memory, None, self._standards)

    def _read_feed(self, path: Path, file: BinaryIO) -> None:
        from airside.importing.schedules import legs_in

        before, context = self._account.count, self._comparison().context
        context = replace(context, vocabulary=self._vocabulary or context.vocabulary)
        legs = list(legs_in(file, str(path), context, self._account))
        if not legs and self._account.count > before:
            self._account.check()
        if all(leg.source == "list" and leg.sent for leg in legs):  # snapshots of a board
            legs.sort(key=lambda leg: leg.sent.timestamp() if leg.sent else 0)
        self._items += [(str(leg.place), leg) for leg in legs]

    def _read_json(self, path: Path, data: bytes) -> None:
        problems = []
        for place, record in json_records(str(path), data):
            self._items.append((place, record))
            try:
                read_input(record)
            except BadInput as error:
                problems.append(f"{place}: {error}")
        if problems:
            raise BadInput(first_problems(problems))
