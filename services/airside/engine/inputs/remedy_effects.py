"""Applies a remedy exactly as it was offered, or not at all."""

from __future__ import annotations

from airside.domain.breaks import with_room_for_breaks
from airside.domain.nouns import Posting, Task
from airside.domain.rules import can_reach
from airside.engine.attempt import Attempt, Refused
from airside.engine.fixed_work import why_not
from airside.engine.inputs.staff_events import add_shift
from airside.engine.pieces import reshape, split_off
from airside.messages.commands import RemedyDoc


def apply_remedy(attempt: Attempt, remedy: RemedyDoc) -> None:
    draft = attempt.draft
    pieces = make_room(attempt, remedy)
    moves = dict(zip([piece.id for piece in pieces], (remedy.shift, remedy.second), strict=False))
    for key, shift_id in (remedy.moves | moves).items():
        task = attempt.task(key)
        if shift_id is None or not (key in moves or attempt.is_movable(task)):
            raise Refused("conflict", f"{key} can no longer be switched; ask for remedies again")
        if attempt.shift(shift_id).absent or not can_reach(draft, shift_id, task):
            raise Refused("conflict", f"{attempt.who(shift_id)} can no longer get to {key} in time")
        attempt.ordered[key] = task.shift
        is_loan = attempt.shift(shift_id).borrowed_from is not None
        draft.put_task(task._replace(shift=shift_id, pinned=is_loan))
    for shift_id in attempt.before.shifts_disturbed_by(draft.edit()):
        shift, row = attempt.shift(shift_id), draft.row(shift_id)
        if (fitted := with_room_for_breaks(draft, shift, row)) is None:
            reasons = "; ".join(why_not(draft, shift, row))
            raise Refused("conflict", f"the remedy no longer fits: {reasons}")
        draft.put_shift(fitted)
    attempt.search = False
    attempt.summary = f"Remedy for {remedy.task}: {attempt.summary}"


def make_room(attempt: Attempt, remedy: RemedyDoc) -> list[Task]:
    """Make the change that the remedy rests on. Return the open pieces that it will cover."""
    task = attempt.task(remedy.task)
    if task.shift is not None:
        raise Refused("conflict", f"{task.id} is no longer open")
    if remedy.from_ is not None:
        task = split_off(attempt, task, remedy.from_.minute)
    if remedy.kind == "split" and remedy.time is not None:
        rest = split_off(attempt, task, remedy.time.minute, by_hand=True)
        attempt.summary = f"two people share it, changing over at {attempt.clock(rest.start)}"
        return [attempt.task(task.id), rest]
    if remedy.kind == "later_start" and remedy.start is not None:
        start = remedy.start.minute
        if not task.start < start < task.end:
            raise Refused("invalid", f"the later start does not lie within {task.id}")
        attempt.summary = f"it starts {start - task.start} min later, at {attempt.clock(start)}"
        return [reshape(attempt.draft, task, start, task.end)]
    if remedy.kind == "call_in" and remedy.call_in is not None:
        called = remedy.call_in.shift()
        add_shift(attempt, called)
        skills = f" with {', '.join(sorted(called.skills))}" if called.skills else ""
        hours = f"{attempt.clock(called.start)} to {attempt.clock(called.end)}"
        attempt.summary = f"call in one person{skills}, from {hours}"
        if (home := remedy.loan) is not None:
            posting = Posting(home.team, home.date, home.shift)
            attempt.draft.put_shift(attempt.shift(called.id)._replace(borrowed_from=posting))
            who = f"{called.name} ({home.shift})" if called.name else home.shift
            attempt.summary = f"borrow {who} of {home.team} {home.date}, from {hours}"
    elif remedy.kind == "overtime" and (remedy.start or remedy.end):
        _work_overtime(attempt, remedy, task)
    elif remedy.kind == "give_up_break" and remedy.break_ is not None:
        _give_up_break(attempt, remedy.break_)
    else:
        raise Refused("invalid", f"the remedy lacks a field that {remedy.kind} needs")
    return [task]


def _work_overtime(attempt: Attempt, remedy: RemedyDoc, task: Task) -> None:
    shift = attempt.shift(remedy.shift)
    start = min(shift.start, remedy.start.minute if remedy.start else shift.start)
    end = max(shift.end, remedy.end.minute if remedy.end else shift.end)
    if start < min(shift.start, task.start) or end > max(shift.end, task.end):
        raise Refused("invalid", f"that is more overtime than {task.id} needs")
    if start < min(shift.start, shift.free_from or start) or end > max(
        shift.end, shift.free_until or end
    ):
        raise Refused("broken_rule", f"{attempt.who(shift.id)} must rest between shifts then")
    rostered = shift.paid_end if end > shift.end else shift.rostered_end
    attempt.draft.put_shift(shift._replace(start=start, end=end, rostered_end=rostered))
    parts = [f"comes {shift.start - start} min early"] if start < shift.start else []
    parts += [f"stays {end - shift.end} min longer"] if end > shift.end else []
    attempt.summary = f"{attempt.who(shift.id)} {' and '.join(parts) or 'takes it'}"


def _give_up_break(attempt: Attempt, break_id: str) -> None:
    shift = attempt.draft.shift_of_break(break_id)
    breaks = [b for b in shift.breaks if b.id == break_id and b.optional] if shift else []
    if shift is None or not breaks:
        raise Refused("invalid", f"the day has no optional break {break_id}")
    if breaks[0].start is None or breaks[0].start < attempt.draft.now:
        raise Refused("conflict", f"the break {break_id} has begun or gone")
    attempt.draft.put_shift(shift.with_break_at(break_id, None))
    attempt.dropped_breaks[break_id] = shift.id
    attempt.fixed_breaks.add(break_id)
    attempt.summary = (
        f"{attempt.who(shift.id)} gives up the {breaks[0].minutes} min break {break_id}"
    )
