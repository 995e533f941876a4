"""The three services as three processes on a real broker, and consumers that join late."""

import contextlib
import json
import sqlite3
import subprocess
import sys

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer

from airside.demo.day import demo_day, demo_events
from harness.serving import Server
from tests.builders import event_doc
from tests.needs import ROOT
from tests.referee import judge

DAY = "/v1/timetables/EWR/passenger/2013-12-23"


@contextlib.contextmanager
def rostering(source, file):
    example = ROOT / "docs/examples/rostering.py"
    with subprocess.Popen([sys.executable, example, source, file], stdout=subprocess.PIPE) as run:
        try:
            yield run
        finally:
            run.kill()


def lines_until(consumer, version):
    lines = []
    for line in consumer.stdout:
        lines.append(line.decode().strip())
        if f"version {version}:" in lines[-1]:
            return lines
    raise AssertionError(f"the example ended after {lines[-3:]}")


async def committed_changes(address, last_event):
    consumer = AIOKafkaConsumer(
        "airside.changes",
        bootstrap_servers=address,
        isolation_level="read_committed",
        auto_offset_reset="earliest",
    )
    changes = []
    async with consumer:
        async for record in consumer:
            changes.append(json.loads(record.value))
            if changes[-1]["event"] == last_event:
                break
    return changes


async def test_real_day_goes_through_three_services_to_late_consumers(private_broker, tmp_path):
    broker = private_broker()
    flags = "--kafka", broker.address, "--kafka-timeout-seconds", 10, "--snapshot-seconds", 1
    flags += "--plan-seconds", 1, "--deadline-ms", 10
    lines = demo_events()
    events = [json.loads(line) for line in lines]
    with contextlib.ExitStack() as stack:
        planner, insertion, board = (
            stack.enter_context(Server(tmp_path, name, *flags, ready=False))
            for name in ("planner", "insertion", "board")
        )
        for service in (planner, insertion, board):
            service.wait_for("/readyz", seconds=400)
        assert planner.get("/v1/timetables").status == 404

        async with AIOKafkaProducer(bootstrap_servers=broker.address) as producer:
            await producer.send_and_wait("airside.days", demo_day(), b"EWR")
            for line in lines[:300]:
                await producer.send("airside.events", line, b"EWR")
        board.settled(events[299])
        assert planner.stop() == insertion.stop() == 0  # a clean stop writes snapshots
        insertion.start()

        files = tmp_path / "by-kafka.db", tmp_path / "by-http.db"
        consumers = [
            stack.enter_context(rostering(source, file))
            for source, file in zip((broker.address, board.url), files, strict=True)
        ]
        joined = board.get(DAY).json()["version"]
        for consumer in consumers:
            [first] = lines_until(consumer, joined)
            assert first.endswith("the whole day")
        assert board.stop() == 0
        board.start()
        assert board.post("/v1/events", events[300:]).status == 202
        board.settled(events[-1])
        final = board.get(DAY).json()
        for consumer in consumers:
            assert len(lines_until(consumer, final["version"])) == final["version"] - joined
        base, *changes = await committed_changes(broker.address, events[-1]["id"])
        assert board.get(f"{DAY}/changes").lines() == changes

        assert insertion.stop() == 0
        broker.stop()
        answer = board.post("/v1/events", event_doc("shift_absent", "07:00", shift="s"))
        assert (answer.status, answer.json()["code"]) == (503, "log_unavailable")
        board.wait_for("/readyz", lambda answer: answer.status == 503)
        assert board.get(DAY).json() == final
        broker.start()
        board.wait_for("/readyz")
        assert board.post("/v1/events", events[-1]).status == 202

    assert judge("plan", demo_day(), base["timetable"])["tasks"] == 708
    assert judge("replay", base["timetable"], events, changes)["events"] == final["version"]
    assigned = {(task["id"], task["shift"]) for task in final["tasks"] if task["shift"]}
    for file in files:
        with contextlib.closing(sqlite3.connect(file)) as database:
            assert set(database.execute("select task, shift from duties")) == assigned
