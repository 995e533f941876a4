"""Greedy rules that place each task once, the paper's six among them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from airside.solver.planning.draft import PlanDraft
from airside.solver.planning.kernels.grid import NONE, Ints
from airside.solver.planning.settings import Heuristic

Rank = Callable[[int, Ints], NDArray[Any]]
"""Scores the shifts that could do a task. The lowest is tried first."""


class Greedy:
    def __init__(self, draft: PlanDraft) -> None:
        self.draft = draft
        tasks, shifts = draft.grid.tasks, draft.grid.shifts
        self.starts, self.ends = np.array(tasks.start), np.array(tasks.end)
        self.shift_starts, self.shift_ends = np.array(shifts.start), np.array(shifts.end)
        self.filled = np.zeros(len(shifts), np.int64)  # minutes of work
        self.free_from = self.shift_starts.copy()
        for t, s in enumerate(draft.assignment.tolist()):
            if s != NONE:
                self._note(t, s)

    def run(self, heuristic: Heuristic | None = None) -> None:
        """Place the open tasks by one of the six, or by best fit, which starts the default."""
        draft, order = self.draft, self.draft.open_tasks()
        ranks: dict[Heuristic | None, Rank] = {
            "leftmost": lambda t, shifts: -self.shift_starts[shifts],
            "most-filled": lambda t, shifts: -self.filled[shifts],
            "least-filled": lambda t, shifts: self.filled[shifts],
            "leftmost-most-filled": self._idle_before,
            "regret": self._rivals,
            None: self._best_fit,
        }
        if heuristic == "priority":
            margin = self._margin()
            tightest = _least(margin, self.shift_starts, self.shift_ends)
            ranks["priority"] = lambda t, shifts: tightest[shifts]
            order.sort(key=_least(margin, self.starts, self.ends).__getitem__)
        shift_of = draft.grid.tasks["shift"]
        self._versatility = draft.able.sum(axis=0) / (self.shift_ends - self.shift_starts)
        self._versatility /= max(self._versatility.max(initial=0), 1e-9)
        for t in order:
            shifts = draft.options(t)
            ranked = shifts[np.argsort(ranks[heuristic](t, shifts), kind="stable")]
            if draft.place(t, ranked, keep_breaks=heuristic is None):
                self._note(t, shift_of[t])
        draft.commit()

    def _note(self, t: int, s: int) -> None:
        self.filled[s] += self.ends[t] - self.starts[t]
        self.free_from[s] = max(self.free_from[s], self.ends[t])

    def _idle_before(self, t: int, shifts: Ints) -> NDArray[Any]:
        idle: Ints = self.starts[t] - self.shift_starts[shifts] - self.filled[shifts]
        return idle

    def _rivals(self, t: int, shifts: Ints) -> NDArray[Any]:
        """How many later tasks could have taken the place of `t`."""
        last = int(np.searchsorted(self.starts, self.ends[t]))
        rivals: NDArray[Any] = self.draft.able[t + 1 : last].sum(axis=0)[shifts]
        return rivals

    def _best_fit(self, t: int, shifts: Ints) -> NDArray[Any]:
        """Use up the shifts that end soonest and can do least, and keep the others for later."""
        rank: NDArray[Any] = self.shift_ends[shifts] + 240 * self._versatility[shifts]
        return rank

    def _margin(self) -> Ints:
        """For each minute, the staff on duty less the tasks that run."""
        steps = np.zeros(
            max(self.ends.max(initial=0), self.shift_ends.max(initial=0)) + 1, np.int64
        )
        np.add.at(steps, np.concatenate([self.shift_starts, self.ends]), 1)
        np.add.at(steps, np.concatenate([self.shift_ends, self.starts]), -1)
        return np.cumsum(steps)


def _least(curve: Ints, starts: Ints, ends: Ints) -> Ints:
    return np.array([curve[a:z].min() for a, z in zip(starts, ends, strict=True)], np.int64)
