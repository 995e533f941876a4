"""Answers raw feed messages with the events that they amount to."""

from __future__ import annotations

from msgspec.structs import asdict

from airside.domain.nouns import NEVER
from airside.insertion.station import limits
from airside.insertion.station.answer import Answer, Terms
from airside.insertion.station.inputs import to_keep
from airside.insertion.station.state import Station
from airside.messages.common import encode
from airside.messages.entries import StoredInput
from airside.messages.feed import FeedOutcome, FeedSkip
from airside.messages.journal import SkippedLeg


def answer_feed(station: Station, input: StoredInput, terms: Terms) -> Answer:
    """The events are queued in the journal, and each is then answered like any other."""
    timetables = [day.live.timetable for day in station.days.values()]
    received = None if terms.clock is None else min(input.minute, terms.clock)
    outcome = terms.compare_feed(input.value, station.name, timetables, station.feed, received)
    if input.only:
        _narrow(outcome, *input.only)
    answer = _answer(station, input, outcome)
    answer.entry.queues = [
        StoredInput("event", input.place, encode(event)) for event in outcome.events
    ]
    answer.entry.remembers = outcome.remembered
    minute = max((t.now for t in timetables), default=NEVER) if received is None else received
    minute = input.minute if input.only else minute
    if answer.entry.status == "waiting":
        answer.entry.holds = to_keep(station, input, minute, waiting=True)
    elif len(input.value) <= limits.RECENT_FEED_BYTES and _may_concern_others(input, outcome):
        answer.entry.holds = to_keep(station, input, minute, waiting=False)
    return answer


def _narrow(outcome: FeedOutcome, team: str, date: str) -> None:
    """A message that was held for a new day must not take the others back to its older news."""
    outcome.events = [e for e in outcome.events if (e.team, e.date) == (team, date)]
    flights = outcome.remembered.flights
    outcome.remembered.flights = {
        k: v for k, v in flights.items() if k.startswith(f"{team}/{date}/")
    }
    if not outcome.events and not outcome.skips:
        outcome.skips.append(FeedSkip("unchanged", f"it has no news for {team}/{date}"))


def _answer(station: Station, input: StoredInput, outcome: FeedOutcome) -> Answer:
    name, skips = station.name, outcome.skips
    unreadable = next((skip for skip in skips if skip.code == "unreadable"), None)
    refusal = unreadable and Answer.to(
        input, name, None, "refused", "unreadable", unreadable.reason
    )
    if outcome.events:
        answer = Answer.to(input, name, None, "applied")
        answer.receipts[0].events = [event.id for event in outcome.events]
        answer.rejected = refusal.rejected if refusal else []
    elif refusal:
        answer = refusal
    elif not station.days or any(skip.code == "no_day" for skip in skips):
        reason = "there is no timetable for it yet"
        return Answer.to(input, name, None, "waiting", "no_timetable", reason)
    else:
        answer = Answer.to(input, name, None, "skipped", skips[0].code, skips[0].reason)
    # Most legs of a flight list are unchanged or another handler's, so the rest come first.
    telling = sorted(skips, key=lambda skip: skip.code in ("unchanged", "unknown_flight"))
    answer.receipts[0].skipped = [SkippedLeg(**asdict(s)) for s in telling[: limits.SKIPPED_LEGS]]
    answer.skipped = [skip.code for skip in skips if skip.code != "unreadable"]
    return answer


def _may_concern_others(input: StoredInput, outcome: FeedOutcome) -> bool:
    """A team whose timetable comes later has not heard this message."""
    if input.only and not input.waiting:
        return False  # it is held already
    codes = {skip.code for skip in outcome.skips}
    return bool(outcome.events or codes & {"unknown_flight", "unchanged"})
