"""Chooses the crew that each flight should have, for the tabu search to work towards."""

from __future__ import annotations

from collections import Counter

from airside.domain.continuity import crew_groups
from airside.solver.planning.draft import PlanDraft
from airside.solver.planning.kernels.grid import NONE


class Crews:
    def __init__(self, draft: PlanDraft) -> None:
        numbers = {task.id: t for t, task in enumerate(draft.tasks)}
        self._draft = draft
        self._groups = [[numbers[work.id] for work in group] for group in crew_groups(draft.day)]
        self._able = list(map(self._tasks_by_crew, self._groups))

    def __bool__(self) -> bool:
        return any(self._able)

    def choose(self) -> None:
        """Of the crews that could do most of a flight, the one that does most of it now."""
        draft = self._draft
        assignment, crew_of = draft.assignment.tolist(), draft.grid.shifts.crew.tolist()
        for group, able in zip(self._groups, self._able, strict=True):
            has = Counter(crew_of[assignment[t]] for t in group if assignment[t] != NONE)
            # By chance, a flight that no crew has got whole tries another.
            is_mixed = max(has.values(), default=0) < len(group)
            luck = (draft.random.random(len(able)) * (1 + is_mixed)).tolist()
            ranks = ((able[c], has[c] + n, c) for c, n in zip(able, luck, strict=True))
            draft.grid.tasks.crew[group] = max(ranks, default=(NONE,))[-1]

    def _tasks_by_crew(self, group: list[int]) -> Counter[int]:
        """How many of a flight's tasks each crew could do, with a person for each."""
        crew_of, options = self._draft.grid.shifts.crew, list(map(self._draft.options, group))
        tasks = Counter(crew for each in options for crew in set(crew_of[each].tolist()) - {NONE})
        people = Counter(int(crew_of[s]) for s in {s for each in options for s in each.tolist()})
        return tasks & people
