"""Memory for a large SSIM file against a small one, and the time that a live message takes.

python -m benchmarks.feeds [--megabytes 200] [--day FOLDER]
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from time import process_time

from airside.api.documents import timetable_in
from airside.domain.clock import moment_of
from airside.feeds.live.compare import compare_feed
from airside.messages.feed import FeedMemory
from harness.feed_builders import ssim, ssim_leg

DAY = Path(__file__).resolve().parents[2] / "shared" / "days" / "hub"
STATIONS = [f"Q{a}{b}" for a in "ABCDEFGHIJ" for b in "ABCDEFGHIJ"]


def write_schedule(path, megabytes):
    """All legs differ, and all fly on 5 March, from 100 stations."""
    *head, trailer = ssim().splitlines(keepends=True)
    with path.open("w") as file:
        file.writelines(head)
        for index in range(megabytes * 10**6 // 201):
            leaves = f"{STATIONS[index % 100]}10{index // 999_900:02}+0400"
            file.write(ssim_leg(index // 100 % 9999 + 1, "05MAR2505MAR25", leaves=leaves) + "\n")
        file.write(trailer)


def measure_feed(path, *flags):
    command = [sys.executable, "-m", "airside", "feed", path, "--date", "2025-03-05", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        legs = sum(1 for _ in process.stdout)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"airside feed failed on {path}")
    return legs, usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime


def measure_schedules(megabytes):
    with tempfile.TemporaryDirectory() as folder:
        paths = {size: Path(folder) / f"{size}.ssim" for size in (megabytes // 10, megabytes)}
        for size, path in paths.items():
            write_schedule(path, size)
        for what, flags in (("one station", ("--station", "QAA")), ("every station", ())):
            peaks = []
            for size, path in paths.items():
                legs, peak, seconds = measure_feed(path, *flags)
                peaks.append(peak)
                print(f"{size} MB, {what}: {legs:,} legs, {peak:.0f} MiB, {seconds:.1f} s of CPU")
            print(f"  ten times the file takes {peaks[1] / peaks[0]:.2f} times the memory")


def measure_live(folder):
    timetable, memory, times = timetable_in(folder / "timetable.json"), FeedMemory(), []
    station, events = timetable.key.station, 0
    for flight in timetable.flights.values():
        day, late = (moment_of(flight.scheduled + delay, "UTC") for delay in (0, 30))
        message = f"MVT\n{flight.id}/{day:%d}.NTEST.{station}\nED{late:%d%H%M}\n".encode()
        began = process_time()
        outcome = compare_feed(message, station, [timetable], memory, None)
        times.append(process_time() - began)
        memory.update(outcome.remembered)
        events += len(outcome.events)
    median = statistics.median(times) * 1000
    print(f"{len(times):,} MVT delays gave {events:,} events: median {median:.1f} ms of CPU each")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=200)
    parser.add_argument("--day", type=Path, default=DAY)
    arguments = parser.parse_args()
    measure_schedules(arguments.megabytes)
    measure_live(arguments.day)
