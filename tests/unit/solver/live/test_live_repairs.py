"""What the live policy does, each on a day that is small enough to work out by hand."""

import pytest

from airside.domain.errors import BadInput
from airside.domain.policy import Policy
from airside.solver.live.weights import weights_for
from tests import builders as b
from tests.desk import Desk


def desk(tasks, shifts, **settings):
    return Desk(tasks, shifts, policy=Policy(policy="live", **settings))


def gate(shift="ann", **more):
    return b.task("gate", "09:00", "10:00", shift, flight="F1", **more)


def delay(day, at, to):
    return day.event("flight_retimed", at, flight="F1", time=to)


def test_a_person_stands_down_when_the_flight_slips_and_that_is_no_call():
    day = desk([gate()], [b.shift("ann")])
    change = delay(day, "09:10", "12:00")
    assert day.pieces("gate") == ["09:00-09:10 ann", "11:00-12:00 ann"]
    assert (change.calls, change.cost) == ([], 0)
    assert "not wanted again until 11:00" in change.explanation.stood_down[0].text


def test_a_short_delay_stretches_the_running_piece():
    day = desk([gate()], [b.shift("ann")])
    delay(day, "09:30", "10:08")
    assert day.pieces("gate") == ["09:00-10:08 ann"]


def test_a_few_minutes_are_shaved_where_a_switch_would_be_two_calls():
    tasks = [gate(), b.task("next", "10:00", "11:00", "ann")]
    day = desk(tasks, [b.shift("ann"), b.shift("bob")], grace_minutes=5)
    change = delay(day, "09:50", "10:04")
    assert day.shifts() == {"gate": "ann", "next": "ann"}
    assert change.calls == []
    assert sum(spent.minutes for spent in change.explanation.shaved) == 4
    assert change.cost == pytest.approx(4 * 0.2, abs=0.05)


def test_a_tasks_own_grace_overrides_the_setting():
    day = desk([gate(grace=0)], [b.shift("ann", end="10:00")], grace_minutes=5)
    delay(day, "09:50", "10:04")
    assert day.pieces("gate") == ["09:00-10:00 ann", "10:00-10:04 open"]


def test_overtime_is_listed_and_taken_back_when_it_is_not_needed():
    day = desk([gate()], [b.shift("ann", end="10:00")], overtime_minutes=30)
    change = delay(day, "08:30", "10:20")
    (shift,) = change.shifts
    assert (shift.end.minute, shift.rostered_end.minute) == (b.minute("10:20"), b.minute("10:00"))
    assert change.explanation.overtime[0].minutes == 20
    (shift,) = delay(day, "08:35", "10:00").shifts
    assert (shift.end.minute, shift.rostered_end) == (b.minute("10:00"), None)


@pytest.mark.parametrize("limit", [{"overtime": 10}, {"free_until": b.iso("10:10")}])
def test_a_shifts_own_limit_or_its_next_rest_ends_the_overtime(limit):
    day = desk([gate()], [b.shift("ann", end="10:00", **limit)], overtime_minutes=30)
    delay(day, "09:50", "10:20")
    assert day.pieces("gate") == ["09:00-10:10 ann", "10:10-10:20 open"]


def test_work_is_handed_over_where_nobody_can_do_all_of_it():
    shifts = [b.shift("ann", end="10:00"), b.shift("bob", start="10:00")]
    day = desk([gate()], shifts)
    change = delay(day, "09:20", "10:20")
    assert day.pieces("gate") == ["09:00-10:00 ann", "10:00-10:20 bob"]
    assert [(call.shift, call.what) for call in change.calls] == [
        ("ann", "changes"),
        ("bob", "gains"),
    ]
    assert day.timetable.calls == {"ann": 1, "bob": 1}


def test_a_switch_more_than_an_hour_ahead_is_quiet():
    day = desk([gate()], [b.shift("ann", end="10:00"), b.shift("bob")])
    change = delay(day, "07:00", "11:00")
    assert day.pieces("gate") == ["10:00-11:00 bob"]
    assert (change.calls, len(change.quiet), change.switches) == ([], 2, 1)
    assert change.cost == 1.0
    assert 0.98 <= change.cost_bound <= 1.0


def test_the_policy_acts_between_events_when_waiting_work_comes_near():
    # Eight far-off minutes are worth less than the quiet change, until they come closer.
    day = desk([b.task("bags", "12:00", "12:08")], [b.shift("ann")], quiet_price=2)
    day.event("clock", "07:00")
    assert day.shifts() == {"bags": None}
    change = next(filter(None, map(day.tick, range(7 * 60 + 1, 12 * 60))))
    assert (change.type, change.calls, day.shifts()) == ("clock", [], {"bags": "ann"})
    assert b.minute("09:00") < change.now.minute <= b.minute("11:00")


def test_far_off_work_counts_for_less_on_a_restless_day():
    calm, restless = (weights_for(percent).summed for percent in (0, 80))
    assert calm[10] == restless[10] == 10
    assert restless[120] - restless[60] < (calm[120] - calm[60]) / 2


def test_must_do_work_is_not_given_up_for_work_of_less_weight():
    tasks = [gate(weight=10), b.task("third loader", "10:00", "11:00", "ann")]
    day = desk(tasks, [b.shift("ann")])
    delay(day, "08:50", "10:40")
    assert day.pieces("gate") == ["09:40-10:40 ann"]


def test_of_two_free_people_the_one_who_met_the_aircraft_is_chosen():
    tasks = [b.task("met", "08:00", "08:30", "eve"), gate(same_person="met")]
    day = desk(tasks, [b.shift(name) for name in ("ann", "bob", "eve", "joe")])
    day.event("shift_absent", "08:10", shift="ann")
    assert day.shifts()["gate"] == "eve"


def test_of_two_free_people_the_one_of_the_flights_crew_is_chosen():
    tasks = [gate(crew=True), b.task("bags", "09:00", "10:00", "joe", flight="F1", crew=True)]
    crews = {"ann": "A", "bob": "B", "eve": "A", "kim": "B", "joe": "A"}
    day = desk(tasks, [b.shift(name, crew=crew) for name, crew in crews.items()])
    day.event("shift_absent", "08:10", shift="ann")
    assert day.shifts()["gate"] == "eve"


def test_the_limits_of_the_other_policy_are_refused():
    with pytest.raises(BadInput, match="--minutes-per-switch is for --policy fewest"):
        Policy(policy="live", minutes_per_switch=10)
