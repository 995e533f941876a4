"""A dispatcher's commands, given on the board in Chromium to a real server."""

import re

from playwright.sync_api import expect

from tests.builders import iso, shift, task
from tests.e2e.board.office import morning, serious_findings


def test_drag_shows_its_switches_and_changes_nothing_until_applied(office):
    office.publish()
    board = office.board()

    board.hold_over(board.bar("AF2/gate"), "S")
    expect(board.page.locator(".move-hint")).to_contain_text("AF2 gate → South")
    expect(board.page.locator(".move-hint")).to_contain_text("2 switches")
    expect(board.row("N").locator('[data-ghost="AF3/gate"]')).to_be_visible()
    board.page.mouse.up()

    expect(board.preview).to_contain_text(re.compile("AF3 gate.* moves from South to North"))
    assert office.timetable()["version"] == 1
    assert serious_findings(board.page) == []
    board.apply()
    expect(board.bar("AF2/gate", "S")).to_have_accessible_name(re.compile("South, pinned"))
    expect(board.bar("AF3/gate", "N")).to_be_visible()


def test_keyboard_does_what_a_drag_does_and_escape_cancels(office):
    office.publish()
    board = office.board()
    press = board.page.keyboard.press
    board.page.locator("#chart").focus()

    for key in ("ArrowDown", "Space", "ArrowDown"):
        press(key)
    expect(board.page.locator(".move-hint")).to_contain_text("AF1 gate → South")
    press("Escape")
    expect(board.page.locator("[data-ghost]")).to_have_count(0)

    for key in ("Space", "ArrowDown", "Enter"):
        press(key)
    expect(board.preview).to_contain_text("1 switch")
    press("Enter")
    expect(board.bar("AF1/gate", "S")).to_be_visible()
    expect(board.page.locator("#chart")).to_be_focused()
    assert office.timetable()["version"] == 2


def test_forced_overlap_is_shown_as_such_and_survives_a_later_repair(office):
    office.publish()
    board = office.board()

    board.drag(board.bar("AF2/gate"), "S")
    board.panel.get_by_label("Force it").check()
    board.apply(previewed="Breaks a rule")
    office.event("flight_retimed", "07:05", flight="AF1", time="09:00")

    expect(board.bar("AF1/gate")).to_have_accessible_name(re.compile("08:10–09:00"))
    upper, lower = board.bar("AF2/gate", "S"), board.bar("AF3/gate", "S")
    expect(upper).to_have_accessible_name(re.compile("forced"))
    expect(board.name("S").get_by_role("img", name="Forced: AF2 gate overlaps AF3")).to_be_visible()
    assert upper.bounding_box()["y"] + upper.bounding_box()["height"] <= lower.bounding_box()["y"]
    assert serious_findings(board.page) == []
    board.button("1 forced").click()
    expect(board.names).to_have_text(["South"])


def test_broken_rule_cannot_be_applied_until_it_is_forced(office):
    office.publish()
    board = office.board()

    board.drag(board.bar("AF2/gate"), "W")

    expect(board.preview).to_contain_text("lacks gate")
    expect(board.button("Apply")).to_be_disabled()
    board.panel.get_by_label("Force it").check()
    board.apply()
    assert office.item("shifts", "W")["waived"] == [{"rule": "skill", "items": ["AF2/gate"]}]


def test_one_click_on_a_remedy_covers_the_open_task(office):
    tasks = [task("AF1/gate", "08:00", "08:50", "N", flight="AF1")]
    office.publish(morning(tasks=tasks, shifts=[shift("N", "06:00", "09:00", name="North")]))
    board = office.board()

    office.event("flight_retimed", "07:05", flight="AF1", time="09:05")
    board.page.get_by_role("region", name="Open tasks").get_by_text("AF1 gate").click()
    best = board.page.get_by_role("region", name="Remedies").get_by_role("listitem").first
    expect(best).to_contain_text("Overtime")
    assert serious_findings(board.page) == []
    best.get_by_role("button", name="Apply").click()

    expect(board.bar("AF1/gate", "N")).to_be_visible()
    expect(board.name("N")).to_contain_text("06:00–09:05")
    expect(board.page.get_by_text("Nothing open")).to_be_visible()


def test_undo_takes_back_a_command_with_its_switches(office):
    office.publish()
    office.command("assign", task="AF2/gate", shift="S")
    board = office.board()
    expect(board.bar("AF3/gate", "N")).to_be_visible()

    board.button("Undo").click()
    board.apply(previewed="Undone")

    expect(board.bar("AF2/gate", "N")).to_be_visible()
    expect(board.bar("AF3/gate", "S")).to_be_visible()
    expect(board.page.locator("header").get_by_role("button", name="Undo")).to_be_disabled()


def test_second_of_two_clashing_dispatchers_is_told_what_changed(office):
    office.allow("409|ERR_FAILED")
    office.publish()
    first, second = office.board("desk-1"), office.board("desk-2")
    second.drag(second.bar("desk"), "N")
    expect(second.preview).to_contain_text("If you apply this")
    # Their preview would soon tell them. This is the case where they are quicker than that.
    second.page.route("**/preview?*", lambda route: route.abort())

    first.drag(first.bar("desk"), "S")
    first.apply()
    second.button("Apply").click()

    expect(second.preview).to_contain_text("The timetable has changed")
    expect(second.preview).to_contain_text("by desk-1: desk is given to South")
    assert office.item("tasks", "desk")["shift"] == "S"
    second.page.unroute("**/preview?*")
    second.button("Try it on the timetable as it is now").click()
    second.apply()
    expect(first.bar("desk", "N")).to_be_visible()


def test_open_preview_notices_a_clash_by_itself(office):
    office.publish()
    board = office.board()
    board.drag(board.bar("desk"), "N")
    expect(board.preview).to_contain_text("If you apply this")

    office.command("assign", task="desk", shift="S")

    expect(board.preview).to_contain_text("by desk-2: desk is given to South")
    expect(board.button("Apply")).to_be_disabled()


def test_ranking_says_who_could_take_a_task_and_why_the_others_cannot(office):
    office.publish()
    board = office.board()

    board.bar("AF1/gate").click()
    board.button("Who could take it?").click()

    expect(board.panel).to_contain_text(re.compile("South.* is free"))
    board.panel.get_by_text("Lacking a skill (1)").click()
    expect(board.panel).to_contain_text(re.compile("West.* lacks gate"))
    board.page.get_by_role("region", name="Who could take it").get_by_text("Assign…").click()
    board.apply()
    expect(board.bar("AF1/gate", "S")).to_be_visible()


def test_drags_retime_a_task_move_a_break_swap_and_unassign(office):
    office.publish()
    board = office.board()

    board.drag(board.bar("desk"), "W", minutes=20)
    board.apply()
    expect(board.bar("desk")).to_have_accessible_name(re.compile("08:20–09:20"))
    board.drag(board.bar("N/meal"), "N", minutes=-15)
    board.apply()
    expect(board.bar("N/meal")).to_have_accessible_name(re.compile("10:45–11:15"))
    board.drag(board.bar("AF2/gate"), "S")
    board.button("Swap with AF3 gate instead").click()
    board.apply(previewed="change places")
    expect(board.bar("AF3/gate", "N")).to_be_visible()
    board.drag(board.bar("AF1/gate"), "")
    board.apply(previewed="1 more open")
    expect(board.bar("AF1/gate", "")).to_be_visible()
    board.drag(board.page.locator('[data-open="AF1/gate"]'), "S")
    board.apply(previewed="1 fewer open")
    expect(board.bar("AF1/gate", "S")).to_be_visible()


def test_details_pin_shorten_split_and_search_again(office):
    office.publish()
    board = office.board()
    board.bar("desk").click()

    board.button("Pin").click()
    board.button("Unpin").click()
    expect(board.button("Pin")).to_be_visible()
    board.button("Shorten…").click()
    board.fill({"End": "-10"})
    board.apply()
    expect(board.bar("desk")).to_have_accessible_name(re.compile("08:00–08:50"))
    board.button("Split…").click()
    board.fill({"At": "0830", "The rest goes to": "south"})
    board.apply()
    expect(board.bar("desk+1", "S")).to_have_accessible_name(re.compile("08:30–08:50"))

    office.command("unassign", task="AF1/gate")
    board.button("Search again").click()
    board.fill({"Seconds": "1"})
    board.apply(previewed="Searched again")
    board.page.get_by_role("tab", name="Changes").click()
    expect(board.panel.get_by_role("listitem").first).to_contain_text("Searched again")


def test_forms_report_a_delay_a_gate_change_a_cancellation_hours_and_an_absence(office):
    office.publish()
    board = office.board()
    reports = {
        "Delay…": {"Flight": "af 1", "New time": "+15"},
        "Gate change…": {"Flight": "AF1", "New gate": "b2"},
        "Cancellation…": {"Flight": "AF3"},
        "Changed hours…": {"Shift or name": "North", "End": "3:30 pm"},
        "Absence…": {"Shift or name": "West"},
    }

    for form, fields in reports.items():
        board.choose("Report", form)
        board.fill(fields)
        board.apply()

    expect(board.bar("AF1/gate")).to_have_accessible_name(re.compile("08:15–09:05, B2"))
    expect(board.bar("AF3/gate")).to_have_count(0)
    expect(board.name("N")).to_contain_text("06:00–15:30")
    expect(board.bar("desk", "S")).to_be_visible()
    expect(board.panel.get_by_role("listitem").first).to_contain_text("desk-1")


def test_form_names_what_it_cannot_read(office):
    office.publish()
    board = office.board()
    board.choose("Report", "Delay…")

    board.fill({"Flight": "AF9"})
    expect(board.panel).to_contain_text("This day has no flight “AF9”")
    board.fill({"Flight": "AF1", "New time": "soon"})
    expect(board.panel).to_contain_text("Write a time like 14:05")
    expect(board.button("Apply")).to_be_disabled()
    assert serious_findings(board.page) == []


def test_storm_is_one_change_with_one_undo(office):
    office.publish()
    board = office.board()

    board.choose("Storm", "Delay many flights…")
    board.fill({"Due from": "10:00", "Until": "10:30", "Delay in minutes": "25"})
    board.apply(previewed="2 events")

    estimates = [one.get("estimated") for one in office.timetable()["flights"]]
    assert estimates == [None, iso("10:35"), iso("10:45")]
    board.page.get_by_role("status").get_by_role("button", name="Undo").click()
    expect(board.root).to_have_attribute("data-version", "3")
    assert not any(one.get("estimated") for one in office.timetable()["flights"])


def test_held_flights_and_paused_switches_stay_in_sight(office):
    office.publish()
    board = office.board()

    board.choose("Storm", "Hold a flight…")
    board.fill({"Flight": "AF2"})
    board.apply()
    board.choose("Storm", "Pause automatic switches")
    expect(board.page.get_by_text("Automatic switches are paused.").first).to_be_visible()
    expect(board.bar("AF2/gate")).to_have_count(0)
    assert serious_findings(board.page) == []

    board.button("Resume…").click()
    board.apply()
    board.button("AF2").click()
    board.button("Release…").click()
    board.fill({"New time": "10:40"})
    board.apply()
    expect(board.bar("AF2/gate")).to_have_accessible_name(re.compile("09:50–10:40"))
    expect(board.page.locator(".banner")).to_have_count(0)


def test_command_whose_answer_was_lost_is_applied_once(office):
    office.allow("ERR_FAILED")
    office.publish()
    board = office.board()
    board.drag(board.bar("desk"), "W", minutes=20)
    expect(board.preview).to_contain_text("If you apply this")

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    board.page.route("**/v1/commands", lose_the_answer, times=1)
    board.button("Apply").click()
    board.apply(previewed="No answer")

    assert office.timetable()["version"] == 2
