"""The rules that a sound timetable obeys. Both solvers are tested against this file.

Overlaps and walks are checked for every pair of tasks on a shift. On a plain day that is the same
as checking neighbours. With waivers or permitted overlap it keeps a property that the searches
rely on: taking a task off a sound shift leaves it sound.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from airside.domain.nouns import Break, Rule, Shift, Task, Waiver
from airside.domain.timetable import Timetable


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
    found = [
        Breach(task.shift, "hours", (task.id,), f"{task.id} is on {task.shift}, which is unknown")
        for task in timetable.tasks.values()
        if task.shift is not None and task.shift not in timetable.shifts
    ]
    for shift in timetable.shifts.values():
        found += shift_breaches(timetable, shift, timetable.row(shift.id))
    return found


def shift_breaches(timetable: Timetable, shift: Shift, row: Sequence[Task]) -> list[Breach]:
    """The rules, not waived, that `shift` breaks with the tasks `row`, given in order of time."""
    found = (
        *_task_breaches(shift, row),
        *_break_breaches(shift, row),
        *_pair_breaches(timetable, shift, row),
        *_rest_breaches(timetable, shift, row),
    )
    return [breach for breach in found if not is_waived(shift, breach)]


def is_waived(shift: Shift, breach: Breach) -> bool:
    """An accepted overlap of two tasks covers their walk too."""
    return breach.waiver in shift.waived or (
        breach.rule == "walk" and Waiver("overlap", breach.items) in shift.waived
    )


def can_reach(timetable: Timetable, shift: str, task: Task) -> bool:
    """Whether that person, leaving their last started task now, gets to `task` in time."""
    place = timetable.whereabouts(shift) or task.location
    return timetable.now + timetable.walks.between(place, task.location) <= task.start


def _task_breaches(shift: Shift, row: Sequence[Task]) -> Iterator[Breach]:
    for task in row:
        if not shift.start <= task.start < task.end <= shift.end:
            text = f"{task.id} lies outside the hours of {shift.id}"
            yield Breach(shift.id, "hours", (task.id,), text)
        if missing := task.skills - shift.skills:
            text = f"{shift.id} lacks {', '.join(sorted(missing))} for {task.id}"
            yield Breach(shift.id, "skill", (task.id,), text)


def _break_breaches(shift: Shift, row: Sequence[Task]) -> Iterator[Breach]:
    """Only an unplaced break can be waived: the other breaches name a second item."""
    for break_ in shift.breaks:
        if break_.start is None and not break_.optional:
            text = f"{break_.id} is mandatory and not placed"
            yield Breach(shift.id, "break", (break_.id,), text)
    placed = _placed(shift)
    for index, (start, end, break_) in enumerate(placed):
        if start < max(break_.earliest, shift.start) or end > min(break_.latest, shift.end):
            text = f"{break_.id} lies outside its window or the hours of {shift.id}"
            yield Breach(shift.id, "break", (break_.id, shift.id), text)
        others = [(t.start, t.end, t.id) for t in row]
        others += [(a, z, other.id) for a, z, other in placed[:index]]
        for other_start, other_end, other_id in others:
            if start < other_end and other_start < end:
                text = f"{break_.id} overlaps {other_id} on {shift.id}"
                yield Breach(shift.id, "break", (break_.id, other_id), text)


def _pair_breaches(timetable: Timetable, shift: Shift, row: Sequence[Task]) -> Iterator[Breach]:
    placed, permitted = _placed(shift), timetable.overlap
    clear = timetable.walks.longest + sum(break_.minutes for _, _, break_ in placed)
    for first, second in combinations(row, 2):
        gap = second.start - first.end
        if gap >= clear:
            continue
        walk = timetable.walks.between(first.location, second.location)
        resting = sum(end - start for start, end, _ in placed if first.end <= start < second.start)
        if permitted and not resting and walk <= permitted.walk and gap >= -permitted.minutes:
            continue
        items = tuple(sorted((first.id, second.id)))
        if gap < 0:
            text = f"{first.id} overlaps {second.id} on {shift.id} by {-gap} min"
            yield Breach(shift.id, "overlap", items, text)
        elif gap - resting < walk:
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
    since, last = row[0].start, row[0]
    for task in row:
        walk = timetable.walks.between(last.location, task.location)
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


def _placed(shift: Shift) -> list[tuple[int, int, Break]]:
    return [(b.start, b.start + b.minutes, b) for b in shift.breaks if b.start is not None]
