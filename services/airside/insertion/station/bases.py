"""Answers base timetables: a day's first, or a new one for a day that is running."""

from __future__ import annotations

import hashlib

from airside.domain.timetable import Timetable
from airside.engine.inputs.events import is_for
from airside.engine.live_day import Decision
from airside.engine.pool.station import AnswerBudget
from airside.insertion.station import limits, routing
from airside.insertion.station.answer import Answer, Terms
from airside.insertion.station.state import Station, StationDay
from airside.insertion.station.upkeep import is_over
from airside.messages.changes import base_change_set
from airside.messages.entries import DayResult, StoredInput
from airside.messages.events import FlightEvent, read_event
from airside.messages.journal import DayVersion
from airside.messages.timetable import write_timetable


def answer_timetable(station: Station, base: Timetable, input: StoredInput, terms: Terms) -> Answer:
    id = f"timetable-{hashlib.sha256(write_timetable(base)).hexdigest()[:16]}"
    label = base.key.team, base.key.date
    day = station.days.get(label)
    if day and day.memory.base == id:
        reason = f"{base.key} has this base already"
        answer = Answer.to(input, station.name, id, "skipped", "duplicate", reason)
        answer.receipts[0].days = [DayVersion(*label, day.live.timetable.version)]
        return answer
    if day:
        decision = day.live.decide_base(base, id, terms.seconds(day.live), terms.clock)
    elif label in station.retired or is_over(station, *base.span(), terms):
        reason = f"{base.key} ended more than {terms.keep_days} days ago, by " + (
            "the station's later days" if terms.clock is None else "the live clock"
        )
        return Answer.to(input, station.name, id, "refused", "retired", reason)
    elif len(station.days) >= limits.DAYS:
        reason = f"a station may have {limits.DAYS} live days at most; publish this one later"
        return Answer.to(input, station.name, id, "refused", "limit", reason)
    else:
        decision = Decision(base_change_set(base, id))
    answer = Answer.to(input, station.name, id, "applied")
    budget = AnswerBudget(terms.pace.deadline, terms.nodes, terms.clock)
    decisions = [decision, *station.pool.follow_base(decision, budget)]
    answer.receipts[0].days = [DayVersion(*d.change.key.label, d.change.version) for d in decisions]
    answer.entry.results = [DayResult(decision) for decision in decisions]
    answer.entry.wakes = _woken(station, base, day)
    return answer


def _woken(station: Station, base: Timetable, running: StationDay | None) -> list[int]:
    """The held inputs that this base is the first to have a use for, in their order."""
    known = running.live.timetable.flights if running else {}
    # A feed message may name no date, so it is heard again only for another team's same day.
    new_team = not running and any(date == base.key.date for _, date in station.days)
    numbers = []
    for input in (*station.parked, *station.recent):
        if input.kind == "feed":
            wanted = not running if input.waiting else new_team
        elif is_for(base, event := read_event(input.value)):
            wanted = input.waiting or not (isinstance(event, FlightEvent) and event.flight in known)
        else:
            wanted = input.waiting and routing.would_know(base, event)
        if wanted:
            numbers.append(input.number)
    return sorted(numbers)
