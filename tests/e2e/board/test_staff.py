"""A person's own page on a phone, and the timetable on paper."""

import re

from playwright.sync_api import expect

from tests.builders import break_, shift, task
from tests.e2e.board.office import PHONE, TOKENS, morning, serious_findings

HIDE = """(hidden) => {
  Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
  document.dispatchEvent(new Event("visibilitychange"));
}"""


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def test_only_what_needs_them_now_is_loud_and_each_change_says_why(office):
    office.publish(now="07:30")
    board, phone = office.board(), office.phone("North")
    loud = phone.get_by_role("region", name="Your shift has changed")

    office.event("flight_moved", "07:31", flight="AF2", location="B3")
    expect(phone.get_by_text("Changes for later (1)")).to_be_visible()
    expect(phone).to_have_title("North")
    office.command("batch", events=[cancellation(office, "AF1")])
    expect(loud.get_by_role("listitem")).to_have_text(
        [
            "AF1 gateRemovedIt was 08:00–08:50 at A1.AF1 is cancelled.",
            re.compile("AF2 gateChangedNow 09:20–10:10 at B3. It was 09:20–10:10 at B1.AF2 .*B3"),
        ]
    )
    expect(phone).to_have_title("Changed · North")
    expect(board.name("N").get_by_role("img", name="Change not seen")).to_be_visible()
    assert serious_findings(phone) == []
    button(phone, "I have seen this").click()
    expect(phone.get_by_text("No new changes")).to_be_visible()
    expect(board.name("N").get_by_role("img", name="Change not seen")).to_have_count(0)

    office.command("undo")
    expect(loud).to_contain_text("AF1 gateNew08:00–08:50 at A1.Undone (desk-2): AF1 is cancelled.")

    phone.evaluate(HIDE, True)
    phone.route("**/v1/person/stream*", lambda route: None)  # back, and not yet connected
    phone.evaluate(HIDE, False)
    expect(phone.get_by_role("alert")).to_contain_text("Stale")


def cancellation(office, flight):
    at = office.timetable()["now"]
    return {
        "id": f"no-{flight}",
        "type": "flight_cancelled",
        "flight": flight,
        "at": at,
    } | office.key


def test_start_and_done_outlast_a_lost_connection_and_end_only_their_own_piece(office):
    office.allow("ERR_")
    office.publish()
    office.command("split_task", task="desk", time="08:30", shift="S")
    office.event("clock", "08:01")
    board = office.board()
    board.name("W").click()
    board.button("Personal link").click()
    expect(board.page.get_by_role("img", name="QR code")).to_be_visible()
    link = board.panel.get_by_label("Link").input_value().removeprefix(office.server.url)
    phone = office.visit(link, **PHONE)
    button(phone, "I have seen this").click()
    expect(phone.get_by_text("No new changes")).to_be_visible()
    before = office.timetable()["version"]

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    phone.route("**/reports", lose_the_answer, times=1)
    button(phone, "Start").click()
    expect(board.bar("desk")).to_have_accessible_name(re.compile("started"))
    expect(phone.get_by_text("Waiting to be sent")).to_be_visible()
    office.event("clock", "08:20")
    phone.wait_for_function("async () => (await caches.match('shift')) !== undefined")
    phone.context.set_offline(True)
    button(phone, "Done").click()
    phone.reload()
    expect(phone.get_by_role("alert")).to_contain_text("Stale")
    expect(phone.get_by_text("Waiting to be sent")).to_be_visible()
    phone.context.set_offline(False)

    expect(board.bar("desk", "W")).to_have_accessible_name(re.compile("08:00–08:20.*done"))
    expect(board.bar("desk+1", "S")).to_have_accessible_name(re.compile("08:30–09:00"))
    expect(phone.get_by_text("Waiting to be sent")).to_have_count(0)
    expect(board.name("W").get_by_role("img", name="Change not seen")).to_have_count(0)
    changes = office.server.get(f"{office.path}/changes?after={before}").lines()
    assert [c["by"] for c in changes if c["type"] == "batch"] == ["West", "West"]
    manifest = phone.context.new_cdp_session(phone).send("Page.getAppManifest")
    assert manifest["errors"] == []
    assert manifest["manifest"]["startUrl"].endswith(f"shift?day={office.station}&person=West")


def nights(day, **person):
    """Times are minutes from midnight on 1 March, so day 1 is the night that follows it."""
    evening = (day - 1) * 1440 + 22 * 60
    tasks = [task(f"tow-{day}", evening + 240, evening + 270, "N")]
    tasks.append(task(f"missed-{day}", evening + 10, evening + 40, skills=["tug"]))
    return morning(tasks=tasks, shifts=[shift("N", evening, evening + 480, **person)], flights=[])


def test_pages_follow_the_stations_clock_past_midnight_and_roll_over(office):
    lena = {"name": "Łucja Søndergaard-O’Đurić", "employee": "77"}
    others = [shift(f"P{number}", name=f"Abel {number}") for number in range(70)]
    office.publish(morning(tasks=[], shifts=others), now=None, team="apron")
    office.publish(nights(2, **lena), now=None, date="2025-03-02", team="tow")
    office.publish(nights(1, **lena), now="25:00")
    token = f"#token={TOKENS['wall'][1]}"

    paper = office.visit(f"/print?day={office.station}{token}")
    expect(paper.get_by_role("heading", level=1)).to_contain_text("gate · 2025-03-01")
    expect(paper.locator(".open")).to_contain_text("missed-1A1 (missed)")
    expect(button(paper, "Sign out wall")).to_be_visible()
    phone = office.visit(f"/shift?day={office.station}{token}", **PHONE)
    expect(phone.get_by_role("link")).to_have_count(71)
    phone.get_by_label("Your name or number").fill("lucja sondergaard-o'duric")
    expect(phone.get_by_role("link")).to_have_count(1)
    phone.get_by_role("link").click()
    expect(phone.locator(".duty h2")).to_have_text(["tow-1"])
    expect(button(phone, "Start")).to_have_count(0)

    office.event("clock", "30:31")

    expect(phone.locator(".duty h2")).to_have_text(["tow-2"])
    expect(phone.locator("header")).to_contain_text("tow · Sun 2 Mar · 22:00–06:00")


def test_split_shift_is_one_day_with_each_walk_where_it_fits(office):
    meal = break_("meal", 30, "08:00", "10:00", "08:40")
    shifts = [shift("am", "06:00", "10:00", employee="5", breaks=[meal])]
    shifts.append(shift("pm", "15:00", "19:00", employee="5"))
    tasks = [task("one", "08:00", "08:30", "am"), task("two", "09:10", "09:40", "am", "B1")]
    tasks.append(task("three", "17:00", "17:30", "pm"))
    office.publish(morning(tasks=tasks, shifts=shifts))

    for page in (office.phone("5"), office.open("/shift", shift="pm")):
        lines = page.locator(".duties > li")
        expect(lines).to_contain_text(["one", "10 min walk to B1", "Break", "two", "three"])


def test_no_token_is_a_dead_end_and_signing_out_ends_the_page(office):
    office.allow("40[13]")
    office.publish()
    phone = office.visit("/shift#token=a-token-that-was-revoked", **PHONE)
    expect(phone.get_by_role("alert")).to_contain_text("no longer valid")
    phone.get_by_label("Access token").fill(TOKENS["fids"][1])
    expect(phone.get_by_role("alert")).to_have_count(0)
    button(phone, "Sign in").click()
    expect(phone.get_by_role("alert")).to_contain_text("is a feed's")
    phone.get_by_label("Access token").fill(office.issue("staff", "South")["secret"])
    button(phone, "Sign in").click()
    expect(phone.get_by_role("heading", level=1)).to_have_text("South")

    other = phone.context.new_page()
    other.goto(office.server.url)
    expect(other.get_by_role("heading", level=1)).to_have_text("South")
    button(phone, "Sign out South").click()
    for page in (phone, other):
        expect(page.get_by_role("heading", level=1)).to_have_text("Sign in")
