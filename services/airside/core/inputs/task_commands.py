"""The commands that act on one task or two."""

from __future__ import annotations

from airside.core.inputs.flight_events import require_near
from airside.core.pieces import is_last, reshape, split
from airside.core.settle import insist
from airside.core.trial import Refused, Trial
from airside.domain.nouns import Task, work_id
from airside.domain.rules import can_reach
from airside.messages import commands


def assign(trial: Trial, command: commands.Assign) -> None:
    task = place(trial, trial.task(command.task), command.shift, force=command.force)
    _keep_pin(trial, task, command.pin)
    trial.summary = f"{task.id} is given to {trial.who(command.shift)}"


def place(trial: Trial, task: Task, shift_id: str, *, force: bool = False) -> Task:
    """Pin a task to a shift. Of one that has begun, the rest is handed over after the walk."""
    draft, shift = trial.draft, trial.shift(shift_id)
    if task.shift == shift.id:
        raise Refused("invalid", f"{task.id} is with {trial.who(shift.id)} already")
    if task.start < draft.now:
        walk = draft.walks.between(draft.whereabouts(shift.id) or task.location, task.location)
        task = _split(trial, task, draft.now + walk)
    task = _give(trial, task, shift.id, force=force)
    insist(trial, shift.id, force=force)
    return task


def unassign(trial: Trial, command: commands.Unassign) -> None:
    task = trial.task(command.task)
    if task.shift is None:
        raise Refused("invalid", f"{task.id} is open already")
    if task.start < trial.draft.now:
        task = _split(trial, task, trial.draft.now)
    trial.ordered[task.id] = task.shift
    trial.draft.put_task(task._replace(shift=None, pinned=True, reported=None))
    _keep_pin(trial, task, command.pin)
    trial.summary = f"{task.id} is taken off {trial.who(task.shift or '')}"


def swap(trial: Trial, command: commands.Swap) -> None:
    first, second = _ahead(trial, command.task), _ahead(trial, command.other)
    if first.shift == second.shift:
        raise Refused("invalid", f"{first.id} and {second.id} do not have different shifts")
    for task, shift in ((first, second.shift), (second, first.shift)):
        _give(trial, task, shift, force=command.force)
        _keep_pin(trial, task, command.pin and shift is not None)
    for shift in (first.shift, second.shift):
        if shift is not None:
            insist(trial, shift, force=command.force)
    trial.summary = f"{first.id} and {second.id} change places"


def pin(trial: Trial, command: commands.Pin) -> None:
    trial.draft.put_task(trial.task(command.task)._replace(pinned=True))
    trial.search, trial.summary = False, f"{command.task} is pinned"


def unpin(trial: Trial, command: commands.Unpin) -> None:
    task = trial.task(command.task)
    trial.draft.put_task(task._replace(pinned=False))
    trial.search, trial.summary = task.shift is None, f"{task.id} is no longer pinned"


def shorten(trial: Trial, command: commands.ShortenTask) -> None:
    task, now = trial.task(command.task), trial.draft.now
    start = command.start.minute if command.start else task.start
    end = command.end.minute if command.end else task.end
    if not task.start <= start < end <= task.end:
        raise Refused("invalid", f"the new times do not lie within those of {task.id}")
    if (start != task.start and trial.draft.started(task)) or end < now:
        raise Refused("invalid", f"that part of {task.id} lies in the past")
    task = reshape(trial.draft, task, start, end)
    trial.summary = f"{task.id} is shortened to {trial.clock(start)}–{trial.clock(end)}"


def split_in_two(trial: Trial, command: commands.SplitTask) -> None:
    task = trial.task(command.task)
    rest = _split(trial, task, command.time.minute)
    if command.shift is None:
        trial.draft.put_task(rest._replace(shift=None, pinned=False))
    else:
        place(trial, rest, command.shift, force=command.force)
    trial.summary = f"{task.id} is split at {trial.clock(rest.start)}"


def retime(trial: Trial, command: commands.RetimeTask) -> None:
    draft, task, start = trial.draft, trial.task(command.task), command.start.minute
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
        insist(trial, task.shift, force=command.force)
    trial.summary = f"{task.id} is moved to {trial.clock(start)}–{trial.clock(end)}"


def _give(trial: Trial, task: Task, shift_id: str | None, *, force: bool) -> Task:
    if shift_id is not None:
        if trial.shift(shift_id).absent:
            raise Refused("invalid", f"{trial.who(shift_id)} is absent")
        if not can_reach(trial.draft, shift_id, task):
            text = f"{trial.who(shift_id)} cannot walk to {task.id} in time"
            if not force:
                raise Refused("broken_rule", f"{text}. Force it to break the rule")
            trial.warnings.append(f"Accepted: {text}")
    trial.ordered[task.id] = task.shift
    task = task._replace(shift=shift_id, pinned=True, reported=None)
    trial.draft.put_task(task)
    return task


def _keep_pin(trial: Trial, task: Task, wanted: bool) -> None:
    if not wanted:
        trial.unpin_after.add(task.id)


def _ahead(trial: Trial, task_id: str) -> Task:
    if (task := trial.task(task_id)).start < trial.draft.now:
        raise Refused("invalid", f"{task.id} has begun: assign it to hand the rest over")
    return task


def _split(trial: Trial, task: Task, minute: int) -> Task:
    if minute < trial.draft.now or not task.start < minute < task.end:
        raise Refused("invalid", f"{task.id} has no time left to split at {trial.clock(minute)}")
    return split(trial.draft, task, minute)
