"""Has an earlier release write the logs that test_released.py opens.

    git worktree add /tmp/old a7470d8
    python -m tests.integration.released.write /tmp/old a7470d8

Each log has snapshots, a journal that goes on after them, and an event that waits for its day.
"""

import io
import json
import os
import signal
import sys
import tarfile
import tempfile
from pathlib import Path

from deploy.kafka import Broker
from harness.serving import DAY, Server
from tests.builders import break_, command_doc, doc, event_doc, flight, shift, task


def inputs():
    def retimed(id, at, time, **more):
        return event_doc("flight_retimed", at, flight="AF2", time=time, **more) | {"id": id}

    def command(id, type, version, **fields):
        return command_doc(type, version, **fields) | {"id": id}

    added = {
        "flight": flight("AF3", "13:00"),
        "tasks": [task("T3", "12:00", "13:00", flight="AF3")],
    }
    before = [
        retimed("delay", "07:00", "11:10"),
        command("split", "split_task", 1, task="T1", time="08:30", shift="S2"),
        command("seen", "acknowledge", 2, shift="S2"),
        retimed("early", "07:01", "11:20", team="ramp"),
    ]
    after = [
        event_doc("flight_added", "07:05", **added) | {"id": "added"},
        event_doc("shift_absent", "07:06", shift="S3") | {"id": "absent"},
        command("move", "retime_task", 5, task="T3", start="12:10"),
    ]
    return before, after


def play(folder, flags, env):
    tasks = [
        task("T1", "08:00", "09:00", "S1", flight="AF1"),
        task("T2", "10:00", "11:00", "S3", flight="AF2"),
    ]
    lunch = break_("lunch", 30, "11:00", "14:00", "13:20")
    base, (before, after) = (
        doc(tasks, [shift("S1", breaks=[lunch]), shift("S2"), shift("S3")]),
        inputs(),
    )
    for sent, ending in ((before, signal.SIGTERM), (after, signal.SIGKILL)):
        with Server(folder, *flags, env=env) as server:
            assert server.post("/v1/timetables", base).status == 202
            for input in sent:
                answer = server.post("/v1/commands" if "by" in input else "/v1/events", input)
                assert answer.status < 300, answer
                path = f"/v1/events/CDG/{input['id']}"
                server.wait_for(
                    path, lambda a: a.json()["status"] != "waiting" or "code" in a.json()
                )
            timetable, changes = server.get(DAY).json(), server.get(f"{DAY}/changes").lines()
            server.stop(ending)
    return {"base": base, "inputs": before + after, "timetable": timetable, "changes": changes}


def pack(name, data, expected):
    with tarfile.open(Path(__file__).with_name(f"{name}.tar.xz"), "w:xz") as archive:
        archive.add(data, "data")
        info = tarfile.TarInfo("expected.json")
        info.size = len(text := json.dumps(expected).encode())
        archive.addfile(info, io.BytesIO(text))


def main(checkout, name):
    env = os.environ | {"PYTHONPATH": str(Path(checkout, "services"))}
    with tempfile.TemporaryDirectory() as scratch:
        data = Path(scratch, "data")
        pack(f"{name}-embedded", data, play(data, [], env))
        with Broker(Path(scratch, "kafka")) as broker:
            expected = play(data, ["--kafka", broker.address, "--kafka-session-seconds", 6], env)
        pack(f"{name}-kafka", broker.folder / "data", expected)


if __name__ == "__main__":
    main(*sys.argv[1:])
