"""Carries a running day over to a new base timetable.

This is a three-way merge of the old base, the day as it stands and the new base. Where both changed
a thing, the news that events brought is laid over the new plan.
"""

from __future__ import annotations

from functools import partial

from msgspec.structs import replace

from airside.domain import limits
from airside.domain.nouns import NEVER, Break, Flight, Shift, Task, delayed, work_id
from airside.domain.policy import Policy
from airside.domain.rules import can_reach
from airside.domain.timetable import Edit, Timetable
from airside.domain.work import is_held, wanted
from airside.engine.attempt import Attempt
from airside.engine.fixed_work import make_sound, tidy_waivers
from airside.engine.inputs.staff_events import ended
from airside.engine.pieces import set_work, stop


def merge(
    live: Timetable, origin: Edit, base: Timetable, now: int, policy: Policy
) -> tuple[Timetable, Edit, list[str]]:
    """Return a sound timetable, the values of `base` that it departs from, and warnings."""
    merged = base.rebuilt()
    merged.now, merged.paused = now, live.paused
    merged.seen.update(live.seen)
    merged.obeyed.update(live.obeyed)
    merged.calls.update(live.calls)
    merged.changed.update(live.changed)
    merged.acknowledged.update(live.acknowledged)
    _merge_flights(merged, live, origin, base)
    _merge_work(merged, live, origin, base)
    for work in dict.fromkeys([*merged.work, *map(work_id, live.tasks)]):
        _merge_pieces(merged, live, base, work, policy)
    _merge_shifts(merged, live, origin, base)
    for absentee in live.absentees.values():
        if absentee.id not in merged.shifts:
            merged.put_absentee(absentee)
    attempt = Attempt.start(merged, policy)
    for shift_id in sorted({*merged.shifts, *(t.shift for t in merged.tasks.values() if t.shift)}):
        make_sound(attempt, shift_id, partial(_can_stay, live, attempt.draft))
    tidy_waivers(attempt.draft, list(merged.shifts))
    merged.apply(attempt.draft.edit())
    return (
        merged,
        replace(merged.edit_to(base), now=NEVER, paused=False, tasks={}, absentees={}),
        attempt.warnings,
    )


def _merge_flights(merged: Timetable, live: Timetable, origin: Edit, base: Timetable) -> None:
    for flight in base.flights.values():
        merged.put_flight(flight)
    for key, flight in live.flights.items():
        first, new = origin.flights.get(key, flight), base.flights.get(key)
        if new is not None:
            merged.put_flight(_with_news(new, first, flight))
        elif first is None or any(live.started(p) for p in _pieces_of(live, key)):
            merged.put_flight(flight)


def _with_news(new: Flight, first: Flight | None, live: Flight) -> Flight:
    fields = set(Flight._fields) - {"id", "scheduled", "direction", "destination"}
    news = {
        f: getattr(live, f)
        for f in fields
        if first is None or getattr(first, f) != getattr(live, f)
    }
    return new._replace(**news)


def _pieces_of(timetable: Timetable, flight: str) -> list[Task]:
    return [piece for work in timetable.work_of(flight) for piece in timetable.pieces(work.id)]


def _merge_work(merged: Timetable, live: Timetable, origin: Edit, base: Timetable) -> None:
    for key, work in base.work.items():
        current = live.work.get(key)
        first = origin.work.get(key, current)
        flight, planned = (t.flights.get(work.flight or "") for t in (merged, base))
        if current is None and key in origin.work:
            continue
        if flight and planned:
            inbound = _delay(base.flights.get(planned.inbound or ""), merged, planned.inbound)
            work = delayed(work, flight.time - planned.time, inbound)
            if work.location == planned.place(work.place):
                work = work._replace(location=flight.place(work.place))
        if current and first:
            # What the flight's delay does not account for was a dispatcher's doing.
            legs = first.flight, flight.inbound if flight else None
            own, inbound = (_delay(origin.flights.get(leg or ""), live, leg) for leg in legs)
            by_flight = delayed(first, own, inbound)
            start, end = current.start - by_flight.start, current.end - by_flight.end
            work = work._replace(start=work.start + start, end=work.end + end)
        merged.put_work(work)
    for key, first in origin.work.items():
        added = live.work.get(key) if first is None and key not in base.work else None
        if added and (added.flight is None or added.flight in merged.flights):
            merged.put_work(added)


def _delay(first: Flight | None, timetable: Timetable, flight_id: str | None) -> int:
    flight = timetable.flights.get(flight_id or "")
    return flight.time - first.time if first and flight else 0


def _merge_pieces(
    merged: Timetable, live: Timetable, base: Timetable, key: str, policy: Policy
) -> None:
    work, old, now = wanted(merged, key), live.pieces(key), merged.now
    unchanged = work is not None and work == wanted(live, key)
    for piece in old:
        if piece.start < now or piece.reported or unchanged:
            merged.put_task(piece)
        else:
            break
    if work is None and key in merged.work:  # its flight is cancelled
        stop(merged, key)
    elif work is None:
        for piece in merged.pieces(key):
            if piece.shift is None and piece.end > now:  # nobody need be found for the rest
                merged.put_task(piece._replace(end=now))
    elif not unchanged:
        if merged.pieces(key) or work.start >= now:
            set_work(merged, work)
        elif work.start < work.end and not is_held(merged, work):
            merged.put_task(work)
    plan = base.tasks[key].shift if key in base.tasks else None
    for piece in merged.pieces(key):
        was = live.tasks.get(piece.id)
        shift, pinned = piece.shift, bool(was and was.pinned)
        if piece.start >= now and not piece.reported:
            due = now != NEVER and piece.start < now + policy.notice_minutes
            keeps = pinned or due or key not in base.tasks or piece.id != key
            shift = (was or piece).shift if keeps else plan
        merged.put_task(piece._replace(shift=shift, planned=plan, pinned=pinned))


def _merge_shifts(merged: Timetable, live: Timetable, origin: Edit, base: Timetable) -> None:
    for key in dict.fromkeys([*base.shifts, *live.shifts]):
        current, new = live.shifts.get(key), base.shifts.get(key)
        first = origin.shifts.get(key, current)
        if current is None:
            shift = None if key in origin.shifts else new
        elif current.absent or (new is None and first is None):
            shift = current
        elif new is None:
            shift = _until_free(merged, current)
        else:
            shift = _with_hours_and_breaks(new, first, current, merged.now)
        if shift is not None:
            own = (b for b in shift.breaks if merged.shift_of_break(b.id) is None)
            merged.put_shift(shift._replace(breaks=tuple(own)))


def _until_free(merged: Timetable, shift: Shift) -> Shift | None:
    """A shift that the new base lacks stays for as long as the work that it has begun."""
    begun = [task for task in merged.row(shift.id) if merged.started(task)]
    if not begun:
        return None
    # A dispatcher may have made them begin early.
    shift = shift._replace(start=min(shift.start, begun[0].start))
    return ended(shift, max(task.end for task in begun), merged.now)


def _with_hours_and_breaks(new: Shift, first: Shift | None, live: Shift, now: int) -> Shift:
    start = new.start if first and first.start == live.start else live.start
    end = new.end if first and first.end == live.end else live.end
    if end <= start:
        start, end = live.start, live.end
    taken = {b.id: b for b in live.breaks if b.start is not None and b.start < now}
    breaks = [taken.pop(b.id) if b.id in taken else _still_to_come(b, now) for b in new.breaks]
    breaks += list(taken.values())[: max(limits.BREAKS_PER_SHIFT - len(breaks), 0)]
    rostered = live.rostered_end if end == live.end and start < live.paid_end else None
    waived = new.waived | live.waived
    return new._replace(
        start=start, end=end, rostered_end=rostered, breaks=tuple(breaks), waived=waived
    )


def _still_to_come(break_: Break, now: int) -> Break:
    """A break that the new plan has in the past was not in fact taken."""
    return break_ if break_.start is None else break_._replace(start=max(break_.start, now))


def _can_stay(live: Timetable, merged: Timetable, task: Task) -> bool:
    had = task.id in live.tasks and live.tasks[task.id].shift == task.shift
    return had or can_reach(merged, task.shift or "", task)
