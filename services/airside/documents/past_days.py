"""Reads what happened on past days, from events, change sets or flight lists."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from random import Random

from airside.documents.files import naming, read_limited
from airside.documents.inputs import json_records
from airside.documents.lived_days import LivedDays
from airside.domain.clock import minute_of, moment_of
from airside.domain.errors import BadInput
from airside.domain.limits import FILE_BYTES
from airside.domain.nouns import Direction, Key
from airside.domain.timetable import Timetable
from airside.feeds.account import Account
from airside.feeds.legs import Leg
from airside.importing.options import context_for
from airside.importing.schedules import legs_of
from airside.messages.commands import read_input
from airside.messages.common import as_utf8
from airside.messages.events import Event, EventBase
from airside.messages.timetable import read_day
from airside.simulation import stories
from airside.simulation.stories import PastDay, Story

_TABLES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")


def read_past_days(paths: Sequence[Path], timetable: Timetable) -> list[PastDay]:
    """Only the station of `timetable` counts."""
    found = []
    for path in paths:
        days = list(_days_in(path, timetable))
        if not any(day.absences or any(story.notices for story in day.stories) for day in days):
            raise BadInput(
                f"{path}: it tells of no delay at {timetable.key.station}; give events or change "
                "sets of this station's flights, or a flight list with actual times"
            )
        found += days
    return found


def _days_in(path: Path, timetable: Timetable) -> Iterator[PastDay]:
    lived = LivedDays(lambda key: key.station == timetable.key.station)
    if path.is_dir():
        lived.add_path(path)
        for member in () if lived.has_changes else sorted(path.iterdir()):
            if member.is_dir() or member.suffix.lower() in (".jsonl", *_TABLES):
                yield from _days_in(member, timetable)
    elif not (data := as_utf8(path.read_bytes()).lstrip()).startswith((b"{", b"[")):
        yield from _listed(path, timetable)
    elif b'"outcome"' in data and b'"elapsed_ms"' in data:
        lived.add(str(path), data)
        lived.add_base(timetable)
    else:
        yield from _from_events(path, data, timetable)
    keys = lived.keys() if lived.has_changes else []
    for key in [key for key in keys if key.team == timetable.key.team] or keys:
        base, changes = lived.day(key)
        if changes:
            yield stories.from_changes(base, changes)


def _from_events(path: Path, data: bytes, timetable: Timetable) -> Iterator[PastDay]:
    """Scheduled times come from a day file beside them, or else are those of `timetable`."""
    dates: dict[str, list[Event]] = defaultdict(list)
    for place, record in json_records(str(path), data):
        with naming(place):
            event = read_input(record)
        if isinstance(event, EventBase) and event.station == timetable.key.station:
            when = getattr(event, "scheduled", None) or event.at
            dates[event.date or f"{moment_of(when.minute, timetable.timezone):%F}"].append(event)
    known: dict[Key, Timetable] = {timetable.key: timetable}
    for beside in (path.with_suffix(".json"), path.with_name("day.json")):
        with suppress(BadInput, OSError):
            data = read_limited(beside, FILE_BYTES)
            with naming(beside):
                day = read_day(data, FILE_BYTES)
            known[day.key] = day
    for label, events in dates.items():
        if own := known.get(timetable.key._replace(date=label)):
            yield stories.from_events(own, events)
        else:
            yield stories.from_events(timetable, events, _minutes_between(label, timetable))


def _minutes_between(label: str, timetable: Timetable) -> int:
    try:
        days = (date.fromisoformat(timetable.key.date) - date.fromisoformat(label)).days
    except ValueError:
        raise BadInput(f"the events of {label!r} need that day's day.json beside them") from None
    middle = sum(timetable.span()) // 2
    offsets = (moment_of(middle - n * 1440, timetable.timezone).utcoffset() for n in (0, days))
    now, then = (int(offset.total_seconds()) // 60 if offset else 0 for offset in offsets)
    return days * 1440 + then - now


def _listed(path: Path, timetable: Timetable) -> Iterator[PastDay]:
    """A list says how late each flight was in the end. When that became known is made up."""
    station, zone, account = timetable.key.station, timetable.timezone, Account()
    latest: dict[tuple[int, str, Direction], Leg] = {}
    for leg in legs_of(path, context_for(station, zone, None, None, None, None), account):
        for side in () if leg.why_no_flight else leg.directions_at(station):
            if scheduled := leg.end(side).block.scheduled:
                latest[minute_of(scheduled), leg.flight, side] = leg
    account.check()
    days: dict[date, list[Story]] = defaultdict(list)
    random = Random(0)
    for (minute, _, side), leg in latest.items():
        delay = minute_of(best) - minute if (best := leg.end(side).block.best) else 0
        notices = stories.cancelled(random) if leg.cancelled else stories.told(delay, side, random)
        story = Story(stories.minute_of_day(minute, zone), side, notices)
        days[moment_of(minute, zone).date()].append(story)
    # The few flights that spill over from the day before or after are no day of their own.
    most = max(map(len, days.values()), default=0)
    yield from (PastDay(found, [], 0) for found in days.values() if 4 * len(found) >= most)
