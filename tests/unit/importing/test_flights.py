"""Flight lists as airports and airlines keep them."""

import pytest

from airside import read_feed
from airside.feeds.live.compare import compare_feed
from airside.importing.files import File
from airside.messages.feed import FeedMemory
from harness.feed_builders import aidx, import_days, ssim, ssim_leg, workbook
from tests.builders import minute
from tests.needs import shared

SATURDAY = {"date": "2025-03-01"}


def flights(imported):
    [day] = imported.check()
    return day.flights


def said(imported):
    return "\n".join(map(str, imported.account.warnings))


def with_column(heading, cell):
    return f'flight,date,to,std,{heading}\nAF10,1MAR25,JFK,10:00,\nAF2,1MAR25,LHR,11:00,"{cell}"'


@pytest.mark.parametrize(
    "word",
    [
        *("XLD", "CNL WX", "WX CNL", "Flight cancelled", "CANCELED - crew", "Storniert", "Anulado"),
        *("NOOP", "NO-OP", "Not operating", "Vol annulé", "Cancelado", "Geannuleerd", "결항", "DX"),
        *("Cancelled (slot)", "CXL - no pax"),
        *("Cancelled due to inbound delay", "AF2 cancelled", "Delayed, cancelled", "Odwołany"),
    ],
)
@pytest.mark.parametrize("heading", ["status", "Bemerkung"])
def test_a_cancelled_flight_gets_no_staff(load, heading, word):
    assert list(flights(load(flights=with_column(heading, word)))) == ["AF10"]


@pytest.mark.parametrize("heading", ["gate", "ETD", "cancelled"])
def test_the_word_may_stand_in_place_of_a_gate_or_a_time(load, heading):
    assert list(flights(load(flights=with_column(heading, "XLD")))) == ["AF10"]


@pytest.mark.parametrize(
    "word",
    [
        *("Cancellation risk", "May be cancelled", "Catering cancelled", "Cancelled?", "Zzz"),
        "Cancelled catering",
        *(
            "Cancellation withdrawn",
            "Inbound cancelled",
            "Possible cancellation",
            "Delay cancelled",
        ),
    ],
)
def test_a_word_that_is_not_sure_keeps_the_flight_and_is_named(load, word):
    imported = load(flights=with_column("status", word))
    assert list(flights(imported)) == ["AF10", "AF2"]
    assert word in said(imported)


@pytest.mark.parametrize("word", ["Not cancelled", "On time", "Verspätet", "Reinstated"])
def test_a_known_word_passes_in_silence(load, word):
    imported = load(flights=with_column("status", word))
    assert (len(flights(imported)), word in said(imported)) == (2, False)


def test_a_mapping_names_headings_words_and_airlines(load):
    text = (
        "Numéro,date,Quand,Remarques,Lieu\nQQZ10,2025-03-01,10:00,,x\nAF2,2025-03-01,11:00,Rayé,x"
    )
    mapping = {
        "columns": {"Numéro": "flight", "flights": {"Quand": "STD", "Lieu": "ignore"}},
        "words": {"remarks": {"Rayé": "cancelled"}},
        "airlines": {"QQZ": "Q9"},
    }
    imported = load({"mapping": mapping}, flights=text)
    assert list(flights(imported)) == ["Q910"]
    assert not imported.account.tables[-1].unused


def test_the_account_has_every_column_and_row(load):
    text = "Saturday\nflight,date,to,std,Caterer\n" + "\n".join(
        f"{flight},2025-03-0{day},JFK,{time},X"
        for flight, day, time in [("AF1", 1, "09:00"), ("AF1", 1, "09:10"), ("AF3", 9, "12:00")]
    )
    table = load(flights=text).account.as_data()["tables"][-1]
    assert [column["meaning"] for column in table["columns"]] == [
        "flight",
        "date",
        "to",
        "std",
        None,
    ]
    fates = {row["row"]: row["fate"] for row in table["rows"]}
    assert fates == {1: "note", 3: "merged", 4: "taken", 5: "left out"}


def test_an_error_has_its_file_row_and_column(load):
    imported = load(flights="flight,date,std\nAF1,2025-03-01,soon")
    [error] = imported.account.as_data()["errors"]
    assert (error["file"], error["row"], error["column"]) == ("flights.csv", 2, "C")
    assert imported.days == []


def test_headings_that_are_not_understood_are_offered_for_a_mapping(load):
    table = load(flights="Lento,Aika\nAF1,10:00").account.as_data()["tables"][-1]
    assert [column["heading"] for column in table["columns"]] == ["Lento", "Aika"]
    assert "flight" in table["meanings"]


def test_files_with_any_name_are_told_apart_by_their_headers():
    texts = [
        "flight,date,std\nAF1,2025-03-01,10:00",
        "name,date,start,end\nP,2025-03-01,6:00,14:00",
    ]
    files = [File(f"export ({n}).csv", text.encode()) for n, text in enumerate(texts)]
    files.append(File("our standards.csv", b"task,start,end\nboarding,-30,0"))
    assert list(flights(import_days(files, station="CDG"))) == ["AF1"]


@pytest.mark.parametrize(
    "place",
    ["New York/JFK", "JFK/New York", "NEW YORK JFK", "JFK New York", "New York-JFK", "KJFK"],
)
def test_an_airport_is_found_beside_its_city(load, place):
    found = flights(load(flights=f"flight,date,to,std\nAF1,2025-03-01,{place},10:00"))
    assert found["AF1"].destination == "JFK"


@pytest.mark.parametrize("heading", ["Route", "From/To", "Sector", "Whither"])
@pytest.mark.parametrize("route", ["{}-{}", "{} / {}", "{} → {}", "{} {}", "{}{}"])
def test_a_route_that_ends_here_is_an_arrival(load, heading, route):
    rows = f"AF1,1MAR25,{route},10:00\nAF2,1MAR25,{route},12:00".format("FRA", "CDG", "CDG", "AMS")
    found = flights(load(flights=f"flight,date,{heading},time\n{rows}"))
    assert {name: it.destination for name, it in found.items()} == {"AF1-arr": "FRA", "AF2": "AMS"}


def test_titles_and_second_headers_split_arrivals_from_departures(load):
    text = "ARRIVALS,,\nflight,city,time\nAF1,FRA,10:00\n,,\n"
    text += "DEPARTURES,,\ntime,flight,city\n12:00,AF2,AMS"
    assert list(flights(load(SATURDAY, flights=text))) == ["AF1-arr", "AF2"]


@pytest.mark.parametrize(
    ("flies", "does_not"),
    [
        *((".....6.", "12345.7"), ("0000010", "1111101"), ("10", "1"), ("NNNNNYN", "YYYYYNY")),
        *(("-----S-", "MTWTF-S"), ("X7", "X6"), ("Mo-Sa", "Mo-Fr"), ("sáb", "lun, mar")),
        *(("weekends", "weekdays"), ("daily", "daily except Sat")),
    ],
)
def test_weekdays_choose_the_rows_of_a_day(load, flies, does_not):
    text = f'flight,Ops days,std\nAF1,"{flies}",10:00\nAF2,"{does_not}",11:00'
    assert list(flights(load(SATURDAY, flights=text))) == ["AF1"]


@pytest.mark.parametrize("heading", ["Day", "Liikennöi"])
def test_weekdays_are_known_by_their_looks(load, heading):
    text = f"flight,{heading},std\nAF1,1....6.,10:00\nAF2,1.3.5..,11:00"
    assert list(flights(load(SATURDAY, flights=text))) == ["AF1"]


def test_weekdays_may_have_a_column_each(load):
    text = "flight,std,Mon,Tue,Wed,Thu,Fri,Sat,Sun\nAF1,10:00,,,,,,x,\nAF2,11:00,x,,,,,,"
    assert list(flights(load(SATURDAY, flights=text))) == ["AF1"]


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("All times UTC,,\n{head}\n{row}", "10:00"),
        ("# Zeiten in UTC\n{head}\n{row}", "10:00"),
        ("{head}\n{row}\nAll times are GMT,,", "10:00"),
        ("{head}\n,,UTC\n{row}", "10:00"),
        ("{head},tz\n{row},Z", "10:00"),
        ("{head} (UTC+1)\n{row}", "09:00"),
        ("Local times (UTC+1)\n{head}\n{row}", "09:00"),
        ("Printed 08:00 UTC\n{head}\n{row}", "09:00"),
        ("All times UTC\n{head} local\n{row}", "09:00"),
    ],
)
def test_a_list_may_state_its_zone_anywhere(load, text, time):
    text = text.format(head="flight,date,std", row="AF1,2025-03-01,09:00")
    assert flights(load(flights=text))["AF1"].scheduled == minute(time)


@pytest.mark.parametrize("zero", ["00:00:00", "0000", "0", "1900-01-01 00:00", "2025-03-01 00:00"])
def test_a_zero_is_no_time(zero):
    data = f"flight,date,std,etd\nAF1,2025-03-01,08:00,{zero}".encode()
    [leg] = read_feed([File("list", data)], station="CDG")
    assert "estimated" not in leg


def test_midnight_is_a_time_for_a_late_flight_and_a_long_delay_is_questioned(load):
    text = "flight,date,std,etd\nAF1,2025-03-01,23:30,00:00\nAF2,2025-03-01,08:00,23:00"
    first, _ = read_feed([File("list", text.encode())], station="CDG")
    assert f"{first['estimated']:%d %H:%M}" == "02 00:00"
    assert "AF2 15 hours late" in said(load(flights=text))


@pytest.mark.parametrize(
    ("columns", "rows"),
    [
        ("registration", ["KL7010,F-GABC", "AF10,FGABC"]),
        ("gate", ["AF10,A1", "KL7010,A1"]),
        ("operated as", ["AF10,", "KL7010,AF10"]),
        ("remarks", ["AF10,", "KL7010,Codeshare"]),
        ("remarks", ["AF10,", "KL7010,Operated by AF10"]),
        ("gate", ["AF10 / KL7010,A1"]),
        ("gate", ["AFR10,A1", "AF10,A1"]),
        ("aircraft", ["AF10,320", "AF7,BUS"]),
    ],
)
def test_one_aircraft_is_staffed_once(load, columns, rows):
    text = "\n".join([f"flight,{columns},to,std", *(f"{row},JFK,10:00" for row in rows)])
    assert list(flights(load(SATURDAY, flights=text))) == ["AF10"]


def test_buses_and_trucks_in_ssim_are_no_flights(load):
    legs = [ssim_leg(n, leaves="CDG0900+0100") for n in (1, 2, 3)]
    text = ssim(legs[0], legs[1].replace("0101J", "0101U"), legs[2].replace("  320", "  RFS"))
    imported = load(flights=text)
    assert list(flights(imported)) == ["ZZ1"]
    assert "ZZ2 is a bus, a train or a truck" in imported.account.explanation()


def test_the_last_snapshot_counts_unless_an_earlier_one_is_asked_for(load):
    rows = [
        f"2025-03-01 0{hour}:00,AF1,2025-03-01 10:00,{gate}" for hour, gate in ((7, "B"), (5, "A"))
    ]
    text = "\n".join(["seen at,flight,scheduled,gate", *rows])
    assert flights(load(flights=text))["AF1"].location == "B"
    assert flights(load({"as_of": "2025-03-01T06:00"}, flights=text))["AF1"].location == "A"


ONWARD = ssim_leg(1, leaves="FRA0600+0100", lands="CDG0700+0100")


@pytest.mark.parametrize(
    "schedule",
    [
        "flight,date,sta,std,reg\nZZ1,1MAR25,08:00,,F-A\nZZ3,1MAR25,08:30,,F-B\nZZ2,1MAR25,,10:00,FA",
        "date,arr flight,sta,dep flight,std\n1MAR25,ZZ1,08:00,ZZ2,10:00",
        "flight,date,A/D,time,linked flight\nZZ1,1MAR25,A,08:00,\nZZ2,1MAR25,D,10:00,ZZ1",
        "flight,date,sta,std,reg\nZZ1,28FEB25,23:30,,F-A\nZZ2,1MAR25,,00:40,F-A",
        ssim(f"{ONWARD[:137]}ZZ    2{ONWARD[144:]}", ssim_leg(2, leaves="CDG0900+0100")),
        aidx("ZZ1", "FRA-CDG", ONB_SCT="08:00")
        + aidx(
            "ZZ2",
            OFB_SCT="10:00",
            inner='<AssociatedFlightLegAircraft FlightSequence="upline"><Airline>ZZ</Airline>'
            "<FlightNumber>1</FlightNumber></AssociatedFlightLegAircraft>",
        ),
    ],
    ids=["registration", "row", "link", "evening before", "ssim", "aidx"],
)
def test_a_departure_is_linked_to_its_inbound(load, schedule):
    found = flights(load(flights=schedule, ground_times="airline,minutes\n,40\nZZ,35"))
    assert (found["ZZ2"].inbound, found["ZZ2"].min_ground) == ("ZZ1-arr", 35)
    assert "ZZ1-arr" in found


def test_gate_and_stand_are_two_places(load):
    [day] = load(
        flights="flight,date,std,gate,stand\nAF1,1MAR25,10:00,A1,501",
        standards="task,start,end,location\nboarding,-30,0,gate\nloading,-30,0,stand",
    ).check()
    assert (day.flights["AF1"].location, day.flights["AF1"].stand) == ("A1", "501")
    assert [(t.location, t.place) for t in day.tasks.values()] == [("A1", "gate"), ("501", "stand")]


def test_a_standard_that_cannot_be_judged_is_named(load):
    imported = load(standards="task,body,start,end\nboarding,,-30,0\nsecond door,wide,-30,0")
    assert "nothing gives the body of AF10, so a standard for 'second door'" in said(imported)


def test_a_second_sheet_that_is_not_read_is_named(load):
    book = workbook([["flight", "date", "std"], ["AF1", "1MAR25", "10:00"]], [["AF2", "11:00"]])
    assert "sheet 'Sheet1': it is not read" in said(load(flights=book))


def test_a_status_may_hold_the_new_time():
    data = b"flight,date,std,status\nAF1,1MAR25,10:00,Delayed to 11:20"
    data += b"\nAF2,1MAR25,11:00,Boarding 10:30"
    legs = list(read_feed([File("board", data)], station="CDG"))
    assert (f"{legs[0]['estimated']:%H:%M}", "estimated" in legs[1]) == ("11:20", False)


def test_a_real_board_is_read_as_it_comes_and_its_snapshots_lead_to_its_last_state(load):
    board = shared("days/incheon-board.csv").read_bytes()
    tables = {"flights": board, "roster": "name,date,start,end\nP,2026-08-21,05:00,21:00"}
    last = load({"station": "ICN"}, **tables)
    assert not last.account.unknown_words and not last.account.tables[-1].unused
    assert len(flights(last)) == 1122 - 4  # those of the first snapshot, less four cancellations
    [day] = load({"station": "ICN", "as_of": "2026-08-21T00:40"}, **tables).check()
    outcome = compare_feed(board, "ICN", [day], FeedMemory(), None)
    stands = {name: flight.location for name, flight in day.flights.items()}
    stands |= {e.flight: e.location for e in outcome.events if e.type == "flight_moved"}
    known = {n: it.location for n, it in flights(last).items() if not it.location.startswith("TBA")}
    assert known.items() <= stands.items()
    assert sum(event.type == "flight_cancelled" for event in outcome.events) == 4
