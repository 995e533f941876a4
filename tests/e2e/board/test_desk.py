"""A busy desk: colleagues, mistyping, several days, and what needs attention."""

import re

from playwright.sync_api import expect

from tests.builders import flight, iso, shift, task
from tests.e2e.board.office import TOKENS, Board, morning, serious_findings

# The controls of the frame that lie on top of one another, or outside the window.
MISPLACED = """() => {
  const parts = ":is(h1, button, input, select, .clock, .header .tag)";
  const boxes = [...document.querySelectorAll(`:is(.header, .toolbar, .panel > header) ${parts}`)]
    .filter((part) => part.checkVisibility())
    .map((part) => [part, part.getBoundingClientRect()]);
  const meet = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
  const covered = (part, box) => boxes.some(([other, its]) => other !== part && meet(box, its));
  return boxes
    .filter(([part, box]) => box.right > innerWidth || covered(part, box))
    .map(([part]) => part.outerHTML.slice(0, 80));
}"""


def test_open_form_clashes_with_a_colleague_however_much_is_typed_and_undo_says_whose(office):
    office.publish()
    board = office.board()
    board.bar("desk").click()

    for form, holder in (("Shorten…", "S"), ("Cancel task…", "W"), ("Started…", "S")):
        board.button(form).click()
        office.command("assign", task="desk", shift=holder)
        expect(board.bar("desk", holder)).to_be_visible()
        if form == "Shorten…":
            board.fill({"End": "08:45"})
        expect(board.preview).to_contain_text("by desk-2: desk is given to")
        expect(board.button("Apply")).to_be_disabled()
        board.button("Cancel").click()

    board.button("Undo").click()
    expect(board.panel.get_by_role("heading", level=2)).to_have_text("Undo desk-2's command")
    board.button("Cancel").click()
    board.bar("AF1/gate").click()
    board.button("Pin").dblclick(delay=60)
    expect(board.button("Unpin")).to_be_visible()
    office.command("pin", task="AF2/gate")
    expect(board.root).to_have_attribute("data-version", "6")
    board.page.keyboard.press("Shift+U")
    expect(board.panel).to_contain_text(re.compile("Undo your command.*AF1 gate is pinned"))
    expect(board.preview).to_contain_text("If you apply this")
    for _ in range(6):  # held down, while the form closes and the focus goes back to Unpin
        board.page.keyboard.down("Enter")
        expect(board.root).to_have_attribute("data-version", "7")
    office.event("clock", "07:01")
    assert office.timetable()["version"] == 8
    assert [t["id"] for t in office.timetable()["tasks"] if t.get("pinned")] == ["AF2/gate", "desk"]


def test_times_absences_breaks_and_the_other_reports(office):
    office.publish(now="05:30")
    board = office.board()

    board.choose("Report", "Delay…")
    board.fill({"Flight": "AF001", "New time": "21:00"})
    expect(board.panel).to_contain_text("Sat 1 Mar, 21:00")
    board.panel.get_by_label("It has left").check()
    expect(board.panel).to_contain_text("still ahead, so it cannot have left")
    expect(board.button("Apply")).to_be_disabled()

    office.event("shift_absent", "05:31", shift="W")
    expect(board.name("W").get_by_role("img", name="Absent")).to_be_visible()
    board.name("W").click()
    board.button("Back on duty…").click()
    board.apply(previewed="West is on duty from 06:00 to 14:00")
    expect(board.name("W").get_by_role("img", name="Absent")).to_have_count(0)
    office.event("shift_absent", "07:00", shift="W")
    expect(board.name("W")).to_contain_text("06:00–07:00")
    board.button("Back on duty…").click()
    board.fill({"Works until": "14:00"})
    board.apply(previewed="West now works from 06:00 to 14:00")

    board.bar("N/meal").click()
    board.button("Move…").click()
    board.fill({"Start": "13:00"})
    expect(board.preview).to_contain_text("North's break belongs between 10:00 and 12:30")
    board.panel.get_by_label("Force it").check()
    board.apply()
    expect(board.panel).to_contain_text("Forced here")

    office.event("flight_retimed", "08:52", flight="AF1", time="08:50", departed=True)
    for form, fields, previewed in (
        ("Return to stand…", {"Flight": "AF1", "New time": "11:40"}, "AF1"),
        ("Stand change…", {"Flight": "AF2", "New stand": "B3"}, "B3"),
        ("Aircraft change…", {"Flight": "AF2", "Registration": "f-gkxa"}, "AF2"),
        ("Diversion…", {"Flight": "AF3", "Diverted to": "ORY"}, "ORY"),
    ):
        board.choose("Report", form)
        board.fill(fields)
        board.apply(previewed)
    first, second, third = office.timetable()["flights"]
    assert (first["estimated"], "departed" in first) == (iso("11:40"), False)
    assert (second["location"], second["stand"], second["registration"]) == ("B1", "B3", "F-GKXA")
    assert third["diverted"]
    board.choose("More", "Set now back…")
    board.fill({"The real time": "08:40"})
    board.apply()
    expect(board.page.locator(".clock time")).to_have_text("08:40")


def test_address_keeps_its_day_and_other_days_call_for_attention(office):
    office.publish()
    token = office.issue("dispatcher", "local")["secret"]
    board = Board(office.visit(f"/#token={token}"))
    expect(board.page).to_have_url(re.compile(f"day={office.station}/gate/2025-03-01$"))
    board.choose("Report", "Delay…")

    office.publish(morning(tasks=[task("tow", "07:30", "08:00", skills=["tug"])]), team="apron")

    board.button("2025-03-01").click()
    board.page.keyboard.press("ArrowDown")
    expect(board.page.locator("#days a[href*=day]")).to_have_text(
        [re.compile("apron 2025-03-011 open, 1 within the hour"), re.compile("gate 2025-03-01")]
    )
    expect(board.panel.get_by_role("heading", level=2)).to_have_text("Report a delay")
    board.page.reload()
    expect(board.page.get_by_role("heading", level=1)).to_have_text(f"{office.station} gate")
    board.button("1 other").click()
    for width in (1024, 820, 390):
        board.page.set_viewport_size({"width": width, "height": 768})
        assert board.page.evaluate(MISPLACED) == [], width
    board.region("Other days").get_by_role("link").click()
    expect(board.page.get_by_role("heading", level=1)).to_have_text(f"{office.station} apron")


def test_retired_day_says_so_and_keeps_its_record(office):
    office.allow("404")
    office.publish()
    board = office.board()

    for day in (2, 3, 4):  # three later days that have run retire it
        hours = {"start": day * 1440 - 1080, "end": day * 1440 - 600}
        later = morning(tasks=[], flights=[], shifts=[shift("N", **hours)])
        office.publish(later, now=hours["start"] + 1, date=f"2025-03-0{day}")

    expect(board.page.get_by_role("alert")).to_contain_text("This day has been retired")
    expect(board.button("Report")).to_have_count(0)
    office.server.wait_for(f"/v1/records/{office.station}/gate/2025-03-04")
    board.page.get_by_role("link", name="See its record").click()
    record = board.page.frame_locator("iframe").get_by_role("heading", level=1)
    expect(record).to_have_text(re.compile("gate · 2025-03-01$"))
    board.page.get_by_label("Day or month").select_option(f"{office.station}/gate/2025-03")
    expect(record).to_contain_text("2025-03-01 to 2025-03-04")


def test_search_finds_one_flight_and_a_turnaround_is_one_thing(office):
    aircraft = {"registration": "HL-8243", "stand": "B3"}
    flights = [
        flight("AY042", "21:00", direction="arrival", **aircraft),
        flight("ZE853", "22:00", inbound="AY042", min_ground=45, **aircraft),
        flight("ZE8531", "09:00"),
    ]
    tasks = [
        task("unload", "21:00", "21:20", "L", "B3", "unload", flight="AY042", place="stand"),
        task("load", "21:30", "22:00", "L", "B3", "load", flight="ZE853", place="stand"),
        task("board", "08:30", "09:00", "E", flight="ZE8531"),
        task("lent", "10:00", "10:40", "E", type="loan", pinned=True, lent_to=posting("ramp", "E")),
    ]
    shifts = [shift("E"), shift("L", "15:00", "23:30"), shift("B", borrowed_from=posting("bags"))]
    office.publish(morning(flights=flights, tasks=tasks, shifts=shifts))
    board = office.board()
    expect(board.bar("lent")).to_have_accessible_name(re.compile("Lent to ramp"))
    expect(board.name("B").get_by_role("img", name="Borrowed from bags")).to_be_visible()
    board.tab("Flights")
    listed = board.panel.locator("button.flight b")

    for query, found in (("ay42", ["AY042"]), ("ZE853", ["ZE853"]), ("hl8243", ["AY042", "ZE853"])):
        board.page.get_by_label("Search").fill(query)
        expect(listed).to_have_text(found)
        expect(board.names).to_have_text(["L"])
        expect(board.bar("unload")).to_be_in_viewport()
    listed.last.click()
    expect(board.panel).to_contain_text("GateA1StandB3")
    expect(board.region("Turnaround")).to_contain_text(re.compile("Not at risk.*1 h on the ground"))
    office.event("flight_retimed", "07:10", flight="AY042", time="21:30")
    expect(board.region("Turnaround")).to_contain_text("its late inbound holds it up by 15 min")
    expect(board.panel.locator(".agenda li")).to_have_count(2)
    assert serious_findings(board.page) == []


def posting(team, shift="X"):
    return {"team": team, "date": "2025-03-01", "shift": shift}


def test_worklist_and_a_log_that_goes_back_through_the_day(office):
    extra = [
        task("far", "12:00", "12:30", skills=["tug"]),
        task("near", "08:30", "09:00", skills=["tug"]),
    ]
    day = morning(
        tasks=morning()["tasks"] + extra, shifts=[*morning()["shifts"], shift("E", name="Éva")]
    )
    office.publish(day)
    office.event("shift_absent", "07:01", shift="E")
    office.events(
        {"type": "flight_moved", "at": "07:02", "flight": "AF3", "location": f"A{1 + number % 2}"}
        for number in range(230)
    )
    office.event("task_started", "08:00", task="AF1/gate")
    office.event("clock", "08:10")
    office.server.post(f"/v1/feed?station={office.station}", b"MVT\nXX99/01.FGKXA.CDG\nED011030\n")
    board = office.board()

    board.tab("To do")
    expect(board.region("To decide").locator("b")).to_have_text(["near", "far"])
    expect(board.region("Late starting").get_by_role("listitem")).to_have_text(
        ["Westdesk at A310 min late"]
    )
    expect(board.region("Not seen yet").locator("b")).to_have_text(["South"])
    assert serious_findings(board.page) == []
    board.button("Told").click()
    expect(board.region("Not seen yet")).to_have_count(0)
    board.page.keyboard.press("Shift+O")
    expect(board.panel.get_by_role("heading", level=2)).to_contain_text("near")

    board.tab("Changes")
    entries = board.panel.locator(".entry")
    board.page.get_by_label("Find in the log").fill("eva")
    expect(entries).to_have_text(["07:01Éva is absent."])
    board.page.get_by_label("Find in the log").fill("")
    board.page.get_by_label("Kind of entry").select_option("Absences and hours")
    expect(entries).to_have_count(1)
    board.page.get_by_label("Kind of entry").select_option("Messages without effect")
    entries.filter(has_text="XX99").click()
    expect(board.panel.locator("pre")).to_contain_text("ED011030")

    board.button("More").click()
    with board.page.expect_download() as export:
        board.page.get_by_role("link", name="Export as CSV").click()
    assert export.value.suggested_filename == f"{office.station}-gate-2025-03-01.csv"
    assert "North,,N,task,2025-03-01 08:00" in export.value.path().read_text()


def test_free_person_is_offered_in_place_of_remedies(office):
    office.publish()
    office.command("unassign", task="AF1/gate")
    board = office.board()

    board.page.locator("[data-open]").click()

    expect(board.region("Free for it").locator("li p")).to_have_text(
        ["North is free.", "South is free."]
    )
    expect(board.region("Remedies")).to_have_count(0)


def test_token_is_issued_on_a_page_and_revoking_it_ends_the_open_board(office):
    office.allow("401")
    office.publish()
    page = office.visit(f"/access#token={TOKENS['desk-1'][1]}")
    page.get_by_label("For").select_option("viewer")
    page.get_by_label("Name", exact=True).fill(f"wall of {office.station}")
    page.get_by_label("Stations or teams").fill(f"{office.station}/gate")
    page.get_by_role("button", name="Issue").click()
    expect(page.get_by_role("img", name="QR code")).to_be_visible()
    assert serious_findings(page) == []
    link = page.get_by_label("Link", exact=True).input_value()
    wall = Board(office.visit(link.removeprefix(office.server.url)))
    expect(wall.root).to_have_attribute("data-link", "live")

    page.get_by_label("Find a token").fill(f"wall of {office.station}")
    page.get_by_role("listitem").filter(has_text="wall of").get_by_text("Revoke").click()
    page.get_by_role("button", name="Yes, revoke it").click()

    expect(wall.page.get_by_role("alert")).to_have_text("Your token is no longer valid.")


def test_loan_is_offered_as_a_remedy_and_is_seen_on_both_sides(office):
    lender = shift("R", name="Rui", skills=["tug"], lends_to=["gate"])
    office.publish(morning(tasks=[], flights=[], shifts=[lender]), team="ramp")
    ramp, phone = office.board(), office.phone("Rui")
    office.publish(morning(tasks=[task("tow", "09:00", "09:30", skills=["tug"])]))
    gate = office.board()

    gate.page.locator("[data-open]").click()
    loan = gate.region("Remedies").get_by_role("listitem").filter(has_text="Borrow someone")
    loan.get_by_role("button", name="Preview").click()
    gate.apply()

    expect(gate.page.get_by_role("img", name="Borrowed from ramp")).to_be_visible()
    expect(phone.locator(".duty")).to_have_text([re.compile("tow.*On loan to gate")])
    ramp.page.get_by_role("button", name="Lent to gate").first.click()
    ramp.button("Call them back").click()
    expect(gate.bar("tow", "")).to_be_visible()
    expect(phone.get_by_text("No tasks.")).to_be_visible()
