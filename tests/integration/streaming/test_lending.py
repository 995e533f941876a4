"""`airside serve --lend`, killed while loans come and go."""

import json
import signal
from collections import Counter

from airside.documents.archive import Archive
from airside.domain.nouns import Key
from harness.serving import Server
from tests.builders import event_doc
from tests.unit.engine.test_pool import DATE, GATE, ramp


def test_both_sides_of_each_loan_come_through_a_crash(where, tmp_path):
    # Each delay makes a loan, and each recovery gives it back.
    times = ["10:10", "09:00"] * 60 + ["10:10"]
    events = [event_doc("flight_retimed", "06:00", flight="F", time=time) for time in times]
    flags = ["--lend"]
    if where.kafka:
        flags += ["--kafka", where.kafka.servers, "--topic-prefix", where.prefix]
        flags += ["--kafka-session-seconds", 6]
    with Server(tmp_path, *flags) as server:
        for timetable in (GATE, ramp()):
            assert server.post("/v1/timetables", timetable).status < 300
        assert server.post("/v1/events", events).status == 202
        server.settled(events[5])
        server.stop(signal.SIGKILL)
        server.start()
        days = {team: f"/v1/timetables/CDG/{team}/{DATE}" for team in ("gate", "ramp")}
        for path in days.values():
            server.wait_for(path, lambda answer: answer.json().get("version") == len(events))
        changes = {
            team: [
                json.loads(line) for line in server.get(f"{path}/changes?after=0").body.splitlines()
            ]
            for team, path in days.items()
        }
        archive = Archive(tmp_path / "archive")
        server.wait_for(
            "/healthz",
            lambda _: all(
                len(archive.lines(Key("CDG", team, DATE))) > len(events) for team in days
            ),
        )
        lender = json.loads(server.get(days["ramp"]).body)
    for team, own in changes.items():
        assert list(map(json.loads, archive.lines(Key("CDG", team, DATE))[1:])) == own
        assert [change["event"] for change in own] == [event["id"] for event in events]
        news = Counter(loan["what"] for change in own for loan in change["explanation"]["loans"])
        assert news == {"made": 61, "given_back": 60}
    assert [(task["type"], task["shift"]) for task in lender["tasks"]] == [("loan", "R")]
