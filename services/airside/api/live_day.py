"""A day that a program repairs, input after input."""

from __future__ import annotations

from datetime import datetime
from time import perf_counter
from typing import Unpack

from airside.api.documents import Document, opened
from airside.api.options import RepairOptions, repair_settings
from airside.api.results import ChangeSet, Ranking, Remedies, Skipped, Timetable, as_result
from airside.domain.clock import minute_of
from airside.domain.errors import BadInput
from airside.domain.limits import FILE_BYTES
from airside.engine import live_day as engine
from airside.engine.advice.candidates import rank_shifts
from airside.engine.advice.remedies import find_remedies
from airside.messages.advice import ALLOWANCE_PERCENT
from airside.messages.commands import read_input
from airside.messages.timetable import read_timetable, to_doc


class LiveDay:
    """A timetable that takes events and commands. One thread may use it at a time.

    The options have the names of the flags of `airside replay`.
    """

    def __init__(self, timetable: Document, **options: Unpack[RepairOptions]) -> None:
        policy, self._seconds, self._nodes = repair_settings(options)
        with opened(timetable) as data:
            self._day = engine.LiveDay(read_timetable(data, limit=FILE_BYTES), policy)
        self._is_ready = False
        self._shown: Timetable | None = None

    @property
    def timetable(self) -> Timetable:
        """The current version. Later inputs leave the returned value as it is."""
        if self._shown is None:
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
        return self._answer(event, keep=True)

    def preview(self, event: Document) -> ChangeSet | Skipped:
        """What `apply` would answer. Nothing is changed."""
        return self._answer(event, keep=False)

    def pass_time(self, until: Document | datetime | None = None) -> list[ChangeSet]:
        """Let the live policy act, minute by minute, up to a time or to an event that comes next.

        With no argument, time passes to the end of the work.
        """
        self.prepare()
        if until is None or isinstance(until, datetime):
            if until and until.tzinfo is None:
                raise BadInput(f"the time {until} has no offset")
            minutes = self._day.minutes_until(minute_of(until) + 1 if until else None)
        elif self._day.policy.is_live:
            with opened(until) as data:
                minutes = self._day.minutes_before(read_input(data))
        else:
            return []
        changes = []
        for minute in minutes:
            if decision := self._day.decide_clock(minute, self._seconds, self._nodes):
                self._day.apply(decision)
                self._shown = None
                changes.append(as_result(ChangeSet, decision.change))
        return changes

    def candidates(self, task: str) -> Ranking:
        """Who could take a task and at what cost, and why the others cannot."""
        engine.warm_up()
        return as_result(Ranking, rank_shifts(self._day, task, self._seconds, nodes=self._nodes))

    def remedies(self, task: str, *, allowance_percent: int = ALLOWANCE_PERCENT) -> Remedies:
        """Ways to cover an open task. A later start takes at most `allowance_percent` off it."""
        engine.warm_up()
        found = find_remedies(
            self._day, task, self._seconds, allowance_percent=allowance_percent, nodes=self._nodes
        )
        return as_result(Remedies, found)

    def _answer(self, event: Document, *, keep: bool) -> ChangeSet | Skipped:
        self.prepare()
        began = perf_counter()
        with opened(event) as data:
            input = read_input(data)
        decision = self._day.decide(input, self._seconds, began, nodes=self._nodes)
        if isinstance(decision, engine.Refusal):
            return Skipped(input.id, decision.why, decision.reason)
        change = as_result(ChangeSet, decision.change)
        if keep:
            self._day.apply(decision)
            self._shown = None
            change.elapsed_ms = round((perf_counter() - began) * 1000, 3)
        return change

    def __repr__(self) -> str:
        return f"LiveDay({self.timetable})"
