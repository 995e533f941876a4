"""Makes sure that a shift can be repaired at all: what may not move must fit by itself."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from airside.domain.breaks import with_break_placed, with_room_for_breaks
from airside.domain.nouns import Shift, Task, Waiver
from airside.domain.rules import Breach, is_waived, shift_breaches
from airside.domain.timetable import Timetable, in_order
from airside.engine.attempt import Attempt, Refused


def make_fixed_work_fit(attempt: Attempt, shift_id: str) -> None:
    """After an event: a pin that cannot hold is dropped, and then a break that has no room."""
    draft, shift = attempt.draft, attempt.draft.shifts.get(shift_id)
    changed = [t for t in draft.row(shift_id) if t.pinned and _has_moved(attempt, t)]
    while changed and not fixed_work_fits(attempt, shift_id):
        task = changed.pop()
        draft.put_task(task._replace(pinned=False))
        attempt.released.add(task.id)
        attempt.warnings.append(
            f"{task.id} is no longer pinned: {attempt.who(shift_id)} cannot do it"
        )
    if shift is not None:
        row = fixed_tasks(attempt, shift_id)
        draft.put_shift(with_room_for_breaks(draft, shift, row) or _accept(attempt, shift, row))


def insist(attempt: Attempt, shift_id: str, *, force: bool) -> None:
    """After a command: refuse what cannot fit or, with `force`, accept the shift as it stands."""
    shift = attempt.shift(shift_id)
    row = attempt.draft.row(shift_id) if force else fixed_tasks(attempt, shift_id)
    if (fitted := with_room_for_breaks(attempt.draft, shift, row)) is None and not force:
        reasons = "; ".join(why_not(attempt.draft, shift, row))
        raise Refused("broken_rule", f"{reasons}. Force it to break the rule")
    if force:
        attempt.draft.put_shift(kept := fitted or _accept(attempt, shift, row))
        for old, new in zip(shift.breaks, kept.breaks, strict=True):
            if old.start is not None and new.start is None:
                attempt.dropped_breaks[old.id] = shift.id


def make_sound(
    attempt: Attempt, shift_id: str, may_stay: Callable[[Task], bool] = lambda task: True
) -> None:
    """With no search: open the tasks that do not fit beside what has begun or is pinned."""
    draft, shift = attempt.draft, attempt.draft.shifts.get(shift_id)
    row = draft.row(shift_id)
    loose = [task for task in row if not draft.started(task)]
    staying = list(filter(may_stay, loose))
    if shift and staying == loose and not shift_breaches(draft, shift, row):
        return
    staying.sort(key=lambda t: (not t.pinned, attempt.is_movable(t), t.start))
    for task in loose:
        draft.put_task(task._replace(shift=None, pinned=False))
    if shift is not None:
        make_fixed_work_fit(attempt, shift_id)
        for task in staying:
            with_it = sorted([*draft.row(shift_id), task], key=in_order)
            if fitted := with_room_for_breaks(draft, draft.shifts[shift_id], with_it):
                draft.put_shift(fitted)
                draft.put_task(task)
    for task in loose:
        if task.pinned and draft.tasks[task.id].shift is None:
            attempt.warnings.append(f"{task.id} is no longer pinned: {shift_id} cannot do it")


def why_not(timetable: Timetable, shift: Shift, row: Sequence[Task]) -> list[str]:
    """What stands in the way of `row`, wherever the breaks go."""
    found = [breach.text for breach in _without_breaks(timetable, shift, row)]
    placed = [b.id for b in shift.breaks if b.start is not None]
    return found or [f"{shift.id} would have no room for {' and '.join(placed)}"]


def fixed_tasks(attempt: Attempt, shift_id: str) -> list[Task]:
    return [task for task in attempt.draft.row(shift_id) if not attempt.is_movable(task)]


def fixed_work_fits(attempt: Attempt, shift_id: str) -> bool:
    """Whether the shift is sound once everything that may be switched has left it."""
    shift, row = attempt.draft.shifts.get(shift_id), fixed_tasks(attempt, shift_id)
    return shift is not None and with_room_for_breaks(attempt.draft, shift, row) is not None


def tidy_waivers(draft: Timetable, shift_ids: Iterable[str | None]) -> None:
    """Drop the waivers that nothing needs any more, and give back a break that has room again."""
    for shift_id in shift_ids:
        shift = draft.shifts.get(shift_id) if shift_id else None
        if shift is None or not shift.waived:
            continue
        row = draft.row(shift.id)
        for break_ in shift.breaks:
            if break_.start is None and not break_.optional and _was_pushed_out(draft, shift):
                shift = with_break_placed(draft, shift, row, break_) or shift
        bare = shift._replace(waived=frozenset())
        broken = shift_breaches(draft, bare, row)
        needed = (
            waiver
            for waiver in shift.waived
            if any(is_waived(bare._replace(waived=frozenset([waiver])), b) for b in broken)
        )
        # A walk that was waived can fall into a rest once the task beside it has gone.
        rest = (breach.waiver for breach in broken if breach.rule == "rest")
        draft.put_shift(shift._replace(waived=frozenset((*needed, *rest))))


def _was_pushed_out(draft: Timetable, shift: Shift) -> bool:
    """A break comes back only when a task has left, not in the change that takes it away."""
    return shift.id not in draft.edit().shifts


def _has_moved(attempt: Attempt, task: Task) -> bool:
    return not attempt.draft.started(task) and task != attempt.before.tasks.get(task.id)


def _without_breaks(timetable: Timetable, shift: Shift, row: Sequence[Task]) -> list[Breach]:
    return shift_breaches(timetable, shift._replace(breaks=()), row)


def _accept(attempt: Attempt, shift: Shift, row: Sequence[Task]) -> Shift:
    """Waive the rules that `row` breaks, and keep as many breaks as have room."""
    draft = attempt.draft
    broken = _without_breaks(draft, shift, row)
    attempt.warnings += [f"Accepted: {breach.text}" for breach in broken]
    waived = shift.waived | {breach.waiver for breach in broken}
    kept = shift._replace(
        breaks=tuple(break_._replace(start=None, pinned=False) for break_ in shift.breaks),
        waived=waived | {Waiver("break", (b.id,)) for b in shift.breaks if not b.optional},
    )
    wanted = [b for b in shift.breaks if b.start is not None or not b.optional]
    # Breaks that have begun come first, then the mandatory ones.
    for break_ in sorted(
        wanted, key=lambda b: (b.start is None or b.start >= draft.now, b.optional)
    ):
        placed = None
        if break_.start is not None:
            placed = with_room_for_breaks(draft, kept.with_break_at(break_.id, break_.start), row)
        if placed := placed or with_break_placed(draft, kept, row, break_):
            kept = placed._replace(waived=placed.waived - {Waiver("break", (break_.id,))})
        elif break_.start is not None:
            attempt.warnings.append(
                f"{attempt.who(shift.id)} has no room for the break {break_.id}"
            )
    return kept
