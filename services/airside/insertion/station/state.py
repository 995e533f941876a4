"""What is known of one station. Only applying a journal entry changes it."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass

from msgspec.structs import replace

from airside.domain.policy import Policy
from airside.engine.live_day import DaySnapshot, LiveDay
from airside.engine.pool.station import Pool
from airside.insertion.station import limits
from airside.insertion.station.waiting_room import WaitingRoom
from airside.messages.entries import (
    DayMemory,
    DayResult,
    DayState,
    Entry,
    Label,
    StationState,
    StoredInput,
)
from airside.messages.feed import FeedMemory
from airside.messages.timetable import TimetableDoc, from_doc


@dataclass(slots=True)
class StationDay:
    live: LiveDay
    memory: DayMemory

    def snapshot(self) -> tuple[TimetableDoc, DayState]:
        snapshot = self.live.snapshot()
        return snapshot.timetable, DayState(self.memory, snapshot.origin, snapshot.steps)

    @classmethod
    def restore(cls, timetable: TimetableDoc, state: DayState, policy: Policy) -> StationDay:
        snapshot = DaySnapshot(1, timetable, state.origin, state.steps)
        return cls(LiveDay.restore(snapshot, policy), state.memory)


class Station:
    def __init__(self, name: str, policy: Policy) -> None:
        self.name = name
        self.policy = policy
        self.days: dict[Label, StationDay] = {}
        self._live: dict[Label, LiveDay] = {}
        self.pool = Pool(self._live)
        self.parked = WaitingRoom()  # waiting for their timetable
        self.recent = WaitingRoom()  # answered, but perhaps also for a team still to come
        self.due: deque[StoredInput] = deque()  # to be answered before any new input
        self.retired: dict[Label, None] = {}
        self.feed = FeedMemory()
        self.next_number = 0

    @property
    def is_empty(self) -> bool:
        return not (self.days or self.parked or self.recent or self.due or self.retired)

    def day_of(self, live: LiveDay) -> StationDay:
        return self.days[live.timetable.key.label]

    def put_day(self, day: StationDay) -> None:
        label = day.live.timetable.key.label
        self.days[label], self._live[label] = day, day.live

    def drop_day(self, label: Label) -> None:
        self.days.pop(label, None)
        self._live.pop(label, None)

    def apply_to_day(self, result: DayResult) -> None:
        change = result.decision.change
        day = self.days.get(label_of(result))
        if day is None:
            assert change.timetable is not None
            live = LiveDay(from_doc(change.timetable), self.policy)
            self.put_day(day := StationDay(live, DayMemory(change.event, 0, 0)))
        else:
            day.live.apply(result.decision)
        if change.via is not None:
            return  # another day remembers the input
        if change.timetable is None:
            taken = change.event in day.memory.digests
            (day.memory.second_digests if taken else day.memory.digests)[change.event] = (
                result.digest
            )
            day.memory.news.update(result.news)
            if change.type == "set_now":  # or news with a wrong time would make all later news old
                until = 60 * (change.now.minute + 1)
                day.memory.news = {k: sent for k, sent in day.memory.news.items() if sent < until}
        else:
            day.memory.base = change.event
            day.memory.start, day.memory.end = day.live.timetable.span()

    def apply_to_station(self, entry: Entry) -> None:
        """All but the days. They have snapshots of their own, which may be ahead or behind."""
        if entry.takes and self.due:
            self.due.popleft()
        if entry.holds:
            self._hold(entry.holds)
        for number in entry.wakes:
            if input := self.parked.pop(number) or self.recent.get(number):
                self.due.append(replace(input, only=label_of(entry.results[0])))
        self.due.extendleft(reversed(entry.queues))
        for number in entry.drops:
            self.parked.pop(number)
            self.recent.pop(number)
        if entry.remembers:
            self.feed.update(entry.remembers)
        if entry.forgets is not None:
            self.feed.prune(entry.forgets)
        for label in entry.retires:
            self.retired[label] = None
            if len(self.retired) > limits.RETIRED:
                del self.retired[next(iter(self.retired))]

    def snapshot(self) -> StationState:
        held = [*self.parked, *self.recent]
        return StationState(self.next_number, held, list(self.due), list(self.retired), self.feed)

    def restore(self, state: StationState) -> None:
        for input in state.held:
            self._hold(input)
        self.next_number, self.feed = state.next_number, state.feed
        self.due, self.retired = deque(state.due), dict.fromkeys(state.retired)

    def _hold(self, input: StoredInput) -> None:
        self.next_number = max(self.next_number, input.number + 1)
        (self.parked if input.waiting else self.recent).add(input)
        self.recent.shrink_to(limits.RECENT, limits.RECENT_BYTES)


def label_of(result: DayResult) -> Label:
    return result.decision.change.team, result.decision.change.date
