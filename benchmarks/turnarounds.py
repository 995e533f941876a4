"""How much longer does an event take on a day with linked legs?

    python -m benchmarks.turnarounds [--policy live] [--min-ground 50]

`icn-ramp` is replayed without its links, and then with them and with a `min_ground` on each. The
figures are processor time, and the least of three runs for each event.
"""

import argparse
import json
from statistics import mean, median
from time import process_time

from airside.domain.policy import Policy
from airside.engine.live_day import Decision, LiveDay, warm_up
from airside.messages.events import read_event
from airside.messages.timetable import read_timetable
from benchmarks.repair_days import FOLDER, lines


def play(doc, events, policy):
    day = LiveDay(read_timetable(json.dumps(doc).encode()), policy)
    day.prepare()
    seconds, carried = [], 0
    for line in events:
        began = process_time()
        decision = day.decide(read_event(line), 60, nodes=200)
        if isinstance(decision, Decision):
            day.apply(decision)
            carried += len(decision.change.explanation.carried)
        seconds.append(process_time() - began)
    return seconds, carried


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--policy", default="fewest")
    parser.add_argument("--min-ground", type=int, default=50)
    options = parser.parse_args()
    policy, folder = Policy(policy=options.policy), FOLDER / "icn-ramp"
    doc, events = json.loads((folder / "timetable.json").read_text()), lines(folder)
    ground = {"min_ground": options.min_ground}
    flights = {
        "unlinked": [flight | {"inbound": None} for flight in doc["flights"]],
        "linked": [flight | ground if "inbound" in flight else flight for flight in doc["flights"]],
    }
    warm_up(policy)
    rounds = [
        {name: play(doc | {"flights": own}, events, policy) for name, own in flights.items()}
        for _ in range(3)
    ]
    figures = []
    for name in flights:
        least = list(map(min, *(round_[name][0] for round_ in rounds)))
        figures.append((median(least) * 1000, mean(least) * 1000))
        times = "median {:.2f} ms, mean {:.2f} ms".format(*figures[-1])
        print(f"{name}: {times}, {rounds[0][name][1]} departures moved with their inbound")
    ratios = (linked / unlinked for unlinked, linked in zip(*figures, strict=True))
    print("linked / unlinked: median {:.2f}, mean {:.2f}".format(*ratios))


if __name__ == "__main__":
    main()
