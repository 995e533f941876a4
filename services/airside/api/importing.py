"""Reads an airport's own files."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec

from airside.api.results import Row, Timetable, as_result
from airside.importing import importer
from airside.messages.timetable import to_doc

P = ParamSpec("P")


class ImportedDays:
    """The days that an import made, and its warnings."""

    def __init__(self, found: importer.Imported) -> None:
        self.days = [as_result(Timetable, to_doc(day, assigned=False)) for day in found.check()]
        self.warnings = [str(warning) for warning in found.account.warnings]
        self._found = found

    def explanation(self) -> str:
        """How each file was read."""
        return self._found.account.explanation()

    def rows(self) -> list[Row]:
        """One for each day."""
        return [
            {"station": day.station, "team": day.team, "date": day.date}
            | {"flights": len(day.flights), "tasks": len(day.tasks), "shifts": len(day.shifts)}
            for day in self.days
        ]

    def __repr__(self) -> str:
        return str(self._found)


def _with_public_result(function: Callable[P, importer.Imported]) -> Callable[P, ImportedDays]:
    @wraps(function, assigned=("__name__", "__qualname__"))
    def call(*files: P.args, **options: P.kwargs) -> ImportedDays:
        """Build days from a folder or files, as `airside import` does. Errors raise `BadInput`."""
        return ImportedDays(function(*files, **options))

    return call


import_days = _with_public_result(importer.import_days)
