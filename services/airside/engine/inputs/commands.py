"""What a dispatcher's command does to a timetable, before any repair."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from airside.domain.breaks import with_room_for_breaks
from airside.domain.nouns import Break, Shift, Task, Waiver, work_id
from airside.domain.words import counted
from airside.domain.work import is_held, wanted
from airside.engine.attempt import Attempt, Refused
from airside.engine.fixed_work import fixed_tasks, why_not
from airside.engine.history import History
from airside.engine.inputs import flight_events, task_commands
from airside.engine.inputs.checks import require_near
from airside.engine.inputs.events import disturb
from airside.engine.inputs.remedy_effects import apply_remedy
from airside.engine.inputs.staff_events import send_home
from airside.engine.inputs.undo import undo
from airside.engine.pieces import set_work, stop
from airside.messages import commands
from airside.messages.commands import Command


def obey(attempt: Attempt, command: Command, history: History) -> None:
    before = attempt.before
    if command.key != before.key:
        raise Refused("other_day", f"the command is not for {before.key}")
    if before.version_of(command.id, command=True) is not None:
        raise Refused("duplicate", f"the command {command.id} has been applied already")
    _refuse_a_clash(attempt, command, history)
    if isinstance(command, commands.Undo):
        undo(attempt, command, history)
    else:
        _EFFECTS[type(command)](attempt, command)


def _refuse_a_clash(attempt: Attempt, command: Command, history: History) -> None:
    """A clash is a version that touched the command's subject, and that its author has not seen."""
    subject = command.remedy if isinstance(command, commands.ApplyRemedy) else command

    def named(*fields: str) -> list[str]:
        return [value for name in fields if (value := getattr(subject, name, None))]

    flights, tasks, shifts = named("flight"), named("task", "other"), named("shift", "second")
    if isinstance(command, commands.Swap):
        shifts += [t.shift for key in tasks if (t := attempt.draft.tasks.get(key)) and t.shift]
    elif isinstance(command, commands.MoveBreak):
        shifts += [s.id for s in [attempt.draft.shift_of_break(command.break_)] if s]
    elif isinstance(command, commands.ApplyRemedy):
        tasks += command.remedy.moves
    elif isinstance(command, commands.Batch):
        for name, subjects in (("flight", flights), ("task", tasks), ("shift", shifts)):
            said = (getattr(event, name, None) for event in command.events)
            subjects += [subject for subject in said if isinstance(subject, str)]
    elif isinstance(command, commands.Acknowledge):
        shifts = []
    current = attempt.before.version
    seen = command.version if flights or tasks or shifts else max(command.version, current)
    history.require_known(seen, current)
    if steps := history.touching(seen, flights=flights, tasks=tasks, shifts=shifts):
        changes = [str(step) for step in steps]
        raise Refused("conflict", f"it clashes with a newer change ({changes[-1]})", changes)


def _batch(attempt: Attempt, command: commands.Batch) -> None:
    skipped = []
    for event in command.events:
        try:
            disturb(attempt, event)
            attempt.events.append(event.id)
        except Refused as refused:
            skipped.append(refused.refusal)
            attempt.warnings.append(f"{event.id} is skipped: {refused}")
    if not attempt.events:
        raise Refused(skipped[0].code, f"no event of the batch applies: {skipped[0].reason}")
    if len(attempt.events) > 1:
        many = counted(len(attempt.events), "event")
        attempt.summary = f"{many} at once; the last: {attempt.summary}"


def _move_break(attempt: Attempt, command: commands.MoveBreak) -> None:
    draft, shift = attempt.draft, attempt.draft.shift_of_break(command.break_)
    if shift is None:
        raise Refused("invalid", f"the day has no break {command.break_}")
    break_ = next(b for b in shift.breaks if b.id == command.break_)
    if break_.start is not None and break_.start < draft.now:
        raise Refused("invalid", f"the break {break_.id} has begun")
    attempt.fixed_breaks.add(break_.id)
    if command.start is None:
        _take_break_away(attempt, shift, break_, force=command.force)
        return
    start, end = command.start.minute, command.start.minute + break_.minutes
    if start < max(draft.now, shift.start) or end > shift.end:
        raise Refused("invalid", f"a break must lie ahead, within the hours of {shift.id}")
    if (start < break_.earliest or end > break_.latest) and not command.force:
        window = f"{attempt.clock(break_.earliest)} and {attempt.clock(break_.latest)}"
        raise Refused("broken_rule", f"{break_.id} belongs between {window}. Force it to move it")
    exact = _with_break(
        shift, break_._replace(earliest=start, latest=end, start=start, pinned=True)
    )
    row = fixed_tasks(attempt, shift.id)
    if (fitted := with_room_for_breaks(draft, exact, row)) is None:
        reasons = "; ".join(why_not(draft, exact, row))
        raise Refused("invalid", f"{reasons}: a task there is pinned, begun or about to begin")
    earliest, latest = min(break_.earliest, start), max(break_.latest, end)
    moved = break_._replace(earliest=earliest, latest=latest, start=start, pinned=True)
    draft.put_shift(_with_break(fitted, moved))
    attempt.summary = (
        f"{attempt.who(shift.id)} takes the break {break_.id} at {attempt.clock(start)}"
    )


def _take_break_away(attempt: Attempt, shift: Shift, break_: Break, *, force: bool) -> None:
    if not break_.optional:
        if not force:
            raise Refused("broken_rule", f"{break_.id} is mandatory. Force it to take it away")
        shift = shift._replace(waived=shift.waived | {Waiver("break", (break_.id,))})
    attempt.draft.put_shift(shift.with_break_at(break_.id, None))
    if break_.start is not None:
        attempt.dropped_breaks[break_.id] = shift.id
    attempt.summary = f"{attempt.who(shift.id)} goes without the break {break_.id}"


def _with_break(shift: Shift, break_: Break) -> Shift:
    return shift._replace(breaks=tuple(break_ if b.id == break_.id else b for b in shift.breaks))


def _search_again(attempt: Attempt, command: commands.SearchAgain) -> None:
    if attempt.draft.paused:
        raise Refused("invalid", "automatic switches are paused: resume them first")
    attempt.policy = replace(
        attempt.policy, max_switches=None, horizon_minutes=None, minutes_per_switch=None
    )
    attempt.effort = 20 * command.seconds + 1
    attempt.summary = f"Searched again for up to {command.seconds:g} s"


def _hold(attempt: Attempt, command: commands.HoldFlight) -> None:
    if (flight := attempt.flight(command.flight)).held:
        raise Refused("invalid", f"{flight.id} is held already")
    flight_events.hold(attempt, flight)


def _release(attempt: Attempt, command: commands.ReleaseFlight) -> None:
    if not (flight := attempt.flight(command.flight)).held:
        raise Refused("invalid", f"{flight.id} is not held")
    flight_events.release(attempt, flight, command.time.minute if command.time else flight.time)


def _pause(attempt: Attempt, command: commands.Pause) -> None:
    attempt.draft.paused, attempt.search = True, False
    attempt.summary = "Automatic switches are paused"


def _resume(attempt: Attempt, command: commands.Resume) -> None:
    attempt.draft.paused = False
    attempt.summary = "Automatic switches are on again"


def _set_now(attempt: Attempt, command: commands.SetNow) -> None:
    """What the wrong time made look past, or cut short, is set right for the true time."""
    draft, now = attempt.draft, command.time.minute
    if now >= attempt.before.now:
        raise Refused("invalid", f"{attempt.clock(now)} is not before now; send a clock event")
    require_near(now, attempt.before.now, "the new time", "now")
    draft.now = now
    for key in {work_id(task.id) for task in draft.tasks.values() if task.end > now} | {
        work.id for work in draft.work.values() if work.end > now
    }:
        work, ahead = wanted(draft, key), [p for p in draft.pieces(key) if p.end > now]
        if work is None or is_held(draft, work):
            stop(draft, key)
        elif not _covers(ahead, work, now):
            set_work(draft, work)
    for shift in [shift for shift in draft.shifts.values() if shift.absent and shift.end > now]:
        send_home(attempt, shift)
    attempt.summary = f"Now is set back to {attempt.clock(now)}"


def _covers(pieces: list[Task], work: Task, now: int) -> bool:
    edges = [max(work.start, now), *(piece.end for piece in pieces)]
    return edges[-1] == work.end and all(
        max(piece.start, now) == edge and piece.location == work.location
        for piece, edge in zip(pieces, edges, strict=False)
    )


def _acknowledge(attempt: Attempt, command: commands.Acknowledge) -> None:
    shift = attempt.shift(command.shift)
    attempt.acknowledged[shift.id] = max(
        command.version, attempt.draft.acknowledged.get(shift.id, 0)
    )
    attempt.search = False
    attempt.summary = f"{attempt.who(shift.id)} has seen version {command.version}"


_EFFECTS: dict[type, Callable[[Attempt, Any], None]] = {
    commands.Assign: task_commands.assign,
    commands.Unassign: task_commands.unassign,
    commands.Swap: task_commands.swap,
    commands.Pin: task_commands.pin,
    commands.Unpin: task_commands.unpin,
    commands.ShortenTask: task_commands.shorten,
    commands.SplitTask: task_commands.split_in_two,
    commands.RetimeTask: task_commands.retime,
    commands.MoveBreak: _move_break,
    commands.SearchAgain: _search_again,
    commands.Batch: _batch,
    commands.HoldFlight: _hold,
    commands.ReleaseFlight: _release,
    commands.Pause: _pause,
    commands.Resume: _resume,
    commands.SetNow: _set_now,
    commands.Acknowledge: _acknowledge,
    commands.ApplyRemedy: lambda attempt, command: apply_remedy(attempt, command.remedy),
}
