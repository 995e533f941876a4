"""What a leg does to a flight's time: a delay, a departure, a return or a diversion."""

from __future__ import annotations

from dataclasses import replace

from airside.domain import limits
from airside.domain.clock import clock_text, minute_of
from airside.feeds.legs import End
from airside.feeds.live.news import LegNews
from airside.feeds.live.timing import Timing, stated_timing, timing_from_origin
from airside.messages.events import FlightDiverted, FlightRetimed, FlightReturned


def retime(news: LegNews) -> None:
    leg, flight, end = news.leg, news.flight, news.end
    if flight.direction == "arrival" and leg.diverted:
        _divert(news)
        return
    if flight.direction == "departure" and (leg.returned or "GRT" in leg.status):
        # A feed may keep the status, and the old off-block time, until the flight leaves again.
        back, left = news.memory.returned, end.block.actual
        if leg.returned or back is None:
            _return(news, replace(end, block=replace(end.block, actual=None)))
            return
        if left and minute_of(left) <= back:
            end = replace(end, block=replace(end.block, actual=None))
    if (timing := timing_in(news, end)) is None:
        return
    departed = timing.actual and flight.direction == "departure"
    own = flight.time if flight.own_time is None else flight.own_time
    if timing.minute != own or departed != flight.departed or flight.diverted:
        news.flight = flight._replace(
            estimated=timing.minute, own_time=None, departed=departed, diverted=False
        )
        if flight.departed and not departed:  # the sender has taken its actual time back
            news.emit(FlightReturned, flight=flight.id, time=news.time(timing.minute))
        else:
            time = news.time(timing.minute)
            news.emit(FlightRetimed, flight=flight.id, time=time, departed=departed)
        news.day.carry(news.flight)


def _divert(news: LegNews) -> None:
    to = news.leg.diverted_to
    if news.flight.diverted:
        news.skip("diverted", f"is still diverted to {to or 'another airport'}")
    elif news.memory.actual:
        news.skip("stale", "is on blocks here, so its diversion is over")
    elif news.is_fresh("time_sent"):
        news.flight = news.flight._replace(diverted=True)
        news.emit(FlightDiverted, flight=news.flight.id, to=to and to[: limits.TEXT_LENGTH])


def _return(news: LegNews, end: End) -> None:
    flight, said = news.flight, news.leg.returned or End().block
    moment = said.actual or news.leg.returned_touchdown
    known = stated_timing(replace(end, block=replace(said, actual=moment)), flight)
    back = known.minute if known else max(flight.time if flight.departed else 0, news.at())
    if flight.departed and known and back < flight.time:
        news.skip("stale", "has left again since that return")
        return
    if not known and not news.is_fresh("time_sent"):
        return
    if news.memory.returned != back or flight.departed:
        news.note(actual=False, returned=back)
        news.flight = flight._replace(departed=False)
        timing = timing_in(news, end) if end.block.estimated else None
        if timing:
            news.flight = news.flight._replace(estimated=timing.minute, own_time=None)
        news.emit(FlightReturned, flight=flight.id, time=timing and news.time(timing.minute))
    elif end.block.estimated:
        news.leg = replace(news.leg, returned=None, status=())
        news.end = end
        retime(news)
    else:
        news.skip("returned", "is back on its stand, and has no new time yet")


def timing_in(news: LegNews, end: End) -> Timing | None:
    """The flight's time by this message, if it has one that counts."""
    leg, flight, memory = news.leg, news.flight, news.memory
    timing = stated_timing(end, flight) or _scheduled_timing(news, end)
    timing = timing or timing_from_origin(leg, flight, news.day.timetable.key.station)
    if timing is None:
        _explain_no_time(news, end)
        return None
    if abs(timing.minute - flight.scheduled) > limits.EVENT_REACH_MINUTES:
        news.skip("unreadable", "is given a time that is days from its schedule")
        return None
    reopened = "actual" in end.withdrawn or leg.correction
    if (memory.actual or flight.departed) and not timing.actual and not reopened:
        news.skip("stale", "already has its actual time")
        return None
    if timing.actual and memory.returned and timing.minute <= memory.returned and not reopened:
        news.skip("stale", "has come back to its stand since then")
        return None
    if (
        not timing.actual
        and timing.minute < (memory.landed or 0)
        and not (timing.landed or reopened)
    ):
        news.skip("stale", "touched down after that time")
        return None
    # What has happened beats any estimate, whatever the stamps say.
    if not memory.actual and (timing.actual or (timing.landed and not memory.landed)):
        news.stamp("time_sent")
    elif not news.is_fresh("time_sent"):
        return None
    news.note(actual=timing.actual, landed=timing.landed or memory.landed)
    if end.block.scheduled:
        news.note(scheduled=minute_of(end.block.scheduled))
    return timing


def _scheduled_timing(news: LegNews, end: End) -> Timing | None:
    """What a message leaves out is unchanged, so a bare schedule does not undo a delay."""
    block, known = end.block, news.memory.scheduled
    scheduled = minute_of(block.scheduled) if block.scheduled else known
    retimed = block.scheduled and "TIM" in news.leg.status
    return (
        Timing(scheduled) if "estimated" in end.withdrawn or scheduled != known or retimed else None
    )


def _explain_no_time(news: LegNews, end: End) -> None:
    leg, leaving = news.leg, news.flight.direction == "departure"
    if leg.next_information:
        due = clock_text(minute_of(leg.next_information), news.day.timetable.timezone)
        where = "" if leaving else f" at {leg.departure.airport}"
        news.skip("no_time", f"is delayed{where} with no estimate; news is due at {due}")
    elif leg.returned and not leaving:
        news.skip("no_time", f"has returned to {leg.departure.airport}, and has no new time")
    elif leg.source == "movement" and not leaving:
        news.skip("no_time", f"has news from {leg.departure.airport}, but no arrival time")
    elif leg.source == "movement":
        news.skip("no_time", "has no block time in this message")
