"""What one leg changes of one flight of one day."""

from __future__ import annotations

import hashlib
from dataclasses import replace
from typing import Any, NamedTuple

from msgspec import structs

from airside.domain import limits
from airside.domain.clock import clock_text, minute_of
from airside.domain.nouns import Flight, Task
from airside.feeds.legs import End, Leg
from airside.feeds.live.day_view import DayView
from airside.feeds.locations import is_unknown_gate
from airside.feeds.standards import Standards
from airside.messages.common import Time
from airside.messages.events import Event, FlightAdded, FlightCancelled, FlightMoved, FlightRetimed
from airside.messages.feed import FeedSkip, SkipCode
from airside.messages.nouns import FlightDoc, TaskDoc

TAXI_MINUTES = 5
"""From touchdown to on-block, where a message gives only the first."""

_DIGESTS = 16


class _Timing(NamedTuple):
    minute: int
    actual: bool


class News:
    """Call `compare` for a flight that the day holds, or `add` for one that it does not."""

    def __init__(self, leg: Leg, day: DayView, flight: Flight, received: int | None) -> None:
        self.events: list[Event] = []
        self.skips: list[FeedSkip] = []
        self._leg, self._day, self._flight, self._received = leg, day, flight, received
        self._end = leg.end(flight.direction)
        self._memory = day.recall(flight)
        self._sent = round(leg.sent.timestamp() * 1000) if leg.sent else None
        self._digest = _digest(repr(replace(leg, place="")))
        # A list is a picture of the whole state, which may well go back to an earlier one.
        self._is_state = leg.source in ("list", "ssim")

    def compare(self, standards: Standards | None) -> None:
        if self._is_repeat():
            return
        if self._leg.renamed:
            self._note(number=self._leg.renamed)
        if self._cancels():
            self._cancel()
        elif not self._flight.cancelled:
            # Any news of a flight says that it operates, so an older cancellation does not count.
            self._note(status_sent=max(self._memory.status_sent, self._sent or 0))
            self._retime()
            self._move()
        elif not self._lifts():
            self._skip("cancelled", "is cancelled, and the message does not reinstate it")
        elif self._is_fresh("status_sent"):
            self._take_time_and_gate()
            tasks = self._day.work_for(self._flight)
            self._emit_added(tasks or (self._tasks(standards) if standards else []))
        self._finish()

    def add(self, standards: Standards) -> None:
        if self._is_repeat():
            return
        if self._leg.cancelled:
            if self._is_fresh("status_sent"):
                self._note(cancelled_by=self._cancelling_code())
            self._skip("cancelled", "is cancelled, and the day does not hold it")
        elif self._memory.cancelled_by and not self._lifts():
            self._skip("cancelled", "is cancelled, and the message does not reinstate it")
        elif self._is_fresh("status_sent"):
            self._take_time_and_gate()
            tasks, now = self._tasks(standards), self._at()
            if not tasks:
                self._skip("no_standard", "is unknown, and no standard gives it a task")
                return
            if all(task.end <= now for task in tasks):
                self._skip("past", "is unknown, and its work would be over")
                return
            self._emit_added(tasks)
        self._finish()

    def _cancels(self) -> bool:
        ends_elsewhere = self._leg.diverted and "TERM" in self._leg.status
        return bool(self._leg.cancelled or (ends_elsewhere and self._flight.direction == "arrival"))

    def _cancelling_code(self) -> str:
        return "NOP" if "NOP" in self._leg.status and "DX" not in self._leg.status else "DX"

    def _lifts(self) -> bool:
        """Only a reinstatement undoes a cancellation; `OP` undoes no more than `NOP`."""
        operates = self._memory.cancelled_by == "NOP" and "OP" in self._leg.status
        return self._leg.cancelled is False or operates

    def _cancel(self) -> None:
        if self._is_fresh("status_sent"):
            self._note(cancelled_by=self._cancelling_code())
            if not self._flight.cancelled:
                self._flight = self._flight._replace(cancelled=True)
                self._emit(FlightCancelled, flight=self._flight.id)

    def _retime(self) -> None:
        timing = self._timing()
        if timing is None:
            return
        departed = timing.actual and self._flight.direction == "departure"
        if timing.minute != self._flight.time or (departed and self._flight.held):
            self._flight = self._flight._replace(estimated=timing.minute)
            time = Time.at(timing.minute, self._day.timetable.timezone)
            self._emit(FlightRetimed, flight=self._flight.id, time=time, departed=departed)

    def _move(self) -> None:
        location = self._location()
        if location is not None and location != self._flight.location:
            self._flight = self._flight._replace(location=location)
            self._emit(FlightMoved, flight=self._flight.id, location=location)

    def _take_time_and_gate(self) -> None:
        timing, flight = self._timing(), self._flight._replace(cancelled=False)
        if timing is not None and timing.minute != flight.time:
            flight = flight._replace(estimated=timing.minute)
        self._flight = flight._replace(location=self._location() or flight.location)
        self._note(cancelled_by=None)

    def _timing(self) -> _Timing | None:
        """The flight's time by this message, if it has one that counts."""
        leg, end, leaving = self._leg, self._end, self._flight.direction == "departure"
        if leaving and (leg.returned or "GRT" in leg.status):
            if self._is_fresh("time_sent"):
                self._note(actual=False)
                self._skip("returned", "is back on the ramp")
            end = replace(end, block=replace(end.block, actual=None))
            if end.block.estimated is None:
                return None
        elif leg.diverted and not leaving:
            self._skip("diverted", f"is diverted to {leg.diverted_to or 'another airport'}")
            return None
        timing = self._read_timing(end)
        if timing is None:
            if leg.next_information and leaving:
                due = clock_text(minute_of(leg.next_information), self._day.timetable.timezone)
                self._skip("no_time", f"is delayed with no estimate; news is due at {due}")
            elif leg.source == "movement":
                self._skip("no_time", "has no block time in this message")
            elif end.block.scheduled and self._sent and self._sent >= self._memory.time_sent:
                self._note(scheduled=minute_of(end.block.scheduled))
            return None
        if abs(timing.minute - self._flight.scheduled) > limits.EVENT_REACH_MINUTES:
            self._skip("unreadable", "is given a time that is days from its schedule")
            return None
        reopened = "actual" in end.withdrawn or leg.correction
        if self._memory.actual and not timing.actual and not reopened:
            self._skip("stale", "already has its actual time")
            return None
        if not self._is_fresh("time_sent"):
            return None
        self._note(actual=timing.actual)
        if end.block.scheduled:
            self._note(scheduled=minute_of(end.block.scheduled))
        return timing

    def _read_timing(self, end: End) -> _Timing | None:
        block, taxi = end.block, 0
        moment = block.actual or block.estimated
        if moment is None and self._flight.direction == "arrival":
            moment, taxi = end.runway.actual or end.runway.estimated, TAXI_MINUTES
        if moment is not None:
            minute = minute_of(moment) + taxi
            if end.undated:  # nearest to its latest known time, but hardly ever early
                minute += 1440 * round((self._flight.time - minute) / 1440)
                minute += 1440 * (minute < self._flight.scheduled - 6 * 60)
            return _Timing(minute, block.actual is not None)
        # What a message leaves out is unchanged, so a bare schedule does not undo a delay.
        scheduled = minute_of(block.scheduled) if block.scheduled else self._memory.scheduled
        if "estimated" in end.withdrawn or scheduled != self._memory.scheduled:
            return _Timing(scheduled, False)
        return _Timing(scheduled, False) if block.scheduled and "TIM" in self._leg.status else None

    def _location(self) -> str | None:
        """The gate, unless the day's locations are stands."""
        end, day = self._end, self._day
        location = day.location(end.gate) or day.location(end.stand) or end.gate
        if location is None and is_unknown_gate(self._flight.location):
            location = end.stand
        if location is None or not self._is_fresh("gate_sent"):
            return None
        return location[: limits.ID_LENGTH]

    def _tasks(self, standards: Standards) -> list[Task]:
        timetable = self._day.timetable
        tasks = standards.tasks_for(self._flight, timetable.key.team, timetable.timezone)
        return [t._replace(location=self._day.location(t.location) or t.location) for t in tasks]

    def _is_repeat(self) -> bool:
        if repeat := self._digest in self._memory.digests[-1 if self._is_state else 0 :]:
            self._skip("repeat", "has had this message before")
        return repeat

    def _is_fresh(self, aspect: str) -> bool:
        """Whether this is the newest news of that aspect. If so, it is noted as such."""
        if self._sent is None:
            return True
        if self._sent < getattr(self._memory, aspect):
            self._skip("stale", "has newer news already")
            return False
        self._note(**{aspect: self._sent})
        return True

    def _at(self) -> int:
        if self._received is not None:
            at = self._received
        elif self._leg.sent is not None:
            at = minute_of(self._leg.sent)
        else:
            happened = self._flight.time if self._memory.actual else self._day.latest_known
            at = max(happened, self._day.latest_known)
        return max(at, self._day.span[0] - 1440)

    def _emit_added(self, tasks: list[Task]) -> None:
        if len(tasks) > limits.TASKS_PER_EVENT:
            self._skip("no_standard", f"would get more than {limits.TASKS_PER_EVENT} tasks")
            return
        zone = self._day.timetable.timezone
        self._day.put(self._flight, tasks)
        docs = [TaskDoc.of(task, zone, assigned=False) for task in tasks]
        self._emit(FlightAdded, flight=FlightDoc.of(self._flight, zone), tasks=docs)

    def _emit(self, kind: type[Event], **fields: Any) -> None:
        timetable, sent, at = self._day.timetable, self._leg.sent, self._at()
        turn = self._memory.messages if self._is_state else 0
        name = _digest(f"{self._digest} {timetable.key} {self._flight.id} {kind.__name__} {turn}")
        self._day.put(self._flight)
        self._day.now = max(self._day.now, at)
        self.events.append(
            kind(
                id=f"feed-{name}",
                at=Time.at(at, timetable.timezone),
                sent=Time(minute_of(sent), sent.isoformat()) if sent else None,
                **timetable.key._asdict(),
                **fields,
            )
        )

    def _note(self, **changes: Any) -> None:
        self._memory = structs.replace(self._memory, **changes)

    def _skip(self, code: SkipCode, reason: str) -> None:
        self.skips.append(FeedSkip(code, f"{self._flight.id} {reason}", self._flight.id))

    def _finish(self) -> None:
        memory = self._memory
        if self._leg.diverted and not self.skips and not self._flight.cancelled:
            self._skip("diverted", "is diverted after leaving here")
        if not self.events and not self.skips:
            self._skip("unchanged", "is as the message says")
        self._note(
            digests=(*memory.digests, self._digest)[-_DIGESTS:], messages=memory.messages + 1
        )
        self._day.remember(self._flight, self._memory)


def _digest(text: str) -> str:
    return hashlib.blake2b(text.encode(errors="replace"), digest_size=8).hexdigest()
