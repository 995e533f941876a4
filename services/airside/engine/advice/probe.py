"""Short searches that ask what one change would cost."""

from __future__ import annotations

from dataclasses import replace
from time import perf_counter

from airside.domain.errors import BadInput
from airside.domain.nouns import Task
from airside.engine.attempt import Attempt
from airside.engine.deciding import prepare
from airside.engine.live_day import LiveDay
from airside.messages.commands import Assign
from airside.messages.decisions import Decision, Refusal
from airside.solver.repair.request import Repair

_SHORTEST_SEARCH = 0.003


class Prober:
    """Shares `seconds` among searches. With `nodes`, each is bounded by work instead."""

    def __init__(self, day: LiveDay, seconds: float, clock: int | None, nodes: int | None) -> None:
        self.day = day
        day.prepare()
        self._deadline = perf_counter() + seconds
        self._clock = day.start_attempt(clock).draft.now
        self._nodes = nodes

    def task(self, task_id: str) -> Task:
        if (task := self.day.timetable.tasks.get(task_id)) is None:
            raise BadInput(f"{self.day.timetable.key} has no task {task_id}")
        return task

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
        prepare(attempt)
        deadline = perf_counter() + self._share(shares)
        return self.day.fewest_switches().search(attempt, deadline, self._nodes)

    def assign(self, task: str, shift: str, shares: int) -> Decision | Refusal:
        """What the `assign` command would give, under the day's own policy."""
        timetable = self.day.timetable
        station, team, date = timetable.key
        command = Assign(
            id="",
            station=station,
            team=team,
            date=date,
            by="",
            version=timetable.version,
            task=task,
            shift=shift,
        )
        return self.day.decide(command, self._share(shares), clock=self._clock, nodes=self._nodes)

    def _share(self, shares: int) -> float:
        share = (self._deadline - perf_counter()) / max(shares, 1)
        return 60 if self._nodes else max(share, _SHORTEST_SEARCH)
