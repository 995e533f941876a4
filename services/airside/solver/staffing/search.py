"""Chooses shifts and their rows: a few at a time, with the prices settled again in between."""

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
from airside.solver.planning.budget import Budget
from airside.solver.rules.check import settings_of
from airside.solver.staffing.kernels.rows import Floats
from airside.solver.staffing.network import Layout, Option, Part
from airside.solver.staffing.prices import Limits, Prices

# The heat is the dearest cost over one of these numbers. A float ends at exp(709).
_COOLING = ((16, 40), (32, 40), (64, 60), (130, 100), (220, 150), (350, 250), (550, 500))
_DIVE_STEPS = 40
_SLACK = 1e-6
_LEAST_WORK = 4_000
"""Jobs times steps that a settling gets even when time is up. With none, the roster is absurd."""


class Duty(NamedTuple):
    """One chosen shift, by its option, with its jobs in order of time."""

    option: int
    jobs: tuple[int, ...]


class Search:
    def __init__(self, day: Timetable, options: list[Option], limits: Limits, seed: int) -> None:
        self.day, self.limits = day, limits
        self.layout = layout = Layout(day, options)
        self.prices = Prices(layout, limits)
        self._random = np.random.default_rng(seed)
        self._heat = self.prices.dearest
        self._hard = (limits.uses >= 0).all(axis=1)  # no other shift can make room in these
        self._step_seconds = 0.0

    def cool(self, budget: Budget) -> None:
        """Settle the prices of the whole day."""
        layout = self.layout
        part = Part(layout, np.flatnonzero(layout.demand), np.flatnonzero(layout.cost >= 0))
        for coldness, steps in _COOLING:
            self._heat = self.prices.dearest / coldness
            self._settle(part, layout.demand, self.limits.room, steps, budget)
        began = time.monotonic()
        self._settle(part, layout.demand, self.limits.room, 0, budget)
        self._step_seconds = max(time.monotonic() - began, 1e-6) / len(part.jobs)
        self._settled = self.prices.jobs.copy(), self.prices.tolls.copy()

    def complete(self, duties: Sequence[Duty], budget: Budget) -> list[Duty]:
        """Add shifts until all the work is covered, or no shift that is left can take any."""
        layout, duties = self.layout, list(duties)
        self.prices.jobs, self.prices.tolls = (prices.copy() for prices in self._settled)
        demand, steps = self._left(duties), 4 * _DIVE_STEPS
        while demand.any() and len(options := np.flatnonzero(self._allowed(duties))):
            part = Part(layout, np.flatnonzero(demand), options)
            counts = self._settle(part, demand[part.jobs], self._room(duties), steps, budget)
            weight = np.exp(np.maximum(self.prices.jobs[part.jobs] / self._heat, -30))
            # In a hurry, more shifts are chosen between two settlings, and those are shorter.
            rounds = budget.seconds_left / (self._step_seconds * len(part.jobs) * _DIVE_STEPS)
            batch = max(1, round(counts.sum() / min(max(rounds, 12), 40)))
            steps, before = min(_DIVE_STEPS, max(round(rounds * 2), 20)), len(duties)
            counts *= self._random.uniform(0.85, 1, len(counts))
            for index in np.argsort(-counts).tolist():
                if not self._allowed(duties)[option := int(part.options[index])]:
                    continue
                if jobs := self._sound(option, part.jobs[part.best_row(weight, index)[0]].tolist()):
                    duties.append(Duty(option, jobs))
                    demand[list(jobs)] -= 1
                    weight[demand[part.jobs] == 0] = 0
                if len(duties) - before == batch:
                    break
            if len(duties) == before:
                break
        return self._within_shares(duties)

    def improve(
        self, duties: list[Duty], bound: float, budget: Budget, show: Callable[[float], None]
    ) -> list[Duty]:
        """Free the shifts around some time of day, and choose again."""
        best, done, stalled = self.score(duties), 0, 0
        while best > (0, 0, bound + _SLACK) and stalled < 20 + 2 * len(duties):
            show(best[-1])
            if not duties or budget.ending(done):
                break
            options = [duty.option for duty in duties]
            middle = (self.layout.opens + self.layout.closes)[options] / 2
            left = np.flatnonzero(self._left(duties))
            centre = self._random.choice(self.layout.start[left] if len(left) else middle)
            distance = np.abs(middle - centre) + self._random.uniform(0, 360, len(duties))
            freed = self._random.integers(min(2 + len(duties) // 4, 25), 70)
            tried = self.complete([duties[n] for n in np.argsort(distance)[freed:]], budget)
            score = self.score(tried)
            done, stalled = done + 1, 0 if score < best else stalled + 1
            if score <= best:
                duties, best = tried, score
        return duties

    def score(self, duties: Sequence[Duty]) -> tuple[float, float, float]:
        """How far the limits are passed, the tasks left open, and the cost."""
        cost = self.layout.cost[[duty.option for duty in duties]].sum()
        return self._excess(self._room(duties)), self._left(duties).sum(), round(float(cost), 6)

    def bound(self) -> float:
        """Proved: no roster that covers every task costs less.

        The prices are scaled until no row of a new shift is worth more than that shift costs.
        All the work is then worth no more than any roster costs.
        """
        jobs, tolls = (np.maximum(prices, 0) for prices in self._settled)
        worth = {job[0].id: price for job, price in zip(self.layout.jobs, jobs, strict=True)}
        layout = Layout(self.day, self.layout.options, relaxed=True)
        prices = np.array([worth[job[0].id] for job in layout.jobs])
        if not prices.any():
            return 0.0
        part = Part(layout, np.flatnonzero(layout.demand), np.flatnonzero(layout.cost >= 0))
        weight = np.exp(prices / prices.sum())
        rows = (part.best_row(weight, index)[0] for index in range(len(part.options)))
        best, once = np.array([prices[row].sum() for row in rows]), layout.once[part.options]
        work, bound = prices @ layout.demand - best[once].sum(), 0.0
        for toll in (tolls, 0 * tolls):
            cost = layout.cost + toll @ self.limits.uses
            if (cost[~layout.once] > 0).all():
                excess = (best[~once] / cost[part.options][~once]).max(initial=0)
                bound = max(bound, work / excess - toll @ self.limits.room if excess else 0)
        whole = (layout.cost % 1 == 0).all()
        unit = (math.gcd(*map(int, layout.cost)) or 1) if whole else 0
        return float(math.ceil(bound / unit - _SLACK) * unit if unit else bound // 0.01 / 100)

    def tasks_of(self, duties: Sequence[Duty]) -> list[list[Task]]:
        left = [iter(job) for job in self.layout.jobs]
        return [[next(left[job]) for job in duty.jobs] for duty in duties]

    def _settle(
        self, part: Part, demand: Floats, room: Floats, steps: int, budget: Budget
    ) -> Floats:
        least, made = max(_LEAST_WORK // len(part.jobs), 8), count()

        def stop() -> bool:
            return next(made) >= least and bool(budget.ending())

        return self.prices.settle(part, demand, room, self._heat, steps, stop)

    def _left(self, duties: Sequence[Duty]) -> Floats:
        done = np.array([job for duty in duties for job in duty.jobs], np.int64)
        return np.asarray(
            self.layout.demand - np.bincount(done, minlength=len(self.layout.jobs)), float
        )

    def _room(self, duties: Sequence[Duty]) -> Floats:
        return np.asarray(self.limits.room - self.limits.uses[:, [d.option for d in duties]].sum(1))

    def _excess(self, room: Floats) -> float:
        return round(float(np.maximum(-room, 0).sum()), 6)

    def _allowed(self, duties: Sequence[Duty]) -> NDArray[np.bool_]:
        fits = self.limits.uses[self._hard] <= self._room(duties)[self._hard, None] + _SLACK
        allowed, used = np.asarray(fits.all(axis=0)), [duty.option for duty in duties]
        allowed[used] &= ~self.layout.once[used]
        return allowed

    def _holds(self, option: int, jobs: Sequence[int]) -> bool:
        shift, row = self.layout.options[option].shift, [self.layout.jobs[job][0] for job in jobs]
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

    def _within_shares(self, duties: list[Duty]) -> list[Duty]:
        """While a group has more than its share, make the cheapest change that lessens it."""
        uses, cost = self.limits.uses, self.layout.cost
        while excess := self._excess(room := self._room(duties)):
            changes = []
            for index, duty in enumerate([*duties, None]):  # the last is one more shift
                freed = room + (uses[:, duty.option] if duty else 0)
                gain = excess - np.maximum(uses - freed[:, None], 0).sum(axis=0)
                able = np.flatnonzero((gain > _SLACK) & ~self.layout.once)
                extra = (cost[able] - (cost[duty.option] if duty else 0)) / gain[able]
                jobs = duty.jobs if duty else ()
                ranked = ((extra[n], int(able[n])) for n in np.argsort(extra, kind="stable"))
                if found := next((pair for pair in ranked if self._holds(pair[1], jobs)), None):
                    changes.append((found[0], index, Duty(found[1], jobs)))
            if not changes:
                break
            _, index, changed = min(changes)
            duties[index : index + 1] = [changed]
        return duties
