"""The options of the commands that read users' own files."""

from __future__ import annotations

import sys
from datetime import date
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from airside.domain.errors import BadInput

if TYPE_CHECKING:
    from airside.feeds.legs import Context
    from airside.feeds.problems import Problems


class DateOrder(StrEnum):
    DMY = "dmy"
    MDY = "mdy"


DateOrderOption = Annotated[
    DateOrder | None,
    typer.Option(case_sensitive=False, help="How to read a date like 03/04/2025."),
]
TimezoneOption = Annotated[
    str | None,
    typer.Option(help="The station's IANA zone, for local times. Default: that of its code."),
]


def context(
    station: str | None,
    timezone: str | None,
    days: tuple[date, date] | None,
    order: DateOrder | None,
) -> Context:
    from datetime import timedelta

    from airside.feeds.airports import airport_code, named_zone
    from airside.feeds.calendar import midnight
    from airside.feeds.legs import Context

    return Context(
        airport_code(station) if station else None,
        named_zone(timezone) if timezone else None,
        midnight(days[0]) + timedelta(hours=12) if days else None,
        days,
        None if order is None else "dmy" if order is DateOrder.DMY else "mdy",
    )


def read_date(text: str, flag: str) -> date:
    from airside.feeds.calendar import checked_date

    try:
        day = date.fromisoformat(text.strip())
        return checked_date(max(day.year, 100), day.month, day.day)
    except ValueError:
        raise BadInput(f"{flag}: {text!r} is not a date like 2025-03-31") from None


def report(problems: Problems) -> None:
    """Print the warnings, and stop if anything is wrong."""
    for warning in problems.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    problems.check()
