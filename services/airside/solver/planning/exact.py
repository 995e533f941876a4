"""The whole day as one CP-SAT model, which can prove a timetable best.

The model allows every sound timetable, and it may allow more. So each row of an answer goes to the
shared check, and one that fails is forbidden before CP-SAT is asked again.
"""

from __future__ import annotations

from collections import defaultdict
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from airside.domain.rules import spare_minutes
from airside.solver.planning import cp_sat
from airside.solver.planning.aims import Aim, Proof
from airside.solver.planning.budget import Budget
from airside.solver.planning.draft import PlanDraft
from airside.solver.planning.kernels.grid import NONE, Ints
from airside.solver.rules.layout import break_line


class BreakVariables(NamedTuple):
    minutes: int
    earliest: int
    latest: int  # end
    placed: Any
    before: dict[int, Any]  # task in its window → the break comes before it


class ModelTooSlow(Exception):
    """The budget ended while the model was being built."""


def value(draft: PlanDraft, aim: Aim) -> int:
    return int(
        draft.most_breaks - draft.tally.placed if aim == "missed_breaks" else draft.tally[aim]
    )


def minimise(
    draft: PlanDraft,
    aims: list[Aim],
    budget: Budget,
    *,
    effort: float | None,
    workers: int = 1,
    hint: bool = True,
) -> Proof:
    """Lower the last of `aims` without raising the others, and load the result if it is better."""
    try:
        model = DayModel(draft, budget)
    except ModelTooSlow:
        return Proof(0, False)
    *earlier_aims, aim = aims
    for earlier in earlier_aims:
        model.model.add(model.totals[earlier] <= value(draft, earlier))
    model.model.minimize(model.totals[aim])
    before = draft.assignment
    if hint:
        model.hint(before)
    while True:
        answer = cp_sat.solve(model.model, budget, effort=effort, workers=workers)
        if answer.values is None:
            return Proof(0, False)
        is_sound = _load_if_better(draft, model, answer.values, aims)
        if is_sound or not answer.proved or budget.ending():
            return Proof(answer.bound, value(draft, aim) <= answer.bound)


def _load_if_better(draft: PlanDraft, model: DayModel, values: list[int], aims: list[Aim]) -> bool:
    """Return whether every row fitted. One that does not is forbidden, and thinned."""
    before, is_sound = [value(draft, aim) for aim in aims], True
    draft.commit()
    for s, gives in enumerate(model.gives):
        row = [t for t, given in gives.items() if values[given.index]]
        while draft.try_row(s, row) == NONE:
            is_sound, core = False, row
            for t in row:
                if draft.try_row(s, fewer := [other for other in core if other != t]) == NONE:
                    core = fewer
            model.model.add_bool_or([~gives[t] for t in core])
            row.remove(core[-1])
        draft.set_row(s, row)
    tally = draft.tally
    if [value(draft, aim) for aim in aims] < before and tally.placed >= tally.floor:
        draft.commit()
    draft.roll_back()
    return is_sound


class DayModel:
    """It has constraints for walks and breaks, and none for the rules on whole rows."""

    def __init__(self, draft: PlanDraft, budget: Budget) -> None:
        self.draft, self.model = draft, cp_sat.new_model()
        self.gives: list[dict[int, Any]] = []  # by shift: task → whether it has it
        self._cuts: list[Any] = []
        self._optional: list[Any] = []
        self._used: list[Any] = []
        for s in range(len(draft.shifts)):
            if budget.ending():
                raise ModelTooSlow
            own = np.flatnonzero(draft.able[:, s]).tolist()
            self.gives.append({t: self.model.new_bool_var("") for t in own})
            self._one_task_at_a_time(s)
            self._time_to_walk(s, self._room_for_breaks(s))
        self._one_shift_for_a_task()
        self.totals = self._totals()
        self.model.add(self.totals["missed_breaks"] <= int(draft.most_breaks - draft.tally.floor))
        if draft.tally.most_used < len(draft.shifts):
            self.model.add(self.totals["used"] <= int(draft.tally.most_used))

    def hint(self, assignment: Ints) -> None:
        for s, gives in enumerate(self.gives):
            for t, given in gives.items():
                self.model.add_hint(given, bool(assignment[t] == s))

    def _one_shift_for_a_task(self) -> None:
        takers = defaultdict(list)
        for gives in self.gives:
            for t, given in gives.items():
                takers[t].append(given)
        self._open = {t: self.model.new_bool_var("") for t in range(len(self.draft.tasks))}
        for t, is_open in self._open.items():
            self.model.add_exactly_one([is_open, *takers[t]])

    def _one_task_at_a_time(self, s: int) -> None:
        gives, tasks = self.gives[s], self.draft.tasks
        overlap = int(self.draft.rules.overlap_minutes)
        self._used.append(used := self.model.new_bool_var(""))
        running: list[int] = []
        for t in gives:
            still = [other for other in running if tasks[other].end - overlap > tasks[t].start]
            if len(still) < len(running):
                self.model.add_at_most_one([~used, *(gives[other] for other in running)])
            running = [*still, t]
        self.model.add_at_most_one([~used, *(gives[other] for other in running)])

    def _room_for_breaks(self, s: int) -> list[BreakVariables]:
        model, shift, rests, intervals = self.model, self.draft.shifts[s], [], []
        for break_ in shift.breaks:
            minutes, first, end, _, _ = break_line(shift, break_)
            if first + minutes > end:
                continue
            start, placed = model.new_int_var(first, end - minutes, ""), model.new_bool_var("")
            if break_.optional:
                self._optional.append(placed)
            else:
                model.add(placed == 1)
            intervals.append(model.new_optional_fixed_size_interval_var(start, minutes, placed, ""))
            rests.append(rest := BreakVariables(minutes, first, end, placed, {}))
            for t, given in self.gives[s].items():
                if (task := self.draft.tasks[t]).start < end and first < task.end:
                    before = rest.before[t] = model.new_bool_var("")
                    model.add(start + minutes <= task.start).only_enforce_if(given, placed, before)
                    model.add(start >= task.end).only_enforce_if(given, placed, ~before)
        model.add_no_overlap(intervals)
        return rests

    def _time_to_walk(self, s: int, rests: list[BreakVariables]) -> None:
        """For each two tasks that are close in time: the gap holds the walk and its breaks."""
        day, tasks, gives, rules = self.draft.day, self.draft.tasks, self.gives[s], self.draft.rules
        clear = day.walks.longest + sum(rest.minutes for rest in rests)
        overlap, may_cut = int(rules.overlap_minutes), bool(rules.may_cut)
        for a, z in combinations(gives if clear or overlap else (), 2):
            first, second = tasks[a], tasks[z]
            if not -overlap <= (gap := second.start - first.end) < clear:
                continue
            inside = [
                rest
                for rest in rests
                if max(rest.earliest, first.end) + rest.minutes <= min(rest.latest, second.start)
            ]
            most = sum(rest.minutes for rest in inside)
            if (spare := spare_minutes(day, first, second, most)) >= 0:
                continue
            both = [gives[a], gives[z]]
            if may_cut and gap >= 0:
                self._cuts.append(cut := self.model.new_bool_var(""))
                both.append(~cut)
            if spare_minutes(day, first, second) < 0:
                self.model.add_bool_or([~literal for literal in both])
            else:
                resting = sum(rest.minutes * self._lies_between(rest, a, z) for rest in inside)
                self.model.add(resting <= max(most + spare, 0)).only_enforce_if(both)

    def _lies_between(self, rest: BreakVariables, first: int, second: int) -> Any:
        between = self.model.new_bool_var("")
        ways_out = [between, ~rest.placed]
        if first in rest.before:
            ways_out.append(rest.before[first])
        if second in rest.before:
            ways_out.append(~rest.before[second])
        self.model.add_bool_or(ways_out)
        return between

    def _totals(self) -> dict[Aim, Any]:
        tasks = self.draft.grid.tasks
        at_home = [self.gives[s][t] for t, s in enumerate(tasks.home.tolist()) if s != NONE]
        return {
            "open_worth": cp_sat.total(list(self._open.values()), tasks.worth.tolist()),
            "cuts": cp_sat.total(self._cuts),
            "moved": len(at_home) - cp_sat.total(at_home),
            "used": cp_sat.total(self._used),
            "missed_breaks": self.draft.most_breaks - cp_sat.total(self._optional),
        }
