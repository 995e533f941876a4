"""All the live days at a glance."""

from __future__ import annotations

from aiohttp import web

from airside.client.day import FollowedDay
from airside.domain.calls import CALL_MINUTES
from airside.domain.nouns import NEVER
from airside.messages.common import Time
from airside.messages.http import DayOverview
from airside.web.routing import Access, Route, answer, context_of, days_of
from airside.web.station_clock import span_of, station_clock


async def get_overview(request: web.Request) -> web.Response:
    days, context = days_of(request), context_of(request)
    clocks = {name: station_clock(context, name) for name in {key.station for key in days}}
    return answer([_state(day, clocks[key.station]) for key, day in days.items()])


def _state(day: FollowedDay, clock: int) -> DayOverview:
    timetable, (start, end) = day.timetable, span_of(day)
    zone, running = timetable.timezone, clock < end
    ahead = [task for task in timetable.open_tasks() if task.end > clock]
    return DayOverview(
        **timetable.key._asdict(),
        version=day.version,
        timezone=zone,
        start=Time.at(start, zone),
        end=Time.at(end, zone),
        clock=None if clock == NEVER else Time.at(clock, zone),
        on_duty=sum(s.start <= clock < s.end for s in timetable.shifts.values()),
        open=len(ahead),
        urgent=sum(task.start < clock + CALL_MINUTES for task in ahead),
        held=sum(running and f.held and not f.cancelled for f in timetable.flights.values()),
        paused=running and timetable.paused,
    )


ROUTES = [
    Route(
        "GET",
        "/v1/overview",
        get_overview,
        Access.VIEW,
        "Each live day with its station's clock, and what in it needs attention",
        responses={200: list[DayOverview]},
    )
]
