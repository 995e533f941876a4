"""IN lands at 08:00, and OUT takes its aircraft at 09:00. It needs 45 minutes on the ground."""

import json

import pytest

import airside
from airside.domain.policy import Policy
from airside.log.topics import Topic
from tests.builders import doc, event_doc, flight, shift, task
from tests.desk import Desk
from tests.unit.insertion.rig import Rig

INBOUND = flight("IN", "08:00", direction="arrival")
BOARDING = task("board", "08:30", "09:00", "S", flight="OUT")


def outbound(**fields):
    return flight("OUT", "09:00", **{"inbound": "IN", "min_ground": 45} | fields)


def turnaround(*tasks, others=(), policy=None, **fields):
    flights = [INBOUND, outbound(**fields), *others]
    return Desk([BOARDING, *tasks], [shift("S"), shift("T")], flights, policy)


def retime(desk, name, time, at="06:30", **fields):
    return desk.event("flight_retimed", at, flight=name, time=time, **fields)


def due(desk):
    return desk.clock(desk.timetable.flights["OUT"].time)


@pytest.mark.parametrize("policy", ["fewest", "live"])
def test_a_late_inbound_carries_on_in_the_same_change_set_and_back(policy):
    desk = turnaround(policy=Policy(policy=policy))
    change = retime(desk, "IN", "08:40")
    assert (due(desk), desk.pieces("board")) == ("09:25", ["08:55-09:25 S"])
    [carried] = change.explanation.carried
    assert (carried.flight, carried.inbound, carried.minutes) == ("OUT", "IN", 25)
    assert [flight.id for flight in change.flights] == ["IN", "OUT"]
    retime(desk, "IN", "07:50")
    assert (due(desk), desk.pieces("board")) == ("09:00", ["08:30-09:00 S"])


def test_a_delay_that_the_ground_time_absorbs_moves_nothing():
    desk = turnaround()
    assert retime(desk, "IN", "08:15").explanation.carried == []
    assert due(desk) == "09:00"


def test_a_departure_with_no_min_ground_is_not_moved():
    desk = turnaround(min_ground=None)
    retime(desk, "IN", "08:50")
    assert due(desk) == "09:00"


def test_a_departure_that_has_left_is_not_moved():
    desk = turnaround()
    retime(desk, "OUT", "09:00", at="09:00", departed=True)
    retime(desk, "IN", "08:50", at="09:01")
    assert due(desk) == "09:00"


def test_a_departure_goes_back_to_its_own_last_time_and_never_to_a_carried_one():
    desk = turnaround()
    retime(desk, "OUT", "09:10")
    times = []
    for arrival in ("08:40", "09:00", "08:30", "08:00"):
        retime(desk, "IN", arrival)
        times.append(due(desk))
    assert times == ["09:25", "09:45", "09:15", "09:10"]


def test_later_news_of_the_departure_stands_until_the_arrival_is_retimed_again():
    desk = turnaround()
    retime(desk, "IN", "08:40")
    retime(desk, "OUT", "09:15")
    assert due(desk) == "09:15"
    retime(desk, "IN", "08:41")
    assert due(desk) == "09:26"


def test_a_turn_that_is_scheduled_too_tight_needs_only_its_scheduled_gap():
    desk = turnaround(min_ground=90)
    retime(desk, "IN", "08:10")
    assert due(desk) == "09:10"


@pytest.mark.parametrize("what", ["cancelled", "diverted"])
def test_a_lost_inbound_moves_nothing_and_is_warned_of(what):
    desk = turnaround()
    change = desk.event(f"flight_{what}", "06:30", flight="IN")
    assert change.warnings == [f"OUT was to take the aircraft of IN, which is {what}"]
    assert (due(desk), desk.pieces("board")) == ("09:00", ["08:30-09:00 S"])


def test_a_diverted_arrival_has_its_work_back_with_its_next_estimate():
    desk = turnaround(task("meet", "08:00", "08:20", "T", flight="IN"))
    desk.event("flight_diverted", "07:30", flight="IN", to="ORY")
    assert desk.pieces("meet") == []
    retime(desk, "IN", "10:00", at="08:30")
    assert ([p[:11] for p in desk.pieces("meet")], due(desk)) == (["10:00-10:20"], "10:45")


def test_work_that_starts_with_the_inbound_ends_with_the_departure():
    desk = turnaround(task("lead", "08:00", "09:00", "T", flight="OUT", starts_with="inbound"))
    retime(desk, "IN", "08:10")
    assert desk.pieces("lead") == ["08:10-09:00 T"]
    retime(desk, "OUT", "09:20")
    assert desk.pieces("lead") == ["08:10-09:20 T"]
    retime(desk, "IN", "08:50")
    assert desk.pieces("lead") == ["08:50-09:35 T"]


def test_such_work_lasts_five_minutes_at_least_and_recovers_its_length():
    lead = task("lead", "08:00", "09:00", "T", flight="OUT", starts_with="inbound")
    desk = turnaround(lead, min_ground=None)
    retime(desk, "IN", "09:20")
    assert desk.pieces("lead") == ["09:20-09:25 T"]
    retime(desk, "IN", "08:00")
    assert desk.pieces("lead") == ["08:00-09:00 T"]


def test_an_aircraft_swap_ties_the_departure_to_its_new_inbound():
    desk = turnaround(others=[flight("SPARE", "07:30", direction="arrival")])
    retime(desk, "IN", "09:00")
    desk.event("flight_changed", "06:40", flight="OUT", inbound="SPARE", registration="F-GKXA")
    assert (due(desk), desk.timetable.flights["OUT"].registration) == ("09:00", "F-GKXA")
    retime(desk, "IN", "10:00")
    assert due(desk) == "09:00"
    retime(desk, "SPARE", "08:30")
    assert due(desk) == "09:15"


def test_a_change_of_aircraft_adds_and_removes_work():
    desk = turnaround()
    more = task("load", "08:20", "08:50")
    desk.event("flight_changed", "06:40", flight="OUT", tasks=[more], removed_tasks=["board"])
    assert (desk.pieces("board"), desk.timetable.work["load"].flight) == ([], "OUT")
    assert desk.timetable.open_tasks() == []


def test_work_follows_either_the_gate_or_the_stand():
    desk = turnaround(
        task("load", "08:20", "08:50", "T", "B1", flight="OUT", place="stand"), stand="B1"
    )

    def places():
        return [desk.timetable.tasks[name].location for name in ("board", "load")]

    desk.event("flight_moved", "06:30", flight="OUT", location="A2")
    assert places() == ["A2", "B1"]
    desk.event("flight_moved", "06:31", flight="OUT", stand="B2")
    assert places() == ["A2", "B2"]
    desk.event("flight_moved", "06:32", flight="OUT", location="A3", stand="B3")
    assert places() == ["A3", "B3"]


def test_stand_work_follows_the_gate_of_an_aircraft_that_parks_there():
    desk = turnaround(task("load", "08:20", "08:50", "T", flight="OUT", place="stand"))
    desk.event("flight_moved", "06:30", flight="OUT", location="B1")
    assert desk.timetable.tasks["load"].location == "B1"


@pytest.mark.parametrize("policy", ["fewest", "live"])
def test_a_late_finisher_keeps_their_task_and_their_next_one_is_repaired(policy):
    desk = turnaround(task("next", "09:02", "09:40", "S"), policy=Policy(policy=policy))
    desk.event("task_started", "08:30", task="board")
    desk.tick("09:00")
    assert desk.pieces("board") == ["08:30-09:05 S"]
    assert desk.timetable.pieces("next")[0].shift != "S"
    assert desk.timetable.open_weight() == 0 or policy == "live"
    desk.event("task_done", "09:03", task="board")
    assert desk.pieces("board") == ["08:30-09:03 S"]


def test_a_task_that_nobody_reported_ends_on_time():
    desk = turnaround()
    desk.event("clock", "09:01")
    assert desk.pieces("board") == ["08:30-09:00 S"]


ARRIVALS = doc([], [shift("A")], [INBOUND], team="arrivals")
DEPARTURES = doc([BOARDING], [shift("S")], [outbound()])
LATE = event_doc("flight_retimed", "06:30", flight="IN", time="08:40") | {"team": "arrivals"}


def test_news_of_an_inbound_reaches_a_departure_in_another_day_of_the_service():
    rig = Rig(ARRIVALS, DEPARTURES)
    assert [day["team"] for day in rig.send(Topic.EVENTS, LATE)["days"]] == ["arrivals", "gate"]
    assert rig.timetable().flights["OUT"].time - rig.timetable().flights["OUT"].scheduled == 25
    rig.check_recovery()


def test_and_in_another_timetable_of_a_replayed_folder(tmp_path):
    for day in (ARRIVALS, DEPARTURES):
        (tmp_path / f"{day['team']}.json").write_text(json.dumps(day))
    _, change = airside.replay(tmp_path, [LATE]).changes
    assert (change.team, change.event) == ("gate", LATE["id"])
    assert change.tasks[0].start.text == "2025-03-01T08:55:00+01:00"
