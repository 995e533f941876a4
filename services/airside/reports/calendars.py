"""Writes each person's shifts, tasks and breaks as an iCalendar file (RFC 5545)."""

from __future__ import annotations

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator

from airside.domain.clock import moment_of
from airside.domain.errors import BadInput
from airside.domain.nouns import NEVER, Shift
from airside.domain.timetable import Timetable

_LINE_BYTES = 75


def calendars(timetable: Timetable) -> dict[str, bytes]:
    """A file for each person, by a name that is safe on any system."""
    files: dict[str, bytes] = {}
    taken: set[str] = set()
    for person, shifts in shifts_by_person(timetable).items():
        named = " ".join(dict.fromkeys(filter(None, (shifts[0].name, person))))
        stem = re.sub(r"[^\w-]+", "-", named).strip("-")[:60]
        if stem.casefold() in taken or re.fullmatch(r"(?i)|con|prn|aux|nul|(com|lpt)\d", stem):
            stem = f"{stem}-{_digest(person)[:8]}".lstrip("-")
        taken.add(stem.casefold())
        files[f"{stem}.ics"] = _calendar(timetable, shifts)
    return files


def calendar_of(timetable: Timetable, person: str | None) -> bytes:
    """Of the person with this employee id, name or shift."""
    if person is None:
        raise BadInput("a .ics file is for one person: give --person, or --calendars for everyone")
    found = [
        shifts
        for shifts in shifts_by_person(timetable).values()
        if any(
            person.casefold() == (it or "").casefold()
            for s in shifts
            for it in (s.employee, s.name, s.id)
        )
    ]
    if len(found) != 1:
        cause = "is the name of several people; give an employee id" if found else "has no shift"
        raise BadInput(f"--person: {person!r} {cause}")
    return _calendar(timetable, found[0])


def shifts_by_person(timetable: Timetable) -> dict[str, list[Shift]]:
    people: dict[str, list[Shift]] = defaultdict(list)
    for shift in timetable.shifts.values():
        people[shift.employee or shift.name or shift.id].append(shift)
    return people


def _calendar(timetable: Timetable, shifts: list[Shift]) -> bytes:
    title = f"{shifts[0].name or shifts[0].id}, {timetable.key.station} {timetable.key.team}"
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//airside//timetable//EN"]
    lines.append(f"X-WR-CALNAME:{_text(title)}")
    for shift in shifts:
        lines += _entries(timetable, shift)
    return b"".join(map(_folded, [*lines, "END:VCALENDAR"]))


def _entries(timetable: Timetable, shift: Shift) -> Iterator[str]:
    key = timetable.key
    entries = [(f"shift {shift.id}", shift.start, shift.end, f"Shift, {key.team}", key.station)]
    for task in timetable.row(shift.id):
        summary = f"{task.type} {task.flight}" if task.flight else task.type
        entries.append((f"task {task.id}", task.start, task.end, summary, task.location))
    for it in shift.breaks:
        if it.start is not None:
            summary = f"Break ({it.type})" if it.type else "Break"
            entries.append(
                (f"break {shift.id} {it.id}", it.start, it.start + it.minutes, summary, "")
            )
    stamp = timetable.span()[0] if timetable.now == NEVER else timetable.now
    for name, start, end, summary, location in entries:
        # With the same UID and a higher SEQUENCE, a later export updates the entry.
        yield from ("BEGIN:VEVENT", f"UID:{_digest(f'{key} {name}')}@airside")
        yield from (f"SEQUENCE:{timetable.version}", f"DTSTAMP:{_utc(stamp)}")
        yield from (f"DTSTART:{_utc(start)}", f"DTEND:{_utc(end)}", f"SUMMARY:{_text(summary)}")
        if location:
            yield f"LOCATION:{_text(location)}"
        yield "END:VEVENT"


def _digest(text: str) -> str:
    return hashlib.blake2b(text.encode(errors="replace"), digest_size=12).hexdigest()


def _utc(minute: int) -> str:
    return f"{moment_of(minute, 'UTC'):%Y%m%dT%H%M%SZ}"


def _text(text: str) -> str:
    escaped = re.sub(r"\r\n?|[\n\x85\u2028\u2029]", r"\\n", re.sub(r"[\\;,]", r"\\\g<0>", text))
    return re.sub(r"[\x00-\x1f\x7f]", " ", escaped)


def _folded(line: str) -> bytes:
    """A long line goes on after a blank, and never breaks within a character."""
    parts = [b""]
    for character in line:
        encoded = character.encode(errors="replace")
        if len(parts[-1]) + len(encoded) > _LINE_BYTES:
            parts.append(b" ")
        parts[-1] += encoded
    return b"\r\n".join(parts) + b"\r\n"
