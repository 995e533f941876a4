"""Feed messages and spreadsheets in a few lines. They suit 1 March 2025 in Paris."""

import io
from datetime import UTC, datetime, timedelta, timezone
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import openpyxl

import airside
from airside.domain.timetable import Timetable
from airside.feeds.account import Account
from airside.feeds.legs import Context
from airside.feeds.printing import leg_record
from airside.feeds.standards.rules import Standards
from airside.importing.schedules import legs_in
from airside.importing.standards import load_standards
from airside.messages.timetable import from_doc

MARCH = datetime(2025, 3, 1, 12, tzinfo=UTC)


def printed(data, station=None, reference=MARCH, **context):
    """The legs as `airside feed` prints them, with times as ISO text cut to the minute."""
    account = Account()
    file = io.BytesIO(data.encode() if isinstance(data, str) else data)
    legs = list(legs_in(file, "file", Context(station, reference=reference, **context), account))
    account.check()
    return [_as_text(leg_record(leg, station)) for leg in legs if not leg.why_no_flight]


def _as_text(value):
    if isinstance(value, dict):
        return {key: _as_text(item) for key, item in value.items()}
    return value.isoformat("T", "minutes") if isinstance(value, datetime) else value


def iso(clock):
    """`10:30` or a number of minutes, on 1 March in Paris. It may run past midnight."""
    if isinstance(clock, str):
        clock = int(clock[:-3]) * 60 + int(clock[-2:])
    midnight = datetime(2025, 3, 1, tzinfo=timezone(timedelta(hours=1)))
    return (midnight + timedelta(minutes=clock)).isoformat()


def aidx(flight="AF10", route="CDG-JFK", sent=None, status=None, gate=None, inner="", **times):
    """`times` are like `OFB_EST="10:30"`, in Paris; `None` clears one. `sent` is in Paris too."""
    origin, destination = route.split("-")
    side = "Departure" if origin == "CDG" else "Arrival"
    body = f"<OperationalStatus>{status}</OperationalStatus>" if status else ""
    if gate:
        body += (
            f'<AirportResources Usage="Actual"><Resource DepartureOrArrival="{side}">'
            f"<PassengerGate>{gate}</PassengerGate></Resource></AirportResources>"
        )
    for name, clock in times.items():
        opening = '<OperationTime OperationQualifier="{}" TimeType="{}"'.format(*name.split("_"))
        body += (
            f"{opening}>{iso(clock)}</OperationTime>" if clock else f'{opening} xsi:nil="true"/>'
        )
    stamp = f' TimeStamp="{iso(sent)}"' if sent else ""
    return (
        '<IATA_AIDX_FlightLegNotifRQ xmlns="http://www.iata.org/IATA/2007/00" '
        f'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"{stamp}><FlightLeg><LegIdentifier>'
        f"<Airline>{flight[:2]}</Airline><FlightNumber>{flight[2:]}</FlightNumber>"
        f"<DepartureAirport>{origin}</DepartureAirport>"
        f"<ArrivalAirport>{destination}</ArrivalAirport><OriginDate>2025-03-01</OriginDate>"
        f"</LegIdentifier><LegData>{body}{inner}</LegData></FlightLeg></IATA_AIDX_FlightLegNotifRQ>"
    )


def ssim_leg(
    number=1,
    period="01MAR2531MAR25",
    weekdays="1234567",
    leaves="DXB1000+0400",
    lands="BOM1300+0530",
    rate=" ",
    mark=" ",
):
    ends = [f"{end[:7]}{end[3:]}  " for end in (leaves, lands)]
    record = f"3 ZZ {number:4}0101J{period}{weekdays}{rate}{ends[0]}{ends[1]}320"
    return f"{record:148}{mark:24}{'J12Y138VV150':22}000003"


def ssim(*legs, mode="U", end="\n"):
    head = ["1AIRLINE STANDARD SCHEDULE DATA SET", "0" * 200, f"2{mode}ZZ      W24 01MAR2529MAR25"]
    return "".join(f"{record:200}{end}" for record in [*head, *legs, "5 ZZ"])


def workbook(*sheets, merged=()):
    book = openpyxl.Workbook()
    for index, rows in enumerate(sheets):
        sheet = book.create_sheet() if index else book.active
        for row in rows:
            sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    book.save(stored := io.BytesIO())
    return stored.getvalue()


class Imported(NamedTuple):
    """The days of an import as the engine holds them, and the account of its files."""

    days: list[Timetable]
    account: Account

    def check(self) -> list[Timetable]:
        self.account.check()
        return self.days


def import_days(files: Any, **options: Any) -> Imported:
    found = airside.import_days(files, _account=(account := Account()), **options)
    return Imported([from_doc(day) for day in found.days], account)


def read_standards(data: bytes) -> Standards:
    with TemporaryDirectory() as folder:
        (path := Path(folder) / "standards.csv").write_bytes(data)
        return load_standards(path)
