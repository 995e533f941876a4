"""How much open staff pages slow a dispatcher's commands.

python -m benchmarks.phones [DAY_FOLDER] [--phones 500]

Each phone is a stream that the staff page would open, with a personal token, and no browser. The
same commands are timed with and without them, in turns, so that both meet the same machine.
"""

import argparse
import asyncio
import contextlib
import itertools
import json
import statistics
import tempfile
import time
from pathlib import Path

import aiohttp

from harness.examples import ROOT
from harness.serving import Server

DESK = "secret-of-the-dispatcher"
ROUNDS = 4
COMMANDS = 40  # in each round, and as many undos
PAUSE_SECONDS = 0.1


async def phone(session, secret, opened, pages):
    async with session.get("/v1/person/stream", headers=bearer(secret)) as stream:
        async for line in stream.content:
            if line == b"event: page\n":
                pages.append(secret)
                opened.set()


@contextlib.asynccontextmanager
async def phones_open(session, secrets, pages):
    opened = [asyncio.Event() for _ in secrets]
    tasks = [
        asyncio.create_task(phone(session, *pair, pages))
        for pair in zip(secrets, opened, strict=True)
    ]
    try:
        async with asyncio.timeout(120):
            for event in opened:
                await event.wait()
        yield
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)


async def timed_commands(session, key, tasks, state):
    """Each task is taken off its person, which their phone must hear of, and is given back."""
    times = []
    for task in tasks:
        for fields in ({"type": "unassign", "task": task}, {"type": "undo"}):
            command = {"id": f"c{next(state['ids'])}", "version": state["version"], **key, **fields}
            began = time.perf_counter()
            async with session.post("/v1/commands", json=command, headers=bearer(DESK)) as answer:
                change = await answer.json()
            times.append((time.perf_counter() - began) * 1000)
            state["version"] = change["version"]
            await asyncio.sleep(PAUSE_SECONDS)
    return times


async def measure(server, timetable, secrets, tasks):
    key = {part: timetable[part] for part in ("station", "team", "date")}
    state, times, pages = {"version": 0, "ids": itertools.count()}, {False: [], True: []}, []
    options = {"connector": aiohttp.TCPConnector(limit=0), "timeout": aiohttp.ClientTimeout()}
    async with aiohttp.ClientSession(server.url, **options) as session:
        await timed_commands(session, key, tasks[:5], state)
        for _, with_phones in itertools.product(range(ROUNDS), (False, True)):
            async with phones_open(session, secrets if with_phones else [], pages):
                times[with_phones] += await timed_commands(session, key, tasks, state)
            await asyncio.sleep(11 * with_phones)  # a stream ends at its next heartbeat
    return times, len(pages) - ROUNDS * len(secrets)


def bearer(secret):
    return {"Authorization": f"Bearer {secret}"}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT.parent / "shared/days/hub")
    parser.add_argument("--phones", type=int, default=500)
    given = parser.parse_args()
    timetable = json.loads((given.folder / "timetable.json").read_bytes())
    shifts = timetable["shifts"][: given.phones]
    unnamed = f"{timetable['team']}/{timetable['date']}/"
    people = [s.get("employee") or s.get("name") or unnamed + s["id"] for s in shifts]
    secrets = [f"secret-of-the-phone-{number}" for number in range(len(people))]
    entries = [f"staff:{person}:{secret}" for person, secret in zip(people, secrets, strict=True)]
    watched = {shift["id"] for shift in shifts}
    tasks = [task["id"] for task in timetable["tasks"] if task["shift"] in watched]
    with tempfile.TemporaryDirectory() as data:
        tokens = Path(data, "tokens.txt")
        tokens.write_text("\n".join([f"dispatcher:desk:{DESK}", *entries]))
        with Server(data, "--tokens-file", tokens, "--deadline-ms", 50, token=DESK) as server:
            server.post("/v1/timetables", timetable)
            server.wait_for("/v1/timetables", lambda answer: answer.json())
            chosen = tasks[:: max(len(tasks) // COMMANDS, 1)][:COMMANDS]
            times, pushed = asyncio.run(measure(server, timetable, secrets, chosen))

    print(f"\n{given.folder.name}: {len(times[True])} commands each, {pushed} pages pushed")
    print(f"{'ms':16}{'no phones':>12}{f'{len(secrets)} phones':>12}{'ratio':>8}")
    for name, of in {
        "median": statistics.median,
        "mean": statistics.mean,
        "90th percentile": lambda values: statistics.quantiles(values, n=10)[-1],
    }.items():
        without, with_ = of(times[False]), of(times[True])
        print(f"{name:16}{without:12.1f}{with_:12.1f}{with_ / without:8.2f}")


if __name__ == "__main__":
    main()
