"""What a day remembers of its past: recent versions, and the values that its base gave."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

from airside.domain import limits
from airside.domain.nouns import NEVER, work_id
from airside.domain.timetable import Edit, Timetable
from airside.engine.attempt import Refused
from airside.messages.changes import Cause, ChangeSet
from airside.messages.decisions import EditDoc, Effect, StepDoc


class Step(NamedTuple):
    version: int
    cause: Cause
    type: str | None
    by: str | None
    summary: str
    undoes: int | None
    flights: frozenset[str]
    tasks: frozenset[str]  # and the work that changed while its pieces did not
    shifts: frozenset[str]
    before: Edit | None  # commands only
    after: Edit | None

    def __str__(self) -> str:
        return f"version {self.version}{f' by {self.by}' if self.by else ''}: {self.summary}"


class History:
    def __init__(self, origin: Edit | None = None, steps: Iterable[Step] = ()) -> None:
        # The base timetable's own value for each flight, shift and work that has changed since.
        self.origin = origin or Edit(NEVER)
        self.steps = deque(steps, maxlen=limits.HISTORY_VERSIONS)

    def record(self, before: Timetable, change: ChangeSet, effect: Effect) -> None:
        if change.type == "acknowledge" and self.steps:
            return  # it changes nothing, and many people send them
        # Only the day that a command was given to can undo it.
        cause = change.cause if change.via is None else "event"
        command = cause == "command"
        edit = effect.edit
        for name in ("flights", "shifts", "work"):
            for key in getattr(edit, name):
                if key not in (origin := getattr(self.origin, name)):
                    origin[key] = getattr(before, name).get(key)
        self.steps.append(
            Step(
                change.version,
                cause,
                change.type,
                change.by,
                change.explanation.summary if change.explanation else "",
                change.undoes,
                frozenset(edit.flights),
                frozenset(edit.tasks).union(edit.work.keys() - map(work_id, edit.tasks)),
                frozenset(effect.disturbed),
                before.inverse(edit) if command else None,
                edit if command else None,
            )
        )

    def touching(
        self,
        since: int,
        *,
        flights: Iterable[str] = (),
        tasks: Iterable[str] = (),
        shifts: Iterable[str] = (),
    ) -> list[Step]:
        """The versions after `since` that changed any of these."""
        flights, tasks, shifts = set(flights), set(tasks), set(shifts)
        return [
            step
            for step in self.steps
            if step.version > since
            and (step.flights & flights or step.tasks & tasks or step.shifts & shifts)
        ]

    def require_known(self, seen: int, current: int) -> None:
        """Refuse a command from a version so old that we cannot tell whether it clashes."""
        if seen > current:
            raise Refused("invalid", f"version {seen} does not exist: the latest is {current}")
        if seen < (self.steps[0].version - 1 if self.steps else current):
            reason = f"version {seen} is too old, or the base has been replaced since; look again"
            raise Refused("conflict", reason, [f"the timetable is now at version {current}"])

    def to_docs(self, zone: str) -> list[StepDoc]:
        return [
            StepDoc(
                version=step.version,
                cause=step.cause,
                type=step.type,
                by=step.by,
                summary=step.summary,
                undoes=step.undoes,
                flights=sorted(step.flights),
                tasks=sorted(step.tasks),
                shifts=sorted(step.shifts),
                before=EditDoc.of(step.before, zone) if step.before else None,
                after=EditDoc.of(step.after, zone) if step.after else None,
            )
            for step in self.steps
        ]

    @classmethod
    def from_docs(cls, origin: EditDoc, docs: Iterable[StepDoc]) -> History:
        steps = (
            Step(
                doc.version,
                doc.cause,
                doc.type,
                doc.by,
                doc.summary,
                doc.undoes,
                frozenset(doc.flights),
                frozenset(doc.tasks),
                frozenset(doc.shifts),
                doc.before.edit() if doc.before else None,
                doc.after.edit() if doc.after else None,
            )
            for doc in docs
        )
        return cls(origin.edit(), steps)
