"""Drives the relaxation to a lower bound for one node of the search."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from airside.solver.block import Array
from airside.solver.repair.kernels import relaxation as kernels
from airside.solver.repair.kernels import rounding
from airside.solver.repair.kernels.day import MOST_OPEN_COST, NONE
from airside.solver.repair.kernels.load import MOVED
from airside.solver.repair.kernels.pricing import DECISIONS
from airside.solver.repair.kernels.relaxation import ALMOST, BROKEN, BUSY, PIVOTED
from airside.solver.repair.workspace import WorkBudget, Workspace

Branch = tuple[int, int, bool]  # whether an item is on a shift

# Prices are in switches.
_FIRST_PRICE = 4.0  # of an open task, or of going against a decision
_HIGH_PRICE = 32.0
_TELLING_PRICE = 1e4  # beside which switches hardly count, so that prices show what must stay open
_HIGHEST_PRICE = 1e7
_COARSE = 1e-3  # the tolerance on reduced costs until the prices are high enough
_SMOOTHING = 0.8  # how far shifts are shown the best prices so far instead of the latest
_SMOOTH_AFTER = 50  # pivots
_NEAR_ENOUGH = 0.3  # the share of a penalty that may be in doubt when it is raised
_NOISE = 0.003  # in remembered prices


class TaskPrices(NamedTuple):
    """Prices, in units of weight, that showed that some weight must stay open.

    They are checked anew whenever they are used, so no change to the day can make them mislead.
    """

    tasks: Array
    prices: Array
    break_price: float


@dataclass(slots=True)
class Node:
    """No repair that obeys the decisions is better than (`open`, `switches`)."""

    decisions: tuple[Branch, ...] = ()
    open: int = 0
    switches: int = 0
    with_unrest: float = -inf  # like `switches`, with the fractions that decide ties


class OutOfTime(Exception):
    pass


class Undecided(Exception):
    """The relaxation has outgrown its tables or lost its precision."""


class LowerBound:
    def __init__(self, space: Workspace, budget: WorkBudget) -> None:
        self._day, self._relaxation, self._lp = space.day, space.relaxation, space.simplex
        self._pricing, self._paths, self.budget = space.pricing, space.paths, budget
        self.prices: TaskPrices | None = None
        self.solved = 0  # how many times the relaxation has been

    def recall(self, prices: TaskPrices) -> int:
        """Return the open weight that old prices still prove."""
        day, pricing = self._day, self._pricing
        same = (prices.tasks < day.tasks) & (day.marks[prices.tasks] & MOVED == 0)
        if not kernels.recall(day, pricing, prices.tasks[same], prices.prices[same]):
            return 0
        pricing.break_price, pricing.open_price = prices.break_price, 1.0
        least = min(max(self._least_open(), 0), day.best_open)
        self._remember()
        return least

    def begin(self) -> None:
        """Start afresh from the best timetable."""
        if not kernels.begin(self._day, self._relaxation, self._lp, self._pricing):
            raise Undecided
        self._relaxation.pressure = _FIRST_PRICE / self._day.heaviest

    def bound(self, node: Node, matters: Callable[[Node], bool]) -> bool:
        """Raise a node's bound while it `matters`. Return true if it goes no higher."""
        day, relaxation, lp, pricing = self._day, self._relaxation, self._lp, self._pricing
        if node.decisions or pricing.decisions:
            lines = np.array(node.decisions, np.int64).reshape(-1, 3)
            if len(lines) > DECISIONS or not kernels.decide(day, lp, pricing, lines):
                raise Undecided
        relaxation.penalty = _FIRST_PRICE
        while matters(node):
            pivots = lp.pivots
            if not self._converge(node, matters):
                continue
            self.solved += 1
            over, price = relaxation.excess > ALMOST, relaxation.pressure * day.heaviest
            if over and price > _TELLING_PRICE / 2 and self._raise_level(node):
                continue
            if relaxation.banned > ALMOST and relaxation.penalty < _HIGHEST_PRICE * day.heaviest:
                relaxation.penalty *= 4
            elif over and relaxation.pressure < _HIGHEST_PRICE:
                steady = price > _FIRST_PRICE and lp.pivots - pivots <= pivots // 10
                leap = steady or price >= _HIGH_PRICE
                relaxation.pressure *= max(_TELLING_PRICE / price, 30) if leap else 2
            else:
                return True
        return False

    def branch(self) -> Branch | None:
        """What to try first at the node just bounded. None if no repair obeys its decisions."""
        day, relaxation = self._day, self._relaxation
        if not rounding.choose_branch(day, relaxation, self._lp):
            sound = rounding.round_off(day, relaxation, self._lp, self._pricing)
            if sound or relaxation.banned > ALMOST:
                raise Undecided
            if relaxation.branch_item == NONE:
                return None
        return relaxation.branch_item, relaxation.branch_shift, relaxation.branch_share >= 0.5

    def _converge(self, node: Node, matters: Callable[[Node], bool]) -> bool:
        """Solve at the present penalties. Return false if the node's level rises, or it is done."""
        day, relaxation, lp, level = self._day, self._relaxation, self._lp, node.open
        kernels.press(day, relaxation, lp, level)
        fine, highest = lp.tolerance, -inf
        lp.tolerance, relaxation.smoothing = max(fine, _COARSE), 0.0
        while node.open == level and matters(node):
            if self._solve() == PIVOTED:
                self._round_off(level)
                continue
            price = self._pricing.open_price
            value = relaxation.bound - price * level
            self._take_bound(node, relaxation.bound, price + MOST_OPEN_COST)
            if node.open == level:
                node.with_unrest = max(node.with_unrest, value)
            relaxation.recentre, highest = value > highest, max(highest, value)
            improving = lp.entering != NONE
            stuck = not (improving or relaxation.smoothing)
            relaxation.smoothing = _SMOOTHING * (improving and lp.pivots > _SMOOTH_AFTER)
            if relaxation.excess > ALMOST or relaxation.banned > ALMOST:
                fines = relaxation.pressure * relaxation.excess
                fines += relaxation.penalty * relaxation.banned
                solved = stuck or relaxation.objective + fines - highest < _NEAR_ENOUGH * fines
            elif (level, node.switches) < (day.best_open, day.best_switches) and (
                node.switches > relaxation.objective - 0.2
            ):
                solved = True  # more precision could not raise the bound by a whole switch
            else:
                solved = stuck and lp.tolerance == fine
                lp.tolerance = fine if stuck else lp.tolerance
            if solved:
                return node.open == level and matters(node)
        return False

    def _round_off(self, level: int) -> None:
        day, relaxation = self._day, self._relaxation
        calmer = relaxation.objective < day.best_switches + day.best_unrest - 1e-7
        if level + relaxation.excess - ALMOST <= day.best_open - (not calmer):
            rounding.round_off(day, relaxation, self._lp, self._pricing)

    def _take_bound(self, node: Node, bound: float, open_price: float) -> None:
        """Use that switches + `open_price` × open weight is at least `bound`."""
        most = self._day.most_switches
        if bound - open_price * node.open > most:
            needed = min((bound - most) / open_price, self._day.best_open + 1)
            self._lift(node, max(ceil(needed * (1 - 1e-12)), node.open + 1))
        node.switches = max(node.switches, ceil(min(bound - open_price * node.open, most + 1)))

    def _raise_level(self, node: Node) -> bool:
        """See whether the prices show that more must stay open, however many switches are made."""
        least = self._least_open()
        kernels.pay_for_keeping(self._day, self._relaxation, self._pricing, 1.0)
        if least <= node.open:
            return False
        self._lift(node, least)
        return True

    def _lift(self, node: Node, level: int) -> None:
        node.open, node.switches, node.with_unrest = level, 0, -inf
        if not node.decisions:
            self._remember()

    def _least_open(self) -> int:
        kernels.pay_for_keeping(self._day, self._relaxation, self._pricing, 0.0)
        self._solve()
        return ceil(self._relaxation.bound / max(self._pricing.open_price, 1e-12))

    def _remember(self) -> None:
        pricing = self._pricing
        tasks, scale = pricing.task[: pricing.listed], pricing.open_price or 1.0
        tasks = tasks[pricing.price[tasks] > _NOISE * scale]
        self.prices = TaskPrices(tasks, pricing.price[tasks] / scale, pricing.break_price / scale)

    def _solve(self) -> int:
        parts = self._day, self._relaxation, self._lp, self._pricing, self._paths
        while until := self.budget.slice():
            if (status := kernels.solve(*parts, until)) == BROKEN:
                raise Undecided
            if status != BUSY:
                return status
        raise OutOfTime


def compile_rare_kernels(space: Workspace) -> None:
    """Call what no tiny day needs. The workspace must have just been used for a search."""
    day, lp, pricing = space.day, space.simplex, space.pricing
    kernels.begin(day, space.relaxation, lp, pricing)
    kernels.decide(day, lp, pricing, np.zeros((0, 3), np.int64))
    rounding.choose_branch(day, space.relaxation, lp)
    rounding.round_off(day, space.relaxation, lp, pricing)
    kernels.recall(day, pricing, pricing.task[:0].copy(), np.zeros(0))
    kernels.pay_for_keeping(day, space.relaxation, pricing, 0.0)
