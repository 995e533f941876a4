from statistics import correlation, fmean

import pytest

import airside
from airside.documents.past_days import read_past_days
from airside.messages.events import FlightRetimed
from airside.simulation.drawing import Drawer
from airside.simulation.profiles import profile_day
from tests import builders as b


def chain(spare=0):
    """One person does ten flights with no slack, so any delay costs something."""
    tasks = [b.task(f"t{n}", 480 + 30 * n, 510 + 30 * n, "s", flight=f"F{n}") for n in range(10)]
    return b.doc(tasks, [b.shift("s"), *(b.shift(f"x{n}", end="18:00") for n in range(spare))])


def delays(drawer, number):
    last = {e.flight: e.time.minute for e in drawer.events(number) if isinstance(e, FlightRetimed)}
    return {k: last.get(k, f.scheduled) - f.scheduled for k, f in drawer.timetable.flights.items()}


@pytest.mark.slow
def test_a_seed_gives_the_same_days_on_any_number_of_cores():
    def rows(**options):
        return airside.simulate(chain(), profile="busy", days=4, **options).rows()

    assert rows(jobs=1) == rows(jobs=2) != rows(jobs=1, seed=1)


def test_a_simulated_day_costs_what_its_replay_does():
    result = airside.simulate(chain(1), profile="storm", days=2, jobs=1)
    run = airside.replay(
        chain(1), result.events(1), policy="live", prove=False, deadline_ms=600_000
    )
    assert run.figures().cost == result.rows()[1]["cost"] > 0


def test_rosters_are_compared_on_the_same_days():
    same = airside.simulate(chain(), against=chain(), profile="storm", days=3, jobs=1)
    assert {step[1:] for step in same.differences} == {(0, 0, 0)}
    more = airside.simulate(chain(), against=chain(3), profile="storm", days=12, jobs=1)
    assert more.differences[1].figure == "missed" and more.differences[1].high < 0
    assert more.weak_spots[0].missed >= more.weak_spots[-1].missed > 0


def test_delays_hang_together_by_hour_by_day_and_along_a_turnaround():
    flights = [b.flight("in", "17:00", direction="arrival"), b.flight("out", "17:40", inbound="in")]
    flights += [b.flight(f"{h}/{n}", 60 * h + n) for h in (6, 19) for n in range(20)]
    drawer = Drawer(b.timetable(flights=flights), [profile_day("busy")], 0)
    days = [delays(drawer, number) for number in range(150)]
    early, late = ([fmean(day[f"{h}/{n}"] for n in range(20)) for day in days] for h in (6, 19))
    assert fmean(late) > 1.5 * fmean(early)
    assert correlation(early, late) > 0.2
    assert correlation([day["in"] for day in days], [day["out"] for day in days]) > 0.5


def test_history_comes_from_events_of_any_date_from_change_sets_or_from_a_flight_list(tmp_path):
    timetable = b.timetable(chain()["tasks"], [b.shift("s")])
    events = [
        b.event_doc("flight_retimed", 400 + n, flight=f"F{n}", time=530 + 30 * n) for n in range(10)
    ]
    earlier = (b.as_bytes(event).replace(b"2025-03-01", b"2025-02-20") for event in events)
    changes = map(airside.dumps, airside.replay(chain(), events, policy="live").changes)
    files = {
        "events.jsonl": b"\n".join(earlier),
        "changes.jsonl": b"\n".join(changes),
        "flights.csv": b"flight,date,from,to,STD,ATD\nAF1,2024-05-20,CDG,NCE,09:00,09:20\n",
    }
    for name, data in files.items():
        (path := tmp_path / name).write_bytes(data)
        drawer = Drawer(timetable, read_past_days([path], timetable), 0)
        assert set(delays(drawer, 0).values()) == {20}, name
    path.write_text("flight,date,from,to,STD\nAF1,2024-05-20,CDG,NCE,09:00\n")
    with pytest.raises(airside.BadInput, match="tells of no delay"):
        read_past_days([path], timetable)


def test_stand_by_shifts_stay_within_their_hours_and_buy_service(tmp_path):
    patterns = [{"name": "day", "minutes": 300}, {"name": "short", "minutes": 120}]
    options = {"profile": "storm", "days": 8, "jobs": 1, "iterations": 1}
    result = airside.staff(chain(), patterns, robust=True, standby_percent=100, **options)
    assert 0 < result.steps[-1].hours <= 5
    assert result.steps[-1].mean < result.steps[0].mean
    assert {row["tasks"] for row in result.rows() if row["status"] == "stand-by"} == {0}
    assert airside.check(result.timetable).sound
    result.write_report(page := tmp_path / "staff.html")
    assert "Cost against service" in page.read_text()
