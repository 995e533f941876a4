"""The board's own routes, as a program would call them."""

import pytest

from tests.builders import command_doc, event_doc
from tests.e2e.board.office import TOKENS, Office


@pytest.fixture
def office(board_server, request):
    office = Office(board_server, None, request.node.originalname + str(id(request)))
    office.publish()
    return office


def preview(office, input, **options):
    return office.server.post(f"{office.path}/preview", input | office.key, **options).json()


def test_viewer_may_preview_an_event_and_it_has_no_effect(office):
    before = office.timetable()
    delay = event_doc("flight_retimed", "07:10", flight="AF1", time="09:20")

    answers = [preview(office, delay, token=TOKENS["wall"][1]) for _ in range(2)]

    for answer in answers:
        assert [s["task"] for s in answer["change"]["explanation"]["switched"]] == ["AF1/gate"]
    assert office.timetable() == before


def test_preview_keeps_up_with_the_day_and_knows_its_past(office):
    office.command("assign", task="desk", shift="S")
    assert preview(office, command_doc("undo", 2))["change"]["undoes"] == 2

    office.command("assign", task="desk", shift="N")

    assert preview(office, command_doc("undo", 3))["change"]["undoes"] == 3
    assert preview(office, command_doc("pin", 2, task="desk"))["refusal"]["code"] == "conflict"


def test_preview_of_a_long_search_is_cut_short(office):
    answer = preview(office, command_doc("search", 1, seconds=20))

    assert "up to 1 s" in answer["change"]["explanation"]["summary"]


def test_mistakes_are_named(office):
    office.command("split_task", task="desk", time="08:30")
    expected = {
        "/remedies": (400, "?task=ID"),
        "/candidates?task=nothing": (404, "no task 'nothing'"),
        "/candidates?task=desk+1": (404, "write + as %2B"),
        "/remedies?task=desk&seconds=600": (400, "at most 5"),
        "/remedies?task=desk&seconds=nan": (400, "at most 5"),
        "/remedies?task=desk&seconds=soon": (400, "'soon'"),
        "/export?format=pdf": (400, "csv, xlsx and ics"),
        "/shift": (400, "?id=ID"),
        "/shift?id=nobody": (404, "no shift 'nobody'"),
    }

    for route, (status, words) in expected.items():
        answer = office.server.get(office.path + route)
        assert (route, answer.status) == (route, status)
        assert words in answer.json()["error"]
    assert office.server.post(f"{office.path}/preview", b"{").status == 400


def test_pages_need_no_token_but_data_does(office):
    get = office.server.get

    for page in (
        "/",
        "/shift",
        "/print",
        "/plan",
        "/access",
        "/records",
        "/static/vendor/preact.LICENSE",
    ):
        answer = get(page, token="")
        assert answer.status == 200
        assert "default-src 'none'" in answer.headers["Content-Security-Policy"]
        assert "unsafe" not in answer.headers["Content-Security-Policy"]
    assert get("/static/../service.py", token="").status == 404
    for route in ("/shift?id=N", "/remedies?task=desk", "/candidates?task=desk"):
        assert get(office.path + route, token="").status == 401
