import pytest

import airside
from airside.importing.files import File

FLIGHTS = """flight,date,from,to,STD,gate,seats
ZZ1,2026-06-15,LIS,MAD,10:00,A1,200
ZZ2,2026-06-15,LIS,MAD,10:30,A2,100
"""
HEADER = "task,start,end,location,handling time,load factor,show up,common,people\n"


def imported(rows, flights=FLIGHTS):
    files = [File("flights.csv", flights.encode()), File("standards.csv", (HEADER + rows).encode())]
    return airside.import_days(files, station="LIS", date="2026-06-15", no_roster=True)


def open_desks(day, flight=None):
    """From 08:00 to 09:30, in each quarter of an hour."""
    tasks = [task for task in day.tasks if task.flight == flight]
    first = min(task.start.minute for task in day.tasks)
    steps = range(first, first + 90, 15)
    return [sum(t.start.minute <= step < t.end.minute for t in tasks) for step in steps]


@pytest.mark.parametrize(
    ("handling", "load", "curve"),
    [
        ("1.5", "80%", "10; 40; 30; 20"),
        ("90 s", "0.8", "10% 40% 30% 20%"),
        ("1:30", "80", '"10,40,30,20"'),
    ],
)
def test_desks_follow_the_passengers(handling, load, curve):
    # 160 passengers need 240 minutes: 24, 96, 72 and 48 in the four steps of 15.
    day = imported(f"check-in,-120,-60,desks,{handling},{load},{curve},,\n").days[0]
    assert open_desks(day, "ZZ1") == [2, 7, 5, 4, 0, 0]
    assert {task.follows for task in day.tasks} == {"schedule"}


def test_passengers_wait_when_every_desk_is_open():
    # Five desks do 75 of the 96 minutes, so 93 are due in the third step and 66 in the last.
    day = imported("check-in,-120,-60,desks,1.5,80%,10;40;30;20,,5\n").days[0]
    assert open_desks(day, "ZZ1") == [2, 5, 5, 5, 0, 0]


def test_common_desks_are_rounded_up_once_for_all_flights():
    # ZZ1 brings 50 minutes in each step, which is 4 desks, and ZZ2 25, which is 2. Together, 5.
    day = imported("check-in,-120,-60,desks,1,,,yes,\n").days[0]
    assert open_desks(day) == [4, 4, 5, 5, 2, 2]
    assert max(task.end.minute - task.start.minute for task in day.tasks) <= 60


def test_a_plain_row_serves_a_flight_whose_seats_are_not_known():
    rows = "check-in,-120,-60,desks,,,,,2\ncheck-in,-120,-60,desks,1,,,,\n"
    result = imported(rows, FLIGHTS.replace(",100", ","))
    assert open_desks(result.days[0], "ZZ1")[0] == 4
    assert open_desks(result.days[0], "ZZ2")[2] == 2
    assert "seats of ZZ2" in str(result.warnings)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("desks,90,,,,", "write seconds like 90 s"),
        ("desks,1,,10;20,,", "adds up to 30"),
        ("desks,,80%,,,", "needs a `handling time`"),
        ("gate,1,,,yes,", "fixed location"),
    ],
)
def test_a_doubtful_row_is_refused(row, cause):
    with pytest.raises(airside.BadInput, match=cause):
        imported(f"check-in,-120,-60,{row}\n")
