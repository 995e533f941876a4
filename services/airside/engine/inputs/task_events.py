"""What news of one task does to a timetable, before any repair."""

from __future__ import annotations

from airside.domain.nouns import SHORTEST_PIECE, Task, work_id
from airside.domain.rules import spare_minutes
from airside.domain.timetable import Timetable
from airside.domain.work import is_held, wanted
from airside.engine.attempt import Attempt, Refused
from airside.engine.fixed_work import make_fixed_work_fit
from airside.engine.inputs.checks import check_new_work
from airside.engine.inputs.staff_events import let_go, never_begun
from airside.engine.pieces import is_last, lay_out, set_work, stop
from airside.messages.events import TaskAdded, TaskCancelled, TaskDone, TaskStarted

LONGEST_OVERRUN = 60
"""Minutes past its end after which a task is taken to be done, though nobody has said so."""


def task_added(attempt: Attempt, event: TaskAdded) -> None:
    draft, task = attempt.draft, event.task.task().as_work()
    if wanted(draft, task.id) or task.id in draft.tasks:
        raise Refused("id_taken", f"the day already has the task {task.id}")
    if task.flight is not None:
        attempt.flight(task.flight)
    check_new_work(attempt, [task])
    set_work(draft, task, stay=False)
    attempt.summary = f"{task.id} is added for {attempt.clock(task.start)} at {task.location}"


def task_cancelled(attempt: Attempt, event: TaskCancelled) -> None:
    work = work_id(event.task)
    if wanted(attempt.draft, work) is None:
        raise Refused("unknown_task", f"the day has no task {event.task} that is still wanted")
    ended = _end(attempt, work, None if event.task == work else attempt.task(event.task))
    attempt.summary = f"{ended} is cancelled"


def task_started(attempt: Attempt, event: TaskStarted) -> None:
    draft, task = attempt.draft, _reported_piece(attempt, event)
    if task.shift is None:
        raise Refused("invalid", f"{task.id} has no shift: assign it first")
    if task != attempt.before.tasks.get(task.id) or task.id in attempt.released:
        raise Refused("invalid", f"{task.id} or its shift is changed by the same batch")
    for earlier in draft.row(task.shift):
        if earlier.reported == "started" and earlier.end <= min(task.start, draft.now):
            draft.put_task(earlier._replace(reported="done"))
    draft.put_task(task._replace(reported=task.reported or "started"))
    attempt.summary = f"{attempt.who(task.shift)} has started {task.id}"


def task_done(attempt: Attempt, event: TaskDone) -> None:
    draft, work = attempt.draft, work_id(attempt.task(event.task).id)
    piece = _reported_piece(attempt, event) if event.shift or event.task != work else None
    ended = _end(attempt, work, piece)
    done = [p for p in draft.pieces(work) if p.shift and (not piece or p.start == piece.start)]
    for finished in done:
        if finished is done[-1] or finished.reported:
            draft.put_task(finished._replace(reported="done"))
    attempt.summary = f"{ended} is done"


def late_finishers(timetable: Timetable, now: int) -> list[Task]:
    """The pieces that should have ended by `now`, and that their people are still at."""
    return [
        piece
        for piece in timetable.under_way()
        if piece.end <= now < _latest_finish(timetable, piece) and is_last(timetable, piece)
    ]


def keep_late_finishers(attempt: Attempt) -> None:
    """They keep their task for a few minutes more, and give up what that leaves no time for."""
    draft, now = attempt.draft, attempt.draft.now
    for piece in late_finishers(draft, now):
        shift = attempt.shift(piece.shift or "")
        later = [task for task in draft.row(shift.id) if task.start > piece.start]
        if any(task.reported for task in later):
            continue
        longer = piece._replace(end=min(now + SHORTEST_PIECE, _latest_finish(draft, piece)))
        for task in later:
            if task.start < now and draft.tasks.get(task.id) == task:
                never_begun(attempt, task)
        draft.put_task(longer)
        for task in draft.row(shift.id):
            if task.start >= now and spare_minutes(draft, longer, task) < 0:
                let_go(attempt, task)
        shift = attempt.shift(shift.id)
        for break_ in shift.breaks:
            if break_.start is not None and piece.end <= break_.start < longer.end:
                shift = shift.with_break_at(break_.id, longer.end)
        draft.put_shift(shift)
        make_fixed_work_fit(attempt, shift.id)
        attempt.summary += f"; {attempt.who(shift.id)} is still at {piece.id}"


def _latest_finish(timetable: Timetable, piece: Task) -> int:
    work, shift = wanted(timetable, work_id(piece.id)), timetable.shifts.get(piece.shift or "")
    if piece.lent_to or not work or not shift or is_held(timetable, work):
        return piece.end
    if piece.end < work.end or piece.location != work.location:
        return piece.end
    return min(work.end + LONGEST_OVERRUN, shift.end)


def _end(attempt: Attempt, key: str, piece: Task | None) -> str:
    """End the work or, where others have parts of it still to do, one piece. Return which."""
    draft, now = attempt.draft, attempt.draft.now
    pieces, work = draft.pieces(key), draft.work.get(key)
    others = [other for other in pieces if other != piece and other.end > now]
    if piece is None or work is None or not others:
        if work is not None:
            draft.remove_work(key)
        stop(draft, key)
        return key
    if piece.end <= now:
        return piece.id
    if others[0].start < piece.start < others[-1].start:
        raise Refused("invalid", f"{piece.id} lies between two other parts of {key}: shorten it")
    if piece.start < others[0].start:
        draft.put_work(work._replace(start=max(work.start, others[0].start)))
    else:
        draft.put_work(work._replace(end=min(work.end, others[-1].end), padding=0))
    kept = [piece._replace(end=now)] if piece.start < now else []
    index = pieces.index(piece)
    names = lay_out(draft, key, pieces[:index] + kept + pieces[index + 1 :])
    attempt.rename(names)
    return piece.id


def _reported_piece(attempt: Attempt, event: TaskStarted | TaskDone) -> Task:
    """People report a task by its first id, whichever piece they are on."""
    task, now = attempt.task(event.task), attempt.draft.now
    if event.shift is None:
        ahead = [p for p in attempt.draft.pieces(task.id) if p.end > now and p.shift]
        return ahead[0] if ahead else task
    own = [p for p in attempt.draft.pieces(work_id(task.id)) if p.shift == event.shift]
    if not own:
        raise Refused("conflict", f"{work_id(task.id)} is not with {attempt.who(event.shift)}")
    ahead = [piece for piece in own if piece.end > now]
    return ahead[0] if ahead else own[-1]
