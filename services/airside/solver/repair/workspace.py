"""The memory in which one repair works, and the clock that it works to."""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from time import perf_counter

from airside.solver.repair.kernels.day import Day
from airside.solver.repair.kernels.finish import Listing
from airside.solver.repair.kernels.levels import Levels
from airside.solver.repair.kernels.paths import Paths
from airside.solver.repair.kernels.pricing import Pricing
from airside.solver.repair.kernels.reasons import Crowd
from airside.solver.repair.kernels.relaxation import Relaxation
from airside.solver.repair.kernels.simplex import Simplex

WORK_PER_NODE = 100
_WORK_PER_SECOND = 10**8
_SLICE = 150_000  # a millisecond or two


class Workspace:
    """Holds nothing from one repair to the next, so all days share as many as run at once."""

    def __init__(self) -> None:
        self.day = Day()
        self.levels = Levels()
        self.relaxation = Relaxation()
        self.simplex = Simplex()
        self.pricing = Pricing()
        self.paths = Paths()
        self.listing = Listing()
        self.crowd = Crowd()


class WorkBudget:
    """Hands out work in slices, between which the clock is read.

    With a number of nodes, shares of the budget are shares of that, so that runs repeat exactly.
    """

    def __init__(self, day: Day, deadline: float, nodes: int | None) -> None:
        day.work = 0
        self._day, self._began, self._deadline = day, perf_counter(), deadline
        self._most = inf if nodes is None else nodes * WORK_PER_NODE
        self._is_enough: Callable[[], bool] | None = None

    def hold_back(self, seconds: float) -> None:
        """Leave time for what follows the search, but no more than a third of all there is."""
        self._deadline -= min(seconds, (self._deadline - self._began) / 3)

    def share_spent(self) -> float:
        if self._most < inf:
            return self._day.work / max(self._most, 1)
        return (perf_counter() - self._began) / max(self._deadline - self._began, 1e-9)

    def slice(self) -> int:
        """The value of `day.work` at which to come back, or 0 once the budget is spent."""
        seconds, work = self._deadline - perf_counter(), self._day.work
        if seconds <= 0 or work >= self._most or (self._is_enough and self._is_enough()):
            return 0
        size = _SLICE if self._most < inf else min(seconds * _WORK_PER_SECOND / 8, _SLICE)
        return int(min(work + max(size, _SLICE // 10), self._most))

    def until(self, is_enough: Callable[[], bool]) -> WorkBudget:
        """The same budget, which also ends when `is_enough` says so."""
        part, outer = object.__new__(WorkBudget), self._is_enough
        vars(part).update(vars(self))
        part._is_enough = (lambda: outer() or is_enough()) if outer else is_enough
        return part
