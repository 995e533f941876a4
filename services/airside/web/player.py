"""Plays a recorded day's events into the log, by a clock that can be paused and sped up."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Sequence

from airside.client.follower import Follower
from airside.domain.timetable import Timetable
from airside.log.topics import Topic
from airside.messages.common import Time, encode
from airside.messages.events import Clock, Event
from airside.messages.http import PlayerControl, PlayerState
from airside.web.intake import Intake

SPEED = 60.0
_TICK_SECONDS = 0.05
_QUIET_MINUTES = 5


async def tell_time(intake: Intake, follower: Follower, day: Timetable, minute: int) -> None:
    """With no live clock, a policy acts between events only on hearing that time has passed."""
    station, team, date = day.key
    at = Time.at(minute, day.timezone)
    event = Clock(id=f"time-{at}", station=station, team=team, date=date, at=at)
    [place] = await intake.store(Topic.EVENTS, [(station, encode(event))])
    await follower.answer_to(place, seconds=60)


class Player:
    """The clock waits for each repair, so it never runs ahead of the timetable."""

    def __init__(self, day: Timetable, events: Sequence[Event], speed: float = SPEED) -> None:
        self.key, self._zone, self._events = day.key, day.timezone, events
        self.tells_time = False  # for a policy that acts between events
        self._speed, self._paused, self._played = speed, False, 0
        self._minute = float(events[0].at.minute)
        self._end = max(day.span()[1], *(event.at.minute for event in events))

    @property
    def now(self) -> int:
        return int(self._minute)

    def state(self) -> PlayerState:
        return PlayerState(
            **self.key._asdict(),
            now=Time.at(self.now, self._zone),
            paused=self._paused,
            speed=self._speed,
            played=self._played,
            total=len(self._events),
        )

    def control(self, control: PlayerControl) -> None:
        if control.paused is not None:
            self._paused = control.paused
        if control.speed is not None:
            self._speed = control.speed

    async def run(self, intake: Intake, follower: Follower) -> None:
        """Play to the end of the day."""
        last = time.monotonic()
        while self._played < len(self._events) or self._minute < self._end:
            await asyncio.sleep(_TICK_SECONDS)
            now = time.monotonic()
            seconds, last = min(now - last, 1.0), now
            if not self._paused:
                target = min(self._minute + seconds * self._speed / 60, self._end)
                await self._play_until(target, intake, follower)
                if self._minute >= self._end and (day := follower.days.get(self.key)):
                    self._end = max(self._end, day.timetable.span()[1])  # delays lengthen it

    async def _play_until(self, minute: float, intake: Intake, follower: Follower) -> None:
        for event in self._events[self._played :]:
            if self._paused:
                return
            if event.at.minute > minute:
                break
            self._minute = max(self._minute, event.at.minute)
            [place] = await intake.store(Topic.EVENTS, [(event.station, encode(event))])
            await follower.answer_to(place, seconds=60)
            self._played += 1
        self._minute = minute
        day = follower.days.get(self.key)
        if self.tells_time and day and self.now >= day.timetable.now + _QUIET_MINUTES:
            await tell_time(intake, follower, day.timetable, self.now)
