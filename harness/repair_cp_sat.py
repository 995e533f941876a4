"""The same repair as a CP-SAT model, hinted with the timetable and limited to what can move.

It knows the contract's rules, but no waivers, rest rule or permitted overlap.
"""

from itertools import combinations

from ortools.sat.python import cp_model

from airside.domain.nouns import NOTICE
from airside.domain.timetable import in_order


class RepairModel:
    def __init__(self, draft, released):
        self.draft, self.model = draft, cp_model.CpModel()
        self.movable = [
            task
            for task in sorted(draft.tasks.values(), key=in_order)
            if task.start >= draft.now
            and not (task.pinned or task.reported)
            and (task.shift is None or task.start >= draft.now + NOTICE or task.id in released)
        ]
        self.takers = {task.id: [] for task in self.movable}
        self.kept, self.breaks_lost, self.breaks_gained = [], [], []
        self.may_trade = any(
            b.optional and b.start is None for shift in draft.shifts.values() for b in shift.breaks
        )
        for shift in draft.shifts.values():
            if shift.end > draft.now:
                row = self._candidates(shift)
                self._keep_tasks_apart(row)
                self._make_room_for_breaks(shift, row)
        for takers in self.takers.values():
            self.model.add_at_most_one(takers)
        self.model.add(sum(self.breaks_gained) >= sum(self.breaks_lost))
        self.open = sum(task.weight * (1 - sum(self.takers[task.id])) for task in self.movable)
        self.switches = sum(task.shift is not None for task in self.movable) - sum(self.kept)
        self.switches += sum(self.breaks_lost)
        self.model.minimize(
            self.open * (len(self.movable) + len(self.breaks_lost)) + self.open + self.switches
        )

    def solve(self, seconds, workers=0):
        """The score or None, whether it is proved, and the solver's own time."""
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
        status = solver.solve(self.model)
        found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        score = (solver.value(self.open), solver.value(self.switches)) if found else None
        return score, status == cp_model.OPTIMAL, solver.wall_time

    def _walk(self, first, second):
        return self.draft.walks.between(first.location, second.location)

    def _candidates(self, shift):
        draft, model = self.draft, self.model
        row = [(t, model.new_constant(1)) for t in draft.row(shift.id) if t.id not in self.takers]
        place = draft.whereabouts(shift.id)
        for task in self.movable:
            at_home = task.shift == shift.id
            walk = draft.walks.between(place or task.location, task.location)
            able = shift.start <= task.start and task.end <= shift.end
            if able and task.skills <= shift.skills and (at_home or draft.now + walk <= task.start):
                takes = model.new_bool_var("")
                model.add_hint(takes, at_home)
                row.append((task, takes))
                self.takers[task.id].append(takes)
                self.kept += [takes] * at_home
        return sorted(row, key=lambda entry: in_order(entry[0]))

    def _keep_tasks_apart(self, row):
        for minute in {task.start for task, _ in row}:
            self.model.add_at_most_one(x for task, x in row if task.start <= minute < task.end)
        for (first, x), (second, y) in combinations(row, 2):
            if 0 <= second.start - first.end < self._walk(first, second):
                self.model.add_at_most_one(x, y)

    def _make_room_for_breaks(self, shift, row):
        model, now, breaks = self.model, self.draft.now, []
        for break_ in shift.breaks:
            low, high = max(break_.earliest, shift.start, now), min(break_.latest, shift.end)
            started = break_.start is not None and break_.start < now
            if started:
                low, high = break_.start, break_.start + break_.minutes
            if low + break_.minutes > high:
                continue
            start, placed = model.new_int_var(low, high - break_.minutes, ""), model.new_constant(1)
            model.add_hint(start, break_.start or low)
            if break_.optional and self.may_trade and not started:
                placed = model.new_bool_var("")
                model.add_hint(placed, break_.start is not None)
                self.breaks_gained += [placed] * (break_.start is None)
                self.breaks_lost += [1 - placed] * (break_.start is not None)
            ahead = {}  # whether the break comes before a task
            for task, takes in row:
                if low < task.end and task.start < high:
                    ahead[task.id] = first = model.new_bool_var("")
                    model.add(start + break_.minutes <= task.start).only_enforce_if(
                        takes, placed, first
                    )
                    model.add(start >= task.end).only_enforce_if(takes, placed, ~first)
                else:
                    ahead[task.id] = model.new_constant(int(high <= task.start))
            interval = model.new_optional_fixed_size_interval_var(start, break_.minutes, placed, "")
            breaks.append((break_.minutes, low, high, placed, ahead, interval))
        model.add_no_overlap([entry[-1] for entry in breaks])
        for size in range(1, len(breaks) + 1):
            for group in combinations(breaks, size):
                self._keep_time_to_walk(row, group)

    def _keep_time_to_walk(self, row, group):
        """These breaks cannot all be in a gap that holds them but not the walk as well."""
        resting = sum(minutes for minutes, *_ in group)
        for (first, x), (second, y) in combinations(row, 2):
            if 0 <= second.start - first.end - resting < self._walk(first, second) and all(
                first.end < high and low < second.start for _, low, high, *_ in group
            ):
                clause = [~x, ~y]
                for *_, placed, ahead, _ in group:
                    clause += [~placed, ahead[first.id], ~ahead[second.id]]
                self.model.add_bool_or(clause)
