import pytest

from airside.domain.errors import BadInput
from airside.domain.nouns import Flight
from airside.importing.standards import read_standards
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
