"""The immutable things that a timetable is made of. Times are minutes since 1970, in UTC."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

Direction = Literal["departure", "arrival"]
Follows = Literal["estimate", "schedule", "stretch"]
Rule = Literal["hours", "skill", "overlap", "walk", "break", "rest"]

NEVER = -(2**31)
"""`now` before the first event: earlier than any time."""

NOTICE = 10
"""Minutes before its start from which a task keeps its shift, unless the operator sets another."""


class Key(NamedTuple):
    """Names a day."""

    station: str
    team: str
    date: str

    def __str__(self) -> str:
        return "/".join(self)


class Flight(NamedTuple):
    id: str
    scheduled: int
    location: str
    direction: Direction = "departure"
    destination: str | None = None
    seats: int | None = None
    estimated: int | None = None
    cancelled: bool = False
    held: bool = False  # its new time is unknown, so its work waits off the timetable

    @property
    def time(self) -> int:
        return self.scheduled if self.estimated is None else self.estimated


class Task(NamedTuple):
    """A piece of work for one person. With no shift, it also stands for the work itself."""

    id: str
    type: str
    start: int
    end: int
    location: str
    flight: str | None = None
    skills: frozenset[str] = frozenset()
    complex: bool = False
    weight: int = 1
    follows: Follows = "estimate"
    shift: str | None = None
    planned: str | None = None  # its shift in the base timetable
    pinned: bool = False
    reported: Literal["started", "done"] | None = None

    @property
    def minutes(self) -> int:
        return self.end - self.start

    def as_work(self) -> Task:
        return self._replace(shift=None, planned=None, pinned=False, reported=None)


class Break(NamedTuple):
    id: str
    minutes: int
    earliest: int  # start
    latest: int  # end
    optional: bool = False
    type: str | None = None
    start: int | None = None


class Waiver(NamedTuple):
    """One breach of a rule on one shift, which a dispatcher or the planner has accepted.

    `items` are ids: the task for `hours` and `skill`, the two tasks in sorted order for `overlap`
    and `walk`, the unplaced mandatory break for `break`, and none for `rest`.
    """

    rule: Rule
    items: tuple[str, ...] = ()


class Shift(NamedTuple):
    id: str
    start: int
    end: int
    skills: frozenset[str] = frozenset()
    breaks: tuple[Break, ...] = ()
    employee: str | None = None
    name: str | None = None
    waived: frozenset[Waiver] = frozenset()
    absent: bool = False

    def with_break_at(self, break_id: str, start: int | None) -> Shift:
        breaks = (b._replace(start=start) if b.id == break_id else b for b in self.breaks)
        return self._replace(breaks=tuple(breaks))


@dataclass(frozen=True, slots=True)
class RestRule:
    """`minutes` of rest in any `within` minutes."""

    minutes: int
    within: int

    @property
    def longest_stretch(self) -> int:
        return self.within - self.minutes


@dataclass(frozen=True, slots=True)
class OverlapRule:
    """Tasks that are at most `walk` minutes apart need no walk, and may overlap by `minutes`."""

    minutes: int
    walk: int = 0


def piece_id(work_id: str, number: int) -> str:
    return f"{work_id}+{number}" if number else work_id


def work_id(piece: str) -> str:
    first, _, number = piece.rpartition("+")
    return first if first and number.isdigit() else piece


def delayed(work: Task, minutes: int) -> Task:
    """The work once its flight has moved by `minutes`."""
    if work.follows == "schedule":
        return work
    start = work.start + minutes if work.follows == "estimate" else work.start
    return work._replace(start=start, end=work.end + minutes)
