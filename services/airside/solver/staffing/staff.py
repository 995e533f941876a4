"""Staffs a day: the cheapest shifts from some patterns that really cover its tasks."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple

from airside.domain import limits
from airside.domain.breaks import with_room_for_breaks
from airside.domain.clock import clock_text
from airside.domain.errors import BadInput, Failed
from airside.domain.nouns import Key, Shift, Task
from airside.domain.rules import breaches
from airside.domain.timetable import Timetable
from airside.domain.walks import Walks
from airside.messages.staffing import Pattern
from airside.solver.jit import compiling
from airside.solver.planning import plan as planner
from airside.solver.planning.budget import Budget
from airside.solver.planning.settings import PlanSettings, overridden
from airside.solver.staffing.network import ShiftOption
from airside.solver.staffing.options import limits_on, options_for, with_ids
from airside.solver.staffing.search import ChosenShift, RosterSearch

Show = Callable[[str], None]


class Move(NamedTuple):
    """A shift that the plan does not need could take the place of a new one."""

    shift: str
    start: int
    saves: str  # the new shift


class Roster(NamedTuple):
    timetable: Timetable
    added: list[str]
    cost: float  # of the added shifts
    bound: float
    spare: list[str]  # kept shifts that could go
    moves: list[Move]


def staff(
    day: Timetable,
    patterns: list[Pattern],
    budget: Budget,
    *,
    keep: bool = False,
    seed: int = 0,
    show: Show = lambda text: None,
) -> Roster:
    """With `keep`, the day's own shifts are paid for already, and only what is added costs."""
    own = list(day.shifts.values()) if keep else []
    options = [*(ShiftOption(shift, 0, once=True) for shift in own), *options_for(day, patterns)]
    _require_a_shift_for_each_task(day, options)
    timetable, bound = _with(day, day.tasks.values(), own), 0.0
    if own:
        show("planning the roster as it is")
        timetable = _planned(timetable, budget.part(0.3), seed)
    if timetable.open_tasks():
        search = RosterSearch(day, options, limits_on(options, patterns), seed)
        roster, bound = _searched(search, timetable, budget.part(0.75 if own else 1), show)
        timetable = _timetable(search, roster, own)
        if own:
            show("looking for shifts that could go")
            timetable = _replanned(timetable, budget, seed)
    if broken := breaches(timetable):
        raise Failed(f"staffing made an unsound timetable: {broken[0].text}")
    added = [shift for shift in timetable.shifts.values() if not (own and shift.id in day.shifts)]
    prices = {pattern.name: pattern.price for pattern in patterns}
    cost = round(sum(prices[shift.pattern or ""] for shift in added), 2)
    spare = [shift for shift in own if not timetable.row(shift.id)]
    moves = _moves(timetable, spare, added)
    return Roster(timetable, [s.id for s in added], cost, bound, [s.id for s in spare], moves)


@cache
@compiling()
def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    walks, tasks = Walks({"a": "a"}, {"a": {"a": 0}}), [Task("a", "a", 60, 61, "a")]
    day = Timetable(Key("", "", ""), "UTC", walks, (), tasks)
    staff(day, [Pattern("a", 60)], Budget(time.monotonic() + 3600, 1))


def _searched(
    search: RosterSearch, planned: Timetable, budget: Budget, show: Show
) -> tuple[list[ChosenShift], float]:
    show("pricing the work")
    search.cool(budget.part(0.35))
    bound = search.bound()
    show(f"choosing shifts; none can cost less than {bound:,.0f}")
    starts = [search.complete([], budget.part(0.7))]
    if planned.shifts:
        jobs = {task.id: index for index, job in enumerate(search.model.jobs) for task in job}
        rows = (tuple(jobs[task.id] for task in planned.row(key)) for key in planned.shifts)
        starts.append(
            search.complete([ChosenShift(n, row) for n, row in enumerate(rows) if row], budget)
        )
    roster = search.improve(
        min(starts, key=search.score),
        bound,
        budget,
        lambda cost: show(f"cost {cost:,.0f}; none can cost less than {bound:,.0f}"),
    )
    excess, left, _ = search.score(roster)
    if excess or left:
        what = f"{left:.0f} tasks stay open" if left else "a group has more than its share"
        raise Failed(
            f"no roster was found within the patterns' limits: {what}; raise `most` or `share`, "
            "add a pattern, or allow more --seconds"
        )
    if len(roster) > limits.SHIFTS:
        raise Failed(f"the day needs {len(roster):,} shifts; the limit is {limits.SHIFTS:,}")
    return roster, bound


def _timetable(search: RosterSearch, roster: list[ChosenShift], own: list[Shift]) -> Timetable:
    day, options = search.day, search.model.options
    roster = sorted(roster, key=lambda chosen: (options[chosen.option].shift.start, chosen))
    used = [options[chosen.option] for chosen in roster]
    new = with_ids((o.shift for o in used if not o.once), day.timezone, {s.id for s in own})
    shifts, tasks = {shift.id: (shift, list[Task]()) for shift in own}, dict(day.tasks)
    for option, row in zip(used, search.tasks_of(roster), strict=True):
        shift = option.shift if option.once else next(new)
        shifts[shift.id] = shift, row
        tasks |= {task.id: task._replace(shift=shift.id, planned=shift.id) for task in row}
    rested = (with_room_for_breaks(day, shift, row) or shift for shift, row in shifts.values())
    return _with(day, tasks.values(), rested)


def _planned(day: Timetable, budget: Budget, seed: int) -> Timetable:
    settings = overridden(
        PlanSettings(seconds=max(budget.seconds_left, 0.1), seed=seed, shifts="fewest"),
        iterations=budget.iterations,
        equity={"enabled": False},
        robustness={"enabled": False},
    )
    return planner.plan(day, settings, stop=budget.stop).timetable


def _replanned(timetable: Timetable, budget: Budget, seed: int) -> Timetable:
    """The planner empties more shifts and places optional breaks, if it covers all the work."""
    tried = _planned(timetable, budget, seed)
    return timetable if tried.open_tasks() else tried


def _with(day: Timetable, tasks: Iterable[Task], shifts: Iterable[Shift]) -> Timetable:
    return day.rebuilt(day.flights.values(), tasks, shifts)


def _moves(timetable: Timetable, spare: list[Shift], added: list[Shift]) -> list[Move]:
    """The shortest moves first. A moved shift keeps its length, skills and breaks."""
    possible = []
    for new in added:
        row = timetable.row(new.id)
        for old in spare:
            starts = {new.start, new.end - (old.end - old.start)}
            for by in (start - old.start for start in starts):
                breaks = tuple(
                    b._replace(earliest=b.earliest + by, latest=b.latest + by) for b in old.breaks
                )
                moved = old._replace(start=old.start + by, end=old.end + by, breaks=breaks)
                if with_room_for_breaks(timetable, moved, row):
                    possible.append((abs(by), Move(old.id, moved.start, new.id)))
    moves: list[Move] = []
    for _, move in sorted(possible):
        if not any(move.shift == other.shift or move.saves == other.saves for other in moves):
            moves.append(move)
    return moves


def _require_a_shift_for_each_task(day: Timetable, options: list[ShiftOption]) -> None:
    shifts = [option.shift for option in options]
    lost = [
        task
        for task in day.tasks.values()
        if not any(
            s.start <= task.start
            and task.end <= s.end
            and task.skills <= s.skills
            and with_room_for_breaks(day, s, [task])
            for s in shifts
        )
    ]
    if lost:
        task = lost[0]
        times = "–".join(clock_text(minute, day.timezone) for minute in (task.start, task.end))
        cause = f"no pattern's hours and breaks leave room for {task.id} at {times}"
        if task.skills and not any(task.skills <= shift.skills for shift in shifts):
            cause = f"no pattern has the skills of {task.id}: {', '.join(sorted(task.skills))}"
        raise BadInput(f"{cause}; {len(lost)} of {len(day.tasks)} tasks fit no pattern")
