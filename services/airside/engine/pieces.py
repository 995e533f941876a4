"""Keeps a task's pieces in step with its work."""

from __future__ import annotations

from airside.domain.nouns import Task, Waiver, piece_id, work_id
from airside.domain.timetable import Timetable


def set_work(draft: Timetable, work: Task, *, wait: int = 0, stay: bool = True) -> None:
    """Make what is left of `work` one piece. With `stay` it starts out on its old shift."""
    draft.put_work(work)
    if is_held(draft, work):
        return
    pieces = draft.pieces(work.id)
    latest = pieces[-1] if pieces else None
    waiting = pieces.pop() if latest and not draft.started(latest) else None
    start = max(work.start, draft.now + wait, *[piece.end for piece in pieces])
    if start < work.end:
        piece = work._replace(id=piece_id(work.id, len(pieces)), start=start)
        if latest and stay:
            piece = piece._replace(shift=latest.shift, planned=latest.planned, pinned=latest.pinned)
        draft.put_task(piece)
    elif waiting and waiting.start >= draft.now:
        draft.remove_task(waiting.id)


def stop(draft: Timetable, work: str) -> None:
    """Cut the pieces that are running, and remove those that are still to begin."""
    for piece in draft.pieces(work):
        if piece.start >= draft.now:
            draft.remove_task(piece.id)
        elif piece.end > draft.now:
            draft.put_task(piece._replace(end=draft.now))


def split(draft: Timetable, piece: Task, minute: int) -> Task:
    """End a piece at `minute`. Return the rest, which starts out on the same shift."""
    work = work_id(piece.id)
    pieces = draft.pieces(work)
    number = [other.id for other in pieces].index(piece.id) + 1
    for later in reversed(range(number, len(pieces))):
        _rename(draft, pieces[later], piece_id(work, later + 1))
    rest = piece._replace(id=piece_id(work, number), start=minute, reported=None)
    draft.put_task(piece._replace(end=minute))
    draft.put_task(rest)
    return rest


def _rename(draft: Timetable, piece: Task, name: str) -> None:
    """Pieces are numbered in order of time, so those after a split each move up by one."""
    draft.put_task(piece._replace(id=name))
    if (shift := draft.shifts.get(piece.shift or "")) and shift.waived:
        waived = (
            Waiver(rule, tuple(sorted(name if item == piece.id else item for item in items)))
            for rule, items in shift.waived
        )
        draft.put_shift(shift._replace(waived=frozenset(waived)))


def reshape(draft: Timetable, piece: Task, start: int, end: int) -> Task:
    """Give a piece other times, and its work too, so that a later delay does not undo it."""
    if (work := draft.work.get(work_id(piece.id))) is not None:
        if piece.id == work.id:
            work = work._replace(start=start)
        if is_last(draft, piece):
            work = work._replace(end=end)
        draft.put_work(work)
    piece = piece._replace(start=start, end=end)
    draft.put_task(piece)
    return piece


def is_last(draft: Timetable, piece: Task) -> bool:
    return draft.pieces(work_id(piece.id))[-1].id == piece.id


def wanted(draft: Timetable, work_id: str) -> Task | None:
    """The work with this id, unless its flight is cancelled."""
    work = draft.work.get(work_id)
    flight = draft.flights.get(work.flight) if work and work.flight else None
    return None if flight and flight.cancelled else work


def is_held(draft: Timetable, work: Task) -> bool:
    flight = draft.flights.get(work.flight) if work.flight else None
    return flight is not None and flight.held and work.follows != "schedule"
