"""What a follower hands to its user."""

from __future__ import annotations

from typing import NamedTuple

from airside.domain.nouns import Key
from airside.domain.timetable import Timetable
from airside.messages.changes import ChangeSet


class Update(NamedTuple):
    """A day at a new version. `timetable` goes on changing in place: `copy()` it to keep it."""

    timetable: Timetable
    change: ChangeSet | None  # none for a snapshot

    @property
    def whole(self) -> bool:
        """A snapshot or a base timetable, which replaces all that was known of the day."""
        return self.change is None or self.change.timetable is not None


class Selection(NamedTuple):
    """The days to follow. A part that is left out matches any."""

    station: str | None
    team: str | None
    date: str | None

    def matches(self, key: Key) -> bool:
        return all(wanted in (None, part) for wanted, part in zip(self, key, strict=True))
