"""What comes of a raw feed message, and what is remembered from one to the next."""

from __future__ import annotations

from typing import Literal

from airside.messages.common import Message
from airside.messages.events import Event

SkipCode = Literal[
    "unreadable",
    "not_flight_news",
    "other_station",
    "repeat",
    "stale",
    "unchanged",
    "no_time",
    "returned",
    "diverted",
    "cancelled",
    "unknown_flight",
    "no_day",
    "no_standard",
    "past",
]


class FeedSkip(Message):
    """A message, or one flight leg in it, that gave no event."""

    code: SkipCode
    reason: str
    flight: str | None = None  # its id in the day below, or else its number
    team: str | None = None
    date: str | None = None


class FlightMemory(Message):
    """What the feed has said of one flight of one day. Senders' times are milliseconds since 1970.

    Time, gate, status and aircraft each have their own, since a message may speak of only one.
    """

    scheduled: int  # minutes since 1970, as the feed last gave it
    time_sent: int = 0
    gate_sent: int = 0
    status_sent: int = 0
    aircraft_sent: int = 0
    senders: dict[str, str] = {}  # whose stamp each of those is
    landed: int | None = None  # the minute of its touchdown
    returned: int | None = None  # the minute in which it last came back to its stand
    actual: bool = False  # it has left or arrived, so estimates no longer count
    cancelled_by: str | None = None  # the sender's code
    number: str | None = None  # the flight number that it has been renamed to
    digests: tuple[str, ...] = ()  # of the latest messages, by which a repeat is known
    messages: int = 0


class FeedMemory(Message):
    """One station's memory, or the part of it that one message changed."""

    flights: dict[str, FlightMemory] = {}  # by team/date/flight id

    def update(self, other: FeedMemory) -> None:
        self.flights.update(other.flights)

    def prune(self, before: int) -> None:
        """Forget the flights scheduled before this minute."""
        self.flights = {key: it for key, it in self.flights.items() if it.scheduled >= before}


class FeedOutcome(Message):
    events: list[Event]
    skips: list[FeedSkip]
    remembered: FeedMemory
