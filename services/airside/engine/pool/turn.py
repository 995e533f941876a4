"""One day's turn at the pool: what it lacks, and what the other days could spare."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from airside.domain.calls import CALL_MINUTES
from airside.domain.nouns import Shift, Task, work_id
from airside.domain.work import live_work
from airside.engine.fixed_work import fixed_tasks
from airside.engine.pool import offers
from airside.engine.pool.loans import Stint
from airside.engine.pool.sides import Side, Sides
from airside.messages.events import Clock


class Offer(NamedTuple):
    lender: Side
    home: Shift
    stint: Stint


class Turn:
    def __init__(self, sides: Sides, side: Side) -> None:
        self.sides, self.side, self.policy = sides, side, side.day.policy
        self.before, self.now = side.day.timetable, side.draft.now
        self.is_tick = isinstance(side.input, Clock) and self.policy.is_live

    def open_pieces(self) -> list[Task]:
        """Those that are still wanted, the weightiest first."""
        draft, found = self.side.draft, []
        for piece in draft.open_tasks():
            if piece.end > self.now and not (piece.pinned or piece.lent_to):
                work = live_work(draft, work_id(piece.id))
                if work and work.start <= max(piece.start, self.now) and piece.end <= work.end:
                    found.append(piece)
        return sorted(found, key=lambda piece: -piece.weight)

    def is_news(self, piece: Task) -> bool:
        """Whether this input has opened or changed the piece. To the first input, all is news."""
        was = self.before.tasks.get(piece.id)
        if was is None or was.shift or self.before.version == 0:
            return True
        return (max(was.start, self.now), was.end) != (max(piece.start, self.now), piece.end)

    def news_price(self, start: int) -> float:
        return self.policy.news_price(None, start < self.now + CALL_MINUTES)

    def offers(self, piece: Task, *, with_switches: bool = False) -> Iterator[Offer]:
        """Who could do some of the piece: first the longest stints, with the most time to spare."""
        found = []
        for lender, home in self._people(piece):
            draft, row = lender.draft, lender.draft.row(home.id)
            kept = fixed_tasks(lender.view or lender.given, home.id) if with_switches else row
            stints = offers.gaps(draft, home, kept, self.side.draft, piece)
            if stint := max(stints, key=lambda stint: stint.minutes, default=None):
                found.append((-stint.minutes, -_spare(home, row, stint), lender, home, kept))
        for _, _, lender, home, kept in sorted(found, key=lambda entry: entry[:2]):
            stint = offers.longest_stint(lender.draft, home, kept, self.side.draft, piece)
            # The lender's next repair starts from `given`, so the stint must fit in that too.
            if (
                stint
                and offers.has_room(lender.given.draft, fixed_tasks(lender.given, home.id), stint)
                and not offers.is_rostered(self.side.draft, home, stint)
            ):
                yield Offer(lender, home, stint)

    def _people(self, piece: Task) -> Iterator[tuple[Side, Shift]]:
        for label in sorted(self.sides.days):
            day = self.sides.days[label]
            if day is self.side.day or not day.is_staffed(piece.start, piece.end):
                continue
            if (lender := self.sides.get(label)) and not lender.draft.paused:
                draft = lender.draft
                for key in day.timetable.shifts:
                    home = draft.shifts.get(key)
                    if home and offers.may_lend(draft, home, self.before, piece):
                        yield lender, home


def _spare(home: Shift, row: list[Task], stint: Stint) -> int:
    """Minutes to the person's nearest task, or below zero, the minutes of those in the way."""
    gaps = [max(task.start - stint.end, stint.start - task.end) for task in row]
    return sum(gap for gap in gaps if gap < 0) or min([CALL_MINUTES, home.end - stint.end, *gaps])
