"""Whole days under the live policy, judged by the independent score.

python -m benchmarks.live [--days NAME ...] [--hub] [--fewest]

Each day is played with grace 5 and overtime 30, and with neither. `--hub` plays the large day at
50 ms beside `--minutes-per-switch 10`, and `--fewest` adds that baseline to every day.
"""

import argparse
import statistics

import airside
from benchmarks.planning import SHARED, heading, show
from harness.referee import score

DAYS = ["lga-ordinary", "ewr-holiday", "jfk-snow", "icn-ramp"]
FIGURES = ["cost", "missed", "shaved", "overtime", "calls", "quiet", "most_calls", "wasted"]
SETTINGS = {
    "grace 5, overtime 30": {"policy": "live", "grace_minutes": 5, "overtime_minutes": 30},
    "neither": {"policy": "live"},
}
BASELINE = {"10 minutes a switch": {"minutes_per_switch": 10}}


def play(name, label, options, deadline_ms):
    files = SHARED / "days" / name / "timetable.json", SHARED / "days" / name / "events.jsonl"
    run = airside.replay(*files, deadline_ms=deadline_ms, **options)
    allowed = options.get("grace_minutes", 0), options.get("overtime_minutes", 0)
    scored = score(*files, [airside.dumps(change) for change in run.changes], *allowed)
    events = [change for change in run.changes if change.type != "clock"]
    shares = [c.cost_bound / c.cost if c.cost else 1 for c in events if c.cost is not None]
    proofs = (
        [f"{statistics.median(shares):.2f}", f"{statistics.mean(s >= 0.98 for s in shares):.0%}"]
        if shares
        else ["", ""]
    )
    median = statistics.median(change.elapsed_ms for change in events)
    show(name, label, *(f"{scored[figure]:,}" for figure in FIGURES), f"{median:.1f}", *proofs)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", nargs="*", default=DAYS)
    parser.add_argument("--hub", action="store_true")
    parser.add_argument("--fewest", action="store_true")
    options = parser.parse_args()
    heading("day", "settings", *FIGURES, "median ms", "median bound / cost", "within 2%")
    for name in options.days:
        for label, settings in (SETTINGS | (BASELINE if options.fewest else {})).items():
            play(name, label, settings, 200)
    if options.hub:
        for label, settings in [next(iter(SETTINGS.items())), *BASELINE.items()]:
            play("hub", label, settings, 50)


if __name__ == "__main__":
    main()
