"""The days that one input reaches, each on a draft of its own until all of them agree."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from math import inf
from time import perf_counter
from typing import TypeVar

from airside.domain.nouns import Label
from airside.domain.timetable import Timetable
from airside.engine.attempt import Attempt
from airside.engine.deciding import Repaired, repair_soundly
from airside.engine.live_day import LiveDay
from airside.messages.commands import Command
from airside.messages.events import Event

T = TypeVar("T")

_SHORTEST_SEARCH = 0.005


@dataclass(slots=True)
class AnswerBudget:
    """An answer is due `seconds` after `began`, a `perf_counter` reading."""

    seconds: float = 1.0
    nodes: int | None = None  # bounds each search, so that runs repeat
    clock: int | None = None  # the live clock's minute
    began: float = field(default_factory=perf_counter)


@dataclass(slots=True)
class Side:
    """`given` is what the input and the loans do to the day, and each repair starts from it."""

    day: LiveDay
    given: Attempt
    input: Event | Command | None = None  # none if the input is another day's
    view: Attempt | None = None  # the last repair, with what has been changed since
    repaired: Repaired | None = None  # none while a repair is due
    is_changed: bool = False

    @property
    def label(self) -> Label:
        return self.day.timetable.key.label

    @property
    def draft(self) -> Timetable:
        return (self.view or self.given).draft

    @property
    def takes_part(self) -> bool:
        """Whether it gets a change set, and has not just been looked at."""
        return self.input is not None or self.is_changed

    def change(self, step: Callable[[Attempt], T]) -> T:
        self.is_changed, self.repaired = True, None
        if self.view is not None:
            step(self.view)
        return step(self.given)

    def fork(self) -> Side:
        """A side on which to try something. `Sides.adopt` keeps the result."""
        return Side(self.day, self.given.fork(), self.input)


class Sides:
    def __init__(self, days: Mapping[Label, LiveDay], budget: AnswerBudget, seconds: float) -> None:
        self.days, self.budget = days, budget
        self.open: dict[Label, Side] = {}
        self._deadline = budget.began + seconds

    @property
    def now(self) -> int:
        """The input's, which is that of the first day to take it."""
        return next(iter(self.open.values())).given.draft.now

    @property
    def has_time(self) -> bool:
        return self.budget.nodes is not None or perf_counter() < self._deadline

    def get(self, label: Label) -> Side | None:
        """None if the station has no such day, or has not yet."""
        if label not in self.open and (day := self.days.get(label)):
            self.open[label] = Side(day, day.start_attempt(self.now, self.budget.clock))
        return self.open.get(label)

    def taking_part(self) -> list[Side]:
        return [side for side in self.open.values() if side.takes_part]

    def repair(self, side: Side) -> Repaired:
        """Each search leaves half of the time to those that may follow it."""
        if side.repaired is None:
            if side.given.policy.lend and len(self.days) > 1:
                # A bound for one day says nothing of repairs that borrow.
                side.given.policy = replace(side.given.policy, prove=False)
            now = perf_counter()
            share = (self._deadline - now) / min(len(self.days), 2)
            if self.budget.nodes is not None:
                share = self.budget.seconds
            deadline = now + max(share, min(_SHORTEST_SEARCH, self.budget.seconds))
            found = repair_soundly(side.given.fork, side.day.prepare(), deadline, self.budget.nodes)
            side.repaired, side.view = found, found.attempt.fork()
        return side.repaired

    def loss(self, side: Side) -> float:
        """What the day's policy minimises first: its cost, or else the open weight."""
        attempt, verdict, _ = self.repair(side)
        if side.day.policy.is_live:
            return inf if verdict.cost is None else verdict.cost
        return attempt.draft.open_weight()

    def adopt(self, side: Side, tried: Side) -> None:
        side.given, side.view, side.repaired = tried.given, tried.view, tried.repaired
        side.is_changed = True


def open_minutes(timetable: Timetable) -> int:
    pieces, now = timetable.open_tasks(), timetable.now
    return sum(p.weight * (p.end - max(p.start, now)) for p in pieces if p.end > now)
