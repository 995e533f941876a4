"""What news of a flight does to a timetable, before any repair."""

from __future__ import annotations

from airside.domain import limits
from airside.domain.nouns import Flight, Task, delayed, work_id
from airside.engine.attempt import Attempt, Refused
from airside.engine.pieces import is_held, set_work, stop, wanted
from airside.messages.events import (
    FlightAdded,
    FlightCancelled,
    FlightEvent,
    FlightMoved,
    FlightRetimed,
)


def flight_retimed(attempt: Attempt, event: FlightRetimed) -> None:
    flight = _flight_of(attempt, event)
    retime(attempt, flight, event.time.minute, departed=event.departed)
    if flight.held and event.departed:
        attempt.draft.flights[flight.id] = attempt.flight(flight.id)._replace(held=False)
    elif flight.held:
        attempt.warnings.append(f"{flight.id} is held: release it to bring its work back")


def retime(attempt: Attempt, flight: Flight, time: int, *, departed: bool = False) -> None:
    draft, delay = attempt.draft, time - flight.time
    require_near(time, flight.scheduled, f"the new time of {flight.id}", "its scheduled time")
    draft.flights[flight.id] = flight._replace(estimated=time)
    for work in draft.work_of(flight.id):
        if (moved := delayed(work, delay)) == work:
            continue
        if departed and all(piece.end <= draft.now for piece in draft.pieces(work.id)):
            draft.put_work(moved)
        else:
            set_work(draft, moved)
    verb = "is now due" if not departed else "arrived" if flight.direction == "arrival" else "left"
    moved_by = f", {abs(delay)} min {'later' if delay > 0 else 'earlier'}" if delay else ""
    attempt.summary = f"{flight.id} {verb} at {attempt.clock(time)}{moved_by}"


def flight_moved(attempt: Attempt, event: FlightMoved) -> None:
    draft, flight = attempt.draft, _flight_of(attempt, event)
    old, new = flight.location, event.location
    draft.flights[flight.id] = flight._replace(location=new)
    _warn_if_unknown(attempt, new)
    attempt.summary = f"{flight.id} moved from {old} to {new}"
    for work in draft.work_of(flight.id):
        if work.location != old or old == new:
            continue
        wait = 0
        for piece in draft.pieces(work.id):
            if piece.location == old and draft.started(piece) and piece.end > draft.now:
                wait = draft.walks.between(old, new)
                if piece.start < draft.now:
                    draft.put_task(piece._replace(end=draft.now))
                else:
                    draft.put_task(piece._replace(reported=None))
        set_work(draft, work._replace(location=new), wait=wait)


def flight_cancelled(attempt: Attempt, event: FlightCancelled) -> None:
    draft, flight = attempt.draft, _flight_of(attempt, event)
    draft.flights[flight.id] = flight._replace(cancelled=True, held=False)
    # The work stays, with no piece ahead, so that a feed can reinstate the flight from it.
    for work in draft.work_of(flight.id):
        stop(draft, work.id)
    attempt.summary = f"{flight.id} is cancelled"


def flight_added(attempt: Attempt, event: FlightAdded) -> None:
    draft, flight = attempt.draft, event.flight.flight()._replace(held=False)
    known = draft.flights.get(flight.id)
    if known and not known.cancelled:
        raise Refused("known_flight", f"the day already has the flight {flight.id}")
    tasks = [doc.task().as_work() for doc in event.tasks]
    for task in tasks:
        old = wanted(draft, task.id) or draft.tasks.get(task.id)
        if old and old.flight != flight.id:
            raise Refused("id_taken", f"the task id {task.id} belongs to another flight")
    require_room(len(draft.flights) + 1, limits.FLIGHTS, "flights")
    check_new_work(attempt, tasks)
    draft.flights[flight.id] = flight
    for work in draft.work_of(flight.id):
        draft.remove_work(work.id)
    _warn_if_unknown(attempt, flight.location)
    for task in tasks:
        set_work(draft, task, stay=False)
    attempt.summary = (
        f"{flight.id} is {'reinstated' if known else 'added'} "
        f"for {attempt.clock(flight.time)} at {flight.location}"
    )


def hold(attempt: Attempt, flight: Flight) -> None:
    draft = attempt.draft
    draft.flights[flight.id] = flight._replace(held=True)
    for work in draft.work_of(flight.id):
        if is_held(draft, work):
            stop(draft, work.id)
    attempt.summary = f"{flight.id} is held until its new time is known"


def release(attempt: Attempt, flight: Flight, time: int) -> None:
    draft = attempt.draft
    retime(attempt, flight, time)
    held = [work for work in draft.work_of(flight.id) if is_held(draft, work)]
    draft.flights[flight.id] = attempt.flight(flight.id)._replace(held=False)
    for work in held:
        set_work(draft, work)
    attempt.summary = f"{flight.id} is released for {attempt.clock(time)}"


def check_new_work(attempt: Attempt, tasks: list[Task]) -> None:
    for task in tasks:
        if work_id(task.id) != task.id:
            raise Refused("id_taken", f"the task id {task.id} ends in +<number>")
        require_near(task.start, attempt.draft.now, f"the start of {task.id}", "now")
    require_room(len(attempt.draft.work) + len(tasks), limits.TASKS, "tasks")
    for task in tasks:
        _warn_if_unknown(attempt, task.location)


def require_near(minute: int, other: int, what: str, other_name: str) -> None:
    if abs(minute - other) > limits.EVENT_REACH_MINUTES:
        days = limits.EVENT_REACH_MINUTES // 1440
        raise Refused("limit", f"{what} is more than {days} days from {other_name}")


def require_room(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise Refused("limit", f"a day may hold {limit:,} {what} at most")


def _flight_of(attempt: Attempt, event: FlightEvent) -> Flight:
    flight = attempt.flight(event.flight)
    if event.date is None and event.scheduled and event.scheduled.minute != flight.scheduled:
        raise Refused("unknown_flight", f"the day has no {flight.id} at {event.scheduled}")
    return flight


def _warn_if_unknown(attempt: Attempt, location: str) -> None:
    walks = attempt.draft.walks
    if location not in walks.zones:
        text = f"{location} has no zone, so it counts as {walks.longest} min from everywhere"
        if text not in attempt.warnings:
            attempt.warnings.append(text)
