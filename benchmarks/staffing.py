"""Staffing, the simulator and stand-by shifts, on the example days.

python -m benchmarks.staffing cost      icn-ramp on its patterns, judged by the referee
python -m benchmarks.staffing speed     100 simulated days of ewr-holiday, against one replay
python -m benchmarks.staffing reality   each day's real cost, against days drawn from its events
python -m benchmarks.staffing robust    3% more hours as stand-by shifts, or spread evenly

Each takes --days NAME ... and --draws N.
"""

import argparse
import json
import time
from datetime import datetime, timedelta

import airside
from harness.examples import example, shared
from harness.referee import judge

LIVE = {"policy": "live", "prove": False, "grace_minutes": 5, "overtime_minutes": 30}
ALL = ["lga-ordinary", "ewr-holiday", "jfk-snow", "icn-ramp"]


def patterns_for(name, day):
    """Where a day has none of its own: those of icn-ramp, for people who have every skill."""
    patterns = json.loads(shared("days/icn-ramp/patterns.json").read_bytes())
    skills = sorted({skill for task in day["tasks"] for skill in task.get("skills", ())})
    agents = [p | {"skills": skills} for p in patterns if p["name"].endswith("agent")]
    return patterns if name == "icn-ramp" else agents


def real_cost(timetable, events):
    return airside.replay(timetable, events, deadline_ms=600_000, **LIVE).figures().cost


def cost(name, _draws):
    day = json.loads(shared(f"days/{name}/day.json").read_bytes())
    staffed = airside.staff(day, patterns_for(name, day), seconds=60)
    written = json.loads(airside.dumps(staffed.timetable))
    print(staffed, judge("plan", day | {"shifts": written["shifts"]}, written))


def speed(name, draws):
    timetable, events = example(name)
    real_cost(timetable, events[:5])
    began = time.perf_counter()
    real_cost(timetable, events)
    one, began = time.perf_counter() - began, time.perf_counter()
    airside.simulate(timetable, history=shared(f"days/{name}/events.jsonl"), days=draws, **LIVE)
    many = time.perf_counter() - began
    print(f"{name}: one replay {one:.1f} s, {draws} days {many:.1f} s: {many / one:.1f} replays")


def reality(name, draws):
    timetable, events = example(name)
    history, real = shared(f"days/{name}/events.jsonl"), real_cost(timetable, events)
    spread = airside.simulate(timetable, history=history, days=draws, **LIVE).spreads[0]
    print(
        f"{name}: real {real:,.0f}, median {spread.median:,.0f} ({spread.median / real - 1:+.0%}), "
        f"middle 80% {spread.low:,.0f} to {spread.high:,.0f}"
    )


def robust(name, draws):
    day, events = example(name)
    patterns, history = patterns_for(name, day), shared(f"days/{name}/events.jsonl")
    staffed = airside.staff(
        day, patterns, keep=True, seconds=10, robust=True, history=history, days=draws, **LIVE
    )
    placed = json.loads(airside.dumps(staffed.timetable))
    own = [shift for shift in placed["shifts"] if shift["id"] not in staffed.standby]
    minutes, time_of = staffed.steps[-1].hours * 60, datetime.fromisoformat

    def later(text, by):
        return (time_of(text) + timedelta(minutes=by)).isoformat()

    # The same shifts at even steps through the day, and the same minutes added to every shift.
    first = min(shift["start"] for shift in own)
    span = (max(time_of(s["end"]) for s in own) - time_of(first)).total_seconds() // 60
    extra, even = [s for s in placed["shifts"] if s["id"] in staffed.standby], []
    for n, shift in enumerate(extra):
        length = (time_of(shift["end"]) - time_of(shift["start"])).total_seconds() // 60
        start = later(first, (span - length) * (n + 0.5) // len(extra))
        even.append(shift | {"start": start, "end": later(start, length), "breaks": []})
    each = round(minutes / len(own))
    rosters = {
        "none": own,
        "--robust": placed["shifts"],
        "shifts at even steps": own + even,
        "longer shifts": [shift | {"end": later(shift["end"], each)} for shift in own],
    }
    costs = (f"{k} {real_cost(placed | {'shifts': v}, events):,.0f}" for k, v in rosters.items())
    print(f"{name}, {minutes / 60:.0f} more hours: {', '.join(costs)}")


MEASURES = {
    "cost": (cost, ["icn-ramp"], 0),
    "speed": (speed, ["ewr-holiday"], 100),
    "reality": (reality, ALL, 30),
    "robust": (robust, ALL, 20),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=MEASURES)
    parser.add_argument("--days", nargs="+")
    parser.add_argument("--draws", type=int)
    given = parser.parse_args()
    measure, days, draws = MEASURES[given.measure]
    for name in given.days or days:
        measure(name, given.draws or draws)
