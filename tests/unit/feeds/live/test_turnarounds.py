"""Feeds on the ramp example, whose ZZ330 comes in at 07:00 and leaves as ZZ331 at 07:55."""

import random
from importlib import resources
from pathlib import Path

import pytest

from airside.domain.clock import clock_text
from airside.domain.policy import Policy
from airside.engine.live_day import LiveDay, Refusal
from airside.feeds.live.compare import compare_feed
from airside.feeds.live.day_view import DayView
from airside.importing.standards import load_standards
from airside.messages.common import encode
from airside.messages.events import read_event
from airside.messages.feed import FeedMemory
from harness.feed_builders import import_days

RAMP = Path(str(resources.files("airside") / "data/ramp"))


class Ramp:
    def __init__(self):
        [day] = import_days(RAMP, station="LIS").check()
        self.live, self.memory = LiveDay(day, Policy()), FeedMemory()
        self.standards = load_standards(RAMP / "standards.csv")

    def send(self, text):
        days = [self.live.timetable]
        outcome = compare_feed(text.encode(), "LIS", days, self.memory, None, self.standards)
        for event in outcome.events:
            decision = self.live.decide(read_event(encode(event)), 5, nodes=100)
            assert not isinstance(decision, Refusal), decision
            self.live.apply(decision)
        self.memory.update(outcome.remembered)
        return [event.type for event in outcome.events] + [skip.code for skip in outcome.skips]

    def flight(self, name):
        return self.live.timetable.flights[name]

    def work(self, name):
        return {task.id.split("/")[1]: task for task in self.live.timetable.work_of(name)}


@pytest.fixture
def ramp():
    return Ramp()


def clock(minute):
    return clock_text(minute, "Europe/Lisbon")


def test_a_late_inbound_carries_on_and_the_departures_old_estimate_does_not_undo_it(ramp):
    ramp.send((RAMP / "late-inbound.txt").read_text())
    assert clock(ramp.flight("ZZ331").time) == "08:20"  # on blocks at 07:40, and 40 minutes
    assert ramp.send("flight,std,etd\nZZ331,07:55,07:55") == ["unchanged"]


def test_a_larger_aircraft_brings_tasks_and_loses_its_inbound(ramp):
    assert "flight_changed" in ramp.send((RAMP / "aircraft-change.txt").read_text())
    flight, work = ramp.flight("ZZ105"), ramp.work("ZZ105")
    assert (flight.aircraft, flight.seats, flight.inbound, flight.min_ground) == (
        "332",
        268,
        None,
        90,
    )
    assert {"loading-3", "first-check"} <= work.keys()
    assert clock(work["loading"].start) == "11:30"


def test_another_code_for_the_same_type_is_no_change(ramp):
    assert ramp.send("flight,std,aircraft,reg\nZZ105,12:20,A320,CS-ZZA") == ["unchanged"]


def test_a_remote_stand_moves_the_loaders_and_swaps_the_pushback_for_stairs(ramp):
    assert ramp.send("flight,std,stand\nZZ105,12:20,502") == ["flight_moved", "flight_changed"]
    work = ramp.work("ZZ105")
    assert ("pushback" in work, clock(work["stairs"].start)) == (False, "11:25")
    assert {task.location for task in work.values()} == {"502"}
    assert ramp.flight("ZZ105").location == "A1"


def test_a_new_gate_leaves_the_loaders_at_their_remote_stand(ramp):
    assert ramp.send("flight,std,gate\nYY211,08:55,A1") == ["flight_moved"]
    assert {task.location for task in ramp.work("YY211").values()} == {"501"}


def test_a_swap_of_registrations_relinks_both_departures(ramp):
    ramp.send("flight,std,reg\nZZ105,12:20,CSZZB\nZZ331,07:55,CSZZC")
    assert (ramp.flight("ZZ105").inbound, ramp.flight("ZZ331").inbound) == ("ZZ330-arr", None)
    assert ramp.work("ZZ105")["send-off"].same_person == "ZZ330-arr/meet"


def test_an_added_departure_finds_its_inbound(ramp):
    text = "flight,from,to,sta,std,stand,aircraft,reg\n"
    text += "ZZ8,MAD,LIS,12:30,,A2,320,CSZZD\nZZ9,LIS,MAD,,13:20,A2,320,CSZZD"
    assert ramp.send(text) == ["flight_added", "flight_added"]
    assert (ramp.flight("ZZ9").inbound, ramp.flight("ZZ9").min_ground) == ("ZZ8-arr", 40)


@pytest.mark.parametrize("seed", range(4))
def test_after_any_aircraft_and_stands_the_work_is_what_the_standards_give(ramp, seed):
    rng, day = random.Random(seed), ramp.live.timetable
    for _ in range(25):
        rows = ["flight,sta,std,stand,aircraft,reg"]
        for flight in rng.sample(sorted(day.flights.values()), 2):
            times = (
                f"{clock(flight.scheduled)},"
                if flight.direction == "arrival"
                else f",{clock(flight.scheduled)}"
            )
            kinds = (["A1", "A2", "501"], ["320", "333", "E90"], ["CSZZA", "CSZZB", "FYYYA"])
            rows.append(",".join([flight.id.removesuffix("-arr"), times, *map(rng.choice, kinds)]))
        ramp.send("\n".join(rows))
        day = ramp.live.timetable
        view = DayView(day, FeedMemory(), FeedMemory())
        for flight in day.flights.values():
            wanted = ramp.standards.tasks_for(
                flight, "ground", day.timezone, view.turnaround(flight)
            )
            assert {t.id: t[2:5] for t in day.work_of(flight.id)} == {t.id: t[2:5] for t in wanted}
