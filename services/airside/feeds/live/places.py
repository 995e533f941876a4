"""Where a leg puts a flight: at a gate, on a stand, or both."""

from __future__ import annotations

from airside.domain import limits
from airside.domain.nouns import Flight
from airside.feeds.legs import End
from airside.feeds.live.day_view import DayView
from airside.feeds.locations import is_unknown_gate


def placed(flight: Flight, end: End, day: DayView, has_stand_work: bool) -> Flight:
    """A day that does not tell gates from stands has one place, whichever of them it knows."""
    gate, stand = day.location(end.gate), day.location(end.stand)
    if end.stand and not stand and (flight.stand or (has_stand_work and day.has_stands)):
        stand = end.stand[: limits.ID_LENGTH]
    apart = bool(flight.stand or has_stand_work)
    if end.gate:
        location = gate or day.location(end.stand) or end.gate
    elif is_unknown_gate(flight.location) or flight.stand == flight.location:
        location = stand or end.stand or flight.location  # the stand is all that is known
    else:
        location = flight.location if apart else stand or flight.location
    if stand is None or (stand == location and not flight.stand and end.gate):
        stand = flight.stand
    elif not apart and (stand == location or not day.has_stands):
        stand = None
    return flight._replace(location=location[: limits.ID_LENGTH], stand=stand)
