"""Change sets, and how one takes a timetable to its next version."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal

from msgspec import field

from airside.domain.errors import BadInput
from airside.domain.nouns import NEVER, Key, Shift
from airside.domain.policy import Policy
from airside.domain.tally import Tally
from airside.domain.timetable import Edit, Timetable
from airside.messages.common import Message, Time, decode
from airside.messages.nouns import FlightDoc, PostingDoc, SharesDoc, ShiftDoc, TaskDoc, WorkDoc
from airside.messages.timetable import TimetableDoc, from_doc, to_doc

Cause = Literal["event", "command", "timetable"]
Outcome = Literal["optimal", "timeout", "limited"]
SwitchReason = Literal["changed", "absent", "pushed", "command", "traded"]


class Bound(Message):
    """Proved: no repair is better than this pair."""

    open: int
    switches: int


class BreakStart(Message):
    id: str
    start: Time | None


class Switch(Message, kw_only=True):
    """A task that left its shift or, with the reason `traded`, a break that went."""

    task: str
    from_: str = field(name="from")
    to: str | None
    reason: SwitchReason
    by: str | None = None  # the task or break that pushed it
    text: str


class Cover(Message, kw_only=True):
    """An open task that got a shift. With `late`, it is the rest of one whose front stays open."""

    task: str
    shift: str
    late: bool = False
    text: str


class LeftOpen(Message, kw_only=True):
    """Why a task is open. For `crowded`, from `start` to `end` the `tasks` have only `shifts`."""

    task: str
    reason: str
    proved: bool
    text: str
    start: Time | None = None
    end: Time | None = None
    tasks: list[str] = []
    shifts: list[str] = []


class Carried(Message):
    """A departure that moved by `minutes`, to `time`, because its `inbound` did."""

    flight: str
    inbound: str
    time: Time
    minutes: int


class NewsDoc(Message):
    """What one person has to learn. `what` is gains, loses or changes of a task, or break."""

    shift: str
    item: str  # the task's first id, or the break's
    what: str
    text: str


class Spent(Message, kw_only=True):
    """Minutes of a task that are shaved off or worked as overtime, and why."""

    task: str
    shift: str
    minutes: int
    text: str


class LoanNews(Message, kw_only=True):
    """`shift` is this day's, and `other` the same person's in the other day."""

    what: str  # made, moved, ended, given_back or called_back
    shift: str
    other: PostingDoc
    text: str


class OtherDay(Message):
    team: str
    date: str


class Explanation(Message):
    summary: str = ""
    switched: list[Switch] = []
    covered: list[Cover] = []
    open: list[LeftOpen] = []
    carried: list[Carried] = []
    shaved: list[Spent] = []
    overtime: list[Spent] = []
    stood_down: list[Spent] = []
    loans: list[LoanNews] = []


class ChangeSet(Message, kw_only=True):
    """The answer to one input. It takes the timetable to `version`."""

    format: Literal[1]
    station: str
    team: str
    date: str
    version: int
    cause: Cause
    event: str
    type: str | None = None  # of the event or command
    by: str | None = None  # who gave the command
    # The input was that day's, and reaches this one through a person whom the two share.
    via: OtherDay | None = None
    now: Time
    outcome: Outcome
    bound: Bound
    open: int
    switches: int
    elapsed_ms: float
    tasks: list[TaskDoc] = []
    removed: list[str] = []
    breaks: list[BreakStart] = []
    flights: list[FlightDoc] = []
    removed_flights: list[str] = []  # only an undo removes a flight
    shifts: list[ShiftDoc] = []
    removed_shifts: list[str] = []
    absentees: list[ShiftDoc] = []  # of `removed_shifts`, in full: those absent before they began
    removed_absentees: list[str] = []  # they have come back
    work: list[WorkDoc] = []
    removed_work: list[str] = []
    paused: bool = False  # automatic switches are off
    acknowledged: dict[str, int] = {}  # shift → the version that its person has seen
    events: list[str] = []  # the events applied by a batch
    undoes: int | None = None  # the version that an undo takes back
    explanation: Explanation | None = None
    warnings: list[str] = []
    fallback: str | None = None  # "unsound": the search failed its check, so a safe answer stands
    # The live policy's.
    cost: float | None = None
    cost_bound: float | None = None  # proved: no repair of this input costs less
    calls: list[NewsDoc] = []  # who must be told now
    quiet: list[NewsDoc] = []  # who can read it later
    told: dict[str, SharesDoc | None] = {}  # entries of the timetable's `told`; null removes
    timetable: TimetableDoc | None = None  # a base timetable, whole

    @property
    def key(self) -> Key:
        return Key(self.station, self.team, self.date)

    def describe(self, before: Timetable, edit: Edit) -> None:
        """Fill in the lists that say how `edit` changes `before`."""
        zone = before.timezone
        self.paused = edit.paused
        for key, task in edit.tasks.items():
            if task is None:
                self.removed.append(key)
            else:
                self.tasks.append(TaskDoc.of(task, zone))
        for key, work in edit.work.items():
            if work is None:
                self.removed_work.append(key)
            else:
                self.work.append(WorkDoc.of(work, zone, assigned=False))
        for key, flight in edit.flights.items():
            if flight is None:
                self.removed_flights.append(key)
            else:
                self.flights.append(FlightDoc.of(flight, zone, live=True))
        for key, shift in edit.shifts.items():
            if shift is None:
                self.removed_shifts.append(key)
            else:
                self._describe_shift(before.shifts.get(key), shift, zone)
        for key, shift in edit.absentees.items():
            if shift is None:
                self.removed_absentees.append(key)
            else:
                self.absentees.append(ShiftDoc.of(shift, zone))

    def _describe_shift(self, old: Shift | None, shift: Shift, zone: str) -> None:
        starts = {break_.id: break_.start for break_ in old.breaks} if old else {}
        for break_ in shift.breaks:
            if break_.start != starts.get(break_.id):
                start = None if break_.start is None else Time.at(break_.start, zone)
                self.breaks.append(BreakStart(break_.id, start))
                old = old and old.with_break_at(break_.id, break_.start)
        if old != shift:
            self.shifts.append(ShiftDoc.of(shift, zone))

    def edit(self, before: Timetable) -> Edit:
        """The inverse of `describe`."""
        if self.version != before.version + 1 or self.key != before.key:
            have = f"{before.key} version {before.version}"
            raise BadInput(f"{self.key} version {self.version} does not follow {have}")
        edit = Edit(
            self.now.minute,
            self.paused,
            dict.fromkeys(self.removed_flights) | {doc.id: doc.flight() for doc in self.flights},
            dict.fromkeys(self.removed) | {doc.id: doc.task() for doc in self.tasks},
            dict.fromkeys(self.removed_shifts) | {doc.id: doc.shift() for doc in self.shifts},
            dict.fromkeys(self.removed_work) | {doc.id: doc.task() for doc in self.work},
            dict.fromkeys(self.removed_absentees) | {it.id: it.shift() for it in self.absentees},
        )
        listed = {break_.id for doc in self.shifts for break_ in doc.breaks}
        for moved in self.breaks:
            if moved.id not in listed:
                owner = before.shift_of_break(moved.id)
                if owner is None:
                    raise BadInput(f"version {self.version} moves the unknown break {moved.id!r}")
                shift = edit.shifts.get(owner.id) or owner
                start = None if moved.start is None else moved.start.minute
                edit.shifts[owner.id] = shift.with_break_at(moved.id, start)
        return edit


def read_change_set(data: bytes) -> ChangeSet:
    return decode(data, ChangeSet, "the change set", None)


def base_change_set(timetable: Timetable, id: str = "timetable") -> ChangeSet:
    """The change set that carries a base timetable whole. `id` names the input that brought it."""
    now = timetable.span()[0] if timetable.now == NEVER else timetable.now
    weight = timetable.open_weight()
    return ChangeSet(
        format=1,
        station=timetable.key.station,
        team=timetable.key.team,
        date=timetable.key.date,
        version=timetable.version,
        cause="timetable",
        event=id,
        now=Time.at(now, timetable.timezone),
        # No repair was run, so nothing is proved about the work that the plan leaves open.
        outcome="limited" if weight else "optimal",
        bound=Bound(0, 0),
        open=weight,
        switches=0,
        elapsed_ms=0.0,
        paused=timetable.paused,
        timetable=to_doc(timetable),
    )


def apply_change_set(timetable: Timetable | None, change: ChangeSet) -> Timetable:
    """Change `timetable` in place and return it, or return the base that replaces it."""
    if change.timetable is not None:
        return from_doc(change.timetable)
    if timetable is None:
        raise BadInput(f"{change.key} version {change.version} comes before any timetable")
    advance(timetable, change, change.edit(timetable))
    return timetable


def advance(
    timetable: Timetable, change: ChangeSet, edit: Edit, disturbed: set[str] | None = None
) -> None:
    """Apply `edit`, which is `change.edit(timetable)` and disturbs those shifts."""
    for shift in timetable.shifts_disturbed_by(edit) if disturbed is None else disturbed:
        timetable.changed[shift] = change.version
    timetable.apply(edit)
    timetable.version = change.version
    timetable.acknowledged.update(change.acknowledged)
    timetable.retell(change.told)
    for call in change.calls:
        timetable.calls[call.shift] = timetable.calls.get(call.shift, 0) + 1
    if change.via is None:  # another day's input uses up no id of this one's
        ids = timetable.obeyed if change.cause == "command" else timetable.seen
        ids[change.event] = change.version
    for key in change.events:
        timetable.seen[key] = change.version


def tally_of(base: Timetable, changes: Iterable[ChangeSet], policy: Policy) -> Tally:
    """Follow a day from `base`, which stays as it is."""
    tally = Tally(base, policy)
    for change in changes:
        if change.timetable is None:
            tally.follow(change.edit(tally.timetable))
        else:
            tally.follow(tally.timetable.edit_to(from_doc(change.timetable)))
        tally.timetable.version = change.version
    return tally
