"""Replays each day's events on plans made with and without the robustness term.

python -m benchmarks.planning_robustness [--seeds 3] [--nodes 3000] [--max-switches N]

The plans are bounded by iterations and the repairs by nodes, so the figures repeat.
"""

import argparse
from collections import Counter

from airside.domain.policy import Policy
from airside.engine.live_day import Decision, LiveDay
from airside.messages.events import read_event
from airside.solver.planning.plan import plan
from airside.solver.planning.settings import MOST_SECONDS, PlanSettings, overridden
from benchmarks.planning import DAYS, OFF, SHARED, heading, load, show

VARIANTS = {
    "without": {"robustness": OFF},
    "default": {},
    "with no equity": {"equity": OFF},
}


def replay(timetable, name, policy, nodes):
    day, figures = LiveDay(timetable.copy(), policy), Counter()
    for line in (SHARED / "days" / name / "events.jsonl").read_bytes().splitlines():
        decision = day.decide(read_event(line), MOST_SECONDS, nodes=nodes)
        if isinstance(decision, Decision):
            day.apply(decision)
            figures["switches"] += decision.change.switches
    figures["minutes"] = sum(task.minutes for task in day.timetable.open_tasks())
    return figures


def measure(name, changes, options):
    """The sums over all seeds, for each limit on switches."""
    day, sums = load(name), {limit: Counter() for limit in options.max_switches}
    for seed in range(options.seeds):
        iterations = options.iterations_per_task * len(day.tasks)
        settings = PlanSettings(seconds=MOST_SECONDS, seed=seed, iterations=iterations)
        timetable = plan(day, overridden(settings, **changes)).timetable
        for limit, figures in sums.items():
            figures += replay(timetable, name, Policy(max_switches=limit), options.nodes)
    return sums


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--nodes", type=int, default=3000)
    parser.add_argument("--iterations-per-task", type=int, default=200)
    parser.add_argument("--max-switches", type=int, nargs="*", default=[], help="also so limited")
    options = parser.parse_args()
    options.max_switches.insert(0, None)
    print("Switches / missed minutes, as means over the seeds")
    heading("plan", "max switches", *DAYS[:3], "sum", "against without")
    without = {}
    for variant, changes in VARIANTS.items():
        days = [measure(name, changes, options) for name in DAYS[:3]]
        for limit in options.max_switches:
            total = sum((day[limit] for day in days), Counter())
            base = without.setdefault(limit, total)
            keys = ("switches", "minutes")
            cells = [
                " / ".join(f"{figures[key] / options.seeds:,.0f}" for key in keys)
                for figures in (*(day[limit] for day in days), total)
            ]
            change = " / ".join(f"{total[key] / base[key] - 1:+.0%}" for key in keys)
            show(variant, "any" if limit is None else limit, *cells, change)


if __name__ == "__main__":
    main()
