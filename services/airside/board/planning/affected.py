"""Who would be affected if a new plan replaced the running one."""

from __future__ import annotations

from collections.abc import Iterator

from airside.board.messages import Affected
from airside.domain.clock import clock_text
from airside.domain.nouns import Shift, Task
from airside.domain.timetable import Timetable
from airside.engine.live_day import LiveDay
from airside.messages.changes import apply_change_set


def affected_by(day: LiveDay, plan: Timetable, clock: int | None) -> list[Affected]:
    """The plan is merged with what has happened today, just as publishing it would."""
    before = day.timetable
    after = apply_change_set(None, day.decide_base(plan, "draft", clock=clock).change)
    found = []
    for key, shift in {**before.shifts, **after.shifts}.items():
        if changes := list(_changes(before, after, key)):
            name = shift.name or shift.employee or key
            found.append(Affected(shift=key, name=name, changes=changes))
    return sorted(found, key=lambda one: one.name)


def _changes(before: Timetable, after: Timetable, key: str) -> Iterator[str]:
    def span(item: Task | Shift) -> str:
        return f"{clock_text(item.start, after.timezone)}–{clock_text(item.end, after.timezone)}"

    def told(task: Task) -> str:
        name = f"{task.flight} {task.type}" if task.flight else task.id
        return f"{name}, {span(task)} at {task.location}"

    old, new = before.shifts.get(key), after.shifts.get(key)
    if new is None:
        yield "leaves the roster"
    elif old is None:
        yield f"joins, {span(new)}"
    elif span(old) != span(new):
        yield f"works {span(new)}, not {span(old)}"
    had, has = ([told(task) for task in timetable.row(key)] for timetable in (before, after))
    yield from (f"loses {task}" for task in had if task not in has)
    yield from (f"gains {task}" for task in has if task not in had)
    starts = {break_.id: break_.start for break_ in old.breaks} if old else {}
    for break_ in new.breaks if new and old else ():
        if break_.start != starts.get(break_.id):
            when = None if break_.start is None else clock_text(break_.start, after.timezone)
            yield f"has their break at {when}" if when else "loses a break"
