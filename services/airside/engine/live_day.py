"""One running day. Deciding leaves it alone; only applying a decision changes it."""

from __future__ import annotations

from time import perf_counter

from airside.domain.errors import BadInput
from airside.domain.nouns import NEVER, Task
from airside.domain.policy import Policy
from airside.domain.timetable import Timetable
from airside.engine.attempt import Attempt, Refused
from airside.engine.deciding import decision_of, repair_soundly, seconds_for
from airside.engine.history import History
from airside.engine.inputs import events
from airside.engine.inputs.checks import require_believable
from airside.engine.inputs.commands import obey
from airside.engine.inputs.task_events import keep_late_finishers, late_finishers
from airside.engine.policies.fewest import FewestSwitches
from airside.engine.policies.interface import RepairPolicy
from airside.engine.policies.live import LivePolicy
from airside.engine.rebase import merge
from airside.messages.changes import Bound, Explanation, advance, base_change_set
from airside.messages.commands import Batch, Command, CommandBase
from airside.messages.common import Time
from airside.messages.decisions import DaySnapshot, Decision, EditDoc, Refusal
from airside.messages.events import Clock, Event, FlightAdded, FlightEvent, FlightRetimed
from airside.messages.timetable import from_doc, to_doc
from airside.solver.live import repairer as live_search
from airside.solver.repair import repairer as fewest_search

__all__ = ["DaySnapshot", "Decision", "LiveDay", "Refusal", "warm_up"]

_FAR_OFF = 24 * 60
_LEAD = 3 * 60  # how long before the first task the clock begins to matter


class LiveDay:
    """A timetable with the state of its search and its history. One thread uses it at a time."""

    def __init__(self, timetable: Timetable, policy: Policy | None = None) -> None:
        """The day takes `timetable` over, and changes it in place."""
        self.timetable = timetable
        self.policy = policy or Policy()
        self.history = History()
        self._policies: dict[str, RepairPolicy] = {}
        self._span: tuple[int, int] | None = None

    def is_staffed(self, start: int, end: int) -> bool:
        """A quick test of whether anyone may be on duty between those minutes."""
        if self._span is None:
            shifts = self.timetable.shifts.values()
            first = min((shift.start for shift in shifts), default=0)
            self._span = first, max((shift.end for shift in shifts), default=0)
        return self._span[0] < end and start < self._span[1]

    def prepare(self) -> RepairPolicy:
        """Build the search's arrays now. Recovery does without them until the first new input."""
        if not self.policy.is_live:
            return self.fewest_switches()
        if "live" not in self._policies:
            self._policies["live"] = LivePolicy(self.timetable, self.policy)
        return self._policies["live"]

    def fewest_switches(self) -> FewestSwitches:
        """Advice asks this search under any policy, since it counts switches."""
        if not isinstance(policy := self._policies.get("fewest"), FewestSwitches):
            policy = self._policies["fewest"] = FewestSwitches(self.timetable, self.policy)
        return policy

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
        deadline = began + seconds_for(input, seconds)
        try:
            repaired = repair_soundly(
                lambda: self.disturb(input, clock), self.prepare(), deadline, nodes
            )
        except Refused as refused:
            return refused.refusal
        return decision_of(repaired, input, began)

    def start_attempt(self, *minutes: int | None) -> Attempt:
        """A draft at the latest of now and these minutes."""
        now = max([self.timetable.now, *(minute for minute in minutes if minute is not None)])
        if now == NEVER:
            # A command before any event: take a time at which everything can still be changed.
            now = self.timetable.span()[0] - _FAR_OFF
        return Attempt.start(self.timetable, self.policy, now)

    def disturb(self, input: Event | Command, clock: int | None) -> Attempt:
        """Do what the input itself does, on a draft."""
        times = [event.at for event in input.events] if isinstance(input, Batch) else []
        times += [input.at] if input.at else []
        attempt = self.start_attempt(clock, *[at.minute for at in times])
        try:
            if isinstance(input, CommandBase):
                obey(attempt, input, self.history)
            else:
                events.disturb(attempt, input)
        except BadInput as error:
            raise Refused("limit", str(error)) from None
        for at in times:
            require_believable(self.timetable, at, clock)
        if attempt.search:
            keep_late_finishers(attempt)
        return attempt

    def tick(self, minute: int) -> Clock | None:
        """The input that stands for `minute`, if the policy might act then."""
        timetable = self.timetable
        if not (self.prepare().may_act(timetable, minute) or late_finishers(timetable, minute)):
            return None
        station, team, date = self.timetable.key
        at = Time.at(minute, self.timetable.timezone)
        name = f"clock-{at}"
        if name in timetable.seen and minute > timetable.now:  # now has been set back
            name += f"-{timetable.version}"
        return Clock(id=name, station=station, team=team, date=date, at=at)

    def minutes_before(self, input: Event | Command) -> range:
        """With no live clock: the minutes to offer `decide_clock` before answering this input."""
        if input.at is None or not (minutes := self.minutes_until(input.at.minute)):
            return range(0)
        try:
            self.disturb(input, None)
        except Refused:
            return range(0)  # an input that is skipped says nothing about the time
        return minutes

    def minutes_until(self, minute: int | None = None) -> range:
        """The minutes after now and before that one, or before the work ends, in which to act."""
        timetable, first = self.timetable, self.timetable.now + 1
        if not self.policy.is_live:
            return range(0)
        if minute is not None and minute - first < _LEAD:
            return range(first, minute)
        # An untouched plan leaves nothing to do until its first open task comes near.
        tasks = timetable.open_tasks() if timetable.now == NEVER else timetable.tasks.values()
        start = min((task.start for task in tasks), default=None)
        end = max((work.end for work in timetable.work.values()), default=first)
        return (
            range(0) if start is None else range(max(first, start - _LEAD), min(end, minute or end))
        )

    def decide_base(
        self, timetable: Timetable, id: str, seconds: float = 1.0, clock: int | None = None
    ) -> Decision:
        """Replace the base. Started work, pins and what events have done are carried over."""
        began = perf_counter()
        now = max(self.timetable.now, NEVER if clock is None else clock)
        merged, origin, warnings = merge(
            self.timetable, self.history.origin, timetable, now, self.policy
        )
        least_open = 0
        if now != NEVER:
            _, verdict, effect = repair_soundly(
                lambda: Attempt.start(merged, self.policy),
                LiveDay(merged, self.policy).prepare(),
                perf_counter() + seconds,
                None,
            )
            merged.apply(effect.edit)
            least_open = verdict.bound.open
        merged.version = self.timetable.version + 1
        disturbed = self.timetable.shifts_disturbed_by(self.timetable.edit_to(merged))
        merged.changed.update({key: merged.version for key in merged.shifts if key in disturbed})
        change = base_change_set(merged, id)
        change.switches = sum(
            task.shift is not None and merged.tasks.get(key, task).shift != task.shift
            for key, task in self.timetable.tasks.items()
        )
        # The new plan chose its own switches, so no bound on them is claimed.
        change.bound = Bound(min(least_open, change.open), 0)
        proved = change.bound == Bound(change.open, change.switches)
        change.outcome = "optimal" if proved else "limited"
        change.warnings = warnings
        change.explanation = Explanation("A new base timetable replaces the old one")
        change.elapsed_ms = round((perf_counter() - began) * 1000, 3)
        return Decision(change, EditDoc.of(origin, merged.timezone))

    def apply(self, decision: Decision) -> None:
        """Take the day to its next version. This never searches."""
        change, timetable = decision.change, self.timetable
        if change.shifts or change.timetable is not None:
            self._span = None
        if change.timetable is not None:
            self.timetable, self._policies = from_doc(change.timetable), {}
            self.history = History(decision.origin.edit() if decision.origin else None)
            return
        effect = decision.effect_on(timetable)
        self.history.record(timetable, change, effect)
        advance(timetable, change, effect.edit, effect.disturbed)
        for policy in self._policies.values():
            policy.follow(timetable, change, effect)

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


def warm_up(policy: Policy | None = None) -> None:
    """Compile the policy's search, or load it from the cache."""
    (live_search if policy and policy.is_live else fewest_search).warm_up()
