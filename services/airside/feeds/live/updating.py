"""What a leg does to a flight as a whole: it adds, cancels, reinstates or updates it."""

from __future__ import annotations

from airside.domain import limits
from airside.domain.nouns import Flight, Task
from airside.feeds.codes import tail
from airside.feeds.legs import airline_of, number_in
from airside.feeds.live.aircraft import relinked, with_aircraft
from airside.feeds.live.news import LegNews
from airside.feeds.live.refitting import at_its_place, change_aircraft, emit_changes, move
from airside.feeds.live.retiming import retime, timing_in
from airside.feeds.standards.rules import Standards
from airside.messages.events import FlightAdded, FlightCancelled
from airside.messages.nouns import FlightDoc, TaskDoc


def update_flight(news: LegNews, standards: Standards | None) -> None:
    """For a flight that the day holds."""
    if news.is_repeat():
        return
    if news.leg.renamed:
        news.note(number=number_in(news.leg.renamed))
        news.skip("unchanged", f"is renumbered, and is now also found as {news.leg.renamed}")
    if _cancels(news):
        _cancel(news)
    elif not news.flight.cancelled:
        # Any news of a flight says that it operates, so an older cancellation does not count.
        if not news.is_older("status_sent"):
            news.stamp("status_sent")
        retime(news)
        before = news.flight
        move(news)
        change_aircraft(news, before, standards)
    elif not _lifts(news):
        news.skip("cancelled", "is cancelled, and the message does not reinstate it")
    elif news.is_fresh("status_sent"):
        _take_time_and_gate(news, any(t.place == "stand" for t in news.day.work_for(news.flight)))
        tasks = news.day.work_for(news.flight)
        _emit_added(news, tasks or (_tasks(news, standards) if standards else []))
    news.finish()


def add_flight(news: LegNews, standards: Standards) -> None:
    """For a flight that the day does not hold."""
    if news.is_repeat():
        return
    if news.leg.cancelled:
        if news.is_fresh("status_sent"):
            news.note(cancelled_by=_cancelling_code(news))
        news.skip("cancelled", "is cancelled, and the day does not hold it")
    elif news.memory.cancelled_by and not _lifts(news):
        news.skip("cancelled", "is cancelled, and the message does not reinstate it")
    elif flown := _flown_as(news):
        news.skip("not_flight_news", f"is taken for a code share of {flown.id}")
        return
    elif news.is_fresh("status_sent"):
        _take_time_and_gate(news, any(row.task.place == "stand" for row in standards.rows))
        links = _link_new(news, standards)
        tasks, now = _tasks(news, standards), news.at()
        if not tasks:
            news.skip("no_standard", "is unknown, and no standard gives it a task")
            return
        if all(task.end <= now for task in tasks):
            news.skip("past", "is unknown, and its work would be over")
            return
        _emit_added(news, tasks)
        emit_changes(news, links, standards)
    news.finish()


def _flown_as(news: LegNews) -> Flight | None:
    """The flight whose aircraft this one is, at the same time and on the same route."""
    new = with_aircraft(news.flight, news.leg)
    places = {news.day.location(place) for place in (news.end.gate, news.end.stand)}
    for flight in news.day.flights():
        route = (flight.scheduled, flight.direction, flight.destination)
        if route == (new.scheduled, new.direction, new.destination) and not flight.cancelled:
            if flight.registration and new.registration:
                same = tail(flight.registration) == new.registration
            else:
                same = flight.location in places and airline_of(flight.id) != airline_of(new.id)
            if same:
                return flight
    return None


def _link_new(news: LegNews, standards: Standards) -> list[Flight]:
    """Give a new flight its aircraft and its inbound. Return the others that it relinks."""
    day, flight = news.day, with_aircraft(news.flight, news.leg)
    links = relinked(day, flight, flight, news.leg)
    flight = next((it for it in links if it.id == flight.id), flight)
    if flight.direction == "departure":
        least = standards.min_ground(flight, day.timetable.timezone, day.turnaround(flight))
        flight = flight._replace(min_ground=news.leg.min_ground or least)
    news.flight = flight
    return [it for it in links if it.id != flight.id]


def _cancels(news: LegNews) -> bool:
    ends_elsewhere = news.leg.diverted and "TERM" in news.leg.status
    return bool(news.leg.cancelled or (ends_elsewhere and news.flight.direction == "arrival"))


def _cancelling_code(news: LegNews) -> str:
    return "NOP" if "NOP" in news.leg.status and "DX" not in news.leg.status else "DX"


def _lifts(news: LegNews) -> bool:
    """Only a reinstatement undoes a cancellation; `OP` undoes no more than `NOP`."""
    operates = news.memory.cancelled_by == "NOP" and "OP" in news.leg.status
    return news.leg.cancelled is False or operates


def _cancel(news: LegNews) -> None:
    if news.is_fresh("status_sent"):
        news.note(cancelled_by=_cancelling_code(news))
        if not news.flight.cancelled:
            news.flight = news.flight._replace(cancelled=True)
            news.emit(FlightCancelled, flight=news.flight.id)


def _take_time_and_gate(news: LegNews, has_stand_work: bool) -> None:
    timing = timing_in(news, news.end)
    flight = at_its_place(news, has_stand_work)._replace(
        cancelled=False, departed=False, diverted=False
    )
    if timing is not None and timing.minute != flight.time:
        flight = flight._replace(estimated=timing.minute, own_time=None)
    news.flight = flight
    news.note(cancelled_by=None)


def _tasks(news: LegNews, standards: Standards) -> list[Task]:
    day, timetable = news.day, news.day.timetable
    setting = day.turnaround(news.flight)
    tasks = standards.tasks_for(news.flight, timetable.key.team, timetable.timezone, setting)
    return [task._replace(location=day.location(task.location) or task.location) for task in tasks]


def _emit_added(news: LegNews, tasks: list[Task]) -> None:
    if len(tasks) > limits.TASKS_PER_EVENT:
        news.skip("no_standard", f"would get more than {limits.TASKS_PER_EVENT} tasks")
        return
    zone = news.day.timetable.timezone
    news.day.put(news.flight, tasks)
    docs = [TaskDoc.of(task, zone, assigned=False) for task in tasks]
    news.emit(FlightAdded, flight=FlightDoc.of(news.flight, zone), tasks=docs)
