"""Collects everything that is wrong with a set of files, so that one run reports it all."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from airside.domain.errors import BadInput
from airside.feeds.legs import Note, Remark

_KEPT = 200


class Problems:
    def __init__(self) -> None:
        self.errors: dict[str, None] = {}  # in order, and each once
        self.warnings: dict[str, None] = {}
        self.count = 0  # of errors, repeats included
        self._more = 0

    def add(self, place: str, cause: str) -> None:
        self.count += 1
        text = f"{place}: {cause}" if place else cause
        if len(self.errors) < _KEPT:
            self.errors[text] = None
        elif text not in self.errors:
            self._more += 1

    def warn(self, place: str, cause: str) -> None:
        if len(self.warnings) < _KEPT:
            self.warnings[f"{place}: {cause}" if place else cause] = None

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        """Turns bad input inside the block into a problem at `place`."""
        try:
            yield
        except BadInput as error:
            self.add(place, str(error))

    def note_for(self, name: str) -> Note:
        def note(remark: Remark) -> None:
            report = self.add if remark.code == "unreadable" else self.warn
            report("", f"{name}, {remark.text}" if name else remark.text)

        return note

    def check(self) -> None:
        lines = list(self.errors)
        if len(lines) > 1:
            more = [f"and {self._more:,} more"] if self._more else []
            raise BadInput("\n  ".join([f"{len(lines) + self._more:,} problems:", *lines, *more]))
        if lines:
            raise BadInput(lines[0])
