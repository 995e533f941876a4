"""Runs the searches in turn on a loaded day, and keeps what they prove."""

from __future__ import annotations

from airside.solver.repair.kernels import levels
from airside.solver.repair.kernels.day import GONE, NONE
from airside.solver.repair.request import Score
from airside.solver.repair.workspace import Budget, Workspace

_DIRECT_WORK = 500_000


def insert_directly(space: Workspace) -> None:
    """Put open tasks into gaps. This much is done even when the deadline has passed."""
    space.levels.cursor, space.levels.chain = 0, NONE
    levels.seek_chains(space.day, space.levels, 0, _DIRECT_WORK, space.day.work + _DIRECT_WORK)


def seek_chains(space: Workspace, budget: Budget, level: int, patience: int) -> None:
    space.levels.cursor, space.levels.chain = 0, NONE
    while until := budget.slice():
        if levels.seek_chains(space.day, space.levels, level, patience, until):
            return


def breadth_first(space: Workspace, budget: Budget) -> Score:
    """The paper's search, which knows no bound but the levels that it has finished."""
    day = space.day
    displaced = int((day.home[: day.tasks] == GONE).sum())
    for switches in range(displaced, day.most_switches + 1):
        if (day.best_open, day.best_switches) <= (0, switches):
            break
        levels.begin_level(day, space.levels, switches - displaced, 0)
        while (until := budget.slice()) and not levels.search_level(day, space.levels, until):
            pass
        if not until or space.levels.overflowed:
            return Score(0, switches)
        if not space.levels.cut:
            break
    return Score(day.best_open, day.best_switches)
