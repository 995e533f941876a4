"""Plans small days, and works out their best timetables by brute force."""

from functools import cache
from itertools import combinations, product

from airside.domain.breaks import with_room_for_breaks
from airside.domain.timetable import in_order
from airside.solver.planning.plan import plan
from airside.solver.planning.settings import PlanSettings, overridden


def settings(**changes):
    """Bounded by iterations, so that a busy machine gives the same result."""
    return overridden(PlanSettings(seconds=500, iterations=3000), **changes)


def planned(day, previous=None, **changes):
    return plan(day, settings(**changes), previous=previous)


def shifts_of(result):
    return {task.id: task.shift for task in result.timetable.tasks.values()}


def stage(result, name):
    return next(stage for stage in result.report.stages if stage.name == name)


def most_breaks(day, shift, row):
    """The most optional breaks that the domain's rules allow with `row`, or None if unsound."""
    mandatory = tuple(break_ for break_ in shift.breaks if not break_.optional)
    optional = [break_._replace(optional=False) for break_ in shift.breaks if break_.optional]
    for count in range(len(optional), -1, -1):
        for chosen in combinations(optional, count):
            if with_room_for_breaks(day, shift._replace(breaks=mandatory + chosen), row):
                return count
    return None


def every_timetable(day):
    """For each sound assignment: shift ids by task id, and the optional breaks it has room for."""
    tasks = sorted(day.tasks.values(), key=in_order)
    breaks_with = cache(lambda name, row: most_breaks(day, day.shifts[name], row))
    for names in product([None, *day.shifts], repeat=len(tasks)):
        given = list(zip(tasks, names, strict=True))
        breaks = [breaks_with(s, tuple(t for t, name in given if name == s)) for s in day.shifts]
        if None not in breaks:
            yield {task.id: name for task, name in given}, sum(breaks)


def open_weight(day, assignment):
    return sum(day.tasks[key].weight for key, shift in assignment.items() if shift is None)
