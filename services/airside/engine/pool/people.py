"""What follows from one person working in several days: absences, and rest between shifts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

from airside.domain.nouns import Label, Shift
from airside.engine.attempt import Attempt
from airside.engine.inputs.staff_events import send_home
from airside.engine.pool.sides import Side, Sides
from airside.messages.commands import Batch, Command
from airside.messages.events import Event, ShiftAbsent

_NIGHT = 8 * 60  # shifts that lie closer together than this are one turn of duty


def events_in(input: Event | Command | None) -> list[Event | Command | None]:
    return list(input.events) if isinstance(input, Batch) else [input]


def spread_absences(sides: Sides, side: Side) -> None:
    """A borrowed person is absent at home too. With `lend`, so is the rest of their duty."""
    for event in events_in(side.input):
        if not isinstance(event, ShiftAbsent):
            continue
        label, shift = side.label, side.day.timetable.shifts.get(event.shift)
        left = side.draft.shifts.get(event.shift)
        if shift is None or (left and not left.absent):
            continue
        if (home := shift.borrowed_from) and (lender := sides.get(home.label)):
            label, shift = home.label, lender.draft.shifts.get(home.shift, shift)
            _send_home(lender, home.shift)
        if side.day.policy.lend and shift.employee is not None:
            for other, key in list(_rest_of_duty(sides, label, shift)):
                _send_home(sides.get(other), key)


def cuts_into_rest(called: Shift, shifts: Iterable[Shift]) -> Shift | None:
    """The person's shift whose rest a call-in would take, if there is one."""
    own = [s for s in shifts if s.employee == called.employee and not (s.absent or s.borrowed_from)]
    earlier = max((s for s in own if s.start < called.start), key=lambda s: s.end, default=None)
    later = min((s for s in own if s.end > called.end), key=lambda s: s.start, default=None)
    until, since = earlier and earlier.free_until, later and later.free_from
    if (until and called.end <= until) or (since and called.start >= since):
        return None
    if until and called.start < until + _NIGHT:
        return earlier
    return later if since and called.end > since - _NIGHT else None


def _rest_of_duty(sides: Sides, label: Label, absent: Shift) -> Iterator[tuple[Label, str]]:
    """The person's shifts from this one on, on the same date or with no night before them."""
    end = absent.end
    own = [
        (shift.start, shift.end, other, shift.id)
        for other, day in sides.days.items()
        if day.is_staffed(absent.start, end + 3 * _NIGHT)
        for shift in day.timetable.shifts.values()
        if shift.employee == absent.employee and not shift.borrowed_from
    ]
    for start, until, other, key in sorted(own):
        if until > absent.start and (start < end + _NIGHT or other[1] == label[1]):
            end = max(end, until)
            yield other, key


def _send_home(side: Side | None, key: str) -> None:
    shift = side.draft.shifts.get(key) if side else None
    if side and shift and not shift.absent and shift.end > side.draft.now:
        side.change(partial(_be_absent, shift))


def _be_absent(shift: Shift, attempt: Attempt) -> None:
    said = f"{attempt.who(shift.id)} is absent"
    attempt.summary = f"{attempt.summary}; {said}" if attempt.summary else said
    send_home(attempt, shift)
