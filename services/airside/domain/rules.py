"""The rules that a sound timetable obeys. Both solvers are tested against this file.

The searches rely on one property: taking a task off a sound shift leaves it sound. That is why
overlaps and walks are checked for every pair of tasks, not only for neighbours, and why the rest
rule counts walks as `Timetable.rest_walks` does.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from airside.domain.nouns import Break, Rule, Shift, Task, Waiver
from airside.domain.timetable import Timetable, in_order

_Placed = list[tuple[int, int, Break]]  # start, end


class Breach(NamedTuple):
    shift: str
    rule: Rule
    items: tuple[str, ...]
    text: str

    @property
    def waiver(self) -> Waiver:
        return Waiver(self.rule, self.items)


def breaches(timetable: Timetable) -> list[Breach]:
    """Every broken rule that is not waived. None means that the timetable is sound."""
    named = (task.shift for task in timetable.tasks.values() if task.shift is not None)
    return breaches_of(timetable, dict.fromkeys([*timetable.shifts, *named]))


def breaches_of(timetable: Timetable, shift_ids: Iterable[str]) -> list[Breach]:
    found = []
    for key in shift_ids:
        shift, row = timetable.shifts.get(key), timetable.row(key)
        if shift is None:
            for task in row:
                text = f"{task.id} is on {key}, which is unknown"
                found.append(Breach(key, "hours", (task.id,), text))
        else:
            found += shift_breaches(timetable, shift, row)
    return found


def shift_breaches(timetable: Timetable, shift: Shift, row: Sequence[Task]) -> list[Breach]:
    """The rules, not waived, that `shift` breaks with the tasks `row`, given in order of time."""
    placed = [(b.start, b.start + b.minutes, b) for b in shift.breaks if b.start is not None]
    found = [
        *_task_breaches(shift, row),
        *_break_breaches(shift, row, placed),
        *_pair_breaches(timetable, shift, row, placed),
        *_rest_breaches(timetable, shift, row),
    ]
    return [breach for breach in found if not is_waived(shift, breach)] if shift.waived else found


def is_waived(shift: Shift, breach: Breach) -> bool:
    """An accepted overlap of two tasks covers their walk too."""
    return breach.waiver in shift.waived or (
        breach.rule == "walk" and Waiver("overlap", breach.items) in shift.waived
    )


def arrival(timetable: Timetable, shift: str, location: str) -> int:
    """When that person can be at `location`, leaving their last started task now."""
    return timetable.now + timetable.walks.between(
        timetable.whereabouts(shift) or location, location
    )


def can_reach(timetable: Timetable, shift: str, task: Task) -> bool:
    return arrival(timetable, shift, task.location) <= task.start


def spare_minutes(timetable: Timetable, first: Task, second: Task, resting: int = 0) -> int:
    """What is left between two tasks after the walk and `resting` minutes. Below 0 they clash."""
    walk, permitted = timetable.walks.between(first.location, second.location), timetable.overlap
    needed = -permitted.minutes if permitted and not resting and walk <= permitted.walk else walk
    return second.start - first.end - resting - needed


def clearance(timetable: Timetable, one: Task, other: Task) -> int:
    """`spare_minutes` for two tasks in either order."""
    first, second = sorted((one, other), key=in_order)
    return spare_minutes(timetable, first, second)


def _task_breaches(shift: Shift, row: Sequence[Task]) -> Iterator[Breach]:
    for task in row:
        if not shift.start <= task.start < task.end <= shift.end:
            text = f"{task.id} lies outside the hours of {shift.id}"
            yield Breach(shift.id, "hours", (task.id,), text)
        if not task.skills <= shift.skills:
            missing = ", ".join(sorted(task.skills - shift.skills))
            text = f"{shift.id} lacks {missing} for {task.id}"
            yield Breach(shift.id, "skill", (task.id,), text)


def _break_breaches(shift: Shift, row: Sequence[Task], placed: _Placed) -> Iterator[Breach]:
    """Only an unplaced break can be waived: the other breaches name a second item."""
    for break_ in shift.breaks:
        if break_.start is None and not break_.optional:
            text = f"{break_.id} is mandatory and not placed"
            yield Breach(shift.id, "break", (break_.id,), text)
    for index, (start, end, break_) in enumerate(placed):
        if start < max(break_.earliest, shift.start) or end > min(break_.latest, shift.end):
            text = f"{break_.id} lies outside its window or the hours of {shift.id}"
            yield Breach(shift.id, "break", (break_.id, shift.id), text)
        others = [task.id for task in row if task.start < end and start < task.end]
        others += [other.id for a, z, other in placed[:index] if a < end and start < z]
        for other_id in others:
            text = f"{break_.id} overlaps {other_id} on {shift.id}"
            yield Breach(shift.id, "break", (break_.id, other_id), text)


def _pair_breaches(
    timetable: Timetable, shift: Shift, row: Sequence[Task], placed: _Placed
) -> Iterator[Breach]:
    longest = timetable.walks.longest
    clear = longest + sum([end - start for start, end, _ in placed])
    for index, first in enumerate(row[:-1], 1):
        for second in row[index:]:
            if (gap := second.start - first.end) >= clear:
                break
            resting = 0
            for start, end, _ in placed:
                if first.end <= start < second.start:
                    resting += end - start
            if gap - resting >= longest:
                continue
            if spare_minutes(timetable, first, second, resting) >= 0:
                continue
            items = tuple(sorted((first.id, second.id)))
            if gap < 0:
                text = f"{first.id} overlaps {second.id} on {shift.id} by {-gap} min"
                yield Breach(shift.id, "overlap", items, text)
            else:
                walk = timetable.walks.between(first.location, second.location)
                text = (
                    f"{shift.id} has {max(gap - resting, 0)} min for the {walk} min walk "
                    f"from {first.id} to {second.id}"
                )
                yield Breach(shift.id, "walk", items, text)


def _rest_breaches(timetable: Timetable, shift: Shift, row: Sequence[Task]) -> Iterator[Breach]:
    """A gap is a rest if it holds the rule's minutes on top of the walk."""
    rule = timetable.rest
    if rule is None or not row:
        return
    since, last, walks = row[0].start, row[0], timetable.rest_walks
    for task in row:
        walk = walks.between(last.location, task.location)
        if task.start - last.end - walk >= rule.minutes:
            since = task.start
        if task.end >= last.end:
            last = task
        if last.end - since > rule.longest_stretch:
            text = (
                f"{shift.id} has no {rule.minutes} min rest in the {rule.within} min "
                f"up to the end of {last.id}"
            )
            yield Breach(shift.id, "rest", (), text)
            return
