"""Compares the repair with the paper's search and with CP-SAT, and replays whole days.

python -m benchmarks.repair [DAY ...] [--parts alone,rivals,in-order,size] [--deadline-ms 1000]
"""

import argparse
import resource
import timeit
from random import Random
from statistics import median

import orjson

from airside.domain.policy import Policy
from airside.engine.live_day import warm_up
from airside.messages.events import read_event
from benchmarks import repair_days as days


def alone(options):
    rows = []
    for name in options.days:
        folder = options.folder / name
        text, known = (folder / "timetable.json").read_bytes(), days.known_answers(folder)
        changes = days.play(days.live_day(folder), days.lines(folder), options.deadline_ms)
        loads = median(timeit.repeat(lambda text=text: orjson.loads(text), number=1, repeat=101))
        pairs = [
            ((change.open, change.switches), (best["open"], best["switches"]))
            for change in changes
            if (best := known.get(change.event))
        ]
        ms = median(change.elapsed_ms for change in changes)
        rows.append(
            [
                name,
                days.proved(changes),
                sum(ours < best for ours, best in pairs),
                sum(ours > best for ours, best in pairs),
                f"{ms:.2f}",
                f"{ms / loads / 1000:.2f}",
            ]
        )
    header = ["day", "proved", "better than known", "worse", "median ms", "× orjson.loads"]
    days.table("Each event alone", header, rows)


def rivals(options):
    rows = []
    for name in options.days:
        folder = options.folder / name
        sample = Random(1).sample(days.lines(folder), options.cases)
        results = {}
        for search in ("a-star", "breadth-first"):
            day = days.live_day(folder, Policy(search))
            results[search] = [
                ((change.open, change.switches), change.outcome == "optimal", change.elapsed_ms)
                for change in days.play(day, sample, options.deadline_ms)
            ]
        results["CP-SAT"] = [_cp_sat(day, line, options.cp_sat_seconds) for line in sample]
        ours = results["a-star"]
        for search, found in results.items():
            pairs = list(zip(found, ours, strict=True))
            if any(a[1] and b[0] and b[0] < a[0] for pair in pairs for a, b in (pair, pair[::-1])):
                raise SystemExit(f"{name}: {search} and a-star contradict each other's proofs")
            rows.append(
                [
                    name,
                    search,
                    sum(proved for _, proved, _ in found),
                    sum(theirs[0] is None or theirs[0] > own[0] for theirs, own in pairs),
                    f"{median(ms for *_, ms in found):.2f}",
                    f"{median(theirs[2] / own[2] for theirs, own in pairs):,.1f}",
                ]
            )
    header = ["day", "search", "proved", "worse than a-star", "median ms", "median ratio"]
    days.table(f"The same {options.cases} events of each day", header, rows)


def _cp_sat(day, line, seconds):
    """Building the model is not timed."""
    from harness.repair_cp_sat import RepairModel

    attempt = day.disturb(read_event(line), None)
    model = RepairModel(attempt.draft, attempt.released | set(attempt.draft.edit().tasks))
    score, proved, spent = model.solve(seconds)
    return score, proved, spent * 1000


def in_order(options):
    rows = []
    for name in options.days:
        folder = options.folder / name
        day = days.live_day(folder)
        changes = days.play(day, days.lines(folder), options.deadline_ms, in_order=True)
        times = [change.elapsed_ms for change in changes]
        rows.append(
            [
                name,
                days.proved(changes),
                sum(change.switches for change in changes),
                days.missed_minutes(day),
                f"{median(times):.1f}",
                f"{max(times):.0f}",
            ]
        )
    header = ["day", "proved", "switches", "missed minutes", "median ms", "longest ms"]
    days.table("Whole days in order", header, rows)


def size(options):
    rows = []
    for name in ("ewr-holiday", "hub"):
        folder = options.folder / name
        for ordered in (False, True):
            changes = days.play(days.live_day(folder), days.lines(folder), 10, in_order=ordered)
            rows.append(
                [
                    name,
                    "in order" if ordered else "alone",
                    days.proved(changes),
                    f"{median(c.elapsed_ms for c in changes if not c.switches):.2f}",
                    f"{max(change.elapsed_ms for change in changes):.1f}",
                    resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024,
                ]
            )
    header = ["day", "events", "proved", "median ms with no switch", "longest ms", "peak MB"]
    days.table("A small and a large day, at a deadline of 10 ms", header, rows)


PARTS = {"size": size, "alone": alone, "in-order": in_order, "rivals": rivals}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    days.add_options(parser)
    parser.add_argument("--parts", default=",".join(PARTS))
    parser.add_argument("--cases", type=int, default=10, help="events a day for the rivals")
    parser.add_argument("--cp-sat-seconds", type=float, default=20)
    options = parser.parse_args()
    warm_up()
    for part in options.parts.split(","):
        PARTS[part](options)


if __name__ == "__main__":
    main()
