from dataclasses import replace

import pytest

from airside.domain.errors import BadInput
from airside.domain.nouns import Flight
from airside.feeds.legs import seats_in
from airside.feeds.standards.ground import Turnaround
from harness.feed_builders import read_standards
from tests.builders import minute

FLIGHT = Flight("AF10", minute("10:00"), "A1", destination="JFK", seats=200)


def tasks(text, flight=FLIGHT, team="gate"):
    return read_standards(text.encode()).tasks_for(flight, team, "Europe/Paris")


@pytest.mark.parametrize(
    ("column", "fits", "does_not"),
    [
        ("airline", "KL af", "KL"),
        ("destination", "kjfk/EWR", "EWR"),
        ("seats", "100-200", "<200"),
        ("seats", "200+", ">200"),
        ("min seats", "200", "201"),
        ("time of day", "22:00-10:01", "10:01-10:00"),
        ("direction", "D", "arrival"),
        ("team", "Gate", "ramp"),
    ],
)
def test_a_condition_chooses_the_flights(column, fits, does_not):
    found = tasks(f"task,{column},start,end\nyes,{fits},-30,0\nno,{does_not},-30,0")
    assert [task.type for task in found] == ["yes"]


def test_the_row_with_the_most_conditions_counts_and_equal_ones_add_up():
    text = "task,airline,people,start,end\ndesk,,5,-90,-30\ndesk,AF,2,-120,-30\ndesk,AF,1,-60,-30\n"
    found = tasks(text + "lounge,,1,-60,0\nlounge,AF,0,,")
    assert [(task.id, task.minutes) for task in found] == [
        ("AF10/desk", 90),
        ("AF10/desk-2", 90),
        ("AF10/desk-3", 30),
    ]


def test_tasks_of_a_late_flight_follow_stay_or_stretch():
    text = "task,start,end,follows\na,-40,0,estimate\nb,-40,0,schedule\nc,-40,0,stretch"
    found = tasks(text, FLIGHT._replace(estimated=minute("10:30")))
    assert [(task.start, task.end) for task in found] == [
        (minute("09:50"), minute("10:30")),
        (minute("09:20"), minute("10:00")),
        (minute("09:20"), minute("10:30")),
    ]


def test_a_row_sets_place_skills_and_weight():
    [task] = tasks("task,start,end,location,skills,weight\na,-9,0,{airline}-desk,DCS-{airline},4")
    assert (task.location, task.skills, task.weight) == ("AF-desk", {"dcs-af"}, 4)


@pytest.mark.parametrize(
    "text",
    [
        "task,start,end\na,STD-90,STD-30",
        "task,start,end\na,−1:30,30 min before",
        "task,start,duration\na,-90.0,1h",
        "task,Start (min before),End (min before)\na,90,30",
    ],
)
def test_offsets_have_many_spellings(text):
    assert [(t.start, t.end) for t in tasks(text)] == [(minute("08:30"), minute("09:30"))]


def test_all_problems_come_at_once():
    with pytest.raises(BadInput, match=r"(?s)3 problems.*row 2.*negative.*row 3.*'soon'.*'often'"):
        tasks("task,start,end,follows\na,45,0,\nb,soon,0,often")


ARRIVAL = Flight("AF9-arr", minute("09:00"), "A1", "arrival", "NCE")
PARKED = FLIGHT._replace(aircraft="73H", stand="501", service="J", terminal="2E", inbound="AF9-arr")


def turn(text, flight=PARKED, inbound=ARRIVAL):
    standards = replace(read_standards(text.encode()), stands={"501": "remote"})
    return standards.tasks_for(flight, "ramp", "Europe/Paris", Turnaround("CDG", inbound))


@pytest.mark.parametrize(
    ("column", "fits", "does_not"),
    [
        ("airline", "AFR", "KLM"),
        ("aircraft", "B738", "B739"),
        ("aircraft", "Boeing 737-800", "A320"),
        ("aircraft", "737", "777"),
        ("aircraft", "narrow body", "wide"),
        ("body", "NB", "regional"),
        ("stand", "500-510", "A1"),
        ("dom/int", "international", "DOM"),
        ("service type", "J C", "cargo"),
        ("turnaround", "turn", "first flight"),
        ("terminal", "T2E", "1"),
    ],
)
def test_a_handlers_condition_chooses_the_flights(column, fits, does_not):
    found = turn(f"task,{column},start,end\nyes,{fits},-30,0\nno,{does_not},-30,0")
    assert [task.type for task in found] == ["yes"]


def test_a_kind_of_stand_needs_its_table():
    with pytest.raises(BadInput, match="table of `stands`"):
        read_standards(b"task,stand,start,end\nstairs,remote,-30,0")


def test_a_type_beats_its_body():
    found = turn("task,aircraft,people,start,end\nload,narrow,3,-30,0\nload,738,2,-30,0")
    assert len(found) == 2


def test_a_task_may_run_from_the_arrival_to_the_departure():
    text = "task,start,end\nlead,STA-10,STD+5"
    [task] = turn(text, inbound=ARRIVAL._replace(estimated=minute("09:20")))
    assert (task.start, task.end, task.starts_with) == (minute("09:10"), minute("10:05"), "inbound")
    [first] = turn(text, PARKED._replace(min_ground=40), None)
    assert (first.start, first.starts_with) == (minute("09:10"), None)


def test_must_do_work_outweighs_the_minimum_which_outweighs_the_rest():
    text = "task,minimum,people,must do,start,end\npush,,1,yes,-10,5\nload,2,3,,-45,0"
    assert [task.weight for task in turn(text)] == [1000, 10, 10, 1]


def test_a_task_names_whose_person_should_go_on_to_it():
    text = "task,people,start,end,same person,crew,grace,missed price\nmeet,,STA,STA+9,,,,\n"
    text += "desk,1,-90,-45,,,,\ndesk,1,-120,-45,,,,\ngate,,-30,0,desk,,,\nlead,,-20,5,meet,x,5,2.5"
    *_, gate, lead = turn(text)
    assert (gate.same_person, lead.same_person) == ("AF10/desk-2", "AF9-arr/meet")
    assert (lead.crew, lead.grace, lead.missed_price) == (True, 5, 2.5)


@pytest.mark.parametrize("layout", ["C20Y130.C20Y130", "CDY.C20Y130VV150", "C20Y130C20Y130"])
def test_a_seat_layout_given_twice_counts_once(layout):
    assert seats_in(layout) == 150
