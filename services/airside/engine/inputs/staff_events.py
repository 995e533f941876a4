"""What news of people and their tasks does to a timetable, before any repair."""

from __future__ import annotations

from airside.domain import limits
from airside.domain.breaks import with_break_placed
from airside.domain.nouns import Shift, Task, Waiver, work_id
from airside.engine.attempt import Attempt, Refused
from airside.engine.fixed_work import settle
from airside.engine.inputs.flight_events import check_new_work, require_near, require_room
from airside.engine.pieces import set_work, split, stop, wanted
from airside.messages.events import (
    ShiftAbsent,
    ShiftAdded,
    ShiftChanged,
    TaskAdded,
    TaskCancelled,
    TaskDone,
    TaskStarted,
)


def shift_absent(attempt: Attempt, event: ShiftAbsent) -> None:
    draft, shift, now = attempt.draft, attempt.shift(event.shift), attempt.draft.now
    attempt.summary = f"{attempt.who(shift.id)} is absent"
    if shift.start >= now:
        del draft.shifts[shift.id]
    else:
        taken = (b for b in shift.breaks if b.start is not None and b.start + b.minutes <= now)
        draft.put_shift(shift._replace(end=min(shift.end, now), breaks=tuple(taken), absent=True))
    for task in draft.row(shift.id):
        if task.start < now < task.end:
            _cut(attempt, task)
    for task in draft.row(shift.id):
        if task.start >= now:
            _let_go(attempt, task)


def shift_added(attempt: Attempt, event: ShiftAdded) -> None:
    add_shift(attempt, event.shift.shift())


def add_shift(attempt: Attempt, shift: Shift) -> None:
    draft = attempt.draft
    if shift.id in draft.shifts:
        raise Refused("id_taken", f"the day already has the shift {shift.id}")
    for break_ in shift.breaks:
        if draft.shift_of_break(break_.id):
            raise Refused("id_taken", f"the day already has the break {break_.id}")
    require_near(shift.start, draft.now, f"the start of {shift.id}", "now")
    require_room(len(draft.shifts) + 1, limits.SHIFTS, "shifts")
    wanted = sorted(shift.breaks, key=lambda break_: break_.optional)
    shift = shift._replace(breaks=(), waived=frozenset(), absent=False)
    for break_ in wanted:
        unplaced = shift._replace(breaks=(*shift.breaks, break_._replace(start=None)))
        if (placed := with_break_placed(draft, unplaced, [], break_)) or break_.optional:
            shift = placed or unplaced
        else:
            shift = unplaced._replace(waived=shift.waived | {Waiver("break", (break_.id,))})
            attempt.warnings.append(f"there is no time left for the mandatory break {break_.id}")
    draft.put_shift(shift)
    hours = f"{attempt.clock(shift.start)} to {attempt.clock(shift.end)}"
    attempt.summary = f"{attempt.who(shift.id)} is on duty from {hours}"


def shift_changed(attempt: Attempt, event: ShiftChanged) -> None:
    draft, shift, now = attempt.draft, attempt.shift(event.shift), attempt.draft.now
    start = event.start.minute if event.start else shift.start
    end = event.end.minute if event.end else shift.end
    if not 0 < end - start <= limits.DAY_MINUTES:
        hours = f"from {attempt.clock(start)} to {attempt.clock(end)}"
        raise Refused("invalid", f"{shift.id} cannot last {hours}; report an absence instead")
    require_near(start, shift.start, f"the new start of {shift.id}", "the old one")
    # Late news of an early leave does not take back work that was thought done.
    end = max(end, min(shift.end, now)) if start < now else end
    for task in draft.row(shift.id):
        if task.start < start and task.reported:
            raise Refused("invalid", f"{attempt.who(shift.id)} has already begun {task.id}")
    for task in draft.row(shift.id):
        if task.start < min(start, now):
            _never_begun(attempt, task)
        elif task.start < now and task.end > end:
            _cut(attempt, task, end)
    for task in draft.row(shift.id):
        if task.start >= now and not start <= task.start < task.end <= end:
            _let_go(attempt, task)
    breaks = [b for b in shift.breaks if max(start, b.earliest) + b.minutes <= min(end, b.latest)]
    if gone := [b.id for b in shift.breaks if b not in breaks]:
        attempt.warnings.append(f"the new hours leave no place for {', '.join(gone)}")
    absent = shift.absent and end <= now
    draft.put_shift(shift._replace(start=start, end=end, breaks=tuple(breaks), absent=absent))
    settle(attempt, shift.id)
    attempt.summary = (
        f"{attempt.who(shift.id)} now works from {attempt.clock(start)} to {attempt.clock(end)}"
    )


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
    attempt.draft.remove_work(work)
    stop(attempt.draft, work)
    attempt.summary = f"{work} is cancelled"


def task_started(attempt: Attempt, event: TaskStarted) -> None:
    task = _current_piece(attempt, event.task)
    if task.shift is None:
        raise Refused("invalid", f"{task.id} has no shift: assign it first")
    if task != attempt.before.tasks.get(task.id):
        raise Refused("invalid", f"{task.id} is changed by the same batch")
    attempt.draft.put_task(task._replace(reported=task.reported or "started"))
    attempt.summary = f"{attempt.who(task.shift)} has started {task.id}"


def task_done(attempt: Attempt, event: TaskDone) -> None:
    draft, work = attempt.draft, work_id(attempt.task(event.task).id)
    if work in draft.work:
        draft.remove_work(work)
    stop(draft, work)
    if pieces := [piece for piece in draft.pieces(work) if piece.shift is not None]:
        draft.put_task(pieces[-1]._replace(reported="done"))
    attempt.summary = f"{work} is done"


def _current_piece(attempt: Attempt, task_id: str) -> Task:
    """People report a task by its first id, whichever piece they are on."""
    task = attempt.task(task_id)
    ahead = [p for p in attempt.draft.pieces(task_id) if p.end > attempt.draft.now and p.shift]
    return ahead[0] if ahead else task


def _cut(attempt: Attempt, task: Task, end: int | None = None) -> None:
    draft = attempt.draft
    end = draft.now if end is None else end
    if (work := draft.work.get(work_id(task.id))) is not None:
        draft.put_task(task._replace(end=end))
        set_work(draft, work)
    else:
        split(draft, task, end)


def _never_begun(attempt: Attempt, task: Task) -> None:
    """The person was not there: what lies before now was missed, and the rest needs someone."""
    if task.end > attempt.draft.now:
        _cut(attempt, task)
    attempt.draft.put_task(attempt.task(task.id)._replace(shift=None, pinned=False))


def _let_go(attempt: Attempt, task: Task) -> None:
    attempt.released.add(task.id)
    if task.pinned or task.reported:
        attempt.draft.put_task(task._replace(pinned=False, reported=None))
    if task.pinned:
        attempt.warnings.append(f"{task.id} is no longer pinned: its person cannot do it")
    shift = attempt.draft.shifts.get(task.shift or "")
    if shift and (waiver := Waiver("hours", (task.id,))) in shift.waived:
        attempt.draft.put_shift(shift._replace(waived=shift.waived - {waiver}))
