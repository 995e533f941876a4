"""Logs that an earlier release wrote open whole, and go on. write.py made them."""

import json
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

from deploy import kafka
from harness.serving import DAY, Server
from tests.builders import command_doc, event_doc
from tests.needs import need

# The records are older than their topics keep them.
KEEP_ALL = {"log.initial.task.delay.ms": 10**9}


@pytest.fixture(params=sorted(Path(__file__).parent.glob("*.tar.xz")), ids=lambda path: path.name)
def flags(request, tmp_path):
    with tarfile.open(request.param) as archive:
        archive.extractall(tmp_path, filter="data")
    if "kafka" not in request.param.name:
        yield ["--data", tmp_path / "data"]
        return
    need(kafka.missing() is None, f"no Kafka broker: {kafka.missing()}")
    broker = kafka.Broker(tmp_path, settings=KEEP_ALL).start()
    yield ["--kafka", broker.address]
    broker.kill()


def verify(flags):
    command = [sys.executable, "-m", "airside", "verify", *map(str, flags)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_it_opens_whole_and_goes_on(flags, tmp_path):
    old = json.loads((tmp_path / "expected.json").read_bytes())
    verify(flags)
    with Server(tmp_path / "data", *flags) as server:
        timetable = server.get(DAY).json()
        timetable["seen"] |= timetable.pop("obeyed", {})  # commands were among the events
        assert timetable == old["timetable"]
        assert server.get(f"{DAY}/changes").lines() == old["changes"]

        for input in old["inputs"]:
            if "by" in input:
                assert server.post("/v1/commands", input).json() in old["changes"]
            else:
                assert server.post("/v1/events", input).status == 202
        assert server.post("/v1/commands", command_doc("undo", 6)).json()["undoes"] == 6
        server.post("/v1/events", absence := event_doc("shift_absent", "07:10", shift="S2"))
        assert server.settled(absence)["applied"][0]["version"] == 8

        assert server.post("/v1/timetables", old["base"] | {"team": "ramp"}).status == 202
        assert server.settled({"station": "CDG", "id": "early"})["status"] == "applied"
        assert b'result="rejected",topic="events"} 0.0' in server.get("/metrics").body
        assert server.stop() == 0
    verify(flags)
