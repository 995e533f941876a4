"""A day that a program repairs, input after input."""

from __future__ import annotations

from datetime import datetime
from time import perf_counter
from typing import Unpack

from airside.api.documents import Document, input_in, timetable_in
from airside.api.options import RepairOptions, repair_settings
from airside.api.results import ChangeSet, Ranking, Remedies, Skipped, Timetable, as_result
from airside.domain.clock import minute_of
from airside.domain.errors import BadInput
from airside.engine import live_day as engine
from airside.engine.advice.candidates import rank_shifts
from airside.engine.advice.remedies import find_remedies
from airside.engine.pool.station import AnswerBudget, Pool
from airside.messages.advice import ALLOWANCE_PERCENT
from airside.messages.commands import Command
from airside.messages.events import Event, FlightAdded
from airside.messages.timetable import to_doc


class LiveDay:
    """A timetable that takes events and commands. One thread may use it at a time.

    The options have the names of the flags of `airside replay`.
    """

    def __init__(self, timetable: Document, **options: Unpack[RepairOptions]) -> None:
        policy, self._seconds, self._nodes = repair_settings(options)
        self._day = engine.LiveDay(timetable_in(timetable), policy)
        self._pool = Pool.of([self._day])  # `airside.Pool` puts the station's here
        self._is_ready = False
        self._shown: Timetable | None = None

    @property
    def timetable(self) -> Timetable:
        """The current version. Later inputs leave the returned value as it is."""
        if self._shown is None or self._shown.version != self._day.timetable.version:
            self._shown = as_result(Timetable, to_doc(self._day.timetable))
        return self._shown

    def prepare(self) -> None:
        """Load the search now, which the first input would otherwise wait for."""
        if not self._is_ready:
            engine.warm_up(self._day.policy)
            self._day.prepare()
            self._is_ready = True

    def apply(self, event: Document) -> ChangeSet | Skipped:
        """Take an event or a command, and repair the timetable."""
        answer = self._answer(event, keep=True)
        return answer if isinstance(answer, Skipped) else answer[0]

    def preview(self, event: Document) -> ChangeSet | Skipped:
        """What `apply` would answer. Nothing is changed."""
        answer = self._answer(event, keep=False)
        return answer if isinstance(answer, Skipped) else answer[0]

    def pass_time(self, until: Document | datetime | None = None) -> list[ChangeSet]:
        """Let the live policy act, minute by minute, up to a time or to an event that comes next.

        With no argument, time passes to the end of the work.
        """
        self.prepare()
        if not self._day.policy.is_live:
            return []
        if until is None or isinstance(until, datetime):
            if until and until.tzinfo is None:
                raise BadInput(f"the time {until} has no offset")
            minutes = self._pool.minutes_until(minute_of(until) + 1 if until else None)
        else:
            input = input_in(until)
            minutes = self._pool.minutes_before(input, self._days_for(input))
        changes = []
        for minute, day in minutes:
            decisions = self._pool.decide_clock(
                day, minute, AnswerBudget(self._seconds, self._nodes)
            )
            self._pool.apply(decisions)
            changes += [as_result(ChangeSet, decision.change) for decision in decisions]
        return changes

    def candidates(self, task: str) -> Ranking:
        """Who could take a task and at what cost, and why the others cannot."""
        engine.warm_up()
        return as_result(Ranking, rank_shifts(self._day, task, self._seconds, nodes=self._nodes))

    def remedies(self, task: str, *, allowance_percent: int = ALLOWANCE_PERCENT) -> Remedies:
        """Ways to cover an open task. A later start takes at most `allowance_percent` off it."""
        engine.warm_up()
        found = find_remedies(
            self._day,
            task,
            self._seconds,
            allowance_percent=allowance_percent,
            nodes=self._nodes,
            others=[day.timetable for day in self._pool.days.values() if day is not self._day],
        )
        return as_result(Remedies, found)

    def _days_for(self, input: Event | Command) -> list[engine.LiveDay]:
        """A day by itself takes every input, so that it can say why one is not for it."""
        return self._pool.days_for(input) if len(self._pool.days) > 1 else [self._day]

    def _answer(self, event: Document, *, keep: bool) -> list[ChangeSet] | Skipped:
        self.prepare()
        budget = AnswerBudget(self._seconds, self._nodes)
        input = input_in(event)
        if not (days := self._days_for(input)):
            return Skipped(input.id, "other_day", "none of the days is the one that it is for")
        if isinstance(input, FlightAdded) and len(days) > 1:
            reason = f"{len(days)} days could take the tasks of {input.flight.id}: give its `team`"
            return Skipped(input.id, "ambiguous", reason)
        decisions, refusals = self._pool.decide(input, days, budget)
        if not decisions:
            return Skipped(input.id, refusals[0].why, refusals[0].reason)
        changes = [as_result(ChangeSet, decision.change) for decision in decisions]
        if keep:
            self._pool.apply(decisions)
            for change in changes:
                change.elapsed_ms = round((perf_counter() - budget.began) * 1000, 3)
        return changes

    def __repr__(self) -> str:
        return f"LiveDay({self.timetable})"
