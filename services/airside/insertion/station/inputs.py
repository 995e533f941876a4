"""Answers events and commands. Nothing here changes the station."""

from __future__ import annotations

from msgspec.structs import replace

from airside.engine.live_day import LiveDay, Refusal
from airside.insertion.station import checks, routing
from airside.insertion.station.answer import Answer, Rejected, Terms
from airside.insertion.station.state import Station
from airside.messages.commands import Command, CommandBase
from airside.messages.entries import DayResult, StoredInput
from airside.messages.events import Event, FlightAdded, FlightEvent
from airside.messages.journal import DayVersion, Status

# An event is skipped, as the contract says, unless it is at fault itself.
_FAULTS = {"id_reused", "too_far_ahead", "invalid", "limit", "broken_rule", "conflict"}
# These are skipped too, but whoever sent them believed something wrong about the day.
_MISTAKES = {"unknown_flight", "unknown_shift", "unknown_task", "id_taken"}


def answer_event(station: Station, event: Event, input: StoredInput, terms: Terms) -> Answer:
    days = station.pool.days_for(event)
    if not days:
        return _without_a_day(station, event, input)
    if isinstance(event, FlightAdded) and len(days) > 1:
        reason = f"{len(days)} days could take the tasks of {event.flight.id}: give its `team`"
        return Answer.to(input, station.name, event.id, "refused", "ambiguous", reason)
    # An event that was answered before this day had a timetable is now for this day alone.
    woken = station.days.get(input.only) if input.only and not input.waiting else None
    answer = _answer(station, days, [woken.live] if woken else days, event, input, terms)
    if isinstance(event, FlightEvent) and not answer.rejected and answer.entry.code != "duplicate":
        _keep_for_other_teams(station, event, input, answer)
    return answer


def answer_command(station: Station, command: Command, input: StoredInput, terms: Terms) -> Answer:
    if day := station.days.get((command.team, command.date)):
        return _answer(station, [day.live], [day.live], command, input, terms)
    reason = f"there is no live timetable for {command.key}"
    return Answer.to(input, station.name, command.id, "refused", "unknown_day", reason)


def to_keep(station: Station, input: StoredInput, minute: int, *, waiting: bool) -> StoredInput:
    """One that has been held before keeps its place in the order."""
    number = input.number if input.only else station.next_number
    return replace(input, number=number, minute=minute, waiting=waiting, only=None)


def _answer(
    station: Station,
    days: list[LiveDay],
    asked: list[LiveDay],
    said: Event | Command,
    input: StoredInput,
    terms: Terms,
) -> Answer:
    digest, clock = checks.digest(said), terms.clock
    versions = [
        DayVersion(*day.timetable.key.label, version)
        for day in days
        if (version := checks.version_of(station.day_of(day), said)) is not None
    ]

    def veto(live: LiveDay, told: Event | Command) -> Refusal | None:
        day = station.day_of(live)
        objection = checks.repeated(day, told, digest)
        if objection is None and not isinstance(told, CommandBase):
            objection = checks.outdated(day, told, clock)
        return objection and Refusal("conflict", objection[1], detail=objection[0])

    decisions, refusals = station.pool.decide(said, asked, terms.budget(asked[0], said), veto)
    if decisions:
        answer = Answer.to(input, station.name, said.id, "applied")
        for decision in decisions:
            change = decision.change
            news = checks.news_in(station.days[change.team, change.date], said, clock)
            answer.entry.results.append(DayResult(decision, digest, {} if change.via else news))
            versions.append(DayVersion(change.team, change.date, change.version))
            terms.pace.record(change.outcome == "timeout")
    else:
        why = min(refusals, key=lambda refusal: refusal.why not in _FAULTS)
        answer = Answer.to(
            input, station.name, said.id, _status(said, why.why), why.why, why.reason
        )
        answer.receipts[0].changes = list(why.changes)
        if why.why in _MISTAKES and not answer.rejected:
            answer.rejected.append(Rejected(answer.receipts[0], input.value))
    answer.receipts[0].days = versions
    return answer


def _status(said: Event | Command, code: str) -> Status:
    if isinstance(said, CommandBase):
        return "skipped" if code == "duplicate" else "refused"
    return "refused" if code in _FAULTS else "skipped"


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
