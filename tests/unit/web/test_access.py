"""Tokens that reach only so far, and that come and go while the server runs."""

import asyncio

import pytest

from airside.web import app
from airside.web.routes import commands
from airside.web.tokens import Tokens
from harness.serving import DAY
from tests.builders import as_bytes, command_doc, doc, event_doc
from tests.following import HandMadeDay, until

ENTRIES = {
    "boss": "dispatcher:boss:{}",
    "paris": "dispatcher:paris:{}:CDG",
    "gate": "dispatcher:gate:{}: CDG/gate ; ORY/gate",
    "oslo": "dispatcher:oslo:{}:OSL",
    "own": "staff:gate/2025-03-01/s1:{}:CDG",
}


def bearer(name):
    return {"Authorization": f"Bearer {name:-<16}"}


def listed(*names):
    return "\n".join(ENTRIES[name].format(f"{name:-<16}") for name in names)


@pytest.fixture
def tokens(tmp_path, monkeypatch):
    monkeypatch.setattr(commands, "ANSWER_SECONDS", 0)
    monkeypatch.setattr(app, "TOKENS_SECONDS", 0.01)
    (tmp_path / "tokens.txt").write_text(listed(*ENTRIES))
    (tokens := Tokens()).add_file(tmp_path / "tokens.txt")
    return tokens


async def allowed(site, method, path, body=None):
    data = body if isinstance(body, bytes | None) else as_bytes(body)
    statuses = {}
    for name in ENTRIES:
        async with site.client.request(method, path, data=data, headers=bearer(name)) as response:
            statuses[name] = response.status
    return " ".join(name for name, status in statuses.items() if status != 403)


async def test_token_holds_only_for_its_stations_and_teams(site, monkeypatch):
    monkeypatch.setattr("airside.web.routes.inputs.PUBLISH_SECONDS", 0)
    ramp = await HandMadeDay(site.log, team="ramp").base()
    await until(lambda: ramp.key in site.context.follower.days)
    delay = event_doc("flight_retimed", "07:00", flight="AF1", time="09:00")
    report = {"id": "r", "task": "t", "report": "done"}

    for method, path, body, expected in [
        ("GET", DAY, None, "boss paris gate"),
        ("GET", DAY.replace("gate", "ramp") + "/changes", None, "boss paris"),
        ("GET", "/v1/events/CDG/e1", None, "boss paris gate"),
        ("GET", "/v1/ignored/CDG", None, "boss paris gate"),
        ("GET", "/metrics", None, "boss"),
        ("POST", "/v1/events", delay, "boss paris gate"),
        ("POST", "/v1/events", delay | {"team": None}, "boss paris"),
        ("POST", "/v1/feed?station=CDG", b"MVT\nAF123/01.FGKXA.CDG\nED011030\n", "boss paris"),
        ("POST", "/v1/days", doc(team="ramp"), "boss paris"),
        ("POST", "/v1/timetables", doc(station="OSL"), "boss oslo"),
        ("POST", "/v1/commands", command_doc("pause"), "boss paris gate"),
        ("POST", "/v1/commands", command_doc("acknowledge", shift="s1"), "boss paris gate own"),
        ("POST", "/v1/commands", command_doc("acknowledge", shift="s2"), "boss paris gate"),
        ("POST", f"{DAY}/reports", report | {"shift": "s1"}, "boss paris gate own"),
        ("POST", f"{DAY}/reports", report | {"shift": "s2"}, "boss paris gate"),
        ("POST", "/v1/tokens", {"role": "viewer", "name": "a", "scope": ["CDG"]}, "boss paris"),
        ("POST", "/v1/tokens", {"role": "viewer", "name": "b"}, "boss"),
    ]:
        assert await allowed(site, method, path, body) == expected, (path, body)
    for path in ("/v1/timetables", "/v1/overview"):
        _, days = await site.ask("GET", path, headers=bearer("gate"))
        assert [day["team"] for day in days] == ["gate"]
    _, known = await site.ask("GET", "/v1/tokens", headers=bearer("gate"))
    assert [token["name"] for token in known] == ["gate"]


async def test_work_that_lies_hours_ahead_cannot_be_reported_done(site):
    await site.day.change(2)  # it is now 07:00, and the task starts at 10:00
    await until(lambda: site.context.follower.days[site.day.key].version == 2)
    report = as_bytes({"id": "r", "shift": "s1", "task": "t", "report": "done"})

    status, problem = await site.ask("POST", f"{DAY}/reports", report, headers=bearer("own"))

    assert (status, problem["code"]) == (409, "too_early")


async def ended(stream):
    async with asyncio.timeout(4):  # sooner than its next heartbeat
        await stream.read()
    return True


async def test_edited_file_takes_effect_at_once_and_never_opens_the_server(site, tmp_path):
    streams = [await site.client.get(f"{DAY}/stream", headers=bearer(n)) for n in ("gate", "boss")]

    (tmp_path / "tokens.txt").write_text(f"{listed('boss')}\nmistyped\nviewer:new:{'new':-<16}")

    assert await ended(streams[0])
    assert [listener.caller.name for listener in site.context.listeners] == ["boss"]
    assert (await site.ask("GET", DAY, headers=bearer("new")))[0] == 200
    (tmp_path / "tokens.txt").write_text("")
    assert await ended(streams[1])
    assert (await site.ask("GET", DAY))[0] == 401


async def test_issued_and_revoked_tokens_outlast_a_restart_and_no_secret_is_kept(site, tmp_path):
    grant = as_bytes({"role": "staff", "name": "77"})
    _, new = await site.ask("POST", "/v1/tokens", grant, headers=bearer("boss"))
    _, known = await site.ask("GET", "/v1/tokens", headers=bearer("boss"))
    oslo = next(token["id"] for token in known if token["name"] == "oslo")
    await site.ask("DELETE", f"/v1/tokens/{oslo}", headers=bearer("boss"))

    (again := Tokens()).add_file(tmp_path / "tokens.txt")
    again.keep_issued_in(tmp_path / "board/tokens.json")

    assert again.caller(new["secret"]) == ("77", "viewer", (), True)
    assert again.caller(f"{'oslo':-<16}") is None
    assert new["secret"] not in (tmp_path / "board/tokens.json").read_text()


async def test_signing_out_ends_that_browsers_stream_and_no_other(site):
    await site.ask("POST", "/v1/session", as_bytes({"token": f"{'boss':-<16}"}))
    own = await site.client.get(f"{DAY}/stream")
    async with site.client.get(f"{DAY}/stream", headers=bearer("boss")):
        await site.ask("DELETE", "/v1/session")

        assert await ended(own)
        assert len(site.context.listeners) == 1
