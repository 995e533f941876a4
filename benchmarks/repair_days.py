"""Plays the example days through the core, for the repair's benchmarks."""

import gc
import json
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from airside.engine.live_day import Decision, LiveDay
from airside.messages.events import read_event
from airside.messages.timetable import read_timetable

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "days"
NAMES = ["lga-ordinary", "ewr-holiday", "jfk-snow"]


class Result(NamedTuple):
    event: str
    outcome: str
    open: int
    switches: int
    elapsed_ms: float


def add_options(parser):
    parser.add_argument("days", nargs="*", default=NAMES, help="names of folders of days")
    parser.add_argument("--folder", type=Path, default=FOLDER)
    parser.add_argument("--deadline-ms", type=float, default=1000)


def live_day(folder, policy=None):
    day = LiveDay(read_timetable((folder / "timetable.json").read_bytes()), policy)
    day.prepare()
    gc.collect()
    gc.freeze()  # as the command line and the service do
    return day


def lines(folder):
    return (folder / "events.jsonl").read_bytes().splitlines()


def known_answers(folder):
    path = folder / "cases.jsonl"
    cases = map(json.loads, path.read_bytes().splitlines()) if path.exists() else ()
    return {case["id"]: case["best"] for case in cases}


def play(day, events, deadline_ms, *, in_order=False, nodes=None):
    changes = []
    for line in events:
        began = perf_counter()
        decision = day.decide(read_event(line), deadline_ms / 1000, began, nodes=nodes)
        if isinstance(decision, Decision):
            changes.append(Result(*(getattr(decision.change, name) for name in Result._fields)))
            if in_order:
                day.apply(decision)
    return changes


def missed_minutes(day):
    return sum(task.minutes for task in day.timetable.open_tasks())


def proved(changes):
    return f"{sum(change.outcome == 'optimal' for change in changes) / len(changes):.1%}"


def table(title, header, rows):
    print(f"\n{title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
