"""A turnaround: an arrival, and the departure that takes its aircraft."""

from __future__ import annotations

from airside.domain.nouns import Flight
from airside.domain.timetable import Timetable

_LONGEST_STAY = 24 * 60  # a flight's id comes again each day


def can_be_inbound(scheduled: int, departure: Flight) -> bool:
    """Whether an arrival that is scheduled then is this date's, and not the next one's."""
    return 0 <= departure.scheduled - scheduled < _LONGEST_STAY


def inbound_of(timetable: Timetable, departure: Flight) -> Flight | None:
    """The arrival whose aircraft it takes, if this day holds it."""
    arrival = timetable.flights.get(departure.inbound) if departure.inbound else None
    if arrival is None or arrival.id == departure.id:
        return None
    # After an aircraft swap, the new inbound may be scheduled after the departure itself.
    return arrival if arrival.scheduled - departure.scheduled < _LONGEST_STAY // 4 else None


def ready_at(departure: Flight, scheduled: int, time: int) -> int | None:
    """The first time at which it can leave, if its inbound is `scheduled` and comes at `time`."""
    if departure.min_ground is None:
        return None
    planned = departure.scheduled - scheduled
    return time + (min(departure.min_ground, planned) if planned > 0 else departure.min_ground)
