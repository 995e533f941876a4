import json

import pytest

from airside.log.topics import Topic
from airside.web.app import DATA_ROUTES
from airside.web.routes import commands
from airside.web.routing import Access
from harness.serving import DAY
from tests.builders import KEY, as_bytes, command_doc, event_doc

EVENT = as_bytes(event_doc("shift_absent", "07:00", shift="s1"))
ROLES = ("feed", "viewer", "dispatcher")


def secret(role):
    return f"{role}-0123456789abcdef"


def bearer(role):
    return {"Authorization": f"Bearer {secret(role)}"}


@pytest.fixture
def locked(site, monkeypatch):
    monkeypatch.setattr(commands, "ANSWER_SECONDS", 0)
    entries = ",".join(f"{role}:the {role}:{secret(role)}" for role in ROLES)
    site.context.tokens.add(entries.encode(), "the test")
    return site


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
        {"Origin": "https://other.example", "Sec-Fetch-Site": "cross-site"},
    ],
)
async def test_page_on_another_site_cannot_post(site, headers):
    status, problem = await site.ask("POST", "/v1/events", EVENT, headers=headers)
    assert (status, problem["code"]) == (403, "cross_site")
    assert await site.stored(Topic.EVENTS) == []


async def test_our_own_page_can_post(site):
    for headers in ({"Origin": site.url}, {"Origin": site.url, "Sec-Fetch-Site": "same-origin"}):
        assert (await site.ask("POST", "/v1/events", EVENT, headers=headers))[0] == 202


@pytest.mark.parametrize("host", ["other.example:8080", "127.0.0.1.other.example", "[broken"])
async def test_without_tokens_a_foreign_name_for_loopback_is_refused(site, host):
    status, problem = await site.ask("GET", DAY, headers={"Host": host})
    assert (status, problem["code"]) == (403, "host")
    for local in ("localhost:8080", "[::1]:8080"):
        assert (await site.ask("GET", DAY, headers={"Host": local}))[0] == 200


async def test_with_tokens_any_name_will_do(locked):
    headers = bearer("viewer") | {"Host": "board.airport.example"}
    assert (await locked.ask("GET", DAY, headers=headers))[0] == 200


async def test_only_health_and_signing_in_need_no_token(locked):
    public = [route for route in DATA_ROUTES if route.access is Access.PUBLIC]
    assert {route.path for route in public} == {"/v1/session"}
    for route in DATA_ROUTES:
        path = route.path.replace(":.+", "").format(**KEY, id="e1")
        for headers in ({}, bearer("stranger")) if route not in public else ():
            assert (await locked.ask(route.method, path, headers=headers))[0] == 401, path
    assert (await locked.ask("GET", "/metrics"))[0] == 401
    assert (await locked.ask("GET", "/healthz"))[0] == 200


@pytest.mark.parametrize(
    ("method", "path", "allowed"),
    [
        ("POST", "/v1/events", {"feed", "dispatcher"}),
        ("POST", "/v1/feed", {"feed", "dispatcher"}),
        ("POST", "/v1/days", {"dispatcher"}),
        ("POST", "/v1/timetables", {"dispatcher"}),
        ("POST", "/v1/player", {"dispatcher"}),
        ("GET", DAY, {"viewer", "dispatcher"}),
        ("GET", "/v1/events/CDG/e1", set(ROLES)),
    ],
)
async def test_each_role_has_its_own_routes(locked, method, path, allowed):
    statuses = {role: (await locked.ask(method, path, headers=bearer(role)))[0] for role in ROLES}
    assert {role for role, status in statuses.items() if status != 403} == allowed


async def test_viewer_may_acknowledge_and_nothing_else(locked):
    async def give(role, type, **fields):
        body = as_bytes(command_doc(type, **fields))
        return (await locked.ask("POST", "/v1/commands", body, headers=bearer(role)))[0]

    assert await give("viewer", "unassign", task="t") == 403
    assert await give("feed", "acknowledge", shift="s1") == 403
    assert await give("viewer", "acknowledge", shift="s1", at="13:00") == 202
    [stored] = map(json.loads, await locked.stored(Topic.COMMANDS))
    assert (stored["type"], "at" in stored) == ("acknowledge", False)


async def test_by_is_the_tokens_name_whatever_the_command_says(locked):
    body = as_bytes(command_doc("pause") | {"by": "the duty manager"})
    await locked.ask("POST", "/v1/commands", body, headers=bearer("dispatcher"))
    [stored] = map(json.loads, await locked.stored(Topic.COMMANDS))
    assert stored["by"] == "the dispatcher"


async def test_browser_signs_in_with_a_cookie_that_scripts_and_other_sites_cannot_use(locked):
    assert (await locked.ask("POST", "/v1/session", as_bytes({"token": "wrong"})))[0] == 401
    async with locked.client.post("/v1/session", json={"token": secret("viewer")}) as response:
        assert {"HttpOnly", "SameSite=Strict"} <= set(response.headers["Set-Cookie"].split("; "))
    me = {"name": "the viewer", "role": "viewer", "player": False}
    assert await locked.ask("GET", "/v1/me") == (200, me)
    await locked.ask("DELETE", "/v1/session")
    assert (await locked.ask("GET", "/v1/me"))[0] == 401


async def test_unknown_route_and_method_are_problems_too(site):
    assert (await site.ask("GET", "/v1/nothing"))[1]["code"] == "not_found"
    async with site.client.put("/v1/events") as response:
        assert (response.status, response.headers["Allow"]) == (405, "POST")
        assert "frame-ancestors 'none'" in response.headers["Content-Security-Policy"]
