"""Reads MVT, MVA and DIV. All their times are UTC, and none names a month."""

from __future__ import annotations

import re
from datetime import date, datetime, timedelta

from airside.domain.errors import BadInput
from airside.feeds.calendar import (
    DAY,
    midnight,
    movement_date,
    nearest_date,
    nearest_day,
    next_after,
)
from airside.feeds.legs import End, Leg, Times, flight_number
from airside.feeds.text import quoted
from airside.feeds.typeb.envelope import Telegram

_FLIGHT_LINE = re.compile(
    r"([A-Z0-9 ]+?) ?/ ?([0-9]{1,2})(?:[A-Z]{3}[0-9]{0,2})? ?\. ?(?:([A-Z0-9-]*) ?\. ?)?"
    r"([A-Z]{3})\b\.?(.*)"
)
_TIMED = re.compile(
    r"(?<!\S)(AD|AA|FR|ED|NI|RR|EO|EA|EB)(?![A-Z]) ?([0-9/]\S*|)(?: ([A-Z]{3})(?!\S))?"
)
_AT_ORIGIN = {"AD", "ED", "NI", "EO", "RR", "FR"}
# In the order in which they happen, which is how a time with no day gets its date.
_ORDER = ("ED", "NI", "AD", "RR", "EO", "FR", "EA", "AA", "EB")

Latest = dict[tuple[str, date | None, bool], datetime]
"""Flight, day and whether it is the departure → the last time that the file has given for it."""


def read_movement(telegram: Telegram, near: date, sent: datetime | None, latest: Latest) -> Leg:
    first = telegram.lines[0].text if telegram.lines else ""
    found = _FLIGHT_LINE.fullmatch(first)
    if found is None or (number := flight_number(found[1])) is None:
        raise BadInput(f"{quoted(first)} is not a flight line like SD200/21.PMDFG.CDG")
    day = movement_date(near, int(found[2]))
    leg = Leg(number, "movement", day=day, sent=sent, registration=found[3] or None)
    body = " ".join([found[5], *(line.text for line in telegram.lines[1:])])
    body, *remark = re.split(r"(?<!\S)SI(?:\s|$)", body, maxsplit=1)
    leg.remark = " ".join([*remark, *telegram.remarks]) or None
    _read_figures(body, leg, day)
    elements: dict[str, re.Match[str]] = {}
    for element in _TIMED.finditer(body):
        elements.setdefault(element[1], element)  # a second AD belongs to another leg
    onward = elements["EA"][3] if "EA" in elements else None
    if telegram.type == "DIV":
        leg.arrival.airport, leg.diverted, leg.diverted_to = found[4], True, onward
        leg.status = tuple(word for word in ("TERM", "CONT") if word in body.split())
    elif not elements:
        raise BadInput(f"{number} has no time: expected one of {', '.join(sorted(_ORDER))}")
    elif _AT_ORIGIN & elements.keys():
        leg.departure.airport, leg.arrival.airport = found[4], onward
    else:
        leg.arrival.airport = onward or found[4]
        leg.departure.airport = found[4] if leg.arrival.airport != found[4] else None
    key = (number, day, bool(_AT_ORIGIN & elements.keys()))
    clock = _Clock(leg.leg_day or day, latest.get(key) or sent)
    for code in _ORDER:
        if code in elements:
            _read_times(code, elements[code][2], leg, clock)
    for end, leaving in ((leg.departure, True), (leg.arrival, False)):
        if moment := end.block.best or end.runway.best:
            latest[number, day, leaving] = moment
    return leg


class _Clock:
    """Dates the times of one message: the first by what is known, each later one after it."""

    def __init__(self, day: date, known: datetime | None) -> None:
        self.day = day
        self.known = known if known and abs(known - midnight(day)) < 3 * DAY else None
        self.last: datetime | None = None
        self.dated = False

    def read(self, text: str, code: str, end: End) -> datetime | None:
        if not text:
            return None
        found = re.fullmatch(r"([0-3][0-9])?([01][0-9]|2[0-4])([0-5][0-9])Z?", text)
        if found is None or found[2] + found[3] > "2400":
            raise BadInput(f"{code} has {quoted(text)}, which is not a time as HHMM or DDHHMM")
        day = nearest_date(self.day, int(found[1])) if found[1] else self.day
        moment = midnight(day) + timedelta(hours=int(found[2]), minutes=int(found[3]))
        if found[1]:
            self.dated = True
        elif self.last is not None:
            # An estimate that the message itself overtakes may lie a little after what follows.
            moment = next_after(moment, self.last - timedelta(hours=2))
        elif self.known is not None:
            moment = nearest_day(moment, self.known)
            if moment < midnight(self.day) - timedelta(hours=2):
                moment += DAY
        if code != "NI":
            self.last, end.undated = moment, not self.dated
        return moment


def _read_times(code: str, text: str, leg: Leg, clock: _Clock) -> None:
    out, back = leg.departure, leg.arrival
    halves = text.split("/")
    if len(halves) > 2 or not any(halves):
        raise BadInput(f"{code} has {quoted(text)}, which is not a time as HHMM or DDHHMM")
    end = out if code in _AT_ORIGIN else back
    first, second = (clock.read(half, code, end) for half in [*halves, ""][:2])
    match code:
        case "AD":
            out.block.actual, out.runway.actual = first, second
        case "AA":
            back.runway.actual, back.block.actual = first, second
        case "FR":
            leg.returned_touchdown, leg.returned = first, Times(actual=second)
        case "RR":
            leg.returned = Times(actual=first)
        case "ED":
            out.block.estimated = first
        case "EO":
            out.runway.estimated = first
        case "EA":
            back.runway.estimated = first
        case "EB":
            back.block.estimated = first
        case _:
            leg.next_information = first


def _read_figures(body: str, leg: Leg, day: date) -> None:
    for code, text in re.findall(r"(?<!\S)(DLA|EDL|DL|PX|FLD|DR) ?([A-Z0-9/]+)", body):
        parts = [part for part in text.split("/") if part]
        if code in ("DL", "EDL"):
            lengths: list[int | None] = [
                int(part[:2]) * 60 + int(part[2:])
                for part in parts
                if len(part) == 4 and part.isdigit()
            ]
            reasons = [part for part in parts if len(part) < 4]
            leg.delays += tuple(zip(reasons, lengths + [None] * len(reasons), strict=False))
        elif code == "PX":
            leg.passengers = tuple(int(part) for part in parts if part.isdigit() and len(part) < 5)
        elif code == "FLD" and text.isdigit() and len(text) <= 2:
            leg.leg_day = nearest_date(day, int(text))
        elif code == "DR":
            leg.diversion_reason = text
