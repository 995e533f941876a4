"""What news of a flight does to a timetable, before any repair."""

from __future__ import annotations

from msgspec import UNSET

from airside.domain import limits
from airside.domain.nouns import Flight, Task
from airside.domain.words import counted
from airside.domain.work import is_held, wanted
from airside.engine.attempt import Attempt, Refused
from airside.engine.inputs import checks, flight_times
from airside.engine.pieces import set_work, stop
from airside.messages import events


def flight_retimed(attempt: Attempt, event: events.FlightRetimed) -> None:
    draft, time = attempt.draft, event.time.minute
    if not holds_flight(attempt, event) and flight_times.hear_of_inbound(attempt, event):
        return
    flight = _flight_of(attempt, event)
    if flight.departed and not event.departed:
        verb = "arrived" if flight.direction == "arrival" else "left"
        reason = f"{flight.id} {verb} at {attempt.clock(flight.time)}, so an estimate is old news"
        reason += "; a return to stand is `flight_returned`"
        raise Refused("conflict", reason, detail="departed")
    flight_times.retime(attempt, flight, time, departed=event.departed)
    if flight.held and event.departed:
        draft.put_flight(draft.flights[flight.id]._replace(held=False))
    elif flight.held:
        attempt.warnings.append(f"{flight.id} is held: release it to bring its work back")
    if flight.diverted:
        _resume(attempt, draft.flights[flight.id]._replace(diverted=False))


def flight_returned(attempt: Attempt, event: events.FlightReturned) -> None:
    flight = _flight_of(attempt, event)
    if event.time:
        flight_times.retime(attempt, flight, event.time.minute)
    back = attempt.flight(flight.id)._replace(departed=False, diverted=False)
    _resume(attempt, back)
    due = f"and is due at {attempt.clock(back.time)}" if event.time else "with no new time yet"
    attempt.summary = f"{flight.id} has returned, {due}"


def flight_diverted(attempt: Attempt, event: events.FlightDiverted) -> None:
    flight = _flight_of(attempt, event)
    # A departure that is diverted has left: our work on it is over either way.
    _suspend(attempt, flight._replace(diverted=True, departed=flight.direction == "departure"))
    flight_times.warn_of_lost_inbound(attempt, flight, "diverted")
    attempt.summary = f"{flight.id} is diverted{f' to {event.to}' if event.to else ''}"


def flight_moved(attempt: Attempt, event: events.FlightMoved) -> None:
    draft, flight = attempt.draft, _flight_of(attempt, event)
    moved = flight._replace(
        location=event.location or flight.location, stand=event.stand or flight.stand
    )
    draft.put_flight(moved)
    said = []
    if event.location:
        checks.warn_if_unknown(attempt, event.location)
        said.append(f"from {flight.location} to {event.location}")
    if event.stand:
        checks.warn_if_unknown(attempt, event.stand)
        said.append(f"from stand {flight.place('stand')} to {event.stand}")
    attempt.summary = f"{flight.id} moved {' and '.join(said)}"
    for work in draft.work_of(flight.id):
        if work.location == flight.place(work.place) != moved.place(work.place):
            _change_work(attempt, work, work._replace(location=moved.place(work.place)))


def flight_changed(attempt: Attempt, event: events.FlightChanged) -> None:
    draft, flight = attempt.draft, _flight_of(attempt, event)
    tasks = [doc.task().as_work()._replace(flight=flight.id) for doc in event.tasks]
    _check_tasks(attempt, flight, tasks)
    names = ("aircraft", "registration", "seats")
    news = {name: value for name in names if (value := getattr(event, name)) is not None}
    said = [f"{name} {value}" for name, value in news.items()]
    if event.min_ground is not UNSET:
        news["min_ground"] = event.min_ground
    gone = [work for work in draft.work_of(flight.id) if work.id in event.removed_tasks]
    for work in gone:
        draft.remove_work(work.id)
        stop(draft, work.id)
    for task in tasks:
        if (old := draft.work.get(task.id)) != task:
            _change_work(attempt, old or task, task)
    draft.put_flight(flight._replace(**news))
    inbound = flight.inbound if event.inbound is UNSET else event.inbound
    if inbound != flight.inbound:
        said.append(f"the aircraft of {inbound}" if inbound else "no inbound")
    said += [counted(len(tasks), "new or changed task")] * bool(tasks)
    said += [f"{counted(len(gone), 'task')} fewer"] * bool(gone)
    attempt.summary = f"{flight.id} now has {', '.join(said) or 'nothing new'}"
    if inbound != flight.inbound or event.min_ground is not UNSET:
        flight_times.relink(attempt, flight.id, inbound, {task.id for task in tasks})


def flight_cancelled(attempt: Attempt, event: events.FlightCancelled) -> None:
    draft, flight = attempt.draft, _flight_of(attempt, event)
    draft.put_flight(flight._replace(cancelled=True, held=False))
    # The work stays, with no piece ahead, so that a feed can reinstate the flight from it.
    for work in draft.work_of(flight.id):
        stop(draft, work.id)
    flight_times.warn_of_lost_inbound(attempt, flight, "cancelled")
    attempt.summary = f"{flight.id} is cancelled"


def flight_added(attempt: Attempt, event: events.FlightAdded) -> None:
    draft, flight = attempt.draft, event.flight.flight()
    flight = flight._replace(held=False, departed=False, diverted=False)
    known = draft.flights.get(flight.id)
    if known and not known.cancelled:
        raise Refused("known_flight", f"the day already has the flight {flight.id}")
    tasks = [doc.task().as_work() for doc in event.tasks]
    checks.require_room(len(draft.flights) + 1, limits.FLIGHTS, "flights")
    _check_tasks(attempt, flight, tasks)
    draft.put_flight(flight)
    for work in draft.work_of(flight.id):
        draft.remove_work(work.id)
    checks.warn_if_unknown(attempt, flight.location)
    for task in tasks:
        set_work(draft, task, stay=False)
    attempt.summary = (
        f"{flight.id} is {'reinstated' if known else 'added'} "
        f"for {attempt.clock(flight.time)} at {flight.location}"
    )


def hold(attempt: Attempt, flight: Flight) -> None:
    _suspend(attempt, flight._replace(held=True))
    attempt.summary = f"{flight.id} is held until its new time is known"


def release(attempt: Attempt, flight: Flight, time: int) -> None:
    flight_times.retime(attempt, flight, time)
    _resume(attempt, attempt.flight(flight.id)._replace(held=False))
    attempt.summary = f"{flight.id} is released for {attempt.clock(time)}"


def holds_flight(attempt: Attempt, event: events.FlightEvent) -> bool:
    flight = attempt.draft.flights.get(event.flight)
    return flight is not None and event.is_about(flight)


def _suspend(attempt: Attempt, flight: Flight) -> None:
    draft = attempt.draft
    draft.put_flight(flight)
    for work in draft.work_of(flight.id):
        if is_held(draft, work):
            stop(draft, work.id)


def _resume(attempt: Attempt, flight: Flight) -> None:
    """Take up the work that has time left and no piece for it."""
    draft = attempt.draft
    draft.put_flight(flight)
    for work in draft.work_of(flight.id):
        if all(piece.end <= draft.now for piece in draft.pieces(work.id)):
            set_work(draft, work)


def _change_work(attempt: Attempt, old: Task, new: Task) -> None:
    """Whoever is at work at the old place stops, and the rest begins after the walk."""
    draft, wait = attempt.draft, 0
    for piece in draft.pieces(old.id):
        running = piece.shift is not None and piece.start < draft.now < piece.end
        if running and piece.location == old.location != new.location:
            wait = draft.walks.between(old.location, new.location)
            draft.put_task(piece._replace(end=draft.now))
    set_work(draft, new, wait=wait)


def _check_tasks(attempt: Attempt, flight: Flight, tasks: list[Task]) -> None:
    for task in tasks:
        old = wanted(attempt.draft, task.id) or attempt.draft.tasks.get(task.id)
        if old and old.flight != flight.id:
            raise Refused("id_taken", f"the task id {task.id} belongs to another flight")
    checks.check_new_work(attempt, tasks)


def _flight_of(attempt: Attempt, event: events.FlightEvent) -> Flight:
    flight = attempt.flight(event.flight)
    if not event.is_about(flight):
        raise Refused("unknown_flight", f"the day has no {flight.id} at {event.scheduled}")
    return flight
