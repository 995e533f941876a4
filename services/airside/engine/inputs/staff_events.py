"""What news of people does to a timetable, before any repair."""

from __future__ import annotations

from airside.domain import limits
from airside.domain.breaks import with_break_placed
from airside.domain.nouns import Shift, Task, Waiver, work_id
from airside.domain.work import wanted
from airside.engine.attempt import Attempt, Refused
from airside.engine.fixed_work import make_fixed_work_fit
from airside.engine.inputs.checks import require_near, require_room
from airside.engine.pieces import set_work
from airside.messages.events import ShiftAbsent, ShiftAdded, ShiftChanged


def shift_absent(attempt: Attempt, event: ShiftAbsent) -> None:
    attempt.summary = f"{attempt.who(event.shift)} is absent"
    send_home(attempt, attempt.shift(event.shift))


def send_home(attempt: Attempt, shift: Shift) -> None:
    draft, now = attempt.draft, attempt.draft.now
    if shift.start >= now and (row := draft.row(shift.id)) and row[0].start < now:
        shift = shift._replace(start=row[0].start)  # a dispatcher had made them begin early
    if shift.start >= now:
        del draft.shifts[shift.id]
        if shift.borrowed_from is None:
            draft.put_absentee(shift._replace(absent=True))
    else:
        draft.put_shift(ended(shift, min(shift.end, now), now)._replace(absent=True))
    for task in draft.row(shift.id):
        if task.start < now < task.end:
            _cut(attempt, task)
    for task in draft.row(shift.id):
        if task.start >= now:
            let_go(attempt, task)


def ended(shift: Shift, end: int, now: int) -> Shift:
    """The shift if its person goes home at `end`. Only the breaks that are over stay."""
    over = min(end, now)
    taken = tuple(b for b in shift.breaks if b.start is not None and b.start + b.minutes <= over)
    rostered = shift.rostered_end if shift.paid_end < end else None
    return shift._replace(end=end, rostered_end=rostered, breaks=taken)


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
    shift = shift._replace(breaks=(), waived=frozenset(), absent=False, borrowed_from=None)
    for break_ in wanted:
        unplaced = shift._replace(breaks=(*shift.breaks, break_._replace(start=None)))
        if (placed := with_break_placed(draft, unplaced, [], break_)) or break_.optional:
            shift = placed or unplaced
        else:
            shift = unplaced._replace(waived=shift.waived | {Waiver("break", (break_.id,))})
            attempt.warnings.append(f"there is no time left for the mandatory break {break_.id}")
    draft.put_shift(shift)
    draft.absentees.pop(shift.id, None)
    hours = f"{attempt.clock(shift.start)} to {attempt.clock(shift.end)}"
    attempt.summary = f"{attempt.who(shift.id)} is on duty from {hours}"


def shift_changed(attempt: Attempt, event: ShiftChanged) -> None:
    draft, shift, now = attempt.draft, attempt.shift(event.shift), attempt.draft.now
    start = event.start.minute if event.start else shift.start
    end = event.end.minute if event.end else shift.end
    paid_end = end if event.end else shift.paid_end  # overtime may be taken back
    if paid_end <= start or end - start > limits.DAY_MINUTES:
        hours = f"from {attempt.clock(start)} to {attempt.clock(paid_end)}"
        raise Refused("invalid", f"{shift.id} cannot last {hours}; report an absence instead")
    require_near(start, shift.start, f"the new start of {shift.id}", "the old one")
    # Late news of an early leave does not take back work that was thought done.
    end = max(end, min(shift.end, now)) if start < now else end
    for task in draft.row(shift.id):
        if task.start < start and task.reported:
            raise Refused("invalid", f"{attempt.who(shift.id)} has already begun {task.id}")
    for task in draft.row(shift.id):
        if task.start < min(start, now):
            never_begun(attempt, task)
        elif task.start < now and end < min(task.end, shift.end):
            _cut(attempt, task, end)
    for task in draft.row(shift.id):
        if task.start >= now and not start <= task.start < task.end <= end:
            let_go(attempt, task)
    breaks = [b for b in shift.breaks if max(start, b.earliest) + b.minutes <= min(end, b.latest)]
    if gone := [b.id for b in shift.breaks if b not in breaks]:
        attempt.warnings.append(f"the new hours leave no place for {', '.join(gone)}")
    absent = shift.absent and end <= now
    shift = shift._replace(start=start, end=end, breaks=tuple(breaks), absent=absent)
    draft.put_shift(shift._replace(rostered_end=None) if event.end else shift)
    make_fixed_work_fit(attempt, shift.id)
    attempt.summary = (
        f"{attempt.who(shift.id)} now works from {attempt.clock(start)} to {attempt.clock(end)}"
    )


def _cut(attempt: Attempt, task: Task, end: int | None = None) -> None:
    draft = attempt.draft
    draft.put_task(task._replace(end=draft.now if end is None else end))
    if (work := wanted(draft, work_id(task.id))) is not None:
        set_work(draft, work)


def never_begun(attempt: Attempt, task: Task) -> None:
    """The person was not there: what lies before now was missed, and the rest needs someone."""
    if task.end > attempt.draft.now:
        _cut(attempt, task)
    missed = attempt.task(task.id)._replace(shift=None, pinned=False, reported=None)
    attempt.draft.put_task(missed)


def let_go(attempt: Attempt, task: Task) -> None:
    attempt.released.add(task.id)
    if task.pinned or task.reported:
        attempt.draft.put_task(task._replace(pinned=False, reported=None))
    if task.pinned:
        attempt.warnings.append(f"{task.id} is no longer pinned: its person cannot do it")
    shift = attempt.draft.shifts.get(task.shift or "")
    if shift and (waiver := Waiver("hours", (task.id,))) in shift.waived:
        attempt.draft.put_shift(shift._replace(waived=shift.waived - {waiver}))
