"""Lower bounds, from sets of tasks that run at one moment and have too few shifts between them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from airside.solver.planning.budget import Budget
from airside.solver.planning.kernels.grid import NONE, Ints
from airside.solver.planning.kernels.matching import CROWDED, MATCH, match
from airside.solver.planning.sheet import Mask, Sheet


class Shortage(NamedTuple):
    """Tasks that run at one moment, of which `excess` must stay open, worth at least `worth`."""

    tasks: Ints
    excess: int
    worth: int


def shortage(sheet: Sheet, clique: Ints, usable: Mask) -> Shortage | None:
    worth = sheet.grid.tasks["worth"]
    # Taking the dearest first leaves the least worth over, as matchable sets form a matroid.
    clique = clique[np.argsort(-worth[clique], kind="stable")]
    by_shift, by_task = np.empty((3, len(usable)), np.int64), np.empty((3, len(clique)), np.int64)
    match(sheet.grid, clique, usable, by_shift, by_task)
    left = clique[by_task[MATCH] == NONE]
    if len(left) == 0:
        return None
    return Shortage(np.sort(clique[by_task[CROWDED] == 1]), len(left), int(worth[left].sum()))


def impossible_tasks(sheet: Sheet) -> Mask:
    """Those that no shift could do even if it had nothing else."""
    return np.array(sheet.grid.tasks.first == sheet.grid.tasks.last)


def shortages(sheet: Sheet, budget: Budget) -> list[Shortage]:
    """Shortages that share no task, so that their worths add up. Out of time, it finds fewer."""
    usable, taken = np.ones(len(sheet.shifts), np.bool_), impossible_tasks(sheet)
    is_open = (sheet.assignment == NONE) & ~taken
    candidates = []
    for clique in sheet.cliques:
        if budget.ending():
            break
        if is_open[clique].any() and (short := shortage(sheet, clique[~taken[clique]], usable)):
            candidates.append(short)
    found: list[Shortage] = []
    for candidate in sorted(candidates, key=lambda short: -short.worth):
        if found and budget.ending():
            break
        if short := shortage(sheet, candidate.tasks[~taken[candidate.tasks]], usable):
            found.append(short)
            taken[short.tasks] = True
    return found


def least_open_worth(sheet: Sheet, found: list[Shortage]) -> int:
    impossible = sheet.grid.tasks.worth[impossible_tasks(sheet)].sum()
    return int(impossible) + sum(short.worth for short in found)


def least_shifts(sheet: Sheet) -> int:
    """The most tasks at one moment, less those that a timetable as good as this could leave."""
    worth, possible = np.array(sheet.grid.tasks.worth), ~impossible_tasks(sheet)
    # Tasks of weight 0 can be left without leaving more weight.
    spare = (sheet.tally.open_worth // sheet.unit + 1) * sheet.unit - 1 - worth[~possible].sum()
    least = 0
    for clique in sheet.cliques:
        if len(clique) > least:
            worths = np.sort(worth[clique[possible[clique]]])
            least = max(least, int((np.cumsum(worths) > spare).sum()))
    return least
