"""What is stored about one day: the decisions that change it, and snapshots of it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Literal, NamedTuple, TypeVar, cast

from airside.domain.timetable import Edit, Timetable
from airside.messages.changes import Cause, ChangeSet
from airside.messages.common import Message
from airside.messages.nouns import FlightDoc, ShiftDoc, TaskDoc, WorkDoc
from airside.messages.timetable import TimetableDoc

A = TypeVar("A")
B = TypeVar("B")

RefusalCode = Literal[
    "duplicate",
    "other_day",
    "unknown_flight",
    "cancelled_flight",
    "known_flight",
    "unknown_shift",
    "unknown_task",
    "id_taken",
    "conflict",
    "broken_rule",
    "invalid",
    "limit",
]


class Refusal(Message):
    """Why an input has no change set. For a `conflict`, `changes` says what changed meanwhile."""

    code: RefusalCode
    reason: str
    changes: list[str] = []
    detail: str | None = None  # narrows `code`: departed or too_far_ahead

    @property
    def why(self) -> str:
        """The narrowest code, as receipts give it."""
        return self.detail or self.code


class EditDoc(Message):
    """New values by id, where null removes."""

    now: int
    paused: bool = False
    flights: dict[str, FlightDoc | None] = {}
    tasks: dict[str, TaskDoc | None] = {}
    shifts: dict[str, ShiftDoc | None] = {}
    work: dict[str, WorkDoc | None] = {}
    absentees: dict[str, ShiftDoc | None] = {}

    @classmethod
    def of(cls, edit: Edit, zone: str) -> EditDoc:
        return cls(
            edit.now,
            edit.paused,
            _mapped(edit.flights, lambda flight: FlightDoc.of(flight, zone)),
            _mapped(edit.tasks, lambda task: TaskDoc.of(task, zone)),
            _mapped(edit.shifts, lambda shift: ShiftDoc.of(shift, zone)),
            _mapped(edit.work, lambda work: WorkDoc.of(work, zone, assigned=False)),
            _mapped(edit.absentees, lambda shift: ShiftDoc.of(shift, zone)),
        )

    def edit(self) -> Edit:
        return Edit(
            self.now,
            self.paused,
            _mapped(self.flights, FlightDoc.flight),
            _mapped(self.tasks, TaskDoc.task),
            _mapped(self.shifts, ShiftDoc.shift),
            _mapped(self.work, WorkDoc.task),
            _mapped(self.absentees, ShiftDoc.shift),
        )


class Effect(NamedTuple):
    """A change set in the terms of the timetable that it follows."""

    edit: Edit
    disturbed: set[str]  # the shifts whose people have something new to learn
    proof: object = None  # what its search proved, which only saves the next one time


class Decision(Message, dict=True):
    """The one value that an input becomes: it is applied, journalled, published and followed."""

    change: ChangeSet
    origin: EditDoc | None = None  # for a new base: its own values, where the merge kept others

    def keep(self, effect: Effect) -> Decision:
        """Spare `effect_on` from working out again what deciding has. It is not stored."""
        vars(self)["effect"] = effect
        return self

    def effect_on(self, timetable: Timetable) -> Effect:
        if (effect := vars(self).get("effect")) and self.change.version == timetable.version + 1:
            return cast(Effect, effect)
        edit = self.change.edit(timetable)
        return Effect(edit, timetable.shifts_disturbed_by(edit))


class StepDoc(Message, kw_only=True):
    """A recent version: what it touched, and for a command how to take it back."""

    version: int
    cause: Cause
    type: str | None = None
    by: str | None = None
    summary: str = ""
    undoes: int | None = None
    flights: list[str] = []
    tasks: list[str] = []
    shifts: list[str] = []
    before: EditDoc | None = None
    after: EditDoc | None = None


class DaySnapshot(Message):
    format: Literal[1]
    timetable: TimetableDoc
    origin: EditDoc
    steps: list[StepDoc]


def _mapped(values: Mapping[str, A | None], convert: Callable[[A], B]) -> dict[str, B | None]:
    return {key: None if value is None else convert(value) for key, value in values.items()}
