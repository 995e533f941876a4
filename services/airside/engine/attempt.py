"""One input being tried on a draft of the timetable."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from airside.domain.clock import clock_text
from airside.domain.nouns import Flight, Shift, Task
from airside.domain.policy import Policy
from airside.domain.timetable import Timetable
from airside.messages.changes import Carried, LoanNews
from airside.messages.decisions import Refusal, RefusalCode


class Refused(Exception):
    """The input gets no change set."""

    def __init__(
        self, code: RefusalCode, reason: str, changes: Sequence[str] = (), detail: str | None = None
    ) -> None:
        super().__init__(reason)
        self.refusal = Refusal(code, reason, list(changes), detail)


@dataclass(slots=True)
class Attempt:
    before: Timetable
    draft: Timetable
    policy: Policy
    summary: str = ""
    warnings: list[str] = field(default_factory=list)
    search: bool = True
    effort: float = 1.0  # how much longer than usual the live policy goes on without a gain
    released: set[str] = field(default_factory=set)  # besides the tasks that the input changed
    fixed_breaks: set[str] = field(default_factory=set)
    unpin_after: set[str] = field(default_factory=set)  # pinned for this repair only
    ordered: dict[str, str | None] = field(default_factory=dict)  # moved by hand → old shift
    dropped_breaks: dict[str, str] = field(default_factory=dict)  # by hand → their shift
    events: list[str] = field(default_factory=list)
    acknowledged: dict[str, int] = field(default_factory=dict)
    undoes: int | None = None
    fallback: str | None = None
    carried: list[Carried] = field(default_factory=list)
    loans: dict[str, LoanNews] = field(default_factory=dict)

    @classmethod
    def start(cls, timetable: Timetable, policy: Policy, now: int | None = None) -> Attempt:
        draft = timetable.draft()
        if now is not None and now > draft.now:
            draft.now = now
        return cls(timetable, draft, policy)

    def fork(self) -> Attempt:
        """A copy that can go on without changing this one."""
        other = replace(self, draft=self.draft.draft())
        for name in self.__slots__:
            if isinstance(value := getattr(self, name), list | set | dict):
                setattr(other, name, value.copy())
        return other

    def is_movable(self, task: Task) -> bool:
        """Whether the repair may give the task another shift."""
        now = self.draft.now
        if task.start < now or task.pinned or task.reported:
            return False
        return (
            task.shift is None
            or task.start >= now + self.policy.notice_minutes
            or task.id in self.released
            or task != self.before.tasks.get(task.id)
        )

    def rename(self, names: Mapping[str, str]) -> None:
        """Follow pieces that have been numbered again."""
        if names:
            self.released = {names.get(key, key) for key in self.released}
            self.unpin_after = {names.get(key, key) for key in self.unpin_after}
            self.ordered = {names.get(key, key): old for key, old in self.ordered.items()}

    def clock(self, minute: int) -> str:
        return clock_text(minute, self.draft.timezone)

    def flight(self, flight_id: str) -> Flight:
        flight = self.draft.flights.get(flight_id)
        if flight is None:
            raise Refused("unknown_flight", f"the day has no flight {flight_id}")
        if flight.cancelled:
            raise Refused("cancelled_flight", f"{flight_id} is cancelled")
        return flight

    def task(self, task_id: str) -> Task:
        task = self.draft.tasks.get(task_id)
        if task is None:
            raise Refused("unknown_task", f"the day has no task {task_id}")
        return task

    def shift(self, shift_id: str) -> Shift:
        shift = self.draft.shifts.get(shift_id)
        if shift is None:
            raise Refused("unknown_shift", f"the day has no shift {shift_id}")
        return shift

    def who(self, shift_id: str) -> str:
        shift = self.draft.shifts.get(shift_id) or self.before.shifts.get(shift_id)
        return f"{shift.name} ({shift_id})" if shift and shift.name else shift_id
