"""Plays files or lists of events against a timetable."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from airside.api.documents import Document, FilePath, as_json, path_of
from airside.api.options import RepairOptions
from airside.api.pool import Documents, Pool, listed
from airside.api.results import ChangeSet, Row, Skipped, Timetable
from airside.documents.event_source import EventSource
from airside.documents.files import naming
from airside.domain.continuity import Continuity, continuity
from airside.domain.errors import BadInput
from airside.domain.tally import Figures, Tally
from airside.domain.words import counted
from airside.messages.changes import tally_of
from airside.messages.commands import read_input
from airside.messages.common import as_utf8
from airside.messages.feed import FeedSkip

if TYPE_CHECKING:
    from airside.importing.files import MappingLike

Events = Document | Iterable[Document]
_FIGURES = ("version", "event", "type", "outcome", "switches", "open", "elapsed_ms")


class Replay:
    """Events that are played against a timetable, and what has become of them so far."""

    def __init__(
        self,
        timetable: Documents,
        events: Events,
        *,
        in_order: bool = True,
        standards: FilePath | None = None,
        mapping: MappingLike | None = None,
        **options: Unpack[RepairOptions],
    ) -> None:
        """Read everything, and play nothing yet."""
        self.pool = Pool(timetable, **options)
        self.day = next(iter(self.pool.days.values()))  # the first, if there are several
        self.changes: list[ChangeSet] = []
        self.skipped: list[Skipped] = []
        self._in_order = in_order
        self._current = [day._day.timetable for day in self.pool.days.values()]
        self._bases = [day.copy() for day in self._current]
        paths, given = _sorted_out(events)
        self._source = EventSource(
            paths, self._current, Path(standards) if standards else None, mapping
        )
        self._inputs = chain(self._source.inputs(in_order=in_order), given)
        self.size = len(self._source) + len(given)  # how many events and messages there are

    @property
    def timetable(self) -> Timetable:
        return self.day.timetable

    @property
    def warnings(self) -> list[str]:
        """About the files. A change set carries its own."""
        return self._source.warnings

    def play(self) -> Iterator[tuple[str, ChangeSet | Skipped]]:
        """Play what is left, one input at a time. Yield its place and what became of it."""
        answer = self.pool.apply if self._in_order else self.pool.preview
        for place, data in self._inputs:
            if isinstance(data, FeedSkip):
                result: list[ChangeSet] | Skipped = Skipped(None, data.code, data.reason)
            else:
                yield from self._pass_time(data)
                result = answer(data)
            if isinstance(result, Skipped):
                result.place = place
                self.skipped.append(result)
                yield place, result
            else:
                self.changes += result
                yield from ((place, change) for change in result)
        yield from self._pass_time(None)

    def _pass_time(self, until: bytes | None) -> Iterator[tuple[str, ChangeSet]]:
        for change in self.pool.pass_time(until) if self._in_order else ():
            self.changes.append(change)
            yield "the clock", change

    def figures(self) -> Figures:
        """What the day has cost, by the live policy's prices, whichever policy repaired it."""
        if not self._in_order:
            raise BadInput("events that are tried one by one make no day, and so no figures")
        days = [
            tally_of(base, (c for c in self.changes if c.key == base.key), self.day._day.policy)
            for base in self._bases
        ]
        return _added_up(days)

    def check(self) -> None:
        """Raise `BadInput` if an input went past a limit, or a feed's message was unreadable."""
        if past := [f"{s.place}: {s.reason}" for s in self.skipped if s.code == "limit"]:
            raise BadInput("\n".join(past))
        self._source.check()

    def rows(self) -> list[Row]:
        """One for each change set."""
        return [
            {"now": change.now.moment} | {name: getattr(change, name) for name in _FIGURES}
            for change in self.changes
        ]

    def __repr__(self) -> str:
        proved = sum(change.outcome == "optimal" for change in self.changes)
        policy, ticks = self.day._day.policy, sum(c.type == "clock" for c in self.changes)
        note = f"{ticks} by the clock" if policy.is_live else f"{proved} proved best"
        text = (
            f"{counted(len(self.changes), 'change set')} ({note}), "
            f"{counted(sum(change.switches for change in self.changes), 'switch')}, "
            f"{counted(len(self.skipped), 'input')} skipped"
        )
        if of_feeds := Counter(skip.code for skip in self.skipped if skip.event is None):
            text += f" ({', '.join(f'{n} {code}' for code, n in of_feeds.most_common())})"
        if self._in_order and policy.is_live:
            text += f"; {self.figures()}"
        elif self._in_order:
            missed = [task for day in self._current for task in day.open_tasks()]
            minutes = sum(task.minutes for task in missed)
            text += f"; left open: {counted(len(missed), 'task')}, {minutes} min"
        if loans := sum(len(day.borrowed()) for day in self._current):
            text += f"; {counted(loans, 'loan')}"
        kept = Continuity(*map(sum, zip(*map(continuity, self._current), strict=True)))
        if self._in_order and str(kept):
            text += f"; {kept}"
        return text


def replay(
    timetable: Documents,
    events: Events,
    *,
    standards: FilePath | None = None,
    mapping: MappingLike | None = None,
    **options: Unpack[RepairOptions],
) -> Replay:
    """Repair a timetable after each event, in order. `events` are files, or single events.

    `timetable` may also be a folder or a list of a station's timetables.
    """
    return _played(Replay(timetable, events, standards=standards, mapping=mapping, **options))


def what_if(
    timetable: Documents,
    events: Events,
    *,
    standards: FilePath | None = None,
    mapping: MappingLike | None = None,
    **options: Unpack[RepairOptions],
) -> Replay:
    """Try each event by itself against the unchanged timetable."""
    return _played(
        Replay(timetable, events, in_order=False, standards=standards, mapping=mapping, **options)
    )


def _added_up(days: list[Tally]) -> Figures:
    """A call to a borrowed person counts for that person."""
    calls: Counter[tuple[str, ...]] = Counter()
    for day in days:
        homes = {shift.id: shift.borrowed_from for shift in day.timetable.borrowed()}
        own = day.timetable.key.label
        calls.update(homes.get(n.shift) or (*own, n.shift) for _, n in day.news if n.is_call)
    total = Figures(*map(sum, zip(*(day.figures() for day in days), strict=True)))
    return total._replace(cost=round(total.cost, 2), most_calls=max(calls.values(), default=0))


def _played(run: Replay) -> Replay:
    for _ in run.play():
        pass
    run.check()
    return run


def _sorted_out(events: Events) -> tuple[list[Path], list[tuple[str, bytes]]]:
    """The files, or else the events with their places."""
    documents = listed(events)
    paths = [path for one in documents if (path := path_of(one))]
    if paths and len(paths) < len(documents):
        raise BadInput("give either files of events or the events themselves, not both")
    given: list[tuple[str, bytes]] = []
    for one in () if paths else documents:
        data = as_utf8(as_json(one))  # JSON Lines, or one event that may be indented
        for line in filter(bytes.strip, re.split(rb"(?<=})\s*\n\s*(?={)", data)):
            with naming(place := f"event {len(given) + 1}"):
                read_input(line)
            given.append((place, line))
    return paths, given
