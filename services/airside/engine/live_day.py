"""One running day. Deciding leaves it alone; only applying a decision changes it."""

from __future__ import annotations

from time import perf_counter

from airside.domain.errors import BadInput
from airside.domain.nouns import NEVER, Task
from airside.domain.timetable import Edit, Timetable
from airside.engine.attempt import Attempt, Refused
from airside.engine.history import History
from airside.engine.inputs import events
from airside.engine.inputs.commands import obey
from airside.engine.outcome import change_set, run_repair, take_repair
from airside.engine.rebase import merge
from airside.messages.changes import Bound, ChangeSet, Explanation, advance, base_change_set
from airside.messages.commands import Command, CommandBase, SearchAgain
from airside.messages.common import Time
from airside.messages.decisions import DaySnapshot, Decision, EditDoc, Refusal
from airside.messages.events import Clock, Event, FlightAdded, FlightEvent, FlightRetimed
from airside.messages.timetable import from_doc, to_doc
from airside.solver.repair import repairer as kernel
from airside.solver.repair.repairer import Repairer
from airside.solver.repair.request import Policy

__all__ = ["DaySnapshot", "Decision", "LiveDay", "Refusal", "warm_up"]

_FAR_OFF = 24 * 60


class LiveDay:
    """A timetable with the state of its search and its history. One thread uses it at a time."""

    def __init__(self, timetable: Timetable, policy: Policy | None = None) -> None:
        """The day takes `timetable` over, and changes it in place."""
        self.timetable = timetable
        self.policy = policy or Policy()
        self.history = History()
        self._repairer: Repairer | None = None
        self._pending: tuple[ChangeSet, Edit, object] | None = None

    def prepare(self) -> Repairer:
        """Build the search's arrays now. Recovery does without them until the first new input."""
        if self._repairer is None:
            self._repairer = Repairer(self.timetable)
        return self._repairer

    def decide(
        self,
        input: Event | Command,
        seconds: float = 1.0,
        began: float | None = None,
        clock: int | None = None,
        nodes: int | None = None,
    ) -> Decision | Refusal:
        """Answer an event or a command within `seconds` of `began`, a `perf_counter` reading.

        `clock` is the live clock's minute. `nodes` bounds the search so that runs repeat.
        """
        began = perf_counter() if began is None else began
        try:
            attempt = self.start_attempt(clock, input.at)
            if isinstance(input, CommandBase):
                obey(attempt, input, self.history)
            else:
                events.disturb(attempt, input)
            deadline = began + (input.seconds if isinstance(input, SearchAgain) else seconds)
            repair = run_repair(attempt, self.prepare(), deadline, nodes)
            if isinstance(input, CommandBase):
                change, edit = change_set(attempt, repair, "command", input.id, began)
                change.by = input.by
            else:
                change, edit = change_set(attempt, repair, "event", input.id, began)
        except Refused as refused:
            return refused.refusal
        except BadInput as error:
            return Refusal("limit", str(error))
        change.type = input.type
        self._pending = change, edit, repair.proof
        return Decision(change)

    def start_attempt(self, clock: int | None = None, at: Time | None = None) -> Attempt:
        now = max(self.timetable.now, NEVER if clock is None else clock, at.minute if at else NEVER)
        if now == NEVER:
            # A command before any event: take a time at which everything can still be changed.
            now = self.timetable.span()[0] - _FAR_OFF
        return Attempt.start(self.timetable, self.policy, now)

    def decide_clock(self, minute: int, seconds: float = 1.0) -> Decision | None:
        """Cover late what has come due by `minute`, if anything can be."""
        due = minute + self.policy.notice_minutes
        waiting = self.timetable.open_tasks()
        if not any(t.start < due and t.end > minute + 1 and not t.pinned for t in waiting):
            return None
        station, team, date = self.timetable.key
        at = Time.at(minute, self.timetable.timezone)
        tick = Clock(id=f"clock-{at}", station=station, team=team, date=date, at=at)
        decision = self.decide(tick, seconds)
        return decision if isinstance(decision, Decision) and decision.change.tasks else None

    def decide_base(
        self, timetable: Timetable, id: str, seconds: float = 1.0, clock: int | None = None
    ) -> Decision:
        """Replace the base. Started work, pins and what events have done are carried over."""
        began = perf_counter()
        now = max(self.timetable.now, NEVER if clock is None else clock)
        merged, origin, warnings = merge(
            self.timetable, self.history.origin, timetable, now, self.policy
        )
        repair = None
        if now != NEVER:
            attempt, repairer = Attempt.start(merged, self.policy), Repairer(merged)
            repair = run_repair(attempt, repairer, perf_counter() + seconds, None)
            take_repair(attempt, repair)
            merged.apply(attempt.draft.edit())
        merged.version = self.timetable.version + 1
        for shift in merged.shifts:
            if _as_told(merged, shift) != _as_told(self.timetable, shift):
                merged.changed[shift] = merged.version
        change = base_change_set(merged, id)
        change.switches = sum(
            task.shift is not None and merged.tasks.get(key, task).shift != task.shift
            for key, task in self.timetable.tasks.items()
        )
        # The new plan chose its own switches, so no bound on them is claimed.
        change.bound = Bound(min(repair.bound.open, change.open) if repair else 0, 0)
        proved = change.bound == Bound(change.open, change.switches)
        change.outcome = "optimal" if proved else "limited"
        change.warnings = warnings
        change.explanation = Explanation("A new base timetable replaces the old one")
        change.elapsed_ms = round((perf_counter() - began) * 1000, 3)
        return Decision(change, EditDoc.of(origin, merged.timezone))

    def apply(self, decision: Decision) -> None:
        """Take the day to its next version. This never searches."""
        change, pending, self._pending = decision.change, self._pending, None
        if change.timetable is not None:
            self.timetable, self._repairer = from_doc(change.timetable), None
            self.history = History(decision.origin.edit() if decision.origin else None)
            return
        if pending is not None and pending[0] is change:
            _, edit, proof = pending
        else:
            edit, proof = change.edit(self.timetable), None
        inverse = self.timetable.inverse(edit)
        self.history.record(change, edit, inverse, advance(self.timetable, change, edit))
        if self._repairer is not None:
            self._repairer.apply(self.timetable, edit, proof)

    def is_for(self, event: Event) -> bool:
        return events.is_for(self.timetable, event)

    def minutes_to_spare(self, input: Event | Command) -> int:
        """How long it is until the first task that the input touches starts; at most a day."""
        if isinstance(input, CommandBase):
            return 0
        timetable, now = self.timetable, max(self.timetable.now, input.at.minute)
        tasks: list[Task] = []
        early = 0
        if isinstance(input, FlightAdded):
            tasks = [doc.task() for doc in input.tasks]
        elif isinstance(input, FlightEvent):
            tasks = timetable.work_of(input.flight)
            if isinstance(input, FlightRetimed) and (flight := timetable.flights.get(input.flight)):
                early = max(flight.time - input.time.minute, 0)
        elif isinstance(shift := getattr(input, "shift", None), str):
            tasks = timetable.row(shift)
        elif (named := getattr(input, "task", None)) is not None:
            tasks = timetable.pieces(named) if isinstance(named, str) else [named.task()]
        spare = min((t.start - early - now for t in tasks if t.end > now), default=_FAR_OFF)
        return max(0, min(spare, _FAR_OFF))

    def snapshot(self) -> DaySnapshot:
        zone = self.timetable.timezone
        origin, steps = EditDoc.of(self.history.origin, zone), self.history.to_docs(zone)
        return DaySnapshot(1, to_doc(self.timetable), origin, steps)

    @classmethod
    def restore(cls, snapshot: DaySnapshot, policy: Policy | None = None) -> LiveDay:
        day = cls(from_doc(snapshot.timetable), policy)
        day.history = History.from_docs(snapshot.origin, snapshot.steps)
        return day


def warm_up() -> None:
    """Compile the search, or load it from the cache."""
    kernel.warm_up()


def _as_told(timetable: Timetable, shift_id: str) -> object:
    row = [(task.id, task.start, task.end, task.location) for task in timetable.row(shift_id)]
    return timetable.shifts.get(shift_id), row
