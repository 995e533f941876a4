"""What plans cost to run under the live policy, with and without the robustness terms.

python -m benchmarks.planning_robustness [--days NAME ...] [--draws 2] [--seconds 5] [--real]

A draw gives each flight the news of another that is due within an hour of it, so no plan has met
that day before. `--real` plays each day's own events, on a plan with another seed each time.
"""

import argparse
import json
import random
import statistics
from datetime import datetime

import airside
from airside.messages.timetable import write_timetable
from airside.solver.planning.plan import plan
from airside.solver.planning.settings import PlanSettings, overridden
from benchmarks.planning import OFF, SHARED, heading, load, show, spread_shares

VARIANTS = {
    "without": {"robustness": OFF},
    "default": {},
    "spread_limit = 0.6": {"robustness": {"spread_limit": 0.6}},
}


def drawn(day, events, seed):
    chance, time = random.Random(seed), datetime.fromisoformat
    flights = {flight["id"]: flight for flight in day["flights"]}
    news = {}
    for event in events:
        if event["type"] == "flight_retimed" and event["flight"] in flights:
            news.setdefault(event["flight"], []).append(event)
    found = [event for event in events if event["type"] in ("flight_added", "shift_absent")]
    for flight in flights.values():
        apart = {
            key: time(flight["scheduled"]) - time(other["scheduled"])
            for key, other in flights.items()
            if other.get("direction") == flight.get("direction")
        }
        donor = chance.choice([key for key, by in apart.items() if abs(by.total_seconds()) <= 3600])
        for event in news.get(donor, ()):
            times = {key: (time(event[key]) + apart[donor]).isoformat() for key in ("at", "time")}
            found.append(event | times | {"id": f"d{len(found)}", "flight": flight["id"]})
    return sorted(found, key=lambda event: time(event["at"]))


def cost_and_spread(name, changes, options):
    folder, costs, shares = SHARED / "days" / name, [], []
    day = json.loads((folder / "day.json").read_bytes())
    events = [json.loads(line) for line in (folder / "events.jsonl").read_bytes().splitlines()]
    for seed in range(options.draws):
        settings = overridden(PlanSettings(seconds=options.seconds, seed=seed), **changes)
        result = plan(load(name), settings)
        timetable = write_timetable(result.timetable)
        shares += spread_shares(name, result)
        played = events if options.real else drawn(day, events, seed)
        run = airside.replay(
            timetable, played, policy="live", grace_minutes=5, overtime_minutes=30, prove=False
        )
        costs.append(run.figures().cost)
    return statistics.mean(costs), statistics.mean(shares)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", nargs="+", default=["lga-ordinary", "ewr-holiday"])
    parser.add_argument("--draws", type=int, default=2)
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--real", action="store_true")
    parser.add_argument("--variants", type=json.loads, default=VARIANTS, help="settings, as JSON")
    options = parser.parse_args()
    heading("plan", *options.days, "against the first", "spreads")
    first = None
    for variant, changes in options.variants.items():
        found = [cost_and_spread(name, changes, options) for name in options.days]
        costs, shares = zip(*found, strict=True)
        first = first or costs
        ratio = statistics.mean(ours / theirs for ours, theirs in zip(costs, first, strict=True))
        cells = (f"{one:,.0f}" for one in costs)
        show(variant, *cells, f"{ratio:.2f}", f"{statistics.mean(shares):.2f}")


if __name__ == "__main__":
    main()
