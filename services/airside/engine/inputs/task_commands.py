"""The commands that act on one task or two."""

from __future__ import annotations

from airside.domain.breaks import first_free
from airside.domain.nouns import Task, work_id
from airside.domain.rules import arrival, can_reach
from airside.domain.work import wanted_rest
from airside.engine.attempt import Attempt, Refused
from airside.engine.fixed_work import insist
from airside.engine.inputs.checks import require_near
from airside.engine.pieces import is_last, reshape, split_off
from airside.messages import commands


def assign(attempt: Attempt, command: commands.Assign) -> None:
    task = place(attempt, attempt.task(command.task), command.shift, force=command.force)
    _keep_pin(attempt, task, command.pin)
    attempt.summary = f"{task.id} is given to {attempt.who(command.shift)}"


def place(attempt: Attempt, task: Task, shift_id: str, *, force: bool = False) -> Task:
    """Pin a task to a shift. Of one that has begun, the rest is handed over after the walk."""
    draft, shift = attempt.draft, attempt.shift(shift_id)
    if task.shift == shift.id:
        raise Refused("invalid", f"{task.id} is with {attempt.who(shift.id)} already")
    if task.start < draft.now:
        task = split_off(attempt, task, arrival(draft, shift.id, task.location))
    task = _give(attempt, task, shift.id, force=force)
    insist(attempt, shift.id, force=force)
    return task


def unassign(attempt: Attempt, command: commands.Unassign) -> None:
    draft, task, now = attempt.draft, attempt.task(command.task), attempt.draft.now
    if task.shift is None:
        raise Refused("invalid", f"{task.id} is open already")
    if task.start < now < task.end and wanted_rest(draft, task, now) is None:
        draft.put_task(task._replace(end=now))  # its work has moved away, so nobody takes over
    else:
        if task.start < now:
            task = split_off(attempt, task, now)
        _keep_pin(attempt, _give(attempt, task, None, force=False), command.pin)
    attempt.summary = f"{task.id} is taken off {attempt.who(task.shift or '')}"


def swap(attempt: Attempt, command: commands.Swap) -> None:
    first, second = _ahead(attempt, command.task), _ahead(attempt, command.other)
    if first.shift == second.shift:
        raise Refused("invalid", f"{first.id} and {second.id} do not have different shifts")
    for task, shift in ((first, second.shift), (second, first.shift)):
        _give(attempt, task, shift, force=command.force)
        _keep_pin(attempt, task, command.pin and shift is not None)
    for shift in (first.shift, second.shift):
        if shift is not None:
            insist(attempt, shift, force=command.force)
    attempt.summary = f"{first.id} and {second.id} change places"


def pin(attempt: Attempt, command: commands.Pin) -> None:
    attempt.draft.put_task(attempt.task(command.task)._replace(pinned=True))
    attempt.search, attempt.summary = False, f"{command.task} is pinned"


def unpin(attempt: Attempt, command: commands.Unpin) -> None:
    task = attempt.task(command.task)
    attempt.draft.put_task(task._replace(pinned=False))
    attempt.search, attempt.summary = task.shift is None, f"{task.id} is no longer pinned"


def shorten(attempt: Attempt, command: commands.ShortenTask) -> None:
    task, now = attempt.task(command.task), attempt.draft.now
    start = command.start.minute if command.start else task.start
    end = command.end.minute if command.end else task.end
    if not task.start <= start < end <= task.end:
        raise Refused("invalid", f"the new times do not lie within those of {task.id}")
    if (start != task.start and attempt.draft.started(task)) or end < now:
        raise Refused("invalid", f"that part of {task.id} lies in the past")
    task = reshape(attempt.draft, task, start, end)
    attempt.summary = f"{task.id} is shortened to {attempt.clock(start)}–{attempt.clock(end)}"


def split_in_two(attempt: Attempt, command: commands.SplitTask) -> None:
    task = attempt.task(command.task)
    if (minute := command.time.minute) < attempt.draft.now:
        raise Refused("invalid", f"{task.id} has no time left to split at {attempt.clock(minute)}")
    rest = split_off(attempt, task, minute, by_hand=True)
    if command.shift is None:
        # Two people were asked for, so the rest does not go back to the one who has the front.
        attempt.draft.put_task(rest := rest._replace(shift=None, pinned=False))
        if free := first_free(attempt.draft, rest, but=task.shift):
            place(attempt, rest, free)
            attempt.unpin_after.add(rest.id)
            attempt.ordered[rest.id] = None
    else:
        place(attempt, rest, command.shift, force=command.force)
    attempt.summary = f"{task.id} is split at {attempt.clock(rest.start)}"


def retime(attempt: Attempt, command: commands.RetimeTask) -> None:
    draft, task, start = attempt.draft, attempt.task(command.task), command.start.minute
    end = command.end.minute if command.end else start + task.minutes
    require_near(start, task.start, f"the new start of {task.id}", "the old one")
    if draft.started(task) or start < draft.now:
        raise Refused("invalid", f"{task.id} has begun, or its new start lies in the past")
    others = [piece for piece in draft.pieces(work_id(task.id)) if piece.id != task.id]
    if end <= start or not is_last(draft, task) or any(piece.end > start for piece in others):
        raise Refused("invalid", f"{task.id} must end after it starts, and follow its other pieces")
    task = reshape(draft, task, start, end)
    if task.shift is not None and (command.force or task.pinned):
        draft.put_task(task._replace(pinned=True))
        insist(attempt, task.shift, force=command.force)
    attempt.summary = f"{task.id} is moved to {attempt.clock(start)}–{attempt.clock(end)}"


def _give(attempt: Attempt, task: Task, shift_id: str | None, *, force: bool) -> Task:
    if shift_id is not None:
        if attempt.shift(shift_id).absent:
            raise Refused("invalid", f"{attempt.who(shift_id)} is absent")
        if not can_reach(attempt.draft, shift_id, task):
            text = f"{attempt.who(shift_id)} cannot walk to {task.id} in time"
            if not force:
                raise Refused("broken_rule", f"{text}. Force it to break the rule")
            attempt.warnings.append(f"Accepted: {text}")
    attempt.ordered[task.id] = task.shift
    task = task._replace(shift=shift_id, pinned=True, reported=None)
    attempt.draft.put_task(task)
    return task


def _keep_pin(attempt: Attempt, task: Task, wanted: bool) -> None:
    if not wanted:
        attempt.unpin_after.add(task.id)


def _ahead(attempt: Attempt, task_id: str) -> Task:
    if (task := attempt.task(task_id)).start < attempt.draft.now:
        raise Refused("invalid", f"{task.id} has begun: assign it to hand the rest over")
    return task
