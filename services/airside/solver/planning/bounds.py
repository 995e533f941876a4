"""Lower bounds, from sets of tasks that run at one moment and have too few shifts between them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from airside.solver.block import Mask
from airside.solver.planning.budget import Budget
from airside.solver.planning.draft import PlanDraft
from airside.solver.planning.kernels.grid import NONE, Ints
from airside.solver.planning.kernels.matching import CROWDED, MATCH, match


class Shortage(NamedTuple):
    """Tasks that run at one moment, of which `excess` must stay open, worth at least `worth`."""

    tasks: Ints
    excess: int
    worth: int


def shortage(draft: PlanDraft, clique: Ints, usable: Mask) -> Shortage | None:
    worth = draft.grid.tasks["worth"]
    # Taking the dearest first leaves the least worth over, as matchable sets form a matroid.
    clique = clique[np.argsort(-worth[clique], kind="stable")]
    by_shift, by_task = np.empty((3, len(usable)), np.int64), np.empty((3, len(clique)), np.int64)
    match(draft.grid, clique, usable, by_shift, by_task)
    left = clique[by_task[MATCH] == NONE]
    if len(left) == 0:
        return None
    return Shortage(np.sort(clique[by_task[CROWDED] == 1]), len(left), int(worth[left].sum()))


def impossible_tasks(draft: PlanDraft) -> Mask:
    """Those that no shift could do even if it had nothing else."""
    return np.array(draft.grid.tasks.first == draft.grid.tasks.last)


def shortages(draft: PlanDraft, budget: Budget) -> list[Shortage]:
    """Shortages that share no task, so that their worths add up. Out of time, it finds fewer."""
    usable, taken = np.ones(len(draft.shifts), np.bool_), impossible_tasks(draft)
    is_open = (draft.assignment == NONE) & ~taken
    candidates = []
    for clique in draft.cliques:
        if budget.ending():
            break
        if is_open[clique].any() and (short := shortage(draft, clique[~taken[clique]], usable)):
            candidates.append(short)
    found: list[Shortage] = []
    for candidate in sorted(candidates, key=lambda short: -short.worth):
        if found and budget.ending():
            break
        if short := shortage(draft, candidate.tasks[~taken[candidate.tasks]], usable):
            found.append(short)
            taken[short.tasks] = True
    return found


def least_open_worth(draft: PlanDraft, found: list[Shortage]) -> int:
    impossible = draft.grid.tasks.worth[impossible_tasks(draft)].sum()
    return int(impossible) + sum(short.worth for short in found)


def least_shifts(draft: PlanDraft) -> int:
    """The most tasks at one moment, less those that a timetable as good as this could leave."""
    worth, possible = np.array(draft.grid.tasks.worth), ~impossible_tasks(draft)
    # Tasks of weight 0 can be left without leaving more weight.
    spare = (draft.tally.open_worth // draft.unit + 1) * draft.unit - 1 - worth[~possible].sum()
    least = 0
    for clique in draft.cliques:
        if len(clique) > least:
            worths = np.sort(worth[clique[possible[clique]]])
            least = max(least, int((np.cumsum(worths) > spare).sum()))
    return least
