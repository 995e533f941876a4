"""One leg as news of one flight: whether it is fresh, and the events and skips that it gives."""

from __future__ import annotations

import hashlib
from typing import Any

from msgspec import structs

from airside.domain.clock import minute_of
from airside.domain.nouns import Flight
from airside.feeds.legs import Leg
from airside.feeds.live.day_view import DayView
from airside.messages.common import Time
from airside.messages.events import Event, FlightChanged
from airside.messages.feed import FeedSkip, SkipCode

_DIGESTS = 16
_UNSURE = "?"  # marks a sender whose stamps may be in local time


class LegNews:
    """`flight` and `memory` are as the leg has left them so far. `finish` gives them to the day."""

    def __init__(self, leg: Leg, day: DayView, flight: Flight, received: int | None) -> None:
        self.events: list[Event] = []
        self.skips: list[FeedSkip] = []
        self.leg, self.day, self.flight, self._received = leg, day, flight, received
        self.end = leg.end(flight.direction)
        self.memory = day.recall(flight)
        self._sent = round(leg.sent.timestamp() * 1000) if leg.sent else None
        ahead = leg.sent and received is not None and minute_of(leg.sent) > received + 5
        self._sender = f"{leg.source} {leg.sender}" + _UNSURE * bool(ahead or not leg.sent_has_zone)
        self._digest = _digest(repr(leg))
        # A list is a picture of the whole state, which may well go back to an earlier one.
        self._is_state = leg.source in ("list", "ssim")

    def time(self, minute: int) -> Time:
        return Time.at(minute, self.day.timetable.timezone)

    def is_repeat(self) -> bool:
        if repeat := self._digest in self.memory.digests[-1 if self._is_state else 0 :]:
            self.skip("repeat", "has had this message before")
        return repeat

    def is_fresh(self, aspect: str) -> bool:
        """Whether this is the newest news of that aspect. If so, it is noted as such."""
        if older := self.is_older(aspect):
            self.skip("stale", "has newer news already")
        else:
            self.stamp(aspect)
        return not older

    def is_older(self, aspect: str) -> bool:
        """One sender's stamps compare exactly; two senders' by the minute, if at all."""
        known: int = getattr(self.memory, aspect)
        sender = self.memory.senders.get(aspect, "")
        if self._sent is None:
            return False
        if sender == self._sender:
            return self._sent < known
        sure = not (sender.endswith(_UNSURE) or self._sender.endswith(_UNSURE))
        return sure and self._sent // 60_000 < known // 60_000

    def stamp(self, aspect: str) -> None:
        if self._sent is not None:
            self.note(**{aspect: self._sent}, senders=self.memory.senders | {aspect: self._sender})

    def at(self) -> int:
        if self._received is not None:
            at = self._received
        elif self.leg.sent is not None:
            at = minute_of(self.leg.sent)
        else:
            happened = self.flight.time if self.memory.actual else self.day.latest_known
            at = max(happened, self.day.latest_known)
        return max(at, self.day.span[0] - 1440)

    def emit(self, kind: type[Event], **fields: Any) -> None:
        timetable, sent, at = self.day.timetable, self.leg.sent, self.at()
        turn = self.memory.messages if self._is_state else 0
        about = f"{self.flight.id} {fields['flight'] if kind is FlightChanged else ''}"
        name = _digest(f"{self._digest} {timetable.key} {about} {kind.__name__} {turn}")
        self.day.put(self.flight)
        self.day.now = max(self.day.now, at)
        self.events.append(
            kind(
                id=f"feed-{name}",
                at=Time.at(at, timetable.timezone),
                sent=Time(minute_of(sent), sent.isoformat()) if sent else None,
                **timetable.key._asdict(),
                **fields,
            )
        )

    def note(self, **changes: Any) -> None:
        self.memory = structs.replace(self.memory, **changes)

    def skip(self, code: SkipCode, reason: str) -> None:
        name, key = self.flight.id, self.day.timetable.key
        self.skips.append(FeedSkip(code, f"{name} {reason}", name, key.team, key.date))

    def finish(self) -> None:
        memory = self.memory
        if self.leg.diverted and self.flight.direction == "departure" and not self.skips:
            self.skip("diverted", "is diverted after leaving here")
        if not self.events and not self.skips:
            self.skip("unchanged", "is already as the message says")
        self.note(digests=(*memory.digests, self._digest)[-_DIGESTS:], messages=memory.messages + 1)
        self.day.remember(self.flight, self.memory)


def _digest(text: str) -> str:
    return hashlib.blake2b(text.encode(errors="replace"), digest_size=8).hexdigest()
