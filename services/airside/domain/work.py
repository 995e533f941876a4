"""Whether a task's work is still wanted, and how a piece stands to it."""

from __future__ import annotations

from airside.domain.nouns import Task, Waiver, work_id
from airside.domain.timetable import Timetable


def wanted(timetable: Timetable, key: str) -> Task | None:
    """The work with this id, unless its flight is cancelled."""
    work = timetable.work.get(key)
    flight = timetable.flights.get(work.flight) if work and work.flight else None
    return None if flight and flight.cancelled else work


def is_held(timetable: Timetable, work: Task) -> bool:
    """Whether the work waits off the timetable until its flight has a new time."""
    flight = timetable.flights.get(work.flight) if work.flight else None
    return flight is not None and (flight.held or flight.diverted) and work.follows != "schedule"


def live_work(timetable: Timetable, key: str) -> Task | None:
    """The work, if someone should be found for it. A departure does not take up what had ended."""
    work = wanted(timetable, key)
    if work is None or is_held(timetable, work):
        return None
    flight = timetable.flights.get(work.flight) if work.flight else None
    if flight and flight.departed and all(p.end <= timetable.now for p in timetable.pieces(key)):
        return None
    return work


def is_shaved(work: Task, grace: int, start: int, end: int) -> bool:
    """Whether a gap is short, and lies within the grace at the work's start or end."""
    front, back = work.start + grace, work.end - grace
    return end - start <= grace and (end <= front or start >= back or back <= front)


def wanted_rest(timetable: Timetable, piece: Task, since: int) -> Task | None:
    """The part of a piece, from that minute on, that its work still needs.

    A piece that has begun stays when its work moves, so some or all of it may lie outside.
    """
    if (work := wanted(timetable, work_id(piece.id))) is None:
        return None
    # Whoever has reported their start is at work until they say that it is done.
    end = piece.end if piece.reported == "started" else min(piece.end, work.end)
    start = max(since, piece.start, work.start)
    return piece._replace(start=start, end=end, location=work.location) if start < end else None


def is_excused(timetable: Timetable, piece: Task) -> bool:
    """Whether only a waiver of hours or skill lets its shift have it. The live search leaves it."""
    shift = timetable.shifts.get(piece.shift or "")
    if shift is None or shift.absent or not shift.waived:
        return False
    return any(Waiver(rule, (piece.id,)) in shift.waived for rule in ("hours", "skill"))
