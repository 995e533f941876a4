"""How well a timetable keeps `same_person` and `crew`, which are preferences and not rules."""

from __future__ import annotations

from typing import NamedTuple

from airside.domain.nouns import Task
from airside.domain.timetable import Timetable
from airside.domain.work import wanted


class Continuity(NamedTuple):
    pairs: int  # tasks that ask for the person of another
    pairs_kept: int
    crews: int  # flights with several tasks that one crew should share
    crews_kept: int

    def __str__(self) -> str:
        shares = (
            (self.pairs_kept, self.pairs, "pairs have the same person"),
            (self.crews_kept, self.crews, "flights have one crew"),
        )
        return "; ".join(f"{n:,} of {of:,} {what} ({n / of:.0%})" for n, of, what in shares if of)


def crew_groups(timetable: Timetable) -> list[list[Task]]:
    flights = (key for key, flight in timetable.flights.items() if not flight.cancelled)
    groups = ([work for work in timetable.work_of(key) if work.crew] for key in flights)
    return [group for group in groups if len(group) > 1]


def continuity(timetable: Timetable) -> Continuity:
    """Work in several pieces counts as that of whoever does the longest."""

    def person(key: str) -> str | None:
        pieces = [piece for piece in timetable.pieces(key) if piece.shift]
        return max(pieces, key=lambda piece: piece.minutes).shift if pieces else None

    def is_one_crew(group: list[Task]) -> bool:
        shifts = (timetable.shifts.get(person(work.id) or "") for work in group)
        crews = {shift.crew if shift else None for shift in shifts}
        return len(crews) == 1 and None not in crews

    pairs = [
        person(work.id) is not None and person(work.id) == person(work.same_person)
        for work in timetable.work.values()
        if work.same_person and wanted(timetable, work.id) and wanted(timetable, work.same_person)
    ]
    crews = list(map(is_one_crew, crew_groups(timetable)))
    return Continuity(len(pairs), sum(pairs), len(crews), sum(crews))
