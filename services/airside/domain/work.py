"""Whether a task's work is still wanted."""

from __future__ import annotations

from airside.domain.nouns import Task
from airside.domain.timetable import Timetable


def wanted(timetable: Timetable, work_id: str) -> Task | None:
    """The work with this id, unless its flight is cancelled."""
    work = timetable.work.get(work_id)
    flight = timetable.flights.get(work.flight) if work and work.flight else None
    return None if flight and flight.cancelled else work


def is_held(timetable: Timetable, work: Task) -> bool:
    """Whether the work waits off the timetable until its flight has a new time."""
    flight = timetable.flights.get(work.flight) if work.flight else None
    return flight is not None and (flight.held or flight.diverted) and work.follows != "schedule"


def live_work(timetable: Timetable, work_id: str) -> Task | None:
    """The work, if someone should be found for it. A departure does not take up what had ended."""
    work = wanted(timetable, work_id)
    if work is None or is_held(timetable, work):
        return None
    flight = timetable.flights.get(work.flight) if work.flight else None
    if (
        flight
        and flight.departed
        and all(p.end <= timetable.now for p in timetable.pieces(work_id))
    ):
        return None
    return work


def is_shaved(work: Task, grace: int, start: int, end: int) -> bool:
    """Whether a gap is short, and lies within the grace at the work's start or end."""
    front, back = work.start + grace, work.end - grace
    return end - start <= grace and (end <= front or start >= back or back <= front)
