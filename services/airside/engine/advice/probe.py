"""Short searches that ask what one change would cost, apart from all else that is open."""

from __future__ import annotations

from dataclasses import replace
from time import perf_counter

from airside.domain.breaks import with_room_for_breaks
from airside.domain.nouns import Shift, Task
from airside.domain.rules import can_reach
from airside.domain.timetable import in_order
from airside.engine.attempt import Attempt
from airside.engine.live_day import LiveDay
from airside.engine.outcome import run_repair
from airside.solver.repair.request import Repair

_SHORTEST_SEARCH = 0.003


class Prober:
    """Shares `seconds` among searches. With `nodes`, each is bounded by work instead."""

    def __init__(self, day: LiveDay, seconds: float, clock: int | None, nodes: int | None) -> None:
        self.day = day
        self._repairer = day.prepare()
        self._deadline = perf_counter() + seconds
        self._clock = day.start_attempt(clock).draft.now
        self._nodes = nodes

    def attempt(self) -> Attempt:
        attempt = self.day.start_attempt(self._clock)
        attempt.policy = replace(attempt.policy, late_cover=False)
        return attempt

    @property
    def out_of_time(self) -> bool:
        return self._nodes is None and perf_counter() >= self._deadline

    def search(self, attempt: Attempt, shares: int, *wanted: str) -> Repair:
        """Repair in one of `shares` of the time left. Of the open tasks, only `wanted` may move."""
        for task in attempt.draft.open_tasks(ahead=True):
            if task.id not in wanted:
                attempt.draft.put_task(task._replace(pinned=True))
        now = perf_counter()
        share = max((self._deadline - now) / max(shares, 1), _SHORTEST_SEARCH)
        return run_repair(
            attempt, self._repairer, now + (60 if self._nodes else share), self._nodes
        )


def fits(attempt: Attempt, shift: Shift, task: Task) -> bool:
    """Whether the shift can take the task and keep all that it has."""
    row = sorted([*(t for t in attempt.draft.row(shift.id) if t.id != task.id), task], key=in_order)
    return with_room_for_breaks(attempt.draft, shift, row) is not None


def is_free(attempt: Attempt, shift: Shift, task: Task) -> bool:
    """Whether the person can get to the task and do it, with no switch. Cheap tests come first."""
    return (
        shift.start <= task.start
        and task.end <= shift.end
        and task.skills <= shift.skills
        and not in_the_way(attempt, shift, task)
        and can_reach(attempt.draft, shift.id, task)
        and fits(attempt, shift, task)
    )


def in_the_way(attempt: Attempt, shift: Shift, task: Task) -> list[Task]:
    """The shift's tasks that overlap `task`, or leave no time for the walk."""
    walk = attempt.draft.walks.between
    return [
        other
        for other in attempt.draft.row(shift.id)
        if other.id != task.id
        and other.start < task.end + walk(task.location, other.location)
        and task.start < other.end + walk(other.location, task.location)
    ]
