"""What one leg changes of one flight of one day."""

from __future__ import annotations

import hashlib
from dataclasses import replace
from typing import Any

from msgspec import structs

from airside.domain import limits
from airside.domain.clock import clock_text, minute_of
from airside.domain.nouns import Flight, Task
from airside.feeds.codes import tail
from airside.feeds.legs import End, Leg, airline_of, number_in
from airside.feeds.live.aircraft import relinked, update_for, with_aircraft
from airside.feeds.live.day_view import DayView
from airside.feeds.live.places import placed
from airside.feeds.live.timing import Timing, stated_timing, timing_from_origin
from airside.feeds.standards.rules import Standards
from airside.messages.common import Time
from airside.messages.events import (
    Event,
    FlightAdded,
    FlightCancelled,
    FlightChanged,
    FlightDiverted,
    FlightMoved,
    FlightRetimed,
    FlightReturned,
)
from airside.messages.feed import FeedSkip, SkipCode
from airside.messages.nouns import FlightDoc, TaskDoc

_DIGESTS = 16
_UNSURE = "?"  # marks a sender whose stamps may be in local time


class LegNews:
    """Call `compare` for a flight that the day holds, or `add` for one that it does not."""

    def __init__(self, leg: Leg, day: DayView, flight: Flight, received: int | None) -> None:
        self.events: list[Event] = []
        self.skips: list[FeedSkip] = []
        self._leg, self._day, self._flight, self._received = leg, day, flight, received
        self._end = leg.end(flight.direction)
        self._memory = day.recall(flight)
        self._sent = round(leg.sent.timestamp() * 1000) if leg.sent else None
        ahead = leg.sent and received is not None and minute_of(leg.sent) > received + 5
        self._sender = f"{leg.source} {leg.sender}" + _UNSURE * bool(ahead or not leg.sent_has_zone)
        self._digest = _digest(repr(leg))
        # A list is a picture of the whole state, which may well go back to an earlier one.
        self._is_state = leg.source in ("list", "ssim")

    def compare(self, standards: Standards | None) -> None:
        if self._is_repeat():
            return
        if self._leg.renamed:
            self._note(number=number_in(self._leg.renamed))
            self._skip("unchanged", f"is renumbered, and is now also found as {self._leg.renamed}")
        if self._cancels():
            self._cancel()
        elif not self._flight.cancelled:
            # Any news of a flight says that it operates, so an older cancellation does not count.
            if not self._is_older("status_sent"):
                self._stamp("status_sent")
            self._retime()
            before = self._flight
            self._move()
            self._change(before, standards)
        elif not self._lifts():
            self._skip("cancelled", "is cancelled, and the message does not reinstate it")
        elif self._is_fresh("status_sent"):
            self._take_time_and_gate(
                any(t.place == "stand" for t in self._day.work_for(self._flight))
            )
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
        elif flown := self._flown_as():
            self._skip("not_flight_news", f"is taken for a code share of {flown.id}")
            return
        elif self._is_fresh("status_sent"):
            self._take_time_and_gate(any(row.task.place == "stand" for row in standards.rows))
            links = self._link_new(standards)
            tasks, now = self._tasks(standards), self._at()
            if not tasks:
                self._skip("no_standard", "is unknown, and no standard gives it a task")
                return
            if all(task.end <= now for task in tasks):
                self._skip("past", "is unknown, and its work would be over")
                return
            self._emit_added(tasks)
            self._update(links, standards)
        self._finish()

    def _flown_as(self) -> Flight | None:
        """The flight whose aircraft this one is, at the same time and on the same route."""
        new = with_aircraft(self._flight, self._leg)
        places = {self._day.location(place) for place in (self._end.gate, self._end.stand)}
        for flight in self._day.flights():
            route = (flight.scheduled, flight.direction, flight.destination)
            if route == (new.scheduled, new.direction, new.destination) and not flight.cancelled:
                if flight.registration and new.registration:
                    same = tail(flight.registration) == new.registration
                else:
                    same = flight.location in places and airline_of(flight.id) != airline_of(new.id)
                if same:
                    return flight
        return None

    def _link_new(self, standards: Standards) -> list[Flight]:
        """Give a new flight its aircraft and its inbound. Return the others that it relinks."""
        day, flight = self._day, with_aircraft(self._flight, self._leg)
        links = relinked(day, flight, flight, self._leg)
        flight = next((it for it in links if it.id == flight.id), flight)
        if flight.direction == "departure":
            least = standards.min_ground(flight, day.timetable.timezone, day.turnaround(flight))
            flight = flight._replace(min_ground=self._leg.min_ground or least)
        self._flight = flight
        return [it for it in links if it.id != flight.id]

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
        leg, flight, end = self._leg, self._flight, self._end
        if flight.direction == "arrival" and leg.diverted:
            self._divert()
            return
        if flight.direction == "departure" and (leg.returned or "GRT" in leg.status):
            # A feed may keep the status, and the old off-block time, until the flight leaves again.
            back, left = self._memory.returned, end.block.actual
            if leg.returned or back is None:
                self._return(replace(end, block=replace(end.block, actual=None)))
                return
            if left and minute_of(left) <= back:
                end = replace(end, block=replace(end.block, actual=None))
        if (timing := self._timing(end)) is None:
            return
        departed = timing.actual and flight.direction == "departure"
        own = flight.time if flight.own_time is None else flight.own_time
        if timing.minute != own or departed != flight.departed or flight.diverted:
            self._flight = flight._replace(
                estimated=timing.minute, own_time=None, departed=departed, diverted=False
            )
            if flight.departed and not departed:  # the sender has taken its actual time back
                self._emit(FlightReturned, flight=flight.id, time=self._time(timing.minute))
            else:
                time = self._time(timing.minute)
                self._emit(FlightRetimed, flight=flight.id, time=time, departed=departed)
            self._day.carry(self._flight)

    def _divert(self) -> None:
        to = self._leg.diverted_to
        if self._flight.diverted:
            self._skip("diverted", f"is still diverted to {to or 'another airport'}")
        elif self._memory.actual:
            self._skip("stale", "is on blocks here, so its diversion is over")
        elif self._is_fresh("time_sent"):
            self._flight = self._flight._replace(diverted=True)
            self._emit(FlightDiverted, flight=self._flight.id, to=to and to[: limits.TEXT_LENGTH])

    def _return(self, end: End) -> None:
        flight, said = self._flight, self._leg.returned or End().block
        moment = said.actual or self._leg.returned_touchdown
        known = stated_timing(replace(end, block=replace(said, actual=moment)), flight)
        back = known.minute if known else max(flight.time if flight.departed else 0, self._at())
        if flight.departed and known and back < flight.time:
            self._skip("stale", "has left again since that return")
            return
        if not known and not self._is_fresh("time_sent"):
            return
        if self._memory.returned != back or flight.departed:
            self._note(actual=False, returned=back)
            self._flight = flight._replace(departed=False)
            timing = self._timing(end) if end.block.estimated else None
            if timing:
                self._flight = self._flight._replace(estimated=timing.minute, own_time=None)
            self._emit(FlightReturned, flight=flight.id, time=timing and self._time(timing.minute))
        elif end.block.estimated:
            self._leg = replace(self._leg, returned=None, status=())
            self._end = end
            self._retime()
        else:
            self._skip("returned", "is back on its stand, and has no new time yet")

    def _move(self) -> None:
        old = self._flight
        at_stand = self._end.stand and any(t.place == "stand" for t in self._day.work_for(old))
        new = self._placed(bool(at_stand))
        location = new.location if new.location != old.location else None
        if location or new.place("stand") != old.place("stand"):
            self._flight = new
            stand = new.stand if new.stand != old.stand else None
            self._emit(FlightMoved, flight=new.id, location=location, stand=stand)

    def _placed(self, has_stand_work: bool) -> Flight:
        if not (self._end.gate or self._end.stand) or not self._is_fresh("gate_sent"):
            return self._flight
        return placed(self._flight, self._end, self._day, has_stand_work)

    def _change(self, before: Flight, standards: Standards | None) -> None:
        """`before` is the flight before it was moved, since its stand may choose its tasks."""
        leg, day, flight = self._leg, self._day, self._flight
        links: list[Flight] = []
        told = leg.aircraft or leg.registration or leg.seats or leg.inbound or leg.onward
        if told and self._is_fresh("aircraft_sent"):
            flight = with_aircraft(flight, leg)
            if day.tracks("inbound") or day.tracks("min_ground"):
                links = relinked(day, self._flight, flight, leg)
        flight = next((it for it in links if it.id == flight.id), flight)
        if flight != before or links:
            self._update([flight, *(it for it in links if it.id != flight.id)], standards, before)

    def _update(
        self, flights: list[Flight], standards: Standards | None, before: Flight | None = None
    ) -> None:
        """Emit what is new of these flights, and of arrivals that gain or lose a departure."""
        day, zone = self._day, self._day.timetable.timezone
        news = {flight.id: flight for flight in flights}
        for flight in flights:
            was = day.flight(flight.id) or flight
            for name in (was.inbound, flight.inbound) if was.inbound != flight.inbound else ():
                if name and (arrival := day.flight(name)):
                    news.setdefault(name, arrival)
        held = {name: day.flight(name) or flight for name, flight in news.items()}
        olds = held | ({before.id: before} if before else {})
        settings = {name: day.turnaround(old) for name, old in olds.items()}
        for flight in news.values():
            day.put(flight)
        for name, flight in news.items():
            is_live = not flight.cancelled and not flight.departed
            update = update_for(
                day, olds[name], settings[name], flight, standards if is_live else None
            )
            wanted = "EQT" in self._leg.status or "CON" in self._leg.status
            wanted |= any(map(day.tracks, update.fields)) or "inbound" in update.fields
            if flight.cancelled or not (
                update.tasks or update.removed or (update.fields and wanted)
            ):
                day.put(held[name])
                continue
            gone = {*update.removed, *(task.id for task in update.tasks)}
            kept = [task for task in day.work_for(update.flight) if task.id not in gone]
            day.put(update.flight, kept + update.tasks)
            if name == self._flight.id:
                self._flight = update.flight
            tasks = [TaskDoc.of(task, zone, assigned=False) for task in update.tasks]
            self._emit(
                FlightChanged,
                flight=name,
                tasks=tasks,
                removed_tasks=update.removed,
                **update.fields,
            )

    def _take_time_and_gate(self, has_stand_work: bool) -> None:
        timing = self._timing(self._end)
        flight = self._placed(has_stand_work)._replace(
            cancelled=False, departed=False, diverted=False
        )
        if timing is not None and timing.minute != flight.time:
            flight = flight._replace(estimated=timing.minute, own_time=None)
        self._flight = flight
        self._note(cancelled_by=None)

    def _timing(self, end: End) -> Timing | None:
        """The flight's time by this message, if it has one that counts."""
        leg, flight, memory = self._leg, self._flight, self._memory
        timing = stated_timing(end, flight) or self._scheduled_timing(end)
        timing = timing or timing_from_origin(leg, flight, self._day.timetable.key.station)
        if timing is None:
            self._explain_no_time(end)
            return None
        if abs(timing.minute - flight.scheduled) > limits.EVENT_REACH_MINUTES:
            self._skip("unreadable", "is given a time that is days from its schedule")
            return None
        reopened = "actual" in end.withdrawn or leg.correction
        if (memory.actual or flight.departed) and not timing.actual and not reopened:
            self._skip("stale", "already has its actual time")
            return None
        if timing.actual and memory.returned and timing.minute <= memory.returned and not reopened:
            self._skip("stale", "has come back to its stand since then")
            return None
        if (
            not timing.actual
            and timing.minute < (memory.landed or 0)
            and not (timing.landed or reopened)
        ):
            self._skip("stale", "touched down after that time")
            return None
        # What has happened beats any estimate, whatever the stamps say.
        if not memory.actual and (timing.actual or (timing.landed and not memory.landed)):
            self._stamp("time_sent")
        elif not self._is_fresh("time_sent"):
            return None
        self._note(actual=timing.actual, landed=timing.landed or memory.landed)
        if end.block.scheduled:
            self._note(scheduled=minute_of(end.block.scheduled))
        return timing

    def _scheduled_timing(self, end: End) -> Timing | None:
        """What a message leaves out is unchanged, so a bare schedule does not undo a delay."""
        block, known = end.block, self._memory.scheduled
        scheduled = minute_of(block.scheduled) if block.scheduled else known
        retimed = block.scheduled and "TIM" in self._leg.status
        return (
            Timing(scheduled)
            if "estimated" in end.withdrawn or scheduled != known or retimed
            else None
        )

    def _explain_no_time(self, end: End) -> None:
        leg, leaving = self._leg, self._flight.direction == "departure"
        if leg.next_information:
            due = clock_text(minute_of(leg.next_information), self._day.timetable.timezone)
            where = "" if leaving else f" at {leg.departure.airport}"
            self._skip("no_time", f"is delayed{where} with no estimate; news is due at {due}")
        elif leg.returned and not leaving:
            self._skip("no_time", f"has returned to {leg.departure.airport}, and has no new time")
        elif leg.source == "movement" and not leaving:
            self._skip("no_time", f"has news from {leg.departure.airport}, but no arrival time")
        elif leg.source == "movement":
            self._skip("no_time", "has no block time in this message")

    def _tasks(self, standards: Standards) -> list[Task]:
        day, timetable = self._day, self._day.timetable
        setting = day.turnaround(self._flight)
        tasks = standards.tasks_for(self._flight, timetable.key.team, timetable.timezone, setting)
        return [
            task._replace(location=day.location(task.location) or task.location) for task in tasks
        ]

    def _time(self, minute: int) -> Time:
        return Time.at(minute, self._day.timetable.timezone)

    def _is_repeat(self) -> bool:
        if repeat := self._digest in self._memory.digests[-1 if self._is_state else 0 :]:
            self._skip("repeat", "has had this message before")
        return repeat

    def _is_fresh(self, aspect: str) -> bool:
        """Whether this is the newest news of that aspect. If so, it is noted as such."""
        if older := self._is_older(aspect):
            self._skip("stale", "has newer news already")
        else:
            self._stamp(aspect)
        return not older

    def _is_older(self, aspect: str) -> bool:
        """One sender's stamps compare exactly; two senders' by the minute, if at all."""
        known: int = getattr(self._memory, aspect)
        sender = self._memory.senders.get(aspect, "")
        if self._sent is None:
            return False
        if sender == self._sender:
            return self._sent < known
        sure = not (sender.endswith(_UNSURE) or self._sender.endswith(_UNSURE))
        return sure and self._sent // 60_000 < known // 60_000

    def _stamp(self, aspect: str) -> None:
        if self._sent is not None:
            self._note(
                **{aspect: self._sent}, senders=self._memory.senders | {aspect: self._sender}
            )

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
        about = f"{self._flight.id} {fields['flight'] if kind is FlightChanged else ''}"
        name = _digest(f"{self._digest} {timetable.key} {about} {kind.__name__} {turn}")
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
        name, key = self._flight.id, self._day.timetable.key
        self.skips.append(FeedSkip(code, f"{name} {reason}", name, key.team, key.date))

    def _finish(self) -> None:
        memory = self._memory
        if self._leg.diverted and self._flight.direction == "departure" and not self.skips:
            self._skip("diverted", "is diverted after leaving here")
        if not self.events and not self.skips:
            self._skip("unchanged", "is already as the message says")
        self._note(
            digests=(*memory.digests, self._digest)[-_DIGESTS:], messages=memory.messages + 1
        )
        self._day.remember(self._flight, self._memory)


def _digest(text: str) -> str:
    return hashlib.blake2b(text.encode(errors="replace"), digest_size=8).hexdigest()
