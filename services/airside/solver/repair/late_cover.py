"""Finds people for the ends of open tasks that are due or running, for the fewest missed minutes.

A task can be split only once, and only its end can be covered. So on a busy day a short cover that
would start much later is put off: a later input may well free someone sooner.
"""

from __future__ import annotations

from airside.solver.repair.kernels import finish
from airside.solver.repair.kernels.day import FAR, OPEN
from airside.solver.repair.workspace import Workspace

LateStart = tuple[int, int, int]  # task, start, shift
SHORTEST = 5  # minutes: less is not worth the walk
# A cover is not put off if it has this share of what is left of the task, or if it starts within
# these minutes plus the time that some more inputs take to come.
_GOOD_SHARE = 0.25
_SOON, _INPUTS_AHEAD, _INPUTS_FOR_A_RATE = 8, 2, 20
_MOST_STEPS = 200
_MOST_TASKS = 100
_MOST_WORK = 300_000


def cover_late(space: Workspace, tasks: list[int], inputs: int) -> list[LateStart]:
    """Choose covers and put them into the day's timetable. `inputs` have come before this one."""
    day = space.day
    elapsed = max(day.now - int(day.opens[: day.shifts].min(initial=day.now)), 0)
    soon = _SOON + _INPUTS_AHEAD * elapsed // inputs if inputs >= _INPUTS_FOR_A_RATE else FAR
    search = _CoverSearch(space, day.now + soon)
    search.choose_among(tasks)
    for cover in search.best:
        finish.cover_late(space.day, *cover)
    return search.best


class _CoverSearch:
    """Depth first through the tasks by their ends. The first leaf is the greedy answer."""

    def __init__(self, space: Workspace, latest_start: int) -> None:
        self._day, self._listing, self._latest_start = space.day, space.listing, latest_start
        self._until = space.day.work + _MOST_WORK
        self._tasks: list[tuple[int, int, int]] = []  # end, task, the most minutes it could gain
        self._steps = self._most = 0
        self.best: list[LateStart] = []

    def choose_among(self, tasks: list[int]) -> None:
        day = self._day
        for task in sorted(tasks, key=lambda task: -day.weight[task]):
            if len(self._tasks) == _MOST_TASKS or day.work > self._until - _MOST_WORK // 2:
                break
            day.home[task] = OPEN  # its rest will be a new piece, which no waiver covers
            if starts := self._starts(task):
                end = int(day.end[task])
                self._tasks.append((end, task, end - starts[0][0]))
        self._tasks.sort(key=lambda entry: entry[0])
        self._extend([], 0, 0, sum(most for _, _, most in self._tasks))

    def _starts(self, task: int) -> list[list[int]]:
        day = self._day
        end = int(day.end[task])
        good = end - int(_GOOD_SHARE * (end - max(day.now, int(day.start[task]))))
        latest = min(max(self._latest_start, good), end - SHORTEST)
        count = finish.list_late_starts(day, self._listing, task, latest)
        return sorted(self._listing.found[:count].reshape(-1, 2).tolist()) if count else []

    def _extend(self, chosen: list[LateStart], index: int, minutes: int, hope: int) -> None:
        if minutes > self._most:
            self.best, self._most = chosen, minutes
        self._steps += 1
        if index == len(self._tasks):
            return
        end, task, most = self._tasks[index]
        hope, whole = hope - most, int(self._day.start[task])
        for start, shift in [*self._starts(task)[: len(self._tasks) - index], (end, OPEN)]:
            spent = self._steps > _MOST_STEPS or self._day.work > self._until
            if spent or minutes + end - start + hope <= self._most:
                return
            finish.cover_late(self._day, task, start, shift)
            cover = [] if shift == OPEN else [(task, start, shift)]
            self._extend(chosen + cover, index + 1, minutes + end - start, hope)
            finish.cover_late(self._day, task, whole, OPEN)
