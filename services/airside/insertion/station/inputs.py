"""Answers events and commands. Nothing here changes the station."""

from __future__ import annotations

from collections.abc import Sequence
from time import perf_counter
from typing import NamedTuple

from msgspec.structs import replace

from airside.domain.errors import BadInput
from airside.engine.live_day import Refusal
from airside.insertion.station import checks, routing
from airside.insertion.station.answer import Answer, Rejected, Terms
from airside.insertion.station.state import Station, StationDay
from airside.messages.commands import Command, CommandBase
from airside.messages.entries import DayResult, StoredInput
from airside.messages.events import Event, FlightAdded, FlightEvent, FlightRetimed
from airside.messages.journal import DayVersion, Status

# An event is skipped, as the contract says, unless it is at fault itself.
_FAULTS = {"id_reused", "too_far_ahead", "invalid", "limit", "broken_rule", "conflict"}
# These are skipped too, but whoever sent them believed something wrong about the day.
_MISTAKES = {"unknown_flight", "unknown_shift", "unknown_task", "id_taken"}


class _Declined(NamedTuple):
    code: str
    reason: str
    changes: Sequence[str] = ()


def answer_event(station: Station, event: Event, input: StoredInput, terms: Terms) -> Answer:
    days = routing.days_for(station, event)
    if not days:
        return _without_a_day(station, event, input)
    if isinstance(event, FlightAdded) and len(days) > 1:
        reason = f"{len(days)} days could take the tasks of {event.flight.id}: give its `team`"
        return Answer.to(input, station.name, event.id, "refused", "ambiguous", reason)
    # An event that was answered before this day had a timetable is now for this day alone.
    woken = station.days.get(input.only) if input.only and not input.waiting else None
    answer = _answer(station, days, [woken] if woken else days, event, input, terms)
    if isinstance(event, FlightEvent) and not answer.rejected and answer.entry.code != "duplicate":
        _keep_for_other_teams(station, event, input, answer)
    return answer


def answer_command(station: Station, command: Command, input: StoredInput, terms: Terms) -> Answer:
    if day := station.days.get((command.team, command.date)):
        return _answer(station, [day], [day], command, input, terms)
    reason = f"there is no live timetable for {command.key}"
    return Answer.to(input, station.name, command.id, "refused", "unknown_day", reason)


def to_keep(station: Station, input: StoredInput, minute: int, *, waiting: bool) -> StoredInput:
    """One that has been held before keeps its place in the order."""
    number = input.number if input.only else station.next_number
    return replace(input, number=number, minute=minute, waiting=waiting, only=None)


def _answer(
    station: Station,
    days: list[StationDay],
    asked: list[StationDay],
    said: Event | Command,
    input: StoredInput,
    terms: Terms,
) -> Answer:
    results, declined, digest = [], [], checks.digest(said)
    versions = [
        DayVersion(*day.live.timetable.key[1:], version)
        for day in days
        if (version := checks.version_of(day, said)) is not None
    ]
    queue = [(day, said) for day in asked]
    for day, told in queue:
        result = _decide(day, told, digest, terms)
        if isinstance(result, _Declined):
            declined.append(result)
        else:
            results.append(result)
            change = result.decision.change
            versions.append(DayVersion(change.team, change.date, change.version))
            if len(results) == 1 and isinstance(said, FlightRetimed):
                queue += routing.awaiting_inbound(station, day, said, days)
        terms.began = perf_counter()
    if results:
        answer = Answer.to(input, station.name, said.id, "applied")
        answer.entry.results = results
    else:
        why = min(declined, key=lambda objection: objection.code not in _FAULTS)
        answer = Answer.to(input, station.name, said.id, _status(said, why), why.code, why.reason)
        answer.receipts[0].changes = list(why.changes)
        if why.code in _MISTAKES and not answer.rejected:
            answer.rejected.append(Rejected(answer.receipts[0], input.value))
    answer.receipts[0].days = versions
    return answer


def _decide(
    day: StationDay, said: Event | Command, digest: int, terms: Terms
) -> DayResult | _Declined:
    clock = terms.clock
    objection = checks.repeated(day, said, digest)
    if objection is None and not isinstance(said, CommandBase):
        objection = checks.outdated(day, said, clock)
    if objection:
        return _Declined(*objection)
    seconds = terms.seconds(day.live, said)
    try:
        decision = day.live.decide(said, seconds, terms.began, clock, terms.nodes)
    except BadInput as error:  # its change set could not be written
        return _Declined("limit", str(error))
    if isinstance(decision, Refusal):
        return _Declined(decision.why, decision.reason, decision.changes)
    terms.pace.record(decision.change.outcome == "timeout")
    return DayResult(decision, digest, checks.news_in(day, said, clock))


def _status(said: Event | Command, why: _Declined) -> Status:
    if isinstance(said, CommandBase):
        return "skipped" if why.code == "duplicate" else "refused"
    return "refused" if why.code in _FAULTS else "skipped"


def _without_a_day(station: Station, event: Event, input: StoredInput) -> Answer:
    if any(routing.would_know(day.live.timetable, event) for day in station.days.values()):
        reason = "no day holds this flight, so it is taken to be another handler's"
        answer = Answer.to(input, station.name, event.id, "skipped", "other_flight", reason)
        _keep_for_other_teams(station, event, input, answer)
    elif routing.is_retired(station, event):
        reason = "its day is over and has been retired"
        answer = Answer.to(input, station.name, event.id, "skipped", "retired", reason)
    else:
        reason = "there is no timetable for it yet"
        answer = Answer.to(input, station.name, event.id, "waiting", "no_timetable", reason)
        answer.entry.holds = to_keep(station, input, event.at.minute, waiting=True)
    return answer


def _keep_for_other_teams(
    station: Station, event: Event, input: StoredInput, answer: Answer
) -> None:
    if not routing.names_its_day(event) and (input.waiting or not input.only):
        answer.entry.holds = to_keep(station, input, event.at.minute, waiting=False)
