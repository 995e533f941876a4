"""Keeps a task's pieces in step with its work."""

from __future__ import annotations

from collections.abc import Sequence

from airside.domain.nouns import Task, Waiver, piece_id, work_id
from airside.domain.timetable import Timetable
from airside.domain.work import is_held, wanted_rest
from airside.engine.attempt import Attempt, Refused


def set_work(draft: Timetable, work: Task, *, wait: int = 0, stay: bool = True) -> None:
    """Make what is left of `work` one piece, or a piece for each part that a dispatcher made.

    With `stay` it starts out on its old shift.
    """
    old = draft.work.get(work.id, work)
    draft.put_work(work)
    if is_held(draft, work):
        stop(draft, work.id)
        return
    pieces = draft.pieces(work.id)
    begun = pieces.copy()
    while begun and not (begun[-1].shift and begun[-1].start < draft.now):
        begun.pop()
    start = max(work.start, draft.now + wait, *[piece.end for piece in begun])
    if start >= work.end:
        lay_out(draft, work.id, [piece for piece in pieces if piece.start < draft.now])
        return
    parts = [(start, pieces[-1] if pieces and stay else work)]
    if stay and any(piece.split for piece in pieces[len(begun) :]):
        parts = _parts(pieces, len(begun), work.start - old.start, start, work.end)
    ends = [since for since, _ in parts[1:]] + [work.end]
    left = [
        work._replace(
            id="",
            start=since,
            end=end,
            shift=was.shift,
            planned=was.planned,
            pinned=was.pinned,
            split=since > start,
        )
        for (since, was), end in zip(parts, ends, strict=True)
    ]
    lay_out(draft, work.id, begun + left)


def _parts(
    pieces: list[Task], begun: int, delay: int, start: int, end: int
) -> list[tuple[int, Task]]:
    """Where each part that still fits begins, with the old piece that says whose it is."""
    parts = [(start, pieces[max(begun - 1, 0)])]
    for piece in pieces[begun:]:
        since = max(piece.start + delay, start) if piece.split else parts[-1][0]
        if since >= end:
            break
        if since == parts[-1][0]:
            parts.pop()
        parts.append((since, piece))
    return parts


def lay_out(draft: Timetable, work: str, pieces: Sequence[Task]) -> dict[str, str]:
    """Make these the work's pieces, numbered in order. A new one has no id. Return new names."""
    for surplus in draft.pieces(work)[len(pieces) :]:
        draft.remove_task(surplus.id)
    names = {}
    for number, piece in enumerate(pieces):
        if piece.id != (name := piece_id(work, number)):
            names[piece.id] = name
            piece = piece._replace(id=name)
        if draft.tasks.get(name) != piece:
            draft.put_task(piece)
    names.pop("", None)
    for key in {piece.shift for piece in pieces if piece.shift and piece.id in names}:
        if (shift := draft.shifts.get(key)) and shift.waived:
            waived = (
                Waiver(rule, tuple(sorted(names.get(item, item) for item in items)))
                for rule, items in shift.waived
            )
            draft.put_shift(shift._replace(waived=frozenset(waived)))
    return names


def stop(draft: Timetable, work: str) -> None:
    """Cut the pieces that are running, and remove those that are still to begin."""
    for piece in draft.pieces(work):
        if piece.start >= draft.now:
            draft.remove_task(piece.id)
        elif piece.end > draft.now:
            draft.put_task(piece._replace(end=draft.now))


def split(draft: Timetable, piece: Task, minute: int, *, by_hand: bool = False) -> Task:
    """End a piece at `minute`. Return the rest, which starts out on the same shift."""
    work = work_id(piece.id)
    pieces = draft.pieces(work)
    number = [other.id for other in pieces].index(piece.id)
    rest = piece._replace(id="", start=minute, reported=None, split=by_hand)
    pieces[number : number + 1] = piece._replace(end=minute), rest
    lay_out(draft, work, pieces)
    return draft.tasks[piece_id(work, number + 1)]


def split_off(attempt: Attempt, piece: Task, minute: int, *, by_hand: bool = False) -> Task:
    """Split a piece for a dispatcher. The rest has only the minutes that are still wanted."""
    draft, time = attempt.draft, attempt.clock(minute)
    if not piece.start < minute < piece.end:
        raise Refused("invalid", f"{piece.id} has no time left to split at {time}")
    if (part := wanted_rest(draft, piece, minute)) is None:
        raise Refused("invalid", f"the work of {piece.id} has moved: it is not wanted from {time}")
    rest = split(draft, piece, minute, by_hand=by_hand)
    draft.put_task(rest := rest._replace(start=part.start, end=part.end, location=part.location))
    return rest


def reshape(draft: Timetable, piece: Task, start: int, end: int) -> Task:
    """Give a piece other times, and its work too, so that a later delay does not undo it."""
    if (work := draft.work.get(work_id(piece.id))) is not None:
        pieces = draft.pieces(work.id)
        ahead = [other for other in pieces if other.end > max(draft.now, work.start)]
        if piece.id == (ahead or pieces)[0].id and start != piece.start:
            work = work._replace(start=start)
        if piece.id == pieces[-1].id and end != piece.end:
            work = work._replace(end=end, padding=0)
        draft.put_work(work)
    piece = piece._replace(start=start, end=end)
    draft.put_task(piece)
    return piece


def is_last(draft: Timetable, piece: Task) -> bool:
    return draft.pieces(work_id(piece.id))[-1].id == piece.id
