"""The board as something to look at: current, true to the server, legible and safe."""

import json
import re
import sys

import pytest
from playwright.sync_api import expect

from airside.messages.timetable import read_timetable
from harness.serving import Server
from tests.builders import shift, task
from tests.e2e.board.office import PHONE, TOKENS, Board, Office, morning, serious_findings
from tests.needs import shared


def test_event_appears_without_a_reload_in_the_stations_time(office):
    office.publish()
    board = office.board()
    loads = []
    board.page.on("load", lambda _: loads.append(1))

    office.event("flight_retimed", "07:10", flight="AF1", time="09:20")

    # AF1 now ends at 09:20 at A1, and AF2 begins then at B1. South is free until 09:30.
    expect(board.bar("AF1/gate", "S")).to_have_accessible_name(re.compile("08:30–09:20"))
    expect(board.page.locator(".clock time")).to_have_text("07:10")
    expect(board.panel).to_contain_text(re.compile("moves from North.* to South.*clashes with AF2"))
    board.page.get_by_role("tab", name="Flights").click()
    expect(board.panel.get_by_role("button", name="AF1")).to_have_text("09:20AF1LISA1+30 min")
    assert loads == []


def test_open_tasks_are_listed_most_urgent_first(office):
    tasks = [
        task("late", "11:00", "11:30", skills=["rare"], weight=9),
        task("light", "08:00", "08:30", skills=["rare"]),
        task("heavy", "08:00", "08:40", skills=["rare"], weight=5),
        task("missed", "06:10", "06:40", skills=["rare"]),
    ]
    office.publish(morning(tasks=tasks))
    board = office.board()

    expect(board.page.locator("[data-open] b")).to_have_text(["heavy", "light", "late"])
    board.page.keyboard.press("o")
    expect(board.panel.get_by_role("heading", level=2)).to_contain_text("heavy")


def test_search_filters_zoom_walks_and_workload(office):
    office.publish(now="08:10")
    board = office.board()
    page = board.page

    expect(board.row("N").get_by_title("10 min walk from A1 to B1")).to_have_count(1)
    expect(page.locator(".workload")).to_contain_text("3 on duty2 tasks")
    page.get_by_label("Search").fill("af3")
    expect(board.names).to_have_text(["South"])
    page.get_by_label("Search").fill("WÉST")
    expect(board.names).to_have_text(["West"])
    page.get_by_label("Search").fill("")
    page.get_by_label("Skill").select_option("gate")
    expect(board.names).to_have_text(["North", "South"])
    page.get_by_label("Shifts to show").select_option("Free now")
    expect(board.names).to_have_text(["South"])
    expect(board.bar("AF3/gate")).to_have_css("width", "120px")
    board.button("Zoom in").click()
    expect(board.bar("AF3/gate")).to_have_css("width", "180px")


def test_board_says_it_is_stale_and_catches_up_after_a_restart(browser, tmp_path):
    with Server(tmp_path) as server:
        office = Office(server, browser, "gate")
        office.allow("net::ERR_|503")
        board = Board(office.visit("/"))
        expect(board.page.get_by_role("heading")).to_have_text("No timetable yet")
        office.publish()
        expect(board.root).to_have_attribute("data-link", "live")

        server.stop()
        expect(board.page.get_by_role("alert")).to_contain_text("how things stood at 07:00")
        assert serious_findings(board.page) == []
        board.page.context.set_offline(True)  # so that the event is certainly missed
        server.start()
        office.event("flight_moved", "07:05", flight="AF1", location="A3")
        board.page.context.set_offline(False)

        expect(board.bar("AF1/gate")).to_have_accessible_name(re.compile("A3"))
        expect(board.page.get_by_role("alert")).to_have_count(0)
        board.drag(board.bar("desk"), "S")
        board.apply()
        expect(board.bar("desk", "S")).to_be_visible()
        office.close()


def test_new_base_timetable_replaces_the_chart(office):
    office.publish()
    board = office.board()

    office.publish(morning(shifts=[*morning()["shifts"], shift("E", name="East")]), now=None)

    expect(board.names).to_have_text(["East", "North", "South", "West"])
    board.drag(board.bar("desk"), "E")
    board.apply()
    expect(board.bar("desk", "E")).to_be_visible()


def test_viewer_signs_in_and_may_look_but_not_edit(office):
    office.allow("401")
    office.publish()
    board = Board(office.visit(f"/?day={office.station}/{office.team}"))
    page = board.page
    page.get_by_label("Access token").fill("not-the-token")
    board.button("Sign in").click()
    expect(page.get_by_role("alert")).to_contain_text("not known")
    assert serious_findings(page) == []
    page.get_by_label("Access token").fill(TOKENS["wall"][1])
    board.button("Sign in").click()

    expect(page.get_by_text("View only")).to_be_visible()
    board.drag(board.bar("desk"), "S")
    board.bar("AF1/gate").click()
    for key in ("Space", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(board.panel.get_by_role("heading", level=2)).to_contain_text("gate")
    for name in ("Report", "Storm", "Undo", "Assign…", "Pin", "Apply"):
        expect(board.button(name)).to_have_count(0)
    assert office.timetable()["version"] == 1


def test_name_with_markup_is_shown_as_text_on_every_page(office):
    name, odd = "<script>alert(1)</script>", '<img src=x onerror="alert(2)">&id=#'
    tasks = [task(odd, "08:00", "09:00", "S"), task("other", "08:00", "09:00", "W")]
    office.publish(morning(tasks=tasks, shifts=[shift(odd, name=name), shift("S"), shift("W")]))
    office.command("assign", task=odd, shift=odd)

    board = office.board()
    expect(board.names.first).to_have_text(name)
    expect(board.panel).to_contain_text(f"{odd} is given to {name}")
    board.bar("other").click()
    board.button("Who could take it?").click()
    board.panel.get_by_text("Busy with something").click()
    expect(board.panel).to_contain_text(odd)
    phone, paper = office.open("/shift", shift=odd), office.open("/print")
    expect(phone.get_by_role("heading", level=1)).to_have_text(name)
    expect(paper.locator("section").first).to_contain_text(f"{name}06:00–14:0008:00–09:00{odd}")
    for page in (board.page, phone, paper):
        expect(page.locator("body script, body img[onerror]")).to_have_count(0)


def test_print_view_lists_open_tasks_and_every_shift(office):
    office.publish()
    office.command("unassign", task="desk")
    paper = office.open("/print")

    expect(paper.get_by_role("heading", level=2)).to_contain_text(
        ["Open", "North", "South", "West"]
    )
    expect(paper.locator("section").nth(1).locator("tr")).to_have_text(
        ["08:00–08:50AF1 gateA1", "09:20–10:10AF2 gateB1", "11:00–11:30Break"]
    )
    assert serious_findings(paper) == []
    paper.emulate_media(media="print")
    expect(paper.get_by_role("button", name="Print")).to_be_hidden()


@pytest.mark.parametrize("options", [{"color_scheme": "dark"}, PHONE], ids=["dark", "phone"])
def test_board_is_accessible_and_fits_its_window(office, options):
    office.publish(now="08:55")
    office.command("unassign", task="AF3/gate")
    board = office.board(**options)
    assert serious_findings(board.page) == []

    board.page.locator("[data-open]").click()
    board.page.get_by_role("tab", name="Flights").click()
    board.choose("More", "Keys and symbols")
    expect(board.page.get_by_role("dialog")).to_be_visible()
    assert serious_findings(board.page) == []
    width = board.page.viewport_size["width"]
    assert board.page.evaluate("document.querySelector('.board').scrollWidth") == width


def test_axis_shows_both_hours_of_a_night_when_the_clocks_go_back(office):
    def night(id, start, end, **more):
        return {"id": id, "start": f"2025-10-26T{start}", "end": f"2025-10-26T{end}", **more}

    tasks = [night("T", "02:30+02:00", "02:30+01:00", type="tow", location="A1", shift="N")]
    shifts = [night("N", "01:00+02:00", "05:00+01:00")]
    office.publish(morning(tasks=tasks, shifts=shifts, flights=[], date="2025-10-26"), now=None)
    board = office.board()

    expect(board.bar("T")).to_have_accessible_name(re.compile(r"02:30 GMT\+2–02:30 GMT\+1"))
    expect(board.bar("T")).to_have_css("width", "144px")
    expect(board.page.locator(".tick")).to_contain_text(["02:00 GMT+2", "02:00 GMT+1", "03:00"])
    board.bar("T").click()
    board.button("Retime…").click()
    board.fill({"Start": "02:45"})
    expect(board.panel).to_contain_text("comes twice. Write 02:45 GMT+2 or 02:45 GMT+1")
    board.fill({"Start": "02:45 GMT+1"})
    board.apply()
    assert office.item("tasks", "T")["start"] == "2025-10-26T02:45:00+01:00"


def test_typed_times_are_read_on_the_stations_clock(office):
    office.publish()
    page = office.board().page
    york, kathmandu = "America/New_York", "Asia/Kathmandu"
    evening = "2025-03-08T22:00:00-05:00"  # a Saturday; the clocks go forward at 02:00
    cases = [
        (york, evening, "21:05", "2025-03-08T21:05:00-05:00"),
        (york, evening, " 2105 ", "2025-03-08T21:05:00-05:00"),
        (york, evening, "21.05", "2025-03-08T21:05:00-05:00"),
        (york, evening, "２１：０５", "2025-03-08T21:05:00-05:00"),
        (york, evening, "9:05 PM", "2025-03-08T21:05:00-05:00"),
        (york, evening, "905", "2025-03-09T09:05:00-04:00"),
        (york, evening, "23", "2025-03-08T23:00:00-05:00"),
        (york, evening, "12am", "2025-03-09T00:00:00-05:00"),
        (york, evening, "24:00", "2025-03-09T00:00:00-05:00"),
        (york, evening, "+300", "2025-03-09T04:00:00-04:00"),
        (york, evening, "Sun 21:00", "2025-03-09T21:00:00-04:00"),
        (york, evening, "02:30", "The clocks go forward, so there is no 02:30."),
        (york, evening, "21:05 UTC", "Times are the station's. Write 21:05 EST."),
        (york, evening, "21:65", "Write a time like 14:05, or +20 for 20 minutes later."),
        (york, evening, "13 pm", "Write a time like 14:05, or +20 for 20 minutes later."),
        (kathmandu, "2025-03-08T10:00:00+05:45", "10:20", "2025-03-08T10:20:00+05:45"),
        ("UTC", "2025-03-08T10:00:00Z", "10:20", "2025-03-08T10:20:00+00:00"),
    ]

    read = page.evaluate(
        """async (cases) => {
          const { Clock, minuteOf } = await import("/static/js/model/clock.js");
          return cases.map(([zone, near, text]) => {
            const clock = new Clock(zone);
            try { return clock.iso(clock.read(text, minuteOf(near))); }
            catch (error) { return error.message; }
          });
        }""",
        cases,
    )

    assert read == [expected for *_, expected in cases]


def test_pushed_changes_leave_the_browser_with_the_servers_timetable(office):
    day = shared("days/ewr-holiday")
    office.publish(json.loads((day / "timetable.json").read_bytes()), now=None)
    office.command("pause")  # no switches, so no long searches
    board = office.board()
    lines = (day / "events.jsonl").read_bytes().splitlines()
    events = [json.loads(line) | office.key for line in lines[:200]]

    office.server.post("/v1/events", events)
    office.server.settled(events[-1])

    truth = read_timetable(office.server.get(office.path).body)
    expect(board.root).to_have_attribute("data-version", str(truth.version))
    held = board.page.evaluate(
        """async () => {
          const { day } = (await import("/static/js/board/state.js")).state;
          const table = (map, row) => Object.fromEntries([...map].map(([k, v]) => [k, row(v)]));
          return {
            tasks: table(day.tasks, (t) => [t.shift, t.start, t.end, t.location]),
            shifts: table(day.shifts, (s) => [s.end, ...s.breaks.map((b) => b.start)]),
            rows: table(day.shifts, (s) => day.row(s.id).map((t) => t.id)),
            flights: table(day.flights, (f) => [f.time, f.location, !!f.cancelled]),
            changed: Object.fromEntries(day.changed),
          };
        }"""
    )
    assert truth.version > 190
    assert held == {
        "tasks": {k: [t.shift, t.start, t.end, t.location] for k, t in truth.tasks.items()},
        "shifts": {k: [s.end, *(b.start for b in s.breaks)] for k, s in truth.shifts.items()},
        "rows": {k: [t.id for t in truth.row(k)] for k in truth.shifts},
        "flights": {k: [f.time, f.location, f.cancelled] for k, f in truth.flights.items()},
        "changed": dict(truth.changed),
    }


def test_only_the_rows_in_view_are_drawn(office):
    shifts = [shift(f"S{number:04}") for number in range(1200)]
    office.publish(morning(tasks=[task("T", "08:00", "09:00", "S1199")], shifts=shifts))
    board = office.board()
    expect(board.row("S0000")).to_be_in_viewport()

    board.page.locator("#chart").evaluate("chart => chart.scrollTop = chart.scrollHeight")

    expect(board.bar("T")).to_be_in_viewport()
    assert board.names.count() < 50


def test_demo_plays_on_the_board_and_obeys_pause_and_speed(browser):
    command = [sys.executable, "-m", "airside", "demo", "--board"]
    with Server(None, command=command) as server:
        office = Office(server, browser, None)
        board = Board(office.visit("/"))

        board.page.get_by_label("Speed of the demo").select_option("600×")
        expect(board.panel).to_contain_text("is now due at")
        board.button("Pause the demo").click()

        player = server.wait_for("/v1/player", lambda answer: answer.json()["paused"]).json()
        assert player["speed"] == 600
        expect(board.page.locator(".clock time")).to_have_text(player["now"][11:16])
        expect(board.button("Play the demo")).to_be_visible()

        server.post("/v1/player", {"paused": False, "speed": 3600})
        ending = board.region("How the day went")
        expect(ending).to_contain_text("Minutes missed", timeout=300_000)
        expect(board.page.get_by_text("No shift fits")).to_have_count(0)
        office.close()
