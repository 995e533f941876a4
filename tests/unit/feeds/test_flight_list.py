from datetime import date, datetime, time
from zoneinfo import ZoneInfo

import pytest

from airside.domain.errors import BadInput
from harness.feed_builders import printed, workbook

CLEAN = "flight,date,STD,to,gate\nUA476,2025-03-14,06:55,FRA,Süd 1\n9E123,2025-03-14,18:05,LHR,7\n"


def read(text, **context):
    return printed(text, "CDG", **context)


def scheduled(day, clock, **context):
    return read(f"flight;date;std\nUA1;{day};{clock}", **context)[0]["scheduled"]


def test_a_clean_list_is_read_in_the_stations_time_zone():
    assert read(CLEAN)[0] == {
        "flight": "UA476",
        "from": "CDG",
        "to": "FRA",
        "gate": "Süd 1",
        "gate_at": "CDG",
        "scheduled": "2025-03-14T06:55+01:00",
    }


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.replace(",", ";").encode("cp1252"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        ("sep=|\n" + CLEAN.replace(",", "|")).encode("utf-8-sig"),
        "\nDepartures, week 11\n,,,,\n" + CLEAN.replace("\n", "\n\n") + "Total,2,,,\n",
        CLEAN.replace("flight,date,STD,to", '"Flight No.", DATE ,Sched. Dep (local),Destination'),
        CLEAN.replace("flight,date,STD,to,gate", "Flight,,Departure,,\nNo,Date,Scheduled,To,Gate"),
        CLEAN.replace("UA476", "ua 0476").replace("FRA", "Frankfurt (FRA/EDDF)"),
        CLEAN.replace("9E123", "9.00E+123").replace("06:55", "655").replace(",7", ",7.0"),
        CLEAN.replace("\n", ",\n").replace("gate,\n", "gate,\n,,hh:mm,,-,\n"),
        workbook(
            [["Notes"]],
            [
                [None, "Departures"],
                [None, "flight", "date", "STD", "to", "gate"],
                [None, "UA476", datetime(2025, 3, 14), time(6, 55), "FRA", "Süd 1"],
                [None, 9e123, None, 1085 / 1440, "LHR", 7],
            ],
            merged=["C3:C4"],
        ),
    ],
    ids=range(11),
)
def test_a_list_as_people_save_it_reads_like_the_clean_one(saved):
    assert read(saved) == read(CLEAN)


@pytest.mark.parametrize(
    "day",
    [
        *("14/03/2025", "3/14/25", "14.03.2025", "14-Mar-25", "14MAR25", "Fri, March 14th, 2025"),
        *("2025/3/14", "20250314", "45730", "14 März 2025", "2025-03-14 00:00:00", "14 Mar"),
    ],
)
def test_dates_have_many_spellings(day):
    assert scheduled(day, "18:05") == "2025-03-14T18:05+01:00"


@pytest.mark.parametrize(
    "clock",
    [
        *("1805", "18.05", "18h05", "18:05:00", "6:05 PM", "6:05p.m.", "0.753472222", "1805 LT"),
        *("14.03.2025 18:05", "2025-03-14T18:05:00+01:00", "3/14/2025 6:05:00 PM", "45730.753472"),
    ],
)
def test_times_have_many_spellings(clock):
    assert scheduled("2025-03-14", clock) == "2025-03-14T18:05+01:00"


def test_a_date_that_reads_two_ways_is_refused_unless_something_settles_it():
    with pytest.raises(BadInput, match=r"row 2, column B \(date\): '03/04/2025' is ambiguous"):
        scheduled("03/04/2025", "10:00")
    assert scheduled("03/04/2025", "10:00", date_order="mdy").startswith("2025-03-04")
    assert scheduled("03/04/2025", "10:00\nUA2;13/04/2025;10:00").startswith("2025-04-03")


@pytest.mark.parametrize(
    ("day", "cause"), [("2025-03-30", "does not exist"), ("2025-10-26", "repeats it")]
)
def test_a_time_that_a_clock_change_skips_or_repeats_is_named(day, cause):
    with pytest.raises(BadInput, match=f"row 2, column C .*02:30 on {day}.*{cause}"):
        scheduled(day, "02:30")
    assert scheduled(day, "02:30+02:00") == f"{day}T02:30+02:00"


def test_a_heading_may_say_that_its_times_are_utc():
    [leg] = read("flight,date,STD (UTC)\nUA1,2025-03-14,23:30", days=(date(2025, 3, 15),) * 2)
    assert leg["scheduled"] == "2025-03-14T23:30+00:00"


def test_each_end_of_a_leg_is_in_its_own_airports_time():
    [leg] = read("flight,date,from,to,std,etd,sta\nUA1,2025-03-01,CDG,DXB,23:30,00:20,09:15")
    assert leg["estimated"] == "2025-03-02T00:20+01:00"
    assert leg["arrival"] == {"scheduled": "2025-03-02T09:15+04:00"}


def test_a_turnaround_row_is_two_legs():
    inbound, outbound = read(
        "date,arr flight,from,sta,dep flight,to,std\n2025-03-01,UA1,FRA,23:10,UA2,LHR,00:15"
    )
    assert (inbound["to"], inbound["arrival"]) == ("CDG", {"scheduled": "2025-03-01T23:10+01:00"})
    assert (outbound["from"], outbound["scheduled"]) == ("CDG", "2025-03-02T00:15+01:00")


def test_a_row_with_a_period_flies_on_its_weekdays():
    legs = read("airline,flight,valid from,valid to,days,time\nUA,1,1MAR25,9MAR25,1.....7,1000")
    assert [leg["scheduled"][8:10] for leg in legs] == ["02", "03", "09"]


def test_a_given_time_zone_beats_that_of_the_code():
    assert scheduled("2025-03-14", "10:00", zone=ZoneInfo("Asia/Dubai")).endswith("+04:00")


def test_all_problems_come_at_once():
    rows = ["476,2025-03-01,10:00,1", "UA2,2025-03-01,10:00,5,755", "UA3,2025-02-30,10:75,#REF!"]
    with pytest.raises(BadInput) as caught:
        read("\n".join(["flight,date,std,seats", *rows, "UA4,2025-03-01,,1"]))
    places = {line.split(":")[0].strip() for line in str(caught.value).splitlines()[1:]}
    assert places == {
        "file, row 2, column A (flight)",
        "file, row 3",
        "file, row 4, column B (date)",
        "file, row 4, column C (std)",
        "file, row 4, column D (seats)",
        "file, row 5, column C (std)",
    }


@pytest.mark.parametrize(
    ("saved", "cause"),
    [
        (CLEAN.replace("Süd", '"Süd'), "line 2 opens a quote"),
        (CLEAN.replace("STD", "when"), "needs a column 'scheduled'"),
        (CLEAN.replace("to,", "STD,"), "columns C and D are both called"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "damaged"),
        (workbook([["flight", "std"]])[:-40], "damaged"),
        (workbook([["flight", "date", "std"], ["UA1", "1MAR25", "=A1"]]), "no saved value"),
    ],
    ids=range(6),
)
def test_a_file_that_cannot_be_read_says_why(saved, cause):
    with pytest.raises(BadInput, match=cause):
        read(saved)


def test_a_bare_time_is_the_arrival_only_in_a_list_of_the_stations_own_flights():
    text = "flight,year,month,day,from,to,time\nUA1,2025,3,1,LHR,CDG,10:00\n"
    assert read(text)[0]["arrival"] == {"scheduled": "2025-03-01T10:00+01:00"}
    assert read(text + "UA2,2025,3,1,LHR,FRA,11:00")[0]["scheduled"] == "2025-03-01T10:00+00:00"


def test_a_time_with_an_offset_is_on_the_day_that_it_names():
    assert read("flight,std\nUA1,2025-03-14T23:55-05:00", days=(date(2025, 3, 14),) * 2)
