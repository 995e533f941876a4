"""`airside serve` as a process, on the embedded log."""

import gzip
import http.client
import itertools
import json

import pytest

from airside.log.connect import open_log
from airside.log.interface import Outgoing
from airside.log.topics import Topic
from airside.settings import LogSettings
from harness.serving import Answer, Server
from tests.builders import as_bytes, command_doc, doc, event_doc, iso, shift, task
from tests.referee import judge
from tests.schemas.specs import check_exchange, check_record, document

_stations = itertools.count(1)

PERSON = "shift=s1&day=CDG/gate/2025-03-01"


class CheckedServer(Server):
    """Holds every exchange against OpenAPI."""

    def request(self, method, path, body=None, **options):
        answer = super().request(method, path, body, **options)
        self.routes.add(check_exchange(method, path, body, answer))
        return answer


class Station:
    """A day of its own on the shared server. A delay to F1 takes `a` into the way of `b`."""

    def __init__(self, server, name=None):
        self.server, self.name = server, name or f"S{next(_stations)}"
        self.path = f"/v1/timetables/{self.name}/gate/2025-03-01"
        tasks = [
            task("a", "08:00", "09:00", "s1", flight="AF1"),
            task("b", "09:30", "10:30", "s1", flight="AF2"),
        ]
        self.doc = doc(tasks, [shift("s1"), shift("s2")], station=self.name)

    def live(self):
        assert self.server.post("/v1/timetables", self.doc).status == 202
        self.server.wait_for(self.path)
        return self

    def event(self, type, **fields):
        return event_doc(type, "06:30", station=self.name, **fields)

    def delay(self):
        return self.event("flight_retimed", flight="AF1", time="10:00")

    def command(self, type, version, **fields):
        return command_doc(type, version, station=self.name, **fields)

    def give(self, type, version, **fields):
        return self.server.post("/v1/commands", self.command(type, version, **fields))


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    server = CheckedServer(data := tmp_path_factory.mktemp("data"), "--plan-seconds", 0.5)
    server.data, server.routes = data, set()
    with server:
        yield server


async def records(server, topic):
    async with open_log(LogSettings(data=server.data)) as log:
        return [record async for batch in log.read([topic]) for record in batch]


def test_day_is_planned_and_its_events_are_answered_as_the_referee_wants(server):
    station = Station(server)
    day = station.doc | {"tasks": [dict(t) for t in station.doc["tasks"]]}
    del day["version"]
    for item in day["tasks"]:
        del item["shift"]
    events = [station.delay(), station.event("shift_absent", shift="nobody")]
    events.append(station.event("flight_moved", flight="AF2", location="B1"))
    assert server.post("/v1/days", day).status == 202
    planned = server.wait_for(station.path).json()
    assert server.post("/v1/events", events).status == 202
    fates = [server.settled(event) for event in events]
    assert [fate["status"] for fate in fates] == ["applied", "skipped", "applied"]
    assert "nobody" in fates[1]["reason"]
    assert fates[2]["applied"][0]["version"] == 2
    changes = server.get(f"{station.path}/changes?after=0").lines()
    assert judge("plan", day, planned)["unassigned"] == 0
    assert judge("replay", planned, events, changes)["events"] == 2


def test_event_before_its_timetable_waits_and_a_repeat_changes_nothing(server):
    station = Station(server)
    delay = station.delay()
    server.post("/v1/events", delay)
    path = f"/v1/events/{station.name}/{delay['id']}"
    assert server.wait_for(path, lambda a: "reason" in a.json()).json()["status"] == "waiting"
    station.live()
    assert server.settled(delay)["status"] == "applied"
    server.post("/v1/events", [delay, last := station.event("shift_absent", shift="nobody")])
    server.settled(last)
    assert server.settled(delay)["status"] == "applied"
    assert server.get(station.path).json()["version"] == 1


def test_command_is_answered_with_its_change_set_also_when_repeated(server):
    station = Station(server).live()
    command = station.command("assign", 0, task="b", shift="s2")
    first, again = server.post("/v1/commands", command), server.post("/v1/commands", command)
    assert (first.status, again.status, again.json()) == (200, 200, first.json())
    change = first.json()
    assert (change["version"], change["by"], change["tasks"][0]["shift"]) == (1, "desk-1", "s2")
    assert server.get(station.path).json()["version"] == 1


def test_clashing_command_is_refused_with_what_changed(server):
    station = Station(server).live()
    theirs = station.give("assign", 0, task="b", shift="s2").json()
    answer = station.give("unassign", 0, task="b")
    assert (answer.status, answer.json()["version"], answer.json()["changes"]) == (409, 1, [theirs])
    assert station.give("unassign", 1, task="b").status == 200


async def test_bad_day_on_the_topic_is_rejected_and_the_planner_goes_on(server):
    station = Station(server)
    bad = [b"{", None, as_bytes(station.doc | {"timezone": "Mars"})]
    async with open_log(LogSettings(data=server.data)) as log:
        values = [*bad, as_bytes(station.doc)]
        await log.publish([Outgoing(Topic.DAYS, station.name, value) for value in values])
    server.wait_for(station.path)
    rejects = [json.loads(record.value) for record in await records(server, Topic.REJECTS)]
    reasons = [r["reason"] for r in rejects if (r["kind"], r["station"]) == ("day", station.name)]
    assert len(reasons) == 3
    assert "'Mars' is not an IANA zone" in reasons[2]
    assert 'airside_rejected_total{reason="undecodable",topic="days"} 3' in (
        server.get("/metrics").body.decode()
    )


def test_live_repair_runs_without_or_tools(server):
    Station(server).live().give("search", 0, seconds=0.1)
    with open(f"/proc/{server.process.pid}/maps") as maps:  # noqa: PTH123
        libraries = maps.read()
    assert "llvmlite" in libraries
    assert "ortools" not in libraries


async def test_every_route_and_topic_carries_what_its_specification_says(server):
    station = Station(server, "CDG").live()
    server.post("/v1/days", Station(server).doc)
    assert server.post("/v1/feed?station=CDG", b"MVT\nAF1/01.FGKXA.CDG\nED010900\n").status == 202
    server.wait_for(station.path, lambda answer: answer.json()["version"] == 1)
    server.post("/v1/events", [absence := station.event("shift_absent", shift="s2")])
    assert server.settled(absence)["status"] == "applied"
    [left_open] = [t["id"] for t in server.get(station.path).json()["tasks"] if not t["shift"]]
    remedies = server.get(f"{station.path}/remedies?task={left_open}").json()
    answers = [
        server.get(f"{station.path}/candidates?task={left_open}"),
        server.post(f"{station.path}/preview", station.event("flight_cancelled", flight="AF2")),
        station.give("remedy", 2, remedy=remedies["remedies"][0]["remedy"]),
        server.get(f"{station.path}/changes?after=-1"),
        server.get(f"{station.path}/shift?id=s1"),
        server.post("/v1/session", {"token": "unused"}),
        server.request("DELETE", "/v1/session"),
        *map(server.get, ("/v1/timetables", "/v1/me", "/healthz", "/readyz", "/metrics")),
    ]
    answers.append(server.get(f"/v1/commands/CDG/{answers[2].json()['event']}"))
    assert answers[-1].json()["applied"][0]["version"] == 3
    assert [answer.body for answer in answers if answer.status >= 300] == []
    assert server.get("/v1/player").status == server.post("/v1/player", {}).status == 404
    assert server.post("/v1/events", {"at": iso("07:00")}).status == 400
    use_the_pages_routes(server, station)
    for stream in (f"{station.path}/stream?after=-1", f"/v1/person/stream?{PERSON}"):
        server.routes.add(check_exchange("GET", *opening_of_stream(server, stream)))
    paths = document("openapi.json")["paths"]
    assert {(m.upper(), path) for path in paths for m in paths[path]} == server.routes

    async with open_log(LogSettings(data=server.data)) as log:
        await log.publish([Outgoing(Topic.EVENTS, "CDG", b"not JSON")])
    server.post("/v1/events", last := station.event("shift_absent", shift="nobody"))
    server.settled(last)
    server.stop()  # a clean stop writes snapshots
    rejects = [json.loads(record.value) for record in await records(server, Topic.REJECTS)]
    rejected = {tuple(reject["place"].values()) for reject in rejects}
    for topic in set(Topic) - {Topic.FEED, Topic.JOURNAL}:
        found = [r for r in await records(server, topic) if r[:3] not in rejected and r.value]
        assert found, topic
        for record in found:
            data = gzip.decompress(record.value) if topic is Topic.SNAPSHOTS else record.value
            check_record(topic, json.loads(data))
    server.start()
    assert server.get(station.path).json()["version"] == 3


def use_the_pages_routes(server, station):
    upload = server.get("/v1/examples/gates").json()
    steps = server.post("/v1/drafts", upload | {"seconds": 0.2})
    draft = steps.lines()[-1]["draft"]["name"]
    server.post("/v1/feed?station=CDG", b"MVT\nZZ9/01.FGKXA.CDG\nED010900\n")
    ignored = server.wait_for("/v1/ignored/CDG", lambda answer: answer.json()).json()
    task = next(task for task in server.get(station.path).json()["tasks"] if task["shift"])
    report = {"id": "tap", "shift": task["shift"], "task": task["id"], "report": "started"}
    day_routes = ("export?format=csv", "report", "demand", "figures")
    answers = [
        server.post("/v1/imports", upload),
        server.request("PUT", "/v1/kept", upload),
        server.post("/v1/qr", {"link": "http://127.0.0.1/shift"}),
        server.get("/v1/ignored/CDG/{topic}:{partition}:{offset}".format(**ignored[0]["place"])),
        server.get(f"/v1/person?{PERSON}"),
        server.wait_for("/v1/records/CDG/gate/2025-03-01"),
        *(server.get(f"/v1/drafts/{draft}/{view}") for view in ("report", "demand")),
        *(server.get(f"{station.path}/{name}") for name in day_routes),
        *(
            server.get(f"/v1/{name}")
            for name in ("kept", "overview", "people", "policy", "records")
        ),
    ]
    assert [answer.body for answer in answers if answer.status >= 300] == []
    assert server.post(f"{station.path}/reports", report).json()["code"] == "too_early"
    # This server asks for no tokens, so it has none to list, give or revoke.
    refusals = (
        server.get("/v1/tokens"),
        server.post("/v1/tokens", {"role": "viewer", "name": "eve"}),
        server.request("DELETE", "/v1/tokens/unknown"),
    )
    assert [answer.json()["code"] for answer in refusals] == ["no_tokens"] * 3


def opening_of_stream(server, path):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
    connection.request("GET", path)
    response, lines = connection.getresponse(), []
    while not any(line.startswith(b"event: heartbeat") for line in lines[:-1]):
        lines.append(response.readline())
    connection.close()
    return path, None, Answer(response.status, response.headers, b"".join(lines))
