"""The board in Chromium against `airside serve`: first paint, scrolling, and a run of events.

python -m benchmarks.board [DAY_FOLDER ...]

Each folder holds timetable.json and events.jsonl. The last is compared with the first.
"""

import argparse
import json
import statistics
import sys
import tempfile
from pathlib import Path

from harness.browser import MISSING, chromium, find_chromium
from harness.examples import ROOT
from harness.serving import Server

LOADS = 5
FRAMES = 300
EVENTS = 100
SCREEN = {"width": 1920, "height": 1080}
LATE_MS = 25  # a frame is due every 16.7 ms, so one this long has missed its turn

# Resolves once the frame that holds the first task bars has been drawn.
WATCH_FOR_BARS = """
window.painted = new Promise((resolve) => {
  const look = () => document.querySelector(".row .bar")
    ? setTimeout(() => resolve(performance.now()))
    : requestAnimationFrame(look);
  requestAnimationFrame(look);
});
"""

# One row a frame, as a fast spin of the wheel, and sideways to where those rows' tasks are.
SCROLL = """async (frames) => {
  const chart = document.getElementById("chart");
  const frame = () => new Promise(requestAnimationFrame);
  const gaps = [];
  let [last, step] = [await frame(), 40];
  while (gaps.length < frames) {
    const end = chart.scrollHeight - chart.clientHeight;
    if (chart.scrollTop + step > end || chart.scrollTop + step < 0) step = -step;
    chart.scrollTop += step;
    chart.scrollLeft = parseInt(chart.querySelector(".off-duty").style.width);
    const now = await frame();
    gaps.push(now - last);
    last = now;
  }
  return gaps;
}"""


class Tab:
    """A page with an empty cache, which can say how much CPU time its main thread has used."""

    def __init__(self, browser, address):
        self.page = browser.new_page(viewport=SCREEN)
        self.page.set_default_timeout(120_000)
        self.page.add_init_script(WATCH_FOR_BARS)
        self._tools = self.page.context.new_cdp_session(self.page)
        self._tools.send("Performance.enable", {"timeDomain": "threadTicks"})
        self.page.goto(address, wait_until="commit")
        self.paint_ms = self.page.evaluate("window.painted")

    def cpu_ms(self):
        metrics = self._tools.send("Performance.getMetrics")["metrics"]
        return next(m["value"] for m in metrics if m["name"] == "TaskDuration") * 1000


def measure(server, browser, folder):
    timetable = json.loads((folder / "timetable.json").read_bytes())
    key = "/".join(timetable[part] for part in ("station", "team", "date"))
    server.post("/v1/timetables", timetable)
    server.wait_for(f"/v1/timetables/{key}")
    address = f"{server.url}/?day={key}"

    paints, loads = [], []
    for _ in range(LOADS):
        tab = Tab(browser, address)
        paints.append(tab.paint_ms)
        loads.append(tab.cpu_ms())
        tab.page.close()

    tab = Tab(browser, address)
    tab.page.wait_for_selector('[data-link="live"]')
    before = tab.cpu_ms()
    gaps = tab.page.evaluate(SCROLL, FRAMES)
    scrolling = tab.cpu_ms() - before
    rows = tab.page.locator(".row").count()
    per_change = follow_events(server, tab, folder, key)
    tab.page.close()
    return {
        "tasks": len(timetable["tasks"]),
        "shifts": len(timetable["shifts"]),
        "first paint, median ms": statistics.median(paints),
        "first paint, worst ms": max(paints),
        "first paint, CPU ms": statistics.median(loads),
        "scrolling, median frame ms": statistics.median(gaps),
        "scrolling, 95th percentile ms": statistics.quantiles(gaps, n=20)[-1],
        "scrolling, late frames %": 100 * sum(gap > LATE_MS for gap in gaps) / len(gaps),
        "scrolling, CPU ms a frame": scrolling / FRAMES,
        "rows in the page": rows,
        "a change set, CPU ms": per_change,
    }


def follow_events(server, tab, folder, key):
    """Events go one at a time, so that each is drawn by itself."""
    before = tab.cpu_ms()
    for line in (folder / "events.jsonl").read_bytes().splitlines()[:EVENTS]:
        server.post("/v1/events", line)
        server.settled(json.loads(line))
    days = server.get("/v1/timetables").json()
    version = next(day["version"] for day in days if key.startswith(f"{day['station']}/"))
    tab.page.wait_for_selector(f'.board[data-version="{version}"]')
    return (tab.cpu_ms() - before) / version


def main():
    shared = [ROOT.parent / "shared/days" / name for name in ("ewr-holiday", "hub")]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, default=shared)
    folders = parser.parse_args().folders
    if absent := [folder for folder in folders if not (folder / "timetable.json").exists()]:
        sys.exit(f"{absent[0]} has no timetable.json; name the folders of the days to measure")
    with (
        tempfile.TemporaryDirectory() as data,
        Server(data, "--deadline-ms", 20) as server,
        chromium(find_chromium() or sys.exit(MISSING)) as browser,
    ):
        results = [measure(server, browser, folder) for folder in folders]
        print(f"\nChromium {browser.version}, without a GPU")
        print(f"{'':32}" + "".join(f"{folder.name:>14}" for folder in folders) + f"{'ratio':>8}")
        for name, first in results[0].items():
            ratio = f"{results[-1][name] / first:8.2f}" if first else ""
            print(f"{name:32}" + "".join(f"{result[name]:14,.1f}" for result in results) + ratio)


if __name__ == "__main__":
    main()
