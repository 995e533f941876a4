"""Reads IATA AIDX. Children are found by exact path, since their names recur elsewhere."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from airside.domain.errors import BadInput
from airside.feeds.account import Position
from airside.feeds.airports import airport_code
from airside.feeds.calendar import DAY, in_zone
from airside.feeds.legs import Context, End, Leg, Note, ReaderRemark, flight_number
from airside.feeds.tables.words import flight_state
from airside.feeds.text import as_text, quoted

_ROOTS = ("IATA_AIDX_FlightLegNotifRQ", "IATA_AIDX_FlightLegRS")
_NIL = "{http://www.w3.org/2001/XMLSchema-instance}nil"
_KINDS = {"SCT": "scheduled", "EST": "estimated", "ACT": "actual"}
_LOCAL_KINDS = {"SCL": "scheduled", "ESL": "estimated", "ACL": "actual"}
_CANCELLED = {"DX", "NOP", "CX", "DELETE"}
_ZONED = re.compile(r"(?i)Z$|[+-]\d\d:?\d\d$|^$")
_DECLARATION = re.compile(r"<\?xml\s[^<>]*\?>", re.IGNORECASE)
_PROLOGUE = re.compile(r"<!(DOCTYPE|ENTITY)", re.IGNORECASE)


def read_aidx(data: bytes, context: Context, note: Note) -> Iterator[Leg]:
    messages = [found for found in _parse(data).iter() if _name(found) in _ROOTS]
    if not messages:
        raise BadInput(f"this XML is not AIDX: it holds no {' or '.join(_ROOTS)}")
    count = 0
    for message in messages:
        sent = None
        if stamp := message.get("TimeStamp", "").strip():
            try:
                sent = _moment(stamp, context, None)
            except BadInput as error:
                note(ReaderRemark("warning", f"TimeStamp: {error}"))
        named = (it.get("CompanyShortName") or it.get("Code") for it in _all(message, "Originator"))
        sender = (next(named, None) or "")[:50]
        for said in (*_all(message, "Errors/Error"), *_all(message, "Warnings/Warning")):
            words = (said.text or "").strip() or said.get("ShortText", "")
            note(ReaderRemark("not_flight_news", f"the sender reports: {words[:200]}"))
        for element in _all(message, "FlightLeg"):
            count += 1
            try:
                leg = _leg(element, context)
            except BadInput as error:
                note(ReaderRemark("unreadable", str(error), f"FlightLeg {count}"))
                continue
            if isinstance(leg, str):
                note(ReaderRemark("not_flight_news", leg, f"FlightLeg {count}"))
            else:
                leg.sent, leg.place = sent, Position(part=f"FlightLeg {count}")
                leg.sender, leg.sent_has_zone = sender, bool(_ZONED.search(stamp))
                yield leg


def _parse(data: bytes) -> Element:
    """One document, or several one after another, as in a log of a feed."""
    fallback = "cp1252"
    if declared := re.search(rb"encoding=[\"']([\w-]+)", data[:200]):
        with suppress(LookupError):
            name = codecs.lookup(declared[1].decode()).name
            fallback = name if name.startswith(("iso8859", "cp", "mac")) else fallback
    text = _DECLARATION.sub("", as_text(data, fallback)).rstrip("\x1a\0")
    try:
        document = text.lstrip() if _PROLOGUE.search(text) else f"<log>{text}</log>"
        root: Element = fromstring(document)
    except DefusedXmlException:
        raise BadInput("XML entities are refused; send AIDX without a DOCTYPE") from None
    except (ParseError, ValueError) as error:
        raise BadInput(f"the XML is not well formed, or is cut off: {error}") from None
    return root


def _leg(element: Element, context: Context) -> Leg | str:
    """A leg, or why there is none."""
    if not _all(element, "LegIdentifier") and _all(element, "GeneralAviationLegIdentifier"):
        return "a general aviation leg has no flight number"
    for attempt in _all(element, "LegIdentifier/RepeatNumber"):
        if attempt.get("CurrentInd", "").lower() in ("false", "0"):
            return "this attempt to depart has been superseded"
    written = _number(element, "LegIdentifier/")
    if (number := flight_number(written)) is None:
        raise BadInput(f"its LegIdentifier gives {quoted(written.strip())}, not a flight number")
    leg = Leg(number, "aidx")
    for end, side in ((leg.departure, "Departure"), (leg.arrival, "Arrival")):
        if code := _text(element, f"LegIdentifier/{side}Airport"):
            end.airport = airport_code(code)
        _read_resources(element, side, end)
    with suppress(ValueError):
        day = date.fromisoformat((_text(element, "LegIdentifier/OriginDate") or "")[:10])
        leg.day = day if 2000 < day.year < 2200 else None  # 2000-01-01 is a placeholder
    for time in _all(element, "LegData/OperationTime"):
        _read_time(time, leg, context)
    _read_status(element, leg)
    leg.seats = _seats(element)
    leg.service = _text(element, "LegData/ServiceType")
    leg.aircraft = _text(element, "LegData/AircraftInfo/AircraftType")
    leg.registration = _text(element, "LegData/AircraftInfo/Registration")
    _read_rotation(element, leg)
    return leg


def _read_rotation(element: Element, leg: Leg) -> None:
    """The legs that the same aircraft flies before and after this one."""
    for other in _all(element, "LegData/AssociatedFlightLegAircraft"):
        number, sequence = flight_number(_number(other)), other.get("FlightSequence", "").lower()
        origin, destination = (
            airport_code(_text(other, f"{side}Airport") or "") for side in ("Departure", "Arrival")
        )
        if sequence == "upline" or (not sequence and destination == leg.departure.airport):
            leg.inbound = leg.inbound or number
        elif sequence == "downline" or (not sequence and origin == leg.arrival.airport):
            leg.onward = leg.onward or number


def _number(element: Element, path: str = "") -> str:
    parts = ("Airline", "FlightNumber", "OperationalSuffix")
    return " ".join(_text(element, path + part) or "" for part in parts)


def _read_time(element: Element, leg: Leg, context: Context) -> None:
    point, code = (element.get(a, "").strip().upper() for a in ("OperationQualifier", "TimeType"))
    kind = _KINDS.get(code) or _LOCAL_KINDS.get(code)
    if kind is None or point not in ("OFB", "TKO", "TDN", "ONB"):
        return
    end = leg.departure if point in ("OFB", "TKO") else leg.arrival
    times = end.block if point in ("OFB", "ONB") else end.runway
    if element.get(_NIL, "").lower() in ("true", "1"):
        if times is end.block:
            end.withdrawn |= {kind}
    elif (text := (element.text or "").strip()) and (code in _KINDS or not getattr(times, kind)):
        try:
            moment = _moment(text, context, None if code in _KINDS else end)
        except BadInput as error:
            raise BadInput(f"{leg.flight}, OperationTime {point} {code}: {error}") from None
        setattr(times, kind, moment.replace(second=0, microsecond=0))


def _read_status(element: Element, leg: Leg) -> None:
    codes = [*_texts(element, "LegData/OperationalStatus"), *_texts(element, "SpecialAction")]
    leg.status = tuple(codes)
    leg.remark = _text(element, "LegData/RemarkFreeText")
    said, remark = {code.upper() for code in codes}, flight_state(leg.remark or "")
    if "SQ" in said and "DELETE" not in said:
        leg.cancelled = False
    elif said & _CANCELLED or remark == "cancelled":
        leg.cancelled = True
    leg.diverted = "DV" in said or remark == "diverted"
    history = _texts(element, "LegData/PlannedArrivalAptHistory")
    if leg.diverted and history and airport_code(history[-1]) != leg.arrival.airport:
        leg.diverted_to = airport_code(history[-1])


def _read_resources(element: Element, side: str, end: End) -> None:
    groups = _all(element, "LegData/AirportResources")
    for group in sorted(groups, key=lambda found: found.get("Usage", "").lower() == "actual"):
        for resource in _all(group, "Resource"):
            if resource.get("DepartureOrArrival", "").strip().lower() == side.lower():
                end.gate = _text(resource, "PassengerGate") or end.gate
                end.stand = _text(resource, "AircraftParkingPosition") or end.stand
                end.terminal = _text(resource, "AircraftTerminal") or end.terminal


def _seats(element: Element) -> int | None:
    total = 0
    for cabin in _all(element, "LegData/CabinClass"):
        if re.fullmatch(r"[0-9]{1,4}", seats := _text(cabin, "SeatCapacity") or ""):
            if cabin.get("Class") == "7":
                return int(seats)
            total += int(seats)
    return total or None


def _moment(text: str, context: Context, local_at: End | None) -> datetime:
    late = re.search(r"T24:00", text.upper()) is not None
    try:
        moment = datetime.fromisoformat(text.upper().replace("T24:00", "T00:00"))
    except ValueError:
        moment = None
    if moment is None or len(text) < 13 or not 1971 <= moment.year <= 2199:
        raise BadInput(f"{quoted(text)} is not a time like 2025-03-01T14:05:00Z")
    moment += DAY * late
    if moment.tzinfo is not None:
        return moment
    if local_at is None:
        return moment.replace(tzinfo=UTC)
    if (zone := context.zone_at(local_at.airport)) is None:
        raise BadInput(f"the time zone of {local_at.airport} is unknown")
    return in_zone(moment, zone)


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _all(element: Element, path: str) -> list[Element]:
    found = [element]
    for name in path.split("/"):
        found = [child for parent in found for child in parent if _name(child) == name]
    return found


def _texts(element: Element, path: str) -> list[str]:
    texts = (" ".join((found.text or "").split()) for found in _all(element, path))
    return [text for text in texts if text]


def _text(element: Element, path: str) -> str | None:
    return next(iter(_texts(element, path)), None)
