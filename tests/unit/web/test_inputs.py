import gzip
import io
import json
import random
from urllib.parse import quote

import pytest

from airside.domain import limits
from airside.log.interface import Outgoing
from airside.log.topics import Topic
from airside.web import routing
from airside.web.intake import Intake
from airside.web.routes import commands
from tests.builders import as_bytes, command_doc, doc, event_doc, shift, task
from tests.following import HandMadeDay, until

FIRST, SECOND = (event_doc("shift_absent", "07:00", shift=name) for name in ("s1", "s2"))
LINES = f"{json.dumps(FIRST)}\n{json.dumps(SECOND)}\n"
MOVEMENT = b"MVT\nAF123/01.FGKXA.CDG\nED011030\n"


@pytest.mark.parametrize(
    "body",
    [
        LINES.encode(),
        LINES.replace("\n", "\r\n\r\n").encode("utf-8-sig"),
        LINES.encode("utf-16"),
        json.dumps([FIRST, SECOND], indent=2).encode(),
    ],
)
async def test_events_are_stored_in_order_however_they_are_saved(site, body):
    answer = await site.ask("POST", "/v1/events", body)
    assert answer == (202, {"stored": 2, "ids": [FIRST["id"], SECOND["id"]]})
    assert [json.loads(value) for value in await site.stored(Topic.EVENTS)] == [FIRST, SECOND]


@pytest.mark.parametrize("indent", [None, 0, 2])
async def test_one_event_may_be_spread_over_lines_and_sent_as_curl_does(site, indent):
    added = event_doc("shift_added", "07:00", shift=shift("s3"))
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    status, _ = await site.ask("POST", "/v1/events", json.dumps(added, indent=indent), headers=form)
    assert status == 202
    assert [json.loads(value) for value in await site.stored(Topic.EVENTS)] == [added]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("", "is empty"),
        ("[]", "holds no event"),
        (LINES + '{"type": "shift_absent"}', "line 3: the event: Object missing required field"),
        ("\n\n" + LINES + "{", "line 5: the event is not valid JSON"),
        (LINES.replace("+01:00", "", 1), "line 1: the event: '2025-03-01T07:00:00' has no offset"),
        (LINES.replace("}\n", "\n", 1), "line 1: the event is not valid JSON"),
        (LINES.replace("\n", ""), "--data-binary"),
    ],
)
async def test_one_bad_event_is_named_and_none_is_stored(site, body, cause):
    status, problem = await site.ask("POST", "/v1/events", body)
    assert (status, problem["code"]) == (400, "bad_input")
    assert cause in problem["error"]
    assert await site.stored(Topic.EVENTS) == []


@pytest.mark.parametrize("path", ["events", "days", "timetables", "feed", "commands"])
async def test_body_past_the_limit_is_refused(site, path):
    body = io.BytesIO(b" " * (limits.BODY_BYTES + 1))
    status, problem = await site.ask("POST", f"/v1/{path}", body)
    assert (status, problem["code"]) == (413, "too_large")


async def test_limit_holds_for_what_a_compressed_body_unpacks_to(site):
    headers = {"Content-Encoding": "gzip"}
    for content, expected in ((LINES.encode(), 202), (b" " * (limits.BODY_BYTES + 1), 413)):
        status, _ = await site.ask("POST", "/v1/events", gzip.compress(content), headers=headers)
        assert status == expected


async def test_deep_nesting_is_refused(site):
    body = as_bytes(FIRST)[:-1] + b', "x": ' + b"[" * 5000 + b"]" * 5000 + b"}"
    status, problem = await site.ask("POST", "/v1/events", body)
    assert status == 413
    assert "nested" in problem["error"]


async def test_unsound_timetable_and_bad_day_are_refused_with_the_cause(site):
    clash = doc([task("a", "08:00", "09:00", "s"), task("b", "08:30", "09:30", "s")], [shift("s")])
    status, problem = await site.ask("POST", "/v1/timetables", as_bytes(clash))
    assert (status, "a overlaps b on s" in problem["error"]) == (400, True)
    status, problem = await site.ask("POST", "/v1/days", as_bytes(clash | {"timezone": "Mars"}))
    assert (status, "'Mars' is not an IANA zone" in problem["error"]) == (400, True)
    assert await site.stored(Topic.TIMETABLES) == await site.stored(Topic.DAYS) == []


async def test_full_backlog_pushes_back_on_its_own_partition_alone(site):
    site.context.intake = Intake(site.log, backlog=2)
    assert (await site.ask("POST", "/v1/events", LINES))[0] == 202
    async with site.client.post("/v1/events", data=LINES) as response:
        assert (response.status, response.headers["Retry-After"]) == (429, "1")
    assert len(await site.stored(Topic.EVENTS)) == 2
    assert (await site.ask("POST", "/v1/events", LINES.replace("CDG", "LHR")))[0] == 202


async def test_bodies_under_way_are_limited_together_and_then_forgotten(site, monkeypatch):
    monkeypatch.setattr(routing, "BODIES_BYTES", len(LINES))
    assert [(await site.ask("POST", "/v1/events", LINES * n))[0] for n in (1, 2, 1)] == [
        202,
        429,
        202,
    ]


async def test_mutated_body_is_stored_or_refused_and_never_fails_the_server(site, monkeypatch):
    monkeypatch.setattr(commands, "ANSWER_SECONDS", 0)
    day = as_bytes(doc([task("a", "08:00", "09:00", "s", flight="F")], [shift("s")]))
    command = as_bytes(command_doc("batch", events=[FIRST]))
    samples = {"events": LINES.encode(), "days": day, "timetables": day, "feed": MOVEMENT}
    samples |= {"commands": command, "session": b'{"token": "0123456789abcdef"}'}
    pieces = [
        b"",
        b"\xff",
        b"\0",
        b"\n",
        b"\\ud800",
        b"null",
        b"1e999",
        b"9" * 30,
        b"[",
        b'"',
        b"/",
    ]
    chance, statuses = random.Random(1), set()
    for path, sample in samples.items():
        for _ in range(100):
            at = chance.randrange(len(sample))
            body = sample[:at] + chance.choice(pieces) + sample[at + chance.randrange(4) :]
            statuses.add((await site.ask("POST", f"/v1/{path}", body))[0])
    assert {202, 400} <= statuses <= {200, 202, 400, 404}


async def test_stored_event_is_waiting_whoever_stored_it(site):
    await site.ask("POST", "/v1/events", as_bytes(FIRST))
    await site.log.publish([Outgoing(Topic.EVENTS, "CDG", as_bytes(SECOND | {"id": "a/b {c}"}))])
    for id in (FIRST["id"], "a/b {c}"):
        answer = await site.ask("GET", f"/v1/events/CDG/{id}")
        assert answer == (200, {"station": "CDG", "id": id, "status": "waiting"})
    status, problem = await site.ask("GET", "/v1/events/CDG/never-sent")
    assert (status, problem["code"]) == (404, "unknown_event")


@pytest.mark.parametrize(
    ("query", "airport", "station"),
    [
        ("", b"CDG", b"CDG"),
        ("", b"FRA", b"EDDF"),
        ("", b"LHR", b"CDG"),
        ("?station=X", b"CDG", b"X"),
    ],
)
async def test_feed_message_is_stored_as_it_came_for_its_station(site, query, airport, station):
    other = await HandMadeDay(site.log, station="EDDF").base()
    await until(lambda: other.key in site.context.follower.days)
    # An arrival: a departure may also concern the station that it is bound for.
    message = b"MVT\nAF123/01.FGKXA.%s\nAA1030/1035\n" % airport
    assert (await site.ask("POST", f"/v1/feed{query}", message))[0] == 202
    stored = [(r.key, r.value) async for batch in site.log.read([Topic.FEED]) for r in batch]
    assert stored == [(station, message)]


@pytest.mark.parametrize(
    ("path", "body"),
    [("/v1/feed", b"hello"), ("/v1/feed", b"<a><b></a>"), ("/v1/feed?station=", MOVEMENT)],
)
async def test_unreadable_feed_message_is_refused(site, path, body):
    assert (await site.ask("POST", path, body))[0] == 400
    assert await site.stored(Topic.FEED) == []


async def test_command_that_nobody_answers_in_time_is_reported_as_stored(site, monkeypatch):
    monkeypatch.setattr(commands, "ANSWER_SECONDS", 0.05)
    command = command_doc("pause")
    answer = await site.ask("POST", "/v1/commands", as_bytes(command))
    assert answer == (202, {"stored": 1, "ids": [command["id"]]})
    assert (await site.ask("GET", f"/v1/events/CDG/{command['id']}"))[1]["status"] == "waiting"


async def test_command_for_an_unknown_day_is_not_stored(site):
    command = command_doc("pause") | {"team": "nobody"}
    status, problem = await site.ask("POST", "/v1/commands", as_bytes(command))
    assert (status, problem["code"]) == (404, "unknown_day")
    assert await site.stored(Topic.COMMANDS) == []


@pytest.mark.parametrize(
    ("body", "place"),
    [
        (b"[" + as_bytes(FIRST) + b",0" * 100_000 + b"]", "item 2: the event: Expected `object`"),
        (as_bytes([FIRST, SECOND | {"at": "noon"}]), "item 2: the event: 'noon' is not"),
        (b"\r\n" + as_bytes(FIRST) + b"\r\n\n" + b"{}\n" * 100_000, "line 4: "),
    ],
    ids=["zeros", "field", "lines"],
)
async def test_a_long_list_is_refused_at_its_first_bad_event(site, body, place):
    status, problem = await site.ask("POST", "/v1/events", body)
    assert (status, problem["error"][: len(place)]) == (400, place)
    assert await site.stored(Topic.EVENTS) == []


@pytest.mark.parametrize("id", ["a\nb", "end\n", "a/b", "{x}", "50% ?#"])
async def test_any_id_has_a_status(site, id):
    await site.ask("POST", "/v1/events", as_bytes(FIRST | {"id": id}))
    _, status = await site.ask("GET", f"/v1/events/CDG/{quote(id, safe='')}")
    assert (status["id"], status["status"]) == (id, "waiting")


async def test_an_event_and_a_command_with_one_id_each_have_their_own_status(site):
    await site.day.receipt(kind="command", id=FIRST["id"], status="refused", code="conflict")
    await until(lambda: site.context.follower.receipts.of("CDG", "command", FIRST["id"]))
    events, commands = (f"/v1/{kind}/CDG/{FIRST['id']}" for kind in ("events", "commands"))
    assert (await site.ask("GET", events))[1]["kind"] == "command"
    await site.log.publish([Outgoing(Topic.EVENTS, "CDG", as_bytes(FIRST))])
    assert (await site.ask("GET", events))[1]["status"] == "waiting"
    assert (await site.ask("GET", commands))[1]["code"] == "conflict"
