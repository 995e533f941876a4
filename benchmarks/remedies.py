"""Replays a day, and asks for remedies for every task that a repair leaves open.

python -m benchmarks.remedies [FOLDER] [--deadline-ms 100] [--seconds 0.3]
"""

import argparse
import statistics
from collections import Counter
from pathlib import Path
from time import perf_counter

from airside.api.documents import timetable_in
from airside.domain.rules import breaches
from airside.engine.advice.remedies import find_remedies
from airside.engine.live_day import Decision, LiveDay, warm_up
from airside.messages.commands import ApplyRemedy
from airside.messages.events import read_event

DAY = Path(__file__).resolve().parents[2] / "shared" / "days" / "ewr-holiday"


def command(day, offer):
    version = day.timetable.version
    key = day.timetable.key._asdict()
    return ApplyRemedy(
        id=f"r{version}", by="benchmark", version=version, remedy=offer.remedy, **key
    )


def covers(day, task, offer):
    decision = day.decide(command(day, offer))
    return isinstance(decision, Decision) and any(
        doc.id == task.id and doc.shift for doc in decision.change.tasks
    )


def play(folder, deadline, seconds, take):
    """Each task is asked about once for each form in which it is left open."""
    day = LiveDay(timetable_in(folder / "timetable.json"))
    counts, first, asked, times = Counter(), Counter(), set(), []
    for line in (folder / "events.jsonl").read_bytes().splitlines():
        decision = day.decide(read_event(line), deadline)
        if not isinstance(decision, Decision):
            continue
        day.apply(decision)
        counts["switches"] += decision.change.switches
        for task in day.timetable.open_tasks(ahead=True):
            if task in asked:
                continue
            asked.add(task)
            began = perf_counter()
            found = find_remedies(day, task.id, seconds)
            offers = found.remedies
            times.append(perf_counter() - began)
            counts["open tasks"] += 1
            counts["that someone is free for"] += bool(found.free)
            counts["with no remedy"] += not offers and not found.free
            counts["remedies"] += len(offers)
            counts["that do not cover"] += sum(not covers(day, task, offer) for offer in offers)
            first.update(offer.remedy.kind for offer in offers[:1])
            mild = [offer for offer in offers if offer.remedy.kind != "call_in"]
            if take and mild:
                decision = day.decide(command(day, mild[0]))
                day.apply(decision)
                counts["switches"] += decision.change.switches
                counts["remedies taken"] += 1
                counts["minutes lost to later starts"] += (
                    day.timetable.tasks[task.id].start - task.start
                )
    counts["broken rules"] = len(breaches(day.timetable))
    counts["missed minutes"] = sum(task.minutes for task in day.timetable.open_tasks())
    counts["median ms to find them"] = round(1000 * statistics.median(times or [0]))
    return counts, first


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=DAY)
    parser.add_argument("--deadline-ms", type=int, default=100)
    parser.add_argument("--seconds", type=float, default=0.3)
    options = parser.parse_args()
    warm_up()
    for take, title in ((False, "Offered only"), (True, "The best short of a call-in is taken")):
        counts, first = play(options.folder, options.deadline_ms / 1000, options.seconds, take)
        print(title)
        for name, value in counts.items():
            print(f"  {name}: {value}")
        for kind, count in first.most_common():
            print(f"  ranks first, {kind}: {count / first.total():.0%}")


if __name__ == "__main__":
    main()
