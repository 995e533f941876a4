"""Puts a repair into words."""

from __future__ import annotations

from collections.abc import Mapping

from airside.domain.nouns import Task
from airside.domain.rules import clearance
from airside.engine.attempt import Attempt
from airside.messages.changes import Cover, Explanation, LeftOpen, Switch, SwitchReason
from airside.messages.common import Time
from airside.solver.repair.request import WhyOpen

_OPEN_TEXTS = {
    "unqualified": "nobody qualified is on duty for the whole of it",
    "unreachable": "nobody qualified can be free and there in time",
    "no_room": "walks, breaks and the ends of shifts leave no room for it",
    "limited": "the limits on switches left no room for it",
    "timeout": "no room was found before the deadline",
    "pinned": "a dispatcher has pinned it open",
    "unsearched": "no search was run for this change",
}


def explain(
    attempt: Attempt, came_from: Mapping[str, str | None], left_open: Mapping[str, WhyOpen]
) -> Explanation:
    """`came_from` gives the shift that each task had before the repair moved it."""
    explanation = Explanation(attempt.summary, carried=attempt.carried)
    tasks = attempt.draft.tasks
    for key, old in {**came_from, **attempt.ordered}.items():
        if (task := tasks.get(key)) is None:
            continue  # a late finish has made it part of another piece
        if old is not None and old != task.shift:
            explanation.switched.append(switch_of(attempt, task, old))
        elif old is None and task.shift is not None:
            text = f"{named(attempt, task)} goes to {attempt.who(task.shift)}"
            explanation.covered.append(Cover(task=key, shift=task.shift, text=text))
    explanation.switched = _causes_first(explanation.switched) + dropped_breaks(attempt)
    for task in attempt.draft.open_tasks(ahead=True):
        left = _left_open(attempt, task, why := left_open.get(task.id))
        # On a large day these lists run to hundreds of ids, so later versions do not repeat them.
        if why and _is_touched(attempt, task):
            left.tasks, left.shifts = list(why.tasks), list(why.shifts)
        explanation.open.append(left)
    return explanation


def dropped_breaks(attempt: Attempt) -> list[Switch]:
    return [
        Switch(
            task=key,
            from_=shift,
            to=None,
            reason="command",
            text=f"{attempt.who(shift)} gives up the break {key}: the dispatcher said so",
        )
        for key, shift in attempt.dropped_breaks.items()
    ]


def _causes_first(switches: list[Switch]) -> list[Switch]:
    """Let each switch follow the one that pushed it, so that a chain reads as it happened."""
    if len(switches) < 2:
        return switches
    pushed: dict[str | None, list[Switch]] = {}
    for switch in switches:
        pushed.setdefault(switch.by, []).append(switch)
    moved = {switch.task for switch in switches}
    waiting = sorted(switches, key=lambda s: (s.reason == "pushed", s.by in moved))[::-1]
    ordered: dict[str, Switch] = {}
    while waiting:
        if (switch := waiting.pop()).task not in ordered:
            ordered[switch.task] = switch
            waiting += pushed.get(switch.task, ())
    return list(ordered.values())


def switch_of(attempt: Attempt, task: Task, old: str) -> Switch:
    reason, by, why = _cause(attempt, task, old)
    where = f"to {attempt.who(task.shift)}" if task.shift else "and is left open"
    verb = "moves from" if task.shift else "comes off"
    text = f"{named(attempt, task)} {verb} {attempt.who(old)} {where}: {why}"
    return Switch(task=task.id, from_=old, to=task.shift, reason=reason, by=by, text=text)


def _cause(attempt: Attempt, task: Task, old: str) -> tuple[SwitchReason, str | None, str]:
    draft, shift = attempt.draft, attempt.draft.shifts.get(old)
    if (was := attempt.before.shifts.get(old)) and was.borrowed_from:
        return "absent", None, "the loan is over"
    if task.id in attempt.ordered and task.shift not in attempt.loans:
        return "command", None, "the dispatcher said so"
    if shift is None or shift.absent:
        return "absent", None, "that person is absent"
    changed = _is_changed(attempt, task)
    if task.start < shift.start or task.end > shift.end:
        return "changed" if changed else "absent", None, "it now lies outside that shift's hours"
    reason: SwitchReason = "changed" if changed else "pushed"
    row = draft.row(old)
    spare = {other.id: clearance(draft, task, other) for other in row}
    clashing = [other for other in row if spare[other.id] < 0]
    arrived = [other for other in row if _is_touched(attempt, other)]
    if clashing:
        by = min(
            clashing,
            key=lambda t: (not _is_changed(attempt, t), not _is_touched(attempt, t), spare[t.id]),
        ).id
        return reason, by, f"it now clashes with {by}" if changed else f"it makes room for {by}"
    if arrived and not changed:
        by = min(arrived, key=lambda t: (not _is_changed(attempt, t), spare[t.id])).id
        return reason, by, f"it makes room for {by} and the shift's rest"
    placed = [b for b in shift.breaks if b.start is not None]
    if placed:
        by = min(placed, key=lambda b: abs((b.start or 0) - task.start)).id
        return reason, by, f"it would leave no room for the break {by}"
    return reason, None, "it would leave that shift no time to rest"


def _is_changed(attempt: Attempt, task: Task) -> bool:
    """Whether the input itself made the task, or gave it another time or place."""
    was = attempt.before.tasks.get(task.id)
    return (
        was is None
        or was.location != task.location
        or (was.start, was.end) != (task.start, task.end)
    )


def _is_touched(attempt: Attempt, task: Task) -> bool:
    return task != attempt.before.tasks.get(task.id)


def traded_breaks(attempt: Attempt, starts: Mapping[tuple[str, str], int | None]) -> list[Switch]:
    """`starts` gives the new start of each break, by its shift and id."""
    lost: list[Switch] = []
    gone = [(shift, key) for (shift, key), start in starts.items() if start is None]
    gained = [key for shift, key in starts if gone and _was_unplaced(attempt, shift, key)]
    for shift, key in gone:
        other = gained.pop() if gained else None
        text = f"{attempt.who(shift)} gives up the break {key}, and {other or 'another'} is placed"
        lost.append(Switch(task=key, from_=shift, to=None, reason="traded", by=other, text=text))
    return lost


def _was_unplaced(attempt: Attempt, shift_id: str, break_id: str) -> bool:
    shift = attempt.before.shifts.get(shift_id)
    return shift is not None and any(b.id == break_id and b.start is None for b in shift.breaks)


def _left_open(attempt: Attempt, task: Task, why: WhyOpen | None) -> LeftOpen:
    stays = f"{named(attempt, task)} stays open"
    if why is None:
        reason = "pinned" if task.pinned else "unsearched"
        text = f"{stays}: {_OPEN_TEXTS[reason]}"
        return LeftOpen(task=task.id, reason=reason, proved=False, text=text)
    left = LeftOpen(task=task.id, reason=why.reason, proved=why.proved, text="")
    because = _OPEN_TEXTS.get(why.reason, "there are more tasks than people")
    if why.start is not None and why.end is not None:
        zone = attempt.draft.timezone
        left.start, left.end = Time.at(why.start, zone), Time.at(why.end, zone)
        because += f" from {attempt.clock(why.start)} to {attempt.clock(why.end)}"
    if why.tasks:
        because += f" ({len(why.tasks)} for {len(why.shifts)})"
    left.text = f"{stays}: {because}{'' if why.proved else ' (not proved)'}"
    return left


def named(attempt: Attempt, task: Task) -> str:
    return f"{task.id} ({attempt.clock(task.start)}–{attempt.clock(task.end)})"
