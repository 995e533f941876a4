"""An empty server on Kafka, with the live clock and the live policy, used only in a browser."""

import re
import sys
import time
from datetime import UTC, datetime
from importlib.resources import files

import pytest
from playwright.sync_api import expect

from harness.serving import Server
from tests.e2e.board.office import TOKENS, TOKENS_FLAG, Board, Office, morning, serious_findings

SIGNED_IN = f"#token={TOKENS['desk-1'][1]}"


@pytest.fixture(scope="module")
def server(broker, tmp_path_factory):
    serve = [sys.executable, "-m", "airside", "serve", "--data", tmp_path_factory.mktemp("first")]
    flags = ["--kafka", broker.address, "--topic-prefix", "first-day", "--live-clock"]
    flags += ["--policy", "live", "--grace-minutes", 5, "--overtime-minutes", 30]
    token = TOKENS["desk-2"][1]
    with Server(None, *flags, "--tokens", TOKENS_FLAG, command=serve, token=token) as server:
        yield server


@pytest.fixture
def office(server, browser):
    office = Office(server, browser, "gate")
    yield office
    office.close()


def upload(page, name, text):
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    page.locator("input[type=file]").set_input_files(file)


def test_a_few_clicks_publish_the_example_and_an_edited_roster_is_planned_again(office):
    page = office.visit(f"/{SIGNED_IN}")
    board = Board(page)

    page.get_by_role("link", name="Try the example").click()
    page.get_by_label("Search for up to").select_option("2")
    page.get_by_role("button", name="Plan LIS").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    expect(page.frame_locator("iframe").get_by_text("Sound", exact=True)).to_be_visible()
    board.button("Demand by skill").click()
    expect(page.frame_locator("iframe").get_by_role("heading", name="desk")).to_be_visible()
    assert office.server.get("/v1/timetables").json() == []
    board.button("Publish").click()
    expect(board.names).to_have_count(9)

    date = office.server.get("/v1/timetables").json()[0]["date"]
    roster = files("airside").joinpath("data/example/roster.csv").read_text()
    roster = roster.replace("2026-06-15", date).replace("date,start", "date,Kommt")
    page.goto(page.url.replace("/?", "/plan?"))
    upload(page, "Dienstplan roster.csv", re.sub(r"(Agent B,.*?,.*?),[^,]*", r"\1,25:99", roster))
    expect(page.get_by_role("alert")).to_contain_text("a roster needs a column 'start'")
    expect(page.locator(".files .tag")).to_have_text(["Kept"] * 4)
    page.get_by_label("Meaning of Kommt").select_option("start")
    expect(page.get_by_role("alert")).to_contain_text("row 6, column D (Kommt)")
    assert serious_findings(page) == []
    board.button("Edit Dienstplan roster.csv").click()
    page.get_by_label("Text of").fill(re.sub(r"Agent I,.*\n", "", roster))
    board.button("Use this text").click()
    expect(page.locator(".days")).to_contain_text("8 shifts")
    page.get_by_label("Search for up to").select_option("2")
    page.get_by_role("button", name="Plan LIS").click()
    expect(board.region("Who is affected")).to_contain_text("Agent ILeaves the roster")
    board.button("Publish").click()
    expect(board.names).to_have_count(8)


def test_live_policy_is_drawn_for_what_it_is_just_after_the_stations_midnight(office):
    now = int(time.time() // 60)
    hour = datetime.fromtimestamp(now * 60, UTC).hour
    zone = f"Etc/GMT{hour if hour <= 12 else hour - 24:+}"  # where the hour is 0

    def at(minutes):
        return datetime.fromtimestamp((now + minutes) * 60, UTC).isoformat()

    def timed(id, start, end, **more):
        return {"id": id, "start": at(start), "end": at(end), **more}

    def work(id, start, end, shift):
        return timed(
            id, start, end, type="gate", location="A1", flight=id, shift=shift, skills=[shift]
        )

    tasks = [work("RUN", -10, 30, "A"), work("LATE", 50, 90, "B")]
    tasks += [work("ONE", 40, 70, "C"), work("TWO", 70, 100, "C")]
    shifts = [timed("A", -300, 300), timed("B", -300, 90), timed("C", -300, 300)]
    day = morning(
        timezone=zone,
        tasks=tasks,
        shifts=[shift | {"skills": [shift["id"]]} for shift in shifts],
        flights=[{"id": t["id"], "scheduled": t["end"], "location": "A1"} for t in tasks],
    )
    office.publish(
        day | {"tasks": [], "shifts": [timed("A", 1140, 1740)]}, now=None, date="tonight"
    )
    office.publish(day, now=None, date="last-night")
    first, second = (
        Board(office.visit(f"/?day=CDG/gate#token={TOKENS[who][1]}"))
        for who in ("desk-1", "desk-2")
    )
    phone = office.visit(f"/shift?day=CDG/gate&shift=A{SIGNED_IN}")
    expect(first.page.locator(".clock time")).to_have_text(re.compile("^0[01]:"))
    phone.get_by_role("button", name="Start").click()
    expect(first.bar("RUN")).to_have_accessible_name(re.compile("started"))

    for flight, minutes in (("RUN", 120), ("LATE", 20), ("ONE", 3)):
        second.choose("Report", "Delay…")
        second.fill({"Flight": flight, "New time": f"+{minutes}"})
        second.apply()

    expect(first.bar("RUN")).to_have_accessible_name(re.compile("stood down"))
    expect(first.row("B").locator(".overtime")).to_have_attribute("title", re.compile("overtime"))
    expect(first.row("C").get_by_title("min shaved off").first).to_be_visible()
    expect(first.page.locator(".figures")).to_have_text(
        re.compile(r"0 min missed\d+ calls(15|20) min overtime")
    )
    expect(office.visit(f"/print?day=CDG/gate{SIGNED_IN}").locator("header")).to_contain_text(
        re.compile("last-night.*as of 0[01]:")
    )
