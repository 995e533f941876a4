"""A timetable, the drafts in which changes are tried, and the edits that change it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, MutableMapping
from operator import attrgetter
from typing import Any

from msgspec import Struct

from airside.domain.nouns import (
    NEVER,
    Flight,
    Key,
    OverlapRule,
    RestRule,
    Shares,
    Shift,
    Task,
    piece_id,
)
from airside.domain.overlay import differences, overlaid
from airside.domain.walks import Walks

EDITED = ("flights", "tasks", "shifts", "work", "absentees")
"""The tables that an `Edit` holds."""

_OVERLAID = (*EDITED, "told", "_rows", "_work_of", "_outbound", "_break_owners")
_SHORT = ("_open", "_under_way", "_loans")  # quicker to copy than to read through an overlay
_PAST = ("seen", "obeyed", "changed", "acknowledged", "calls")  # which a draft only reads


class Edit(Struct):
    """New values by id, where `None` removes."""

    now: int
    paused: bool = False
    flights: dict[str, Flight | None] = {}
    tasks: dict[str, Task | None] = {}
    shifts: dict[str, Shift | None] = {}
    work: dict[str, Task | None] = {}
    absentees: dict[str, Shift | None] = {}


class Timetable:
    """One team's day. A day that is still to be planned is a timetable with nothing assigned.

    Read the mappings freely. Change them only through the methods, which keep the
    indexes that make an event's cost independent of the size of the day.
    """

    def __init__(
        self,
        key: Key,
        timezone: str,
        walks: Walks,
        flights: Iterable[Flight] = (),
        tasks: Iterable[Task] = (),
        shifts: Iterable[Shift] = (),
        *,
        rest: RestRule | None = None,
        overlap: OverlapRule | None = None,
        work: Iterable[Task] | None = None,
    ) -> None:
        self.key = key
        self.timezone = timezone
        self.walks = walks
        self.rest = rest
        self.overlap = overlap
        self.version = 0
        self.now = NEVER
        self.paused = False  # automatic switches are off
        self.flights: MutableMapping[str, Flight] = {}
        self.shifts: MutableMapping[str, Shift] = {}
        self.tasks: MutableMapping[str, Task] = {}
        self.work: MutableMapping[str, Task] = {}
        self.absentees: MutableMapping[str, Shift] = {}  # absent before they began
        # Id → the version that it produced. Apart, so that no command uses up an event's id.
        self.seen: MutableMapping[str, int] = {}  # events
        self.obeyed: MutableMapping[str, int] = {}  # commands
        # Shift → the last version that changed it or its tasks, and the last that its person saw.
        self.changed: MutableMapping[str, int] = {}
        self.acknowledged: MutableMapping[str, int] = {}
        # Under the live policy: what people were last told of some work, where its pieces do not
        # say so, and the calls that each shift has had.
        self.told: MutableMapping[str, Shares] = {}
        self.calls: MutableMapping[str, int] = {}
        self._rows: MutableMapping[str, tuple[str, ...]] = {}
        self._open: MutableMapping[str, bool] = {}
        self._work_of: MutableMapping[str, tuple[str, ...]] = {}
        self._break_owners: MutableMapping[str, str] = {}
        self._under_way: MutableMapping[str, bool] = {}
        self._outbound: MutableMapping[str, tuple[str, ...]] = {}
        self._loans: MutableMapping[str, bool] = {}  # ids of tasks and shifts, past ones too
        for flight in flights:
            self.put_flight(flight)
        for shift in shifts:
            self.put_shift(shift)
        for task in tasks:
            self.put_task(task)
        for wanted in [t.as_work() for t in self.tasks.values()] if work is None else work:
            self.put_work(wanted)

    # Reading

    @property
    def rest_walks(self) -> Walks:
        """The walks that eat into a rest. One that `overlap` excuses does not."""
        return self.walks.beyond(self.overlap.walk) if self.overlap else self.walks

    def row(self, shift: str) -> list[Task]:
        """The tasks of a shift, in order of time."""
        tasks = self.tasks
        return sorted([tasks[key] for key in self._rows.get(shift, ())], key=in_order)

    def open_tasks(self, *, ahead: bool = False) -> list[Task]:
        """The tasks with no shift, in order of time. With `ahead`, none that start before now."""
        if not self._open:
            return []
        tasks, since = self.tasks, self.now if ahead else NEVER
        return sorted([t for key in self._open if (t := tasks[key]).start >= since], key=in_order)

    def open_weight(self) -> int:
        return sum([task.weight for task in self.open_tasks(ahead=True)])

    def work_of(self, flight: str) -> list[Task]:
        return [self.work[key] for key in self._work_of.get(flight, ())]

    def departures_after(self, arrival: str) -> list[Flight]:
        """The departures that take this arrival's aircraft. Another day may hold the arrival."""
        keys, get = self._outbound.get(arrival, ()), self.flights.get
        return [flight for key in keys if (flight := get(key)) and flight.inbound == arrival]

    def under_way(self) -> list[Task]:
        """The pieces that are reported as started, and not as done."""
        return [self.tasks[key] for key in self._under_way]

    @property
    def has_had_loans(self) -> bool:
        return bool(self._loans)

    def lent(self) -> list[Task]:
        """The tasks that stand for minutes worked in another day."""
        return [task for key in self._loans if (task := self.tasks.get(key)) and task.lent_to]

    def borrowed(self) -> list[Shift]:
        """The shifts that stand for minutes of another day's people."""
        return [it for key in self._loans if (it := self.shifts.get(key)) and it.borrowed_from]

    def version_of(self, input_id: str, *, command: bool) -> int | None:
        """The version that an input produced. Format 1 kept commands among the events."""
        version = self.obeyed.get(input_id) if command else None
        return self.seen.get(input_id) if version is None else version

    def pieces(self, work: str) -> list[Task]:
        found, task = [], self.tasks.get(work)
        while task is not None:
            found.append(task)
            task = self.tasks.get(piece_id(work, len(found)))
        return found

    def started(self, task: Task) -> bool:
        return task.shift is not None and (task.start < self.now or task.reported is not None)

    def whereabouts(self, shift: str) -> str | None:
        """Where the last started task of a shift is."""
        begun = [task for task in self.row(shift) if self.started(task)]
        return begun[-1].location if begun else None

    def shift_of_break(self, break_id: str) -> Shift | None:
        shift = self.shifts.get(self._break_owners.get(break_id, ""))
        return shift if shift and any(b.id == break_id for b in shift.breaks) else None

    def shifts_disturbed_by(self, edit: Edit) -> set[str]:
        """The shifts whose people would have something new to learn."""
        found = set(edit.shifts)
        for key, task in edit.tasks.items():
            old = self.tasks.get(key)
            if old is None or task is None or _as_told(old) != _as_told(task):
                for item in old, task:
                    if item is not None and item.shift is not None:
                        found.add(item.shift)
        return found

    def span(self) -> tuple[int, int]:
        """From the first start to the last end of any task or shift."""
        items: list[Task | Shift] = [*self.tasks.values(), *self.shifts.values()]
        return min((i.start for i in items), default=0), max((i.end for i in items), default=0)

    # Changing

    def put_flight(self, flight: Flight) -> None:
        self.flights[flight.id] = flight
        if flight.inbound and flight.id not in (known := self._outbound.get(flight.inbound, ())):
            self._outbound[flight.inbound] = (*known, flight.id)

    def put_shift(self, shift: Shift) -> None:
        self.shifts[shift.id] = shift
        if shift.borrowed_from:
            self._loans[shift.id] = True
        for break_ in shift.breaks:
            self._break_owners[break_.id] = shift.id

    def put_absentee(self, shift: Shift) -> None:
        self.absentees[shift.id] = shift

    def put_task(self, task: Task) -> None:
        old = self.tasks.get(task.id)
        self.tasks[task.id] = task
        if task.lent_to:
            self._loans[task.id] = True
        if task.reported == "started":
            self._under_way[task.id] = True
        elif old is not None and old.reported == "started":
            del self._under_way[task.id]
        if old is not None:
            if old.shift == task.shift:
                return
            self._unlist(old)
        if task.shift is None:
            self._open[task.id] = True
        else:
            self._rows[task.shift] = (*self._rows.get(task.shift, ()), task.id)

    def remove_task(self, task_id: str) -> None:
        self._unlist(task := self.tasks.pop(task_id))
        if task.reported == "started":
            del self._under_way[task_id]

    def put_work(self, work: Task) -> None:
        if (old := self.work.get(work.id)) is None or old.flight != work.flight:
            if old is not None:
                self.remove_work(work.id)
            if work.flight is not None:
                self._work_of[work.flight] = (*self._work_of.get(work.flight, ()), work.id)
        self.work[work.id] = work

    def remove_work(self, work_id: str) -> None:
        if (flight := self.work.pop(work_id).flight) is not None:
            self._work_of[flight] = tuple(key for key in self._work_of[flight] if key != work_id)

    def apply(self, edit: Edit) -> None:
        self.now, self.paused = edit.now, edit.paused
        _write(edit.flights, self.put_flight, self.flights.pop)
        _write(edit.shifts, self.put_shift, self.shifts.pop)
        _write(edit.tasks, self.put_task, self.remove_task)
        _write(edit.work, self.put_work, self.remove_work)
        _write(edit.absentees, self.put_absentee, self.absentees.pop)

    def retell(self, entries: Mapping[str, Shares | None]) -> None:
        for key, told in entries.items():
            if told is None:
                self.told.pop(key, None)
            else:
                self.told[key] = told

    def inverse(self, edit: Edit) -> Edit:
        """The edit that takes `edit` back. Call it before applying that."""
        return Edit(
            self.now,
            self.paused,
            {key: self.flights.get(key) for key in edit.flights},
            {key: self.tasks.get(key) for key in edit.tasks},
            {key: self.shifts.get(key) for key in edit.shifts},
            {key: self.work.get(key) for key in edit.work},
            {key: self.absentees.get(key) for key in edit.absentees},
        )

    def _unlist(self, task: Task) -> None:
        if task.shift is None:
            del self._open[task.id]
        else:
            self._rows[task.shift] = tuple(key for key in self._rows[task.shift] if key != task.id)

    # Drafts and copies

    def draft(self) -> Timetable:
        """A timetable that can be changed without touching this one, which must stay as it is.

        A draft of a draft starts from the same base, so its `edit` holds the changes of both.
        """
        return self._with_tables(_OVERLAID, overlaid)

    def edit(self) -> Edit:
        """What this draft has changed."""
        return Edit(
            self.now,
            self.paused,
            differences(self.flights),
            differences(self.tasks),
            differences(self.shifts),
            differences(self.work),
            differences(self.absentees),
        )

    def rebuilt(
        self,
        flights: Iterable[Flight] = (),
        tasks: Iterable[Task] = (),
        shifts: Iterable[Shift] = (),
    ) -> Timetable:
        """Version 0 of the same day, with its walks and rules, and only these in it."""
        parts = self.key, self.timezone, self.walks, flights, tasks, shifts
        return Timetable(*parts, rest=self.rest, overlap=self.overlap)

    def edit_to(self, other: Timetable) -> Edit:
        """The edit that gives this timetable another's flights, tasks, shifts and work."""
        edit = Edit(other.now, other.paused)
        for name in EDITED:
            ours, theirs = getattr(self, name), getattr(other, name)
            for key in dict.fromkeys([*ours, *theirs]):
                if ours.get(key) != theirs.get(key):
                    getattr(edit, name)[key] = theirs.get(key)
        return edit

    def copy(self) -> Timetable:
        return self._with_tables((*_OVERLAID, *_PAST), dict)

    def _with_tables(self, names: Iterable[str], wrap: Callable[[Any], Any]) -> Timetable:
        other = object.__new__(Timetable)
        fields = other.__dict__ = self.__dict__.copy()
        for name in names:
            fields[name] = wrap(fields[name])
        for name in _SHORT:
            fields[name] = fields[name].copy()
        return other

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Timetable) and all(
            value == getattr(other, name)
            for name, value in vars(self).items()
            if not name.startswith("_")
        )

    def __repr__(self) -> str:
        return f"<Timetable {self.key} version {self.version}>"


in_order: Callable[[Task], tuple[int, int, str]] = attrgetter("start", "end", "id")
_as_told = attrgetter("shift", "start", "end", "location", "skills")


def _write(
    values: Mapping[str, Any], put: Callable[[Any], object], remove: Callable[[str], object]
) -> None:
    for key, value in values.items():
        if value is None:
            remove(key)
        else:
            put(value)
