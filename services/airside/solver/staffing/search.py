"""Chooses shifts and their rows: a few at a time, with the prices tuned again in between."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from airside.domain.breaks import with_room_for_breaks
from airside.domain.nouns import Task
from airside.domain.timetable import Timetable
from airside.solver.block import Floats
from airside.solver.planning.budget import Budget
from airside.solver.rules.check import settings_of
from airside.solver.staffing.network import Part, ShiftOption, StaffingModel
from airside.solver.staffing.prices import JobPrices, Limits

# The heat is the dearest cost over one of these numbers. A float ends at exp(709).
_COOLING = ((16, 40), (32, 40), (64, 60), (130, 100), (220, 150), (350, 250), (550, 500))
_DIVE_STEPS = 40
_SLACK = 1e-6
_LEAST_WORK = 4_000
"""Jobs times steps that a tuning gets even when time is up. With none, the roster is absurd."""


class ChosenShift(NamedTuple):
    """One chosen shift, by its option, with its jobs in order of time."""

    option: int
    jobs: tuple[int, ...]


class RosterSearch:
    def __init__(
        self, day: Timetable, options: list[ShiftOption], limits: Limits, seed: int
    ) -> None:
        self.day, self.limits = day, limits
        self.model = model = StaffingModel(day, options)
        self.prices = JobPrices(model, limits)
        self._random = np.random.default_rng(seed)
        self._heat = self.prices.dearest
        self._hard = (limits.uses >= 0).all(axis=1)  # no other shift can make room in these
        self._step_seconds = 0.0

    def cool(self, budget: Budget) -> None:
        """Tune the prices of the whole day."""
        model = self.model
        part = Part(model, np.flatnonzero(model.demand), np.flatnonzero(model.cost >= 0))
        for coldness, steps in _COOLING:
            self._heat = self.prices.dearest / coldness
            self._tune(part, model.demand, self.limits.room, steps, budget)
        began = time.monotonic()
        self._tune(part, model.demand, self.limits.room, 0, budget)
        self._step_seconds = max(time.monotonic() - began, 1e-6) / len(part.jobs)
        self._tuned = self.prices.jobs.copy(), self.prices.tolls.copy()

    def complete(self, roster: Sequence[ChosenShift], budget: Budget) -> list[ChosenShift]:
        """Add shifts until all the work is covered, or no shift that is left can take any."""
        model, roster = self.model, list(roster)
        self.prices.jobs, self.prices.tolls = (prices.copy() for prices in self._tuned)
        demand, steps = self._left(roster), 4 * _DIVE_STEPS
        while demand.any() and len(options := np.flatnonzero(self._allowed(roster))):
            part = Part(model, np.flatnonzero(demand), options)
            counts = self._tune(part, demand[part.jobs], self._room(roster), steps, budget)
            weight = np.exp(np.maximum(self.prices.jobs[part.jobs] / self._heat, -30))
            # In a hurry, more shifts are chosen between two tunings, and those are shorter.
            rounds = budget.seconds_left / (self._step_seconds * len(part.jobs) * _DIVE_STEPS)
            batch = max(1, round(counts.sum() / min(max(rounds, 12), 40)))
            steps, before = min(_DIVE_STEPS, max(round(rounds * 2), 20)), len(roster)
            counts *= self._random.uniform(0.85, 1, len(counts))
            for index in np.argsort(-counts).tolist():
                if not self._allowed(roster)[option := int(part.options[index])]:
                    continue
                if jobs := self._sound(option, part.jobs[part.best_row(weight, index)[0]].tolist()):
                    roster.append(ChosenShift(option, jobs))
                    demand[list(jobs)] -= 1
                    weight[demand[part.jobs] == 0] = 0
                if len(roster) - before == batch:
                    break
            if len(roster) == before:
                break
        return self._within_shares(roster)

    def improve(
        self, roster: list[ChosenShift], bound: float, budget: Budget, show: Callable[[float], None]
    ) -> list[ChosenShift]:
        """Free the shifts around some time of day, and choose again."""
        best, done, stalled = self.score(roster), 0, 0
        while best > (0, 0, bound + _SLACK) and stalled < 20 + 2 * len(roster):
            show(best[-1])
            if not roster or budget.ending(done):
                break
            options = [chosen.option for chosen in roster]
            middle = (self.model.opens + self.model.closes)[options] / 2
            left = np.flatnonzero(self._left(roster))
            centre = self._random.choice(self.model.start[left] if len(left) else middle)
            distance = np.abs(middle - centre) + self._random.uniform(0, 360, len(roster))
            freed = self._random.integers(min(2 + len(roster) // 4, 25), 70)
            tried = self.complete([roster[n] for n in np.argsort(distance)[freed:]], budget)
            score = self.score(tried)
            done, stalled = done + 1, 0 if score < best else stalled + 1
            if score <= best:
                roster, best = tried, score
        return roster

    def score(self, roster: Sequence[ChosenShift]) -> tuple[float, float, float]:
        """How far the limits are passed, the tasks left open, and the cost."""
        cost = self.model.cost[[chosen.option for chosen in roster]].sum()
        return self._excess(self._room(roster)), self._left(roster).sum(), round(float(cost), 6)

    def bound(self) -> float:
        """Proved: no roster that covers every task costs less.

        The prices are scaled until no row of a new shift is worth more than that shift costs.
        All the work is then worth no more than any roster costs.
        """
        jobs, tolls = (np.maximum(prices, 0) for prices in self._tuned)
        worth = {job[0].id: price for job, price in zip(self.model.jobs, jobs, strict=True)}
        model = StaffingModel(self.day, self.model.options, relaxed=True)
        prices = np.array([worth[job[0].id] for job in model.jobs])
        if not prices.any():
            return 0.0
        part = Part(model, np.flatnonzero(model.demand), np.flatnonzero(model.cost >= 0))
        weight = np.exp(prices / prices.sum())
        rows = (part.best_row(weight, index)[0] for index in range(len(part.options)))
        best, once = np.array([prices[row].sum() for row in rows]), model.once[part.options]
        work, bound = prices @ model.demand - best[once].sum(), 0.0
        for toll in (tolls, 0 * tolls):
            cost = model.cost + toll @ self.limits.uses
            if (cost[~model.once] > 0).all():
                excess = (best[~once] / cost[part.options][~once]).max(initial=0)
                bound = max(bound, work / excess - toll @ self.limits.room if excess else 0)
        whole = (model.cost % 1 == 0).all()
        unit = (math.gcd(*map(int, model.cost)) or 1) if whole else 0
        return float(math.ceil(bound / unit - _SLACK) * unit if unit else bound // 0.01 / 100)

    def tasks_of(self, roster: Sequence[ChosenShift]) -> list[list[Task]]:
        left = [iter(job) for job in self.model.jobs]
        return [[next(left[job]) for job in chosen.jobs] for chosen in roster]

    def _tune(self, part: Part, demand: Floats, room: Floats, steps: int, budget: Budget) -> Floats:
        least, made = max(_LEAST_WORK // len(part.jobs), 8), count()

        def stop() -> bool:
            return next(made) >= least and bool(budget.ending())

        return self.prices.tune(part, demand, room, self._heat, steps, stop)

    def _left(self, roster: Sequence[ChosenShift]) -> Floats:
        done = np.array([job for chosen in roster for job in chosen.jobs], np.int64)
        return np.asarray(
            self.model.demand - np.bincount(done, minlength=len(self.model.jobs)), float
        )

    def _room(self, roster: Sequence[ChosenShift]) -> Floats:
        return np.asarray(self.limits.room - self.limits.uses[:, [d.option for d in roster]].sum(1))

    def _excess(self, room: Floats) -> float:
        return round(float(np.maximum(-room, 0).sum()), 6)

    def _allowed(self, roster: Sequence[ChosenShift]) -> NDArray[np.bool_]:
        fits = self.limits.uses[self._hard] <= self._room(roster)[self._hard, None] + _SLACK
        allowed, used = np.asarray(fits.all(axis=0)), [chosen.option for chosen in roster]
        allowed[used] &= ~self.model.once[used]
        return allowed

    def _holds(self, option: int, jobs: Sequence[int]) -> bool:
        shift, row = self.model.options[option].shift, [self.model.jobs[job][0] for job in jobs]
        if row and (row[0].start < shift.start or row[-1].end > shift.end):
            return False
        return with_room_for_breaks(self.day, shift, row) is not None

    def _sound(self, option: int, jobs: list[int]) -> tuple[int, ...]:
        """Paths know no rule on whole rows, so tasks that break one are left for others."""
        if not settings_of(self.day):
            return tuple(jobs)
        kept: list[int] = []
        for job in jobs:
            if self._holds(option, [*kept, job]):
                kept.append(job)
        return tuple(kept)

    def _within_shares(self, roster: list[ChosenShift]) -> list[ChosenShift]:
        """While a group has more than its share, make the cheapest change that lessens it."""
        uses, cost = self.limits.uses, self.model.cost
        while excess := self._excess(room := self._room(roster)):
            changes = []
            for index, chosen in enumerate([*roster, None]):  # the last is one more shift
                freed = room + (uses[:, chosen.option] if chosen else 0)
                gain = excess - np.maximum(uses - freed[:, None], 0).sum(axis=0)
                able = np.flatnonzero((gain > _SLACK) & ~self.model.once)
                extra = (cost[able] - (cost[chosen.option] if chosen else 0)) / gain[able]
                jobs = chosen.jobs if chosen else ()
                ranked = ((extra[n], int(able[n])) for n in np.argsort(extra, kind="stable"))
                if found := next((pair for pair in ranked if self._holds(pair[1], jobs)), None):
                    changes.append((found[0], index, ChosenShift(found[1], jobs)))
            if not changes:
                break
            _, index, changed = min(changes)
            roster[index : index + 1] = [changed]
        return roster
