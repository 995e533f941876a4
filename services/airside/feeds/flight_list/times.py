"""The days on which a row flies, and its times."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import partial

from airside.domain.errors import BadInput
from airside.domain.nouns import Direction
from airside.feeds import limits
from airside.feeds.calendar import DAY
from airside.feeds.flight_list.cells import flight_name, read_tick
from airside.feeds.flight_list.columns import ALL_TIMES, KINDS, MIDNIGHT, TIMES
from airside.feeds.legs import Context, End
from airside.feeds.tables.table import FileTable, TableRow
from airside.feeds.tables.times import TimeReader, When
from airside.feeds.tables.weekdays import WEEK, weekday, weekdays
from airside.feeds.tables.words import FlightState
from airside.feeds.tables.zones import zone_in_heading
from airside.feeds.text import quoted

_HOUR = timedelta(hours=1)
_SCHEDULES = ("scheduled", "std", "sta")
_TIMED_STATUS = re.compile(
    r"(?i)(delayed|estimated|expected|est|new time|retimed|departed|arrived|landed)[.:]?"
    r"(?: (?:to|until|at|dep|departure))? ((?:[01][0-9]|2[0-3]):[0-5][0-9]|\d\d?:\d\d ?[ap]m)"
)


class ListTimes:
    """Reads each row's times in the light of the whole table."""

    def __init__(self, table: FileTable, context: Context) -> None:
        self._context = context
        dated = ("date", "first date", "last date", "seen at", *ALL_TIMES)
        self._times = TimeReader(table.values(*dated), context)
        self._zeros = {c for c in ALL_TIMES if c not in _SCHEDULES and self._has_zeros(table, c)}

    def days(self, row: TableRow) -> list[date | None]:
        wanted = self._context.days
        if row["date"] or not (row["first date"] or row["weekdays"] or row.table.extra):
            day = row.get("date", self._times.day)
            dated = any(self._times.has_day(row[column]) for column in ALL_TIMES if row[column])
            if "date" in row.table.columns or wanted is None or dated:
                return [day]
            if not self._context.daily and self._context.reference:
                return [self._context.reference.date()]
        first = row.get("first date", self._times.day) or (wanted and wanted[0])
        last = row.get("last date", self._times.day) or (wanted and wanted[1])
        flown = row.get("weekdays", weekdays) or WEEK
        if row.table.extra:
            ticked = (i for i in row.table.extra if row.get(i, read_tick))
            flown = frozenset(weekday(row.table.header[i]) or 0 for i in ticked)
        if not first or not last:
            row.complain("weekdays", "the row has no first and last date; add them, or give --date")
            return []
        if row["first date"] and row["last date"] and last < first:
            row.complain("last date", "the period ends before it begins")
        if wanted:
            first, last = max(first, wanted[0] - DAY), min(last, wanted[1] + DAY)
        if (last - first).days > limits.SEASON_DAYS + 2:
            row.complain("last date", f"the period is longer than {limits.SEASON_DAYS} days")
            return []
        days = (first + DAY * step for step in range((last - first).days + 1))
        return [day for day in days if day.isoweekday() in flown]

    def read_into(
        self,
        row: TableRow,
        end: End,
        columns: list[str],
        day: date | None,
        after: datetime | None,
        *,
        own: bool,
        states: set[FlightState],
    ) -> None:
        """`columns` hold the three kinds of time. `own` is for the station's end of the leg."""
        for kind, column in zip(KINDS, columns, strict=True):
            text, planned = row[column], end.block.scheduled
            worded = not re.search(r"\d|^#|noon|midnight", text.lower())
            if not text or (worded and (kind != "scheduled" or "cancelled" in states)):
                continue
            if column in self._zeros and MIDNIGHT.fullmatch(text):
                continue
            zone = _stated_zone(row, column) or self._context.zone_at(end.airport)
            zone = zone or (self._context.zone_at(None) if own else None)
            if zone is None and not own and not re.search(r"[Z+]|:\d\d-\d", text):
                continue
            # A bare estimate lies from a little before the schedule to most of a day after it.
            earliest = planned - 4 * _HOUR if planned else after
            moment = row.get(
                column, partial(self._moment, row, day=day, zone=zone, earliest=earliest)
            )
            setattr(end.block, kind, moment)
            if row.faulty and kind == "scheduled":
                return
            if moment and planned and not -3 * _HOUR < moment - planned < 10 * _HOUR:
                hours = round((moment - planned) / _HOUR)
                gap = f"{abs(hours)} hours {'late' if hours > 0 else 'early'}"
                row.question(
                    column, f"{quoted(text)} makes {flight_name(row)} {gap}; is that right?"
                )

    def read_from_words(
        self, row: TableRow, end: End, direction: Direction, columns: list[int]
    ) -> None:
        """A board may give the new time only in words: `Delayed to 11:20`, or `Landed 12:40`."""
        planned = end.block.scheduled
        for index in columns:
            found = _TIMED_STATUS.fullmatch(row[index])
            landed = found and found[1].lower() == "landed"
            left = found and found[1].lower() == "departed"
            if found and planned and not (landed if direction == "departure" else left):
                zone = _stated_zone(row, TIMES[direction][0]) or self._context.zone_at(end.airport)
                read = partial(self._moment, row, day=None, zone=zone, earliest=planned - 4 * _HOUR)
                with row.table.account.at(row.place(index)):
                    if landed:
                        end.runway.actual = read(found[2])
                    else:
                        end.block.estimated = read(found[2])

    def seen_at(self, row: TableRow) -> datetime | None:
        zone = row.table.zone("seen at") or self._context.zone_at(None)
        return row.get("seen at", partial(self._moment, row, day=None, zone=zone, earliest=None))

    def _moment(
        self,
        row: TableRow,
        text: str,
        day: date | None,
        zone: tzinfo | None,
        earliest: datetime | None,
    ) -> datetime | None:
        when: When = self._times.time(text)
        zone = (when.clock and when.clock.zone) or zone
        if zone is None:
            raise BadInput(f"{quoted(text)} has no offset; give --station or --timezone")
        if earliest is not None and when.clock is not None and when.clock.minutes < 1440:
            return when.after(earliest, zone)
        if (day := when.day or day or (earliest and earliest.date())) is not None:
            return when.on(day, zone)
        if row.faulty and row["date"]:
            return None  # its fault has been reported
        raise BadInput(f"{quoted(text)} has no date; fill in a `date` column, or give --date")

    def _has_zeros(self, table: FileTable, column: str) -> bool:
        """Whether midnight stands for "no time yet": it does where it is far from the schedule."""
        planned = next((own[0] for own in TIMES.values() if column in own), "scheduled")
        before: list[tuple[int, TableRow]] = []  # the minutes from the schedule to that midnight
        for row in (row for row in table.rows if MIDNIGHT.fullmatch(row[column])):
            with suppress(BadInput):
                clock = self._times.time(row[planned] or row["scheduled"]).clock
                if clock and 60 < clock.minutes % 1440 < 23 * 60:
                    before.append((-clock.minutes % 1440, row))
        if not before:
            return False
        minutes, row = before[0]
        if zeros := len(before) > 1 or minutes > 4 * 60:
            cause = f"{quoted(row[column])} is taken for no time; write midnight as 24:00"
            table.account.warn(table.at(column), cause)
        else:
            row.question(column, f"{quoted(row[column])} is taken for midnight, not for no time")
        return zeros


def _stated_zone(row: TableRow, column: str) -> tzinfo | None:
    if text := row["time zone"]:
        stated = {"u": UTC, "l": "local"}.get(text.lower()) or zone_in_heading(text)
        if stated is None:
            row.table.account.unknown_word(row.place("time zone"), text)
        else:
            return stated if isinstance(stated, tzinfo) else None
    return row.table.zone(column)
