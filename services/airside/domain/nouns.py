"""The immutable things that a timetable is made of. Times are minutes since 1970, in UTC."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

Direction = Literal["departure", "arrival"]
Follows = Literal["estimate", "schedule", "stretch"]
TaskPlace = Literal["gate", "stand"]
Shares = Mapping[str, tuple[tuple[int, int], ...]]
"""The spans of some work that each shift does, in minutes from the work's start."""
Rule = Literal["hours", "skill", "overlap", "walk", "break", "rest"]

NEVER = -(2**31)
"""`now` before the first event: earlier than any time."""

NOTICE = 10
"""Minutes before its start from which a task keeps its shift, unless the operator sets another."""

SHORTEST_PIECE = 5
"""Minutes of work below which it is not worth the walk."""


Label = tuple[str, str]
"""The team and date, which name a day within its station."""


class Key(NamedTuple):
    """Names a day."""

    station: str
    team: str
    date: str

    @property
    def label(self) -> Label:
        return self.team, self.date

    def __str__(self) -> str:
        return "/".join(self)


class Posting(NamedTuple):
    """A shift of another day at the same station: the other side of a loan."""

    team: str
    date: str
    shift: str

    @property
    def label(self) -> Label:
        return self.team, self.date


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
    departed: bool = False  # it has left or, for an arrival, is on blocks
    diverted: bool = False
    aircraft: str | None = None
    registration: str | None = None
    stand: str | None = None  # where the aircraft parks, if that is not at its gate
    inbound: str | None = None  # the arrival whose aircraft a departure takes
    min_ground: int | None = None
    inbound_time: int | None = None  # the last news of an inbound that another day holds
    own_time: int | None = None  # its own last time, while a late inbound makes it later
    service: str | None = None  # IATA's letter for the type of service
    terminal: str | None = None

    def place(self, place: TaskPlace) -> str:
        return self.stand if place == "stand" and self.stand else self.location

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
    split: bool = False  # a dispatcher chose that this piece begins here
    place: TaskPlace = "gate"
    starts_with: Literal["inbound"] | None = None
    padding: int = 0  # minutes added to the end, where a late inbound left the work too short
    same_person: str | None = None
    crew: bool = False
    grace: int | None = None
    missed_price: float | None = None
    shaved_price: float | None = None
    lent_to: Posting | None = None

    @property
    def minutes(self) -> int:
        return self.end - self.start

    def as_work(self) -> Task:
        return self._replace(shift=None, planned=None, pinned=False, reported=None, split=False)


class Break(NamedTuple):
    id: str
    minutes: int
    earliest: int  # start
    latest: int  # end
    optional: bool = False
    type: str | None = None
    start: int | None = None
    pinned: bool = False  # a dispatcher put it there, so no repair moves it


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
    rostered_end: int | None = None  # set while `end` includes the live policy's overtime
    overtime: int | None = None
    overtime_price: float | None = None
    call_price: float | None = None
    free_from: int | None = None  # the person's rest before this shift lasts until then
    free_until: int | None = None  # and the rest after it must begin by then
    crew: str | None = None
    lends_to: tuple[str, ...] = ()
    borrowed_from: Posting | None = None
    pattern: str | None = None

    @property
    def paid_end(self) -> int:
        """The end without overtime."""
        return self.end if self.rostered_end is None else self.rostered_end

    def with_break_at(self, break_id: str, start: int | None) -> Shift:
        """A break that moves is no longer pinned."""
        breaks = (
            b._replace(start=start, pinned=False) if b.id == break_id and b.start != start else b
            for b in self.breaks
        )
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


def delayed(work: Task, minutes: int, inbound_minutes: int = 0) -> Task:
    """The work once its flight has moved by `minutes`, and that flight's inbound by the others."""
    if work.starts_with == "inbound":
        start = work.start + inbound_minutes
        end = work.end - work.padding + (0 if work.follows == "schedule" else minutes)
        padding = max(start + SHORTEST_PIECE - end, 0)
        return work._replace(start=start, end=end + padding, padding=padding)
    if work.follows == "schedule":
        return work
    start = work.start + minutes if work.follows == "estimate" else work.start
    return work._replace(start=start, end=work.end + minutes)
