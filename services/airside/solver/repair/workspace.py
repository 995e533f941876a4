"""The memory in which one repair works, and the clock that it works to."""

from __future__ import annotations

from time import perf_counter

from airside.solver.repair.kernels.day import Day
from airside.solver.repair.kernels.finish import Answer
from airside.solver.repair.kernels.levels import Levels
from airside.solver.repair.kernels.market import Market
from airside.solver.repair.kernels.paths import Paths
from airside.solver.repair.kernels.reasons import Crowd
from airside.solver.repair.kernels.relaxation import Relaxation
from airside.solver.repair.kernels.simplex import Simplex

WORK_PER_NODE = 100
_WORK_PER_SECOND = 10**8
_SHORTEST_SLICE, _LONGEST_SLICE = 20_000, 400_000


class Workspace:
    """Holds nothing from one repair to the next, so all days share as many as run at once."""

    def __init__(self) -> None:
        self.day = Day()
        self.levels = Levels()
        self.relaxation = Relaxation()
        self.simplex = Simplex()
        self.market = Market()
        self.paths = Paths()
        self.answer = Answer()
        self.crowd = Crowd()


class Budget:
    """Hands out work in slices, between which the clock is read."""

    def __init__(self, day: Day, deadline: float, nodes: int | None) -> None:
        day.work = 0
        self._day, self._deadline = day, deadline
        self._target = (0, 0)
        self._most = 2**62 if nodes is None else nodes * WORK_PER_NODE

    def stop_at_a_repair_better_than(self, score: tuple[int, int]) -> None:
        self._target = score

    def slice(self) -> int:
        """The value of `day.work` at which to come back, or 0 once the budget is spent."""
        seconds, work = self._deadline - perf_counter(), self._day.work
        if seconds <= 0 or work >= self._most:
            return 0
        if self._target != (0, 0) and (self._day.best_open, self._day.best_switches) < self._target:
            return 0
        size = min(max(seconds * _WORK_PER_SECOND / 8, _SHORTEST_SLICE), _LONGEST_SLICE)
        return min(work + int(size), self._most)
