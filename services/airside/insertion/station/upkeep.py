"""The steps that no input asks for: acting as time passes, retiring days, giving up on inputs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from airside.engine.live_day import LiveDay
from airside.insertion.station.answer import Answer, Rejected, Terms
from airside.insertion.station.checks import outdated
from airside.insertion.station.routing import names_its_day
from airside.insertion.station.state import Station
from airside.messages.commands import Command, CommandBase
from airside.messages.entries import DayResult, Entry, StoredInput
from airside.messages.events import Event, read_event
from airside.messages.journal import DayVersion, Receipt, Status

_DAY = 24 * 60


def at_minute(station: Station, day: LiveDay, minute: int, terms: Terms) -> Answer | None:
    """What the day's policy does at that minute with no input, if anything."""
    decisions = station.pool.decide_clock(day, minute, terms.budget(day))
    if not decisions:
        return None
    return Answer(Entry(format=1, station=station.name, results=list(map(DayResult, decisions))))


def leading_up_to(station: Station, said: Event | Command, terms: Terms) -> Iterator[Answer]:
    """With no live clock, only an input shows that time has passed. Apply each step as it comes."""
    days = [
        day
        for day in station.pool.days_for(said)
        if isinstance(said, CommandBase) or not outdated(station.day_of(day), said, None)
    ]
    for minute, day in station.pool.minutes_before(said, days):
        if answer := at_minute(station, day, minute, terms):
            yield answer


def is_over(station: Station, start: int, end: int, terms: Terms) -> bool:
    """In event time this counts later dates that have run, so one stray date retires nothing."""
    if terms.clock is not None:
        return terms.clock > end + terms.keep_days * _DAY
    later = {
        date
        for (_, date), day in station.days.items()
        if day.memory.start > start + _DAY // 2
        and day.live.timetable.now > max(day.memory.start, end)
    }
    return len(later) >= terms.keep_days


def retire(station: Station, terms: Terms) -> Answer | None:
    """Retire the oldest day if it is over, with all that was held from before it began."""
    if not station.days:
        return None
    label, day = min(station.days.items(), key=lambda item: item[1].memory.end)
    if not is_over(station, day.memory.start, day.memory.end, terms):
        return None
    stale = [kept for kept in (*station.parked, *station.recent) if kept.minute < day.memory.start]
    answer = give_up(station, stale, "expired", "no timetable came for it")
    answer.entry.retires, answer.entry.forgets = [label], day.memory.start
    days = [DayVersion(*label, day.live.timetable.version)]
    receipt = Receipt(format=1, station=station.name, kind="timetable", status="retired", days=days)
    answer.receipts.append(receipt)
    return answer


def give_up(station: Station, inputs: Iterable[StoredInput], code: str, reason: str) -> Answer:
    """Only an event that names its team and date is surely ours, and so worth a reject."""
    answer = Answer(Entry(format=1, station=station.name, code=code))
    for input in inputs:
        answer.entry.drops.append(input.number)
        if not input.waiting:
            continue
        event = read_event(input.value) if input.kind == "event" else None
        ours = event is not None and names_its_day(event)
        id = event.id if event else None
        status: Status = "refused" if ours else "skipped"
        (receipt,) = Answer.to(input, station.name, id, status, code, reason).receipts
        answer.receipts.append(receipt)
        if ours:
            answer.rejected.append(Rejected(receipt, input.value))
        else:
            answer.skipped.append(code)
    return answer
