"""How much of the cost of splitting a day between two teams does `--lend` win back?

    python -m benchmarks.pool [DAY_FOLDER] [--deadline-ms 200]

The day's flights and shifts are dealt alternately to two teams that may lend to each other. Each
is planned by itself, and the day's events are replayed under the live policy.
"""

import argparse
import json
from pathlib import Path

import airside

DAYS = Path(__file__).parents[2] / "shared" / "days"
TEAMS = ("a", "b")


def split(day, events):
    """The two days, and the events with the team that each is for."""
    team_of = {}
    for kind in ("flights", "shifts"):
        team_of |= {(kind, item["id"]): TEAMS[n % 2] for n, item in enumerate(day[kind])}
    days = []
    for team, other in (TEAMS, TEAMS[::-1]):
        own = {
            kind: [item for item in day[kind] if team_of[kind, item["id"]] == team]
            for kind in ("flights", "shifts")
        }
        own["shifts"] = [shift | {"lends_to": [other]} for shift in own["shifts"]]
        own["tasks"] = [
            task
            for n, task in enumerate(day["tasks"])
            if team_of.get(("flights", task.get("flight")), TEAMS[n % 2]) == team
        ]
        days.append(day | own | {"team": team})
    dealt = []
    for number, event in enumerate(events):
        flight = event.get("flight")
        name = flight["id"] if isinstance(flight, dict) else flight
        key = ("flights", name) if flight else ("shifts", event["shift"])
        dealt.append(event | {"team": team_of.setdefault(key, TEAMS[number % 2])})
    return days, dealt


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=DAYS / "ewr-holiday")
    parser.add_argument("--deadline-ms", type=int, default=200)
    parser.add_argument("--seconds", type=float, default=10, help="to plan each day")
    parser.add_argument("--seed", type=int, default=0, help="of the plans")
    options = parser.parse_args()
    day = json.loads((options.folder / "day.json").read_text())
    events = list(map(json.loads, (options.folder / "events.jsonl").read_text().splitlines()))
    days, dealt = split(day, events)
    whole, *halves = (
        airside.plan(it, seconds=options.seconds, seed=options.seed) for it in (day, *days)
    )
    live = {"policy": "live", "deadline_ms": options.deadline_ms, "prove": False}
    costs = []
    for name, timetables, inputs, lend in (
        ("one team", whole, events, False),
        ("two teams", halves, dealt, False),
        ("two teams, --lend", halves, dealt, True),
    ):
        run = airside.replay(timetables, inputs, lend=lend, **live)
        costs.append(run.figures().cost)
        print(f"{name}: {run}", flush=True)
    print(f"won back: {(costs[1] - costs[2]) / (costs[1] - costs[0]):.0%} of what the split added")


if __name__ == "__main__":
    main()
