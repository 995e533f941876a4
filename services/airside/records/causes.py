"""Why minutes of work were missed: the input that last left them without a person."""

from __future__ import annotations

from typing import NamedTuple

from airside.domain.nouns import Task, work_id
from airside.domain.tally import Gap, due
from airside.domain.timetable import Edit, Timetable
from airside.messages.changes import ChangeSet

_PUSHED = "person needed elsewhere"


class MissCause(NamedTuple):
    kind: str
    event: str | None


class Causes:
    def __init__(self, base: Timetable) -> None:
        self._planned = base.work
        self._changed: dict[str, MissCause] = {}  # what last moved or added some work
        planned = MissCause("open in the plan", None)
        self._open = {key: _open_minutes(base, key) for key in base.work}
        self._why = {key: dict.fromkeys(minutes, planned) for key, minutes in self._open.items()}

    def follow(self, before: Timetable, edit: Edit, change: ChangeSet) -> None:
        after = before.draft()
        after.apply(edit)
        of_flights = (work.id for key in edit.flights for work in after.work_of(key))
        for key in {*edit.work, *map(work_id, edit.tasks), *of_flights}:
            was, self._open[key] = self._open.get(key, set()), _open_minutes(after, key)
            if (work := due(after, key)) is None:
                continue
            cause = MissCause(
                _kind(before, after, work, change),
                "clock" if change.type == "clock" else change.event,
            )
            if cause.kind != _PUSHED and work != due(before, key):
                self._changed[key] = cause
            planned, why = self._planned.get(key), self._why.setdefault(key, {})
            for minute in (minute for minute in self._open[key] - was if minute >= edit.now):
                # A repair may settle a clash long after the delay that made it.
                is_new = not (planned and planned.start <= minute < planned.end)
                is_late_effect = cause.kind == _PUSHED and is_new
                why[minute] = self._changed.get(key, cause) if is_late_effect else cause

    def of(self, gap: Gap) -> MissCause:
        """That of most of its minutes."""
        why = self._why.get(gap.work.id, {})
        found = [why[minute] for minute in range(gap.start, gap.end) if minute in why]
        # Minutes are only lost after they have passed when someone says that they were not worked.
        return max(dict.fromkeys(found), key=found.count, default=MissCause("not worked", None))


def who_was_there(timetable: Timetable, gap: Gap) -> str:
    minute, shifts = (gap.start + gap.end) // 2, timetable.shifts.values()
    able = [s for s in shifts if s.start <= minute < s.end and gap.work.skills <= s.skills]
    if not able:
        return "nobody on duty had the skills"
    busy = sum(any(t.start <= minute < t.end for t in timetable.row(s.id)) for s in able)
    resting = sum(
        b.start is not None and b.start <= minute < b.start + b.minutes
        for shift in able
        for b in shift.breaks
    )
    return f"{len(able)} on duty had the skills: {busy} at other tasks, {resting} on a break"


def _open_minutes(timetable: Timetable, key: str) -> set[int]:
    work = due(timetable, key)
    minutes = set(range(work.start, work.end)) if work else set()
    return minutes.difference(*(range(p.start, p.end) for p in timetable.pieces(key) if p.shift))


def _kind(before: Timetable, after: Timetable, work: Task, change: ChangeSet) -> str:
    if change.cause != "event":
        return "dispatcher" if change.cause == "command" else "new plan"
    if (old := due(before, work.id)) is None:
        return "added work"
    if (old.start, old.end) != (work.start, work.end):
        flight, was = (day.flights.get(work.flight or "") for day in (after, before))
        if flight and was and flight.time == was.time:
            return "late inbound" if work.starts_with else "work changed"
        if flight and flight.own_time is not None:
            return "late inbound"
        return "flight early" if flight and flight.time <= flight.scheduled else "flight late"
    if old.location != work.location:
        return "gate or stand change"
    for key in {piece.shift for piece in before.pieces(work.id) if piece.shift}:
        shift, had = after.shifts.get(key), before.shifts[key]
        if (
            shift is None
            or shift.absent
            or shift.start > had.start
            or shift.paid_end < had.paid_end
        ):
            return "absence"
    return "absence" if change.type == "shift_absent" else _PUSHED
