"""One input being tried on a draft of the timetable."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from msgspec import Struct
from msgspec.structs import replace

from airside.domain.clock import clock_text
from airside.domain.nouns import Flight, Shift, Task
from airside.domain.policy import Policy
from airside.domain.timetable import Timetable
from airside.messages.changes import Carried, LoanNews
from airside.messages.decisions import Effect, Refusal, RefusalCode


class Refused(Exception):
    """The input gets no change set."""

    def __init__(
        self, code: RefusalCode, reason: str, changes: Sequence[str] = (), detail: str | None = None
    ) -> None:
        super().__init__(reason)
        self.refusal = Refusal(code, reason, list(changes), detail)


class Attempt(Struct):
    before: Timetable
    draft: Timetable
    policy: Policy
    summary: str = ""
    warnings: list[str] = []
    search: bool = True
    effort: float = 1.0  # how much longer than usual the live policy goes on without a gain
    released: set[str] = set()  # besides the tasks that the input changed
    fixed_breaks: set[str] = set()
    unpin_after: set[str] = set()  # pinned for this repair only
    ordered: dict[str, str | None] = {}  # moved by hand → old shift
    dropped_breaks: dict[str, str] = {}  # by hand → their shift
    events: list[str] = []
    acknowledged: dict[str, int] = {}
    undoes: int | None = None
    fallback: str | None = None
    carried: list[Carried] = []
    loans: dict[str, LoanNews] = {}

    @classmethod
    def start(cls, timetable: Timetable, policy: Policy, now: int | None = None) -> Attempt:
        draft = timetable.draft()
        if now is not None and now > draft.now:
            draft.now = now
        return cls(timetable, draft, policy)

    def fork(self) -> Attempt:
        """A copy that can go on without changing this one."""
        other = replace(self, draft=self.draft.draft())
        for name in self.__struct_fields__:
            if isinstance(value := getattr(self, name), list | set | dict):
                setattr(other, name, value.copy())
        return other

    def effect(self, proof: object = None) -> Effect:
        """What the draft has changed so far."""
        edit = self.draft.edit()
        return Effect(edit, self.before.shifts_disturbed_by(edit), proof)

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
