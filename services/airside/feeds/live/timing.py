"""The time that a leg gives to a flight."""

from __future__ import annotations

from datetime import datetime
from typing import NamedTuple

from airside.domain.clock import minute_of
from airside.domain.nouns import Flight
from airside.feeds.airports import block_minutes
from airside.feeds.legs import End, Leg

TAXI_MINUTES = 5
"""Between the runway and the stand, where a message gives only the time on the runway."""

_LONGEST_TAXI = 30  # an on-block estimate further from a real touchdown is an old one
_ROUGH = 20  # a time worked out from a distance may be wrong by this much


class Timing(NamedTuple):
    minute: int
    actual: bool = False  # off or on blocks
    landed: int | None = None  # the real touchdown


def stated_timing(end: End, flight: Flight) -> Timing | None:
    """From the actual time, else the estimate, at the station's own end of the leg."""

    def dated(moment: datetime) -> int:
        minute = minute_of(moment)
        if end.undated:  # nearest to its latest known time, but hardly ever early
            minute += 1440 * round((flight.time - minute) / 1440)
            minute += 1440 * (minute < flight.scheduled - 6 * 60)
        return minute

    if end.block.actual:
        return Timing(dated(end.block.actual), actual=True)
    estimate = dated(end.block.estimated) if end.block.estimated else None
    runway = end.runway.actual or end.runway.estimated
    if flight.direction == "arrival" and runway:
        down = dated(runway)
        late = end.runway.actual and estimate and estimate > down + _LONGEST_TAXI
        if estimate is None or estimate < down or late:
            estimate = down + TAXI_MINUTES
        return Timing(estimate, landed=down if end.runway.actual else None)
    if end.runway.actual and (estimate or flight.time) > (up := dated(end.runway.actual)):
        return Timing(up - TAXI_MINUTES, actual=True)  # it cannot be waiting to leave
    return None if estimate is None else Timing(estimate)


def timing_from_origin(leg: Leg, flight: Flight, station: str) -> Timing | None:
    """An arrival that leaves its origin too late to be here in time comes that much later."""
    out = leg.departure
    leaves = out.block.actual or out.block.estimated or out.runway.actual or out.runway.estimated
    if flight.direction != "arrival" or leaves is None or leg.returned:
        return None
    if out.block.scheduled and leg.arrival.block.scheduled:
        flying = minute_of(leg.arrival.block.scheduled) - minute_of(out.block.scheduled)
    elif (rough := block_minutes(out.airport, station)) is not None:
        flying = rough
    else:
        return None
    minute = minute_of(leaves) + flying
    return Timing(minute) if minute > flight.time + _ROUGH else None
