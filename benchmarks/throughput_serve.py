"""What an event that needs no switch costs through `airside serve`, against reading its timetable.

    python -m benchmarks.throughput_serve [--rounds 10] [--against OTHER_CHECKOUT]

In each round, 2,000 events of `benchmarks.throughput` are posted as JSON Lines. Each is stored,
answered, journalled, published and followed. The cost is the time until the last one's status is
`applied`, in the median round. The yardstick is one `orjson.loads`, timed after every round.
"""

import os
import tempfile
import time
import timeit
from contextlib import ExitStack
from pathlib import Path
from statistics import median

import orjson

from benchmarks.streaming import arguments
from benchmarks.throughput import harmless_retimes
from harness.examples import example
from harness.serving import Server
from harness.streams import compact

ROOT = Path(__file__).resolve().parent.parent
ROUND = 2000


def seconds_for_each(server, events):
    body, began = b"\n".join(map(compact, events)), time.perf_counter()
    assert server.post("/v1/events", body).status == 202
    assert server.settled(events[-1])["status"] == "applied"
    return (time.perf_counter() - began) / len(events)


def main():
    parser = arguments(__doc__, back_ends=False)
    parser.add_argument("--rounds", type=int, default=10)
    parser.add_argument("--against", type=Path, help="another checkout, which takes turns")
    options = parser.parse_args()
    timetable, events = example("ewr-holiday")
    retimes, text = harmless_retimes(timetable, events[0]), compact(timetable)
    costs, loads = {}, []
    with ExitStack() as stack:
        for checkout in filter(None, (ROOT, options.against)):
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="airside-"))
            environment = os.environ | {"PYTHONPATH": str(checkout / "services")}
            costs[server := stack.enter_context(Server(folder, env=environment))] = []
            server.post("/v1/timetables", timetable)
        for first in range(0, options.rounds * ROUND, ROUND):
            numbers = range(first, first + ROUND)
            events = [retimes[n % len(retimes)] | {"id": f"e{n}"} for n in numbers]
            for server, rounds in costs.items():
                rounds.append(seconds_for_each(server, events))
            loads.append(timeit.timeit(lambda: orjson.loads(text), number=50) / 50)
    best, usual = min(loads), median(loads)
    print(f"one orjson.loads: {usual * 1e6:.0f} µs in the median round, {best * 1e6:.0f} at best")
    for name, rounds in zip(("an event", "in the other checkout"), costs.values(), strict=False):
        cost = median(rounds)
        print(f"{name}: {cost * 1e6:.0f} µs, or {cost / usual:.2f} and {cost / best:.2f} of those")


if __name__ == "__main__":
    main()
