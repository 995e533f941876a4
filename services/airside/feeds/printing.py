"""A leg as `airside feed` prints it. What the file does not say is left out."""

from __future__ import annotations

from typing import Any

from airside.feeds.legs import Leg, Times


def leg_record(leg: Leg, station: str | None) -> dict[str, Any]:
    out, back = leg.departure, leg.arrival
    # A gate is the one at the station; with no station, at whichever end the file has one.
    inbound = out.airport != station if station else not (out.gate or out.stand)
    here = back if inbound and back.airport else out
    record = {
        "flight": leg.flight,
        "from": out.airport,
        "to": back.airport,
        "gate": here.gate,
        "cancelled": leg.cancelled,
        **_times(out.block),
        "arrival": _times(back.block),
        "stand": here.stand,
        "gate_at": here.airport if here.gate or here.stand else None,
        "terminal": here.terminal,
        "takeoff": _times(out.runway),
        "touchdown": _times(back.runway),
        "date": leg.leg_day or leg.day,
        "sent": leg.sent,
        "status": leg.status,
        "correction": leg.correction or None,
        "diverted": leg.diverted or None,
        "diverted_to": leg.diverted_to,
        "diversion_reason": leg.diversion_reason,
        "returned": leg.returned and leg.returned.actual,
        "returned_touchdown": leg.returned_touchdown,
        "next_information": leg.next_information,
        "renamed": leg.renamed,
        "seats": leg.seats,
        "service": leg.service,
        "aircraft": leg.aircraft,
        "registration": leg.registration,
        "inbound": leg.inbound,
        "onward": leg.onward,
        "passengers": leg.passengers,
        "delays": [_said({"code": code, "minutes": length}) for code, length in leg.delays],
        "remark": leg.remark,
    }
    return _said(record)


def _times(times: Times) -> dict[str, Any]:
    return _said(
        {"scheduled": times.scheduled, "estimated": times.estimated, "actual": times.actual}
    )


def _said(record: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in record.items() if value not in (None, (), [], {})}
