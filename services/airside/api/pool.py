"""The days of one station, which take inputs together and may share their people."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Unpack, cast

import msgspec

from airside.api.documents import Document, path_of
from airside.api.live_day import LiveDay
from airside.api.options import RepairOptions
from airside.api.results import ChangeSet, Skipped, Timetable
from airside.documents.season import list_timetables
from airside.domain.errors import BadInput
from airside.domain.words import counted
from airside.engine.pool import station

Documents = Document | Iterable[Document]


class Pool:
    """Timetables, or a folder of them. One thread may use it at a time.

    The options are those of `LiveDay`. With `lend=True`, a repair borrows by itself.
    """

    def __init__(self, timetables: Documents, **options: Unpack[RepairOptions]) -> None:
        self.days: dict[tuple[str, str], LiveDay] = {}  # by team and date
        self.names: dict[tuple[str, str], str] = {}  # of the files that they came from
        for document in _unfolded(timetables):
            day = LiveDay(document, **options)
            key, path = day._day.timetable.key, path_of(document)
            place = f"{path}: " if path else ""
            if key.label in self.days:
                raise BadInput(f"{place}there are two timetables for {key}")
            if self.days and (first := self._first._day.timetable.key.station) != key.station:
                raise BadInput(f"{place}{key} is not at {first}; take one station at a time")
            self.days[key.label] = day
            self.names[key.label] = path.name if path else f"{key.team}-{key.date}.json"
        if not self.days:
            raise BadInput("there is no timetable")
        pool = station.Pool.of(day._day for day in self.days.values())
        for day in self.days.values():
            day._pool = pool
        self._check_loans()

    @property
    def timetables(self) -> list[Timetable]:
        """The current version of each day."""
        return [day.timetable for day in self.days.values()]

    def prepare(self) -> None:
        """Load the searches now, which the first inputs would otherwise wait for."""
        for day in self.days.values():
            day.prepare()

    def apply(self, event: Document) -> list[ChangeSet] | Skipped:
        """Take an event or a command. Each day that it reaches gives one change set."""
        self.prepare()
        return self._first._answer(event, keep=True)

    def preview(self, event: Document) -> list[ChangeSet] | Skipped:
        """What `apply` would answer. Nothing is changed."""
        self.prepare()
        return self._first._answer(event, keep=False)

    def pass_time(self, until: Document | datetime | None = None) -> list[ChangeSet]:
        """As `LiveDay.pass_time`, for all the days."""
        self.prepare()
        return self._first.pass_time(until)

    @property
    def _first(self) -> LiveDay:
        return next(iter(self.days.values()))

    def _check_loans(self) -> None:
        if loan := next(self._first._pool.mismatched_loans(), None):
            days = " and ".join(self.names[label] for label in loan[:2])
            raise BadInput(f"{days} disagree on the loan {loan.shift}; plan the two together again")

    def __repr__(self) -> str:
        heading = f"Pool of {counted(len(self.days), 'day')}"
        return "\n  ".join([heading, *map(str, self.timetables)])


def listed(documents: Documents) -> list[Document]:
    is_one = isinstance(documents, str | bytes | Mapping | msgspec.Struct | os.PathLike)
    return [cast(Document, documents)] if is_one else list(cast(Iterable[Document], documents))


def _unfolded(timetables: Documents) -> list[Document]:
    found: list[Document] = []
    for document in listed(timetables):
        path = path_of(document)
        found += list_timetables(path) if path and path.is_dir() else [document]
    return found
