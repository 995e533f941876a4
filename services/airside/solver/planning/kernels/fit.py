"""Puts the planner's rows to the shared check in `solver.rules`."""

from __future__ import annotations

from airside.solver.jit import inner
from airside.solver.planning.kernels.grid import NONE, Element, Elements, Ints
from airside.solver.rules.breaks import place_breaks
from airside.solver.rules.check import tasks_obey
from airside.solver.rules.row import FAR, ROOM, Rules, add_break, add_task, begin_row, least_gap


@inner
def clash(rules: Rules, first: Element, second: Element, may_cut: int) -> bool:
    """Whether one person cannot do both tasks. `first` comes first in order of time."""
    gap = second.start - first.end
    if gap >= rules.longest_walk or (may_cut and gap >= 0):
        return False
    return bool(
        gap < -rules.overlap_minutes or gap < least_gap(rules, first.place, second.place, 0)
    )


@inner
def fit(rules: Rules, shift: Element, tasks: Elements, row: Ints, size: int) -> int:
    """The most optional breaks that `shift` can take with `row`, or NONE if it cannot do it.

    It sets `rules.cuts` and `rules.starts`.
    """
    begin_row(rules)
    rules.work += 2
    for position in range(size):
        task = tasks[row[position]]
        if not add_task(rules, task.start, task.end, task.place, NONE):
            return NONE
    if not tasks_obey(rules):
        return NONE
    if shift.breaks == 0:
        return 0
    for index in range(shift.breaks):
        earliest, latest = shift.earliest[index], shift.latest[index]
        add_break(rules, shift.minutes[index], earliest, latest, FAR, shift.need[index])
    placed = place_breaks(rules)
    return _place_breaks_on_walks(rules) if placed == NONE and rules.may_cut else placed


@inner
def _place_breaks_on_walks(rules: Rules) -> int:
    """Let mandatory breaks cut one walk short or, failing that, as many as it takes."""
    for cumulative in range(2):
        for gap in range(1, rules.tasks):
            room, rules.row[gap, ROOM] = rules.row[gap, ROOM], FAR
            placed = place_breaks(rules)
            if placed != NONE:
                rules.cuts += 1 + cumulative
                return placed
            if not cumulative:
                rules.row[gap, ROOM] = room
    return NONE
