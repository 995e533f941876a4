import asyncio
import contextlib
import json

import aiohttp
import pytest

from airside.client import follow_http, over_http
from airside.client.day import RecentChanges
from airside.domain.errors import Failed
from airside.log.interface import partition_of
from airside.log.topics import Topic
from airside.messages.journal import Place
from airside.messages.timetable import read_timetable
from airside.web import guards, routing
from airside.web.player import Player
from airside.web.routes import stream
from deploy.kafka import free_port
from harness.serving import DAY
from tests.builders import KEY, as_bytes, event, iso, minute
from tests.following import HandMadeDay, in_background, until


async def advanced(site, count):
    await site.day.change(count)
    followed = site.context.follower.days[site.day.key]
    await until(lambda: followed.version == site.day.timetable.version)


async def lines(site, query):
    async with site.client.get(f"{DAY}/changes{query}") as response:
        return [json.loads(line) for line in (await response.read()).splitlines()]


async def next_event(response, *, heartbeats=False):
    while True:
        block = (await response.content.readuntil(b"\n\n")).decode().strip()
        if not block:
            return None
        fields = dict(line.split(": ", 1) for line in block.split("\n"))
        if "event" in fields and (heartbeats or fields["event"] != "heartbeat"):
            return fields["event"], fields.get("id"), json.loads(fields["data"])


async def test_timetable_and_its_changes_are_those_of_the_stream(site):
    await advanced(site, 3)
    assert await site.ask("GET", "/v1/timetables") == (200, [KEY | {"version": 3}])
    assert read_timetable(as_bytes((await site.ask("GET", DAY))[1])) == site.day.timetable
    for query, versions in {
        "": [1, 2, 3],
        "?after=-1": [0, 1, 2, 3],
        "?after=2": [3],
        "?after=3": [],
        "?after=99": [],
        "?last=2": [2, 3],
    }.items():
        assert [change["version"] for change in await lines(site, query)] == versions
    await advanced(site, 250)
    assert [change["version"] for change in await lines(site, "")] == list(range(1, 254))
    assert "timetable" in (await lines(site, "?after=-1"))[0]
    assert "timetable" not in (await lines(site, "?after=-1&bases=false"))[0]


@pytest.mark.parametrize("query", ["after=x", "after=-2", "after=1.5", "after=²", "bases=maybe"])
async def test_bad_query_is_named(site, query):
    status, problem = await site.ask("GET", f"{DAY}/changes?{query}")
    assert (status, f"`{query[:5]}`" in problem["error"]) == (400, True)


async def test_any_name_can_be_asked_for(site):
    day = await HandMadeDay(site.log, team="équipe {1} 100%?").base()
    async with contextlib.aclosing(follow_http(site.url, team=day.key.team)) as updates:
        assert (await anext(updates)).timetable == day.timetable


async def test_nothing_is_answered_from_half_a_stream(site, monkeypatch):
    monkeypatch.setattr(guards, "CATCH_UP_SECONDS", 0)
    site.context.follower.caught_up = False
    status, problem = await site.ask("GET", DAY)
    assert (status, problem["code"]) == (503, "catching_up")
    monkeypatch.setattr(guards, "CATCH_UP_SECONDS", 60)
    assert (await site.ask("GET", DAY))[0] == 200


async def test_stream_gives_the_backlog_a_heartbeat_and_then_what_comes(site):
    await advanced(site, 2)
    async with site.client.get(f"{DAY}/stream?after=0", headers={"Last-Event-ID": "1"}) as response:
        assert (await next_event(response))[:2] == ("change", "2")
        beat = {"version": 2, "now": iso("07:00"), "current": True}
        assert await next_event(response, heartbeats=True) == ("heartbeat", None, beat)
        await site.day.base(version=3)
        await site.day.change()
        name, id, base = await next_event(response)
        assert (name, id, base["timetable"]["version"]) == ("base", "3", 3)
        assert (await next_event(response))[:2] == ("change", "4")


async def test_heartbeats_go_on_in_a_quiet_stream(site, monkeypatch):
    monkeypatch.setattr(stream, "HEARTBEAT_SECONDS", 0.01)
    async with site.client.get(f"{DAY}/stream") as response:
        names = [(await next_event(response, heartbeats=True))[0] for _ in range(3)]
    assert names == ["heartbeat"] * 3
    await until(lambda: not site.context.listeners)


async def test_version_that_is_not_held_is_gone_or_told_to_reload(site):
    site.context.follower.days[site.day.key].history = RecentChanges(limit=1)
    await advanced(site, 3)
    assert (await site.ask("GET", f"{DAY}/changes?after=0"))[0] == 410
    for after in (0, 99):
        async with site.client.get(f"{DAY}/stream?after={after}") as response:
            assert await next_event(response) == ("reload", None, KEY | {"version": 3})
            assert await next_event(response) is None


async def test_retirement_ends_a_stream(site):
    async with site.client.get(f"{DAY}/stream") as response:
        await site.day.retire()
        assert (await next_event(response))[0] == "reload"
    assert (await site.ask("GET", DAY))[0] == 404


async def test_reader_that_takes_nothing_is_cut_off(site, monkeypatch):
    monkeypatch.setattr(routing, "WRITE_SECONDS", 0.05)
    followed = site.context.follower.days[site.day.key]
    for version in range(1, 9):  # more than the sockets' buffers take
        followed.history.add(version, False, b" " * 2**22)
    followed.timetable.version = 8
    async with site.client.get(f"{DAY}/stream?after=0") as response:
        await until(lambda: not site.context.listeners)
        with pytest.raises(aiohttp.ClientError):
            await response.read()


async def test_streams_past_the_limit_are_refused(site, monkeypatch):
    monkeypatch.setattr(routing, "STREAMS", 1)
    async with site.client.get(f"{DAY}/stream"):
        status, problem = await site.ask("GET", f"{DAY}/stream")
    assert (status, problem["code"]) == (503, "too_many_streams")


async def test_http_client_joins_late_and_finds_new_days(site, monkeypatch):
    monkeypatch.setattr(over_http, "LIST_SECONDS", 0.01)
    await advanced(site, 2)
    async with contextlib.aclosing(follow_http(site.url)) as updates:
        first = await anext(updates)
        assert (first.whole, first.timetable) == (True, site.day.timetable)
        await advanced(site, 2)
        await asyncio.sleep(0.05)
        assert first.timetable.version == 2  # it stands still until the next update is asked for
        assert [(await anext(updates)).change.version for _ in range(2)] == [3, 4]
        assert first.timetable == site.day.timetable
        other = await HandMadeDay(site.log, team="ramp").base()
        assert (await anext(updates)).timetable == other.timetable


async def test_http_client_gives_up_on_a_wrong_token_or_address(site):
    site.context.tokens.add(b"viewer:roster:0123456789abcdef", "the test")
    with pytest.raises(Failed, match="401: this token is not known"):
        await anext(follow_http(site.url, token="wrong"))
    with pytest.raises(Failed, match="cannot be reached"):
        await anext(follow_http(f"http://127.0.0.1:{free_port()}"))
    async with contextlib.aclosing(follow_http(site.url, token="0123456789abcdef")) as updates:
        assert (await anext(updates)).timetable == site.day.timetable


async def test_player_stands_still_while_paused_and_waits_for_each_repair(site):
    assert (await site.ask("GET", "/v1/player"))[0] == 404
    events = [event("clock", at) for at in ("07:00", "07:02")]
    player = site.context.player = Player(site.day.timetable, events)
    await site.ask("POST", "/v1/player", as_bytes({"paused": True, "speed": 3600}))
    async with in_background(player.run(site.context.intake, site.context.follower)):
        await asyncio.sleep(0.2)
        assert await site.stored(Topic.EVENTS) == []
        await site.ask("POST", "/v1/player", as_bytes({"paused": False}))
        await until(lambda: site.context.intake._waiting)
        await asyncio.sleep(0.2)
        assert player.now == minute("07:00")
        for offset in range(2):
            place = Place("events", partition_of("CDG"), offset)
            await site.day.receipt(kind="event", status="skipped", place=place)
        await until(lambda: player.now > minute("07:02"))
    state = (await site.ask("GET", "/v1/player"))[1]
    assert (state["played"], state["total"], state["speed"]) == (2, 2, 3600)
    assert (await site.ask("POST", "/v1/player", as_bytes({"speed": 0})))[0] == 400
