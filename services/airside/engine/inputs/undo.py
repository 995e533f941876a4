"""Takes a command back, with the switches that it caused."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from msgspec.structs import replace

from airside.domain.breaks import with_room_for_breaks
from airside.domain.nouns import Flight, Task, work_id
from airside.domain.timetable import EDITED, Edit, Timetable
from airside.domain.work import live_work
from airside.engine.attempt import Attempt, Refused
from airside.engine.history import History, Step
from airside.messages.commands import Undo


def undo(attempt: Attempt, command: Undo, history: History) -> None:
    step, draft = _target(command, history), attempt.draft
    if step.before is None or step.after is None:
        raise Refused("invalid", f"version {step.version} is an event's, and cannot be undone")
    flights, works = _premises(draft, step.before)
    overtaking = [
        other
        for other in _standing(history, step.version)
        if other.flights & flights or not works.isdisjoint(map(work_id, other.tasks))
    ]
    later = history.touching(
        step.version, flights=step.flights, tasks=step.tasks, shifts=step.shifts
    )
    conflict = Refused(
        "conflict",
        f"version {step.version} cannot be undone: what it changed has changed again",
        [str(other) for other in later or overtaking],
    )
    if overtaking or not _still_holds(draft, step.after):
        raise conflict
    if begun := next(_begun_since(step.before, step.after, draft.now), None):
        raise Refused("conflict", f"version {step.version} cannot be undone: {begun} has begun")
    paused = step.before.paused if step.before.paused != step.after.paused else draft.paused
    edit = replace(step.before, now=draft.now, paused=paused)
    for key, task in edit.tasks.items():
        if task is not None and key in draft.tasks and draft.tasks[key].shift != task.shift:
            attempt.ordered[key] = draft.tasks[key].shift
    touched = draft.shifts_disturbed_by(edit)
    draft.apply(edit)
    for shift_id in touched:
        shift, row = draft.shifts.get(shift_id), draft.row(shift_id)
        fitted = shift and with_room_for_breaks(draft, shift, row)
        if fitted:
            draft.put_shift(fitted)
        elif shift or row:
            raise conflict
    attempt.search, attempt.undoes = False, step.version
    attempt.summary = f"Undone{f' ({step.by})' if step.by else ''}: {step.summary}"


def _target(command: Undo, history: History) -> Step:
    if command.target is not None:
        for step in history.steps:
            if step.version == command.target:
                return step
        raise Refused("invalid", f"version {command.target} is unknown, or too old to undo")
    undone = set()
    for step in reversed(history.steps):
        if step.cause != "command" or step.type == "acknowledge" or step.version in undone:
            continue
        if step.version > command.version:
            reason = f"there is a newer command ({step}); name the version to undo"
            raise Refused("conflict", reason, [str(step)])
        if step.undoes is None:
            return step
        undone.add(step.undoes)
    raise Refused("invalid", "there is no command to undo")


def _standing(history: History, since: int) -> list[Step]:
    """The steps after that version, without those that cancel each other."""
    steps, undone = [], set()
    for step in reversed(history.steps):
        if step.version > since and step.version not in undone:
            if step.undoes is not None and step.undoes > since:
                undone.add(step.undoes)
            else:
                steps.append(step)
    return steps[::-1]


def _still_holds(draft: Timetable, after: Edit) -> bool:
    for name in EDITED:
        values: Mapping[str, Any] = getattr(after, name)
        if any(getattr(draft, name).get(key) != value for key, value in values.items()):
            return False
    return True


def _premises(draft: Timetable, before: Edit) -> tuple[set[str], set[str]]:
    """The flights and the work that `before` rests on: its pieces suit them only as they were."""
    works = set(before.work)
    for key, task in before.tasks.items():
        if _span(task) != _span(draft.tasks.get(key)):
            works.add(work_id(key))
    for key, flight in before.flights.items():
        if _state(flight) != _state(draft.flights.get(key)):
            works.update(work.id for work in draft.work_of(key))
    flights = set()
    for key, work in before.work.items():
        # Work that is off the timetable shows no sign of what has become of its flight.
        if work and live_work(draft, key) is None and (leg := draft.flights.get(work.flight or "")):
            flights.add(leg.id)
            if work.starts_with and leg.inbound:
                flights.add(leg.inbound)
    return flights, works


def _span(piece: Task | None) -> tuple[int, int] | None:
    return piece and (piece.start, piece.end)


def _state(flight: Flight | None) -> tuple[bool, ...] | None:
    return flight and (flight.held, flight.diverted, flight.cancelled, flight.departed)


def _begun_since(before: Edit, after: Edit, now: int) -> Iterator[str]:
    """What the command changed, and has begun since under either of its two forms."""
    for key in after.tasks:
        old, new = before.tasks[key], after.tasks[key]
        pin_only = old and new and old._replace(pinned=new.pinned) == new
        if not pin_only and any(t and after.now <= t.start < now for t in (old, new)):
            yield key
    for key in after.shifts:
        old_breaks, new_breaks = (
            set(s.breaks if s else ()) for s in (before.shifts[key], after.shifts[key])
        )
        for break_ in old_breaks ^ new_breaks:
            if break_.start is not None and after.now <= break_.start < now:
                yield break_.id
