"""The checks that keep repeats and old news away from a day."""

from __future__ import annotations

import zlib
from collections.abc import Callable
from operator import attrgetter

from msgspec import UNSET
from msgspec.json import Encoder
from msgspec.structs import replace

from airside.engine.inputs.checks import passed_limit
from airside.insertion.station.state import StationDay
from airside.messages import events
from airside.messages.commands import Batch, Command, CommandBase
from airside.messages.common import encode
from airside.messages.events import Event

Objection = tuple[str, str]
"""A code and a reason."""

_BY_MINUTE = Encoder(enc_hook=attrgetter("minute")).encode


def digest(input: Event | Command, encoding: Callable[[object], bytes] = _BY_MINUTE) -> int:
    """Of what the input says, however it is spelled. A sender that retries may renew `sent`."""
    if not isinstance(input, CommandBase) and input.sent:
        input = replace(input, sent=None)
    return zlib.crc32(encoding(input))


def version_of(day: StationDay, input: Event | Command) -> int | None:
    return day.live.timetable.version_of(input.id, command=isinstance(input, CommandBase))


def repeated(day: StationDay, input: Event | Command, content: int) -> Objection | None:
    version = version_of(day, input)
    if version is None:
        return None
    known = day.memory.digests.get(input.id, content), day.memory.second_digests.get(input.id)
    if content in known or digest(input, encode) in known:  # older logs took times as written
        return "duplicate", f"{input.id} has been applied already, as version {version}"
    return "id_reused", f"{input.id} was applied as version {version} with other content"


def outdated(day: StationDay, event: Event, clock: int | None) -> Objection | None:
    """Only the first subject counts: an actual time beats an estimate that was sent after it."""
    subjects = _subjects(event)
    newest = day.memory.news.get(subjects[0]) if subjects else None
    if newest is None:
        return None
    sent = _sent(day, event, clock)
    # A time with no seconds may stand for any moment of its minute.
    if (older := newest - sent) <= (59.999 if sent % 60 == 0 else 0):
        return None
    return "older_news", f"we hold news of the {subjects[0]} that was sent {older:,.0f} s later"


def news_in(day: StationDay, input: Event | Command, clock: int | None) -> dict[str, float]:
    """The subjects that the input speaks of, each with the time of its newest news."""
    if isinstance(input, CommandBase):
        said = input.events if isinstance(input, Batch) else []
        return {k: sent for event in said for k, sent in news_in(day, event, clock).items()}
    sent, known = _sent(day, input, clock), day.memory.news
    return {subject: max(sent, known.get(subject, sent)) for subject in _subjects(input)}


def _sent(day: StationDay, event: Event, clock: int | None) -> float:
    """A `sent` that is far ahead would make all later news look old, so it is not believed."""
    if event.sent and passed_limit(day.live.timetable, event.sent.minute, clock) is None:
        return event.sent.moment.timestamp()
    return event.at.moment.timestamp()


def _subjects(event: Event) -> list[str]:
    match event:
        case events.FlightRetimed(flight=flight, departed=departed):
            return [f"actual time of {flight}"] * departed + [f"time of {flight}"]
        case events.FlightReturned(flight=flight):
            return [f"actual time of {flight}", f"time of {flight}"]
        case events.FlightDiverted(flight=flight):
            return [f"status of {flight}", f"time of {flight}"]
        case events.FlightMoved(flight=flight, location=location, stand=stand):
            return [f"location of {flight}"] * bool(location) + [f"stand of {flight}"] * bool(stand)
        case events.FlightChanged(flight=flight):
            aircraft = bool(event.aircraft or event.registration or event.inbound is not UNSET)
            return [f"aircraft of {flight}"] * aircraft
        case events.FlightCancelled(flight=flight):
            return [f"status of {flight}"]
        case events.FlightAdded(flight=added):
            return [f"{what} of {added.id}" for what in ("status", "time", "location")]
        case events.ShiftChanged(shift=shift, start=start, end=end):
            return [f"{what} of {shift}" for what, on in (("end", end), ("start", start)) if on]
    return []
