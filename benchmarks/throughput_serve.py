"""What an event that needs no switch costs through `airside serve`, against reading its timetable.

    python -m benchmarks.throughput_serve [--events 20000] [--stations 1]

The events of `benchmarks.throughput` are posted as JSON Lines, 1,000 at a time. Each is stored,
answered, journalled, published and followed. The cost is the time until the last one's status is
`applied`, and the server's processor time meanwhile. The yardstick is one `orjson.loads`.
"""

import re
import tempfile
import time
import timeit

import orjson

from benchmarks.streaming import arguments
from benchmarks.throughput import harmless_retimes
from harness.examples import example
from harness.serving import Server
from harness.streams import compact


def processor_seconds(server):
    return float(re.search(rb"\nprocess_cpu_seconds_total (\S+)", server.get("/metrics").body)[1])


def main():
    parser = arguments(__doc__, back_ends=False)
    parser.add_argument("--events", type=int, default=20_000)
    parser.add_argument("--stations", type=int, default=1)
    options = parser.parse_args()
    timetable, events = example("ewr-holiday")
    retimes, text = harmless_retimes(timetable, events[0]), compact(timetable)
    stations = [f"S{number:02}" for number in range(options.stations)]
    events = [
        retimes[number % len(retimes)] | {"id": f"e{number}", "station": station}
        for number in range(options.events // len(stations))
        for station in stations
    ]
    bodies = [b"\n".join(map(compact, events[n : n + 1000])) for n in range(0, len(events), 1000)]
    with tempfile.TemporaryDirectory(prefix="airside-") as folder, Server(folder) as server:
        for station in stations:
            server.post("/v1/timetables", timetable | {"station": station})
        used, began = processor_seconds(server), time.perf_counter()
        for body in bodies:
            assert server.post("/v1/events", body).status == 202
        assert all(server.settled(last)["status"] == "applied" for last in events[-len(stations) :])
        wall, used = time.perf_counter() - began, processor_seconds(server) - used
    loads = min(timeit.repeat(lambda: orjson.loads(text), number=20, repeat=10)) / 20
    print(f"one orjson.loads of the timetable: {loads * 1e6:.0f} µs")
    for name, seconds in (("time", wall / len(events)), ("processor time", used / len(events))):
        print(f"{name} for an event: {seconds * 1e6:.0f} µs, or {seconds / loads:.2f} of that")


if __name__ == "__main__":
    main()
