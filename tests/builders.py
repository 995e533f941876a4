"""Small days in a few lines. Times are "HH:MM" on 1 March 2025 in Paris; "25:00" is the next day.

Locations A1 to A3 and B1 to B3 are 2 minutes apart within a letter, and 10 between letters.
"""

import itertools
import json
import subprocess
import sys
from datetime import datetime, timedelta

from airside.messages.commands import read_command
from airside.messages.events import read_event
from airside.messages.timetable import read_day, read_timetable

KEY = {"station": "CDG", "team": "gate", "date": "2025-03-01"}
MIDNIGHT = datetime.fromisoformat("2025-03-01T00:00:00+01:00")
ZONES = {f"{zone}{number}": zone for zone in "AB" for number in (1, 2, 3)}
WALK = {"A": {"A": 2, "B": 10}, "B": {"A": 10, "B": 2}}
TIMES = {"at", "time", "start", "end", "scheduled", "sent", "earliest", "latest"}
_ids = itertools.count(1)


def iso(clock):
    """From "HH:MM", or from minutes after midnight."""
    if isinstance(clock, str):
        hours, minutes = clock.split(":")
        clock = int(hours) * 60 + int(minutes)
    return (MIDNIGHT + timedelta(minutes=clock)).isoformat()


def minute(clock):
    return int(datetime.fromisoformat(iso(clock)).timestamp()) // 60


def _timed(**fields):
    return {k: iso(v) if k in TIMES and v is not None else v for k, v in fields.items()}


def flight(id, scheduled, location="A1", **more):
    return _timed(id=id, scheduled=scheduled, location=location, **more)


def task(id, start, end, shift=None, location="A1", type="gate", **more):
    return _timed(id=id, type=type, start=start, end=end, location=location, shift=shift, **more)


def break_(id, minutes, earliest, latest, start=None, **more):
    return _timed(id=id, minutes=minutes, earliest=earliest, latest=latest, start=start, **more)


def shift(id, start="06:00", end="14:00", **more):
    return _timed(id=id, start=start, end=end, **more)


def doc(tasks=(), shifts=(), flights=None, **more):
    """A timetable as JSON. By default each flight that a task names leaves as that task ends."""
    if flights is None:
        named = [item for item in tasks if item.get("flight")]
        flights = {
            t["flight"]: {"id": t["flight"], "scheduled": t["end"], "location": t["location"]}
            for t in named
        }.values()
    return {
        "format": 1,
        **KEY,
        "timezone": "Europe/Paris",
        "version": 0,
        "zones": ZONES,
        "walk": WALK,
        "flights": list(flights),
        "tasks": list(tasks),
        "shifts": list(shifts),
        **more,
    }


def timetable(tasks=(), shifts=(), flights=None, *, sound=True, **more):
    return read_timetable(as_bytes(doc(tasks, shifts, flights, **more)), sound=sound)


def day(tasks=(), shifts=(), flights=None, **more):
    return read_day(as_bytes(doc(tasks, shifts, flights, **more)))


def event_doc(type, at, **fields):
    return {"id": f"e{next(_ids)}", "type": type, **KEY, **_timed(at=at, **fields)}


def event(type, at, **fields):
    return read_event(as_bytes(event_doc(type, at, **fields)))


def command_doc(type, version=0, **fields):
    header = {"id": f"c{next(_ids)}", "type": type, **KEY, "by": "desk-1", "version": version}
    return header | _timed(**fields)


def command(type, version=0, **fields):
    return read_command(as_bytes(command_doc(type, version, **fields)))


def as_bytes(value):
    return json.dumps(value).encode()


def airside(*arguments, **options):
    """Run the command line in a process of its own."""
    command = [sys.executable, "-m", "airside", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)
