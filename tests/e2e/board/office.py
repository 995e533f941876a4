"""What the board's tests share: a published day, and the pages that people have open on it."""

import os
import re
from urllib.parse import urlencode

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.builders import break_, command_doc, doc, event_doc, flight, shift, task

PATIENCE_MS = int(os.environ.get("AIRSIDE_TEST_PATIENCE_MS", 60_000))
TOKENS = {
    "desk-1": ("dispatcher", "secret-of-the-first-desk"),
    "desk-2": ("dispatcher", "secret-of-the-second-desk"),
    "wall": ("viewer", "secret-of-the-wall-screen"),
    "fids": ("feed", "secret-of-the-flight-feed"),
}
TOKENS_FLAG = ",".join(f"{role}:{name}:{secret}" for name, (role, secret) in TOKENS.items())
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}

expect.set_options(timeout=PATIENCE_MS)


def morning(**changes):
    """Three people and three flights. Only North and South may work a gate."""
    meal = break_("N/meal", 30, "10:00", "12:30", "11:00")
    parts = {
        "tasks": [
            task("AF1/gate", "08:00", "08:50", "N", "A1", flight="AF1", skills=["gate"]),
            task("AF2/gate", "09:20", "10:10", "N", "B1", flight="AF2", skills=["gate"]),
            task("AF3/gate", "09:30", "10:20", "S", "A2", flight="AF3", skills=["gate"]),
            task("desk", "08:00", "09:00", "W", "A3", type="check-in"),
        ],
        "shifts": [
            shift("N", name="North", skills=["gate"], breaks=[meal]),
            shift("S", name="South", skills=["gate"]),
            shift("W", name="West"),
        ],
        "flights": [
            flight("AF1", "08:50", "A1", destination="LIS"),
            flight("AF2", "10:10", "B1", destination="OSL"),
            flight("AF3", "10:20", "A2", destination="ATH"),
        ],
    }
    return doc(**parts | changes)


class Office:
    """One test's own day on the server. Every page opened on it is watched for errors."""

    def __init__(self, server, browser, team, station="CDG"):
        self.server, self.browser, self.team, self.station = server, browser, team, station
        self.errors, self.expected_errors, self.contexts = [], [], []
        self.key = None

    def publish(self, timetable=None, now="07:00", **key):
        """With `now`, a first event sets the time. Later calls are about this day."""
        timetable = (timetable or morning()) | {"station": self.station, "team": self.team} | key
        self.key = {part: timetable[part] for part in ("station", "team", "date")}
        assert (answer := self.server.post("/v1/timetables", timetable)).status < 300, answer
        self.server.wait_for(self.path)
        if now:
            self.event("clock", now)

    @property
    def path(self):
        return "/v1/timetables/" + "/".join(self.key.values())

    def timetable(self):
        return self.server.get(self.path).json()

    def item(self, table, id):
        return next(item for item in self.timetable()[table] if item["id"] == id)

    def event(self, type, at, **fields):
        event = event_doc(type, at, **fields) | self.key
        assert self.server.post("/v1/events", event).status == 202
        assert self.server.settled(event)["status"] == "applied"

    def events(self, many):
        events = [event_doc(**fields) | self.key for fields in many]
        assert self.server.post("/v1/events", events).status == 202
        self.server.settled(events[-1])

    def command(self, type, **fields):
        command = command_doc(type, self.timetable()["version"], **fields) | self.key
        assert (answer := self.server.post("/v1/commands", command)).status == 200, answer

    def issue(self, role, name, *scope):
        grant = {"role": role, "name": name, "scope": scope or [self.station]}
        answer = self.server.post("/v1/tokens", grant)
        assert answer.status == 201, answer
        return answer.json()

    def phone(self, person):
        """Their own page, opened by their personal link."""
        page = self.visit(f"/shift#token={self.issue('staff', person)['secret']}", **PHONE)
        expect(page.locator(".page")).to_have_attribute("data-link", "live")
        return page

    def visit(self, address, **options):
        """The browser's zone is never the station's."""
        defaults = {"viewport": {"width": 1440, "height": 900}, "timezone_id": "Pacific/Auckland"}
        context = self.browser.new_context(**defaults | options)
        self.contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        page.on("console", lambda line: line.type == "error" and self.errors.append(line.text))
        page.on("pageerror", lambda error: self.errors.append(error.stack))
        page.on("dialog", lambda dialog: self.errors.append(f"a dialog: {dialog.message}"))
        page.on("request", self._require_local)
        page.goto(self.server.url + address)
        return page

    def open(self, page="/", who="desk-1", shift=None, **options):
        query = {"day": "/".join(self.key.values())} | ({"shift": shift} if shift else {})
        return self.visit(f"{page}?{urlencode(query)}#token={TOKENS[who][1]}", **options)

    def board(self, who="desk-1", **options):
        board = Board(self.open("/", who, **options))
        expect(board.root).to_have_attribute("data-link", "live")
        return board

    def allow(self, pattern):
        """Chromium itself logs a failed request, which a test of failures must provoke."""
        self.expected_errors.append(f"Failed to load resource: .*({pattern})")

    def close(self):
        errors = [e for e in self.errors if not any(re.match(p, e) for p in self.expected_errors)]
        for context in self.contexts:
            context.close()
        assert not errors, errors

    def _require_local(self, request):
        if not request.url.startswith(self.server.url):
            self.errors.append(f"a request to {request.url}")


class Board:
    def __init__(self, page):
        self.page = page
        self.root = page.locator(".board")
        self.panel = page.get_by_role("region", name="Side panel")
        self.preview = page.get_by_role("region", name="Preview")
        self.names = page.locator(".name b")

    def row(self, shift):
        """`shift` is "" for the open tasks."""
        return self.page.locator(f'div[data-shift="{shift}"]')

    def name(self, shift):
        return self.page.locator(f'.name[data-shift="{shift}"]')

    def bar(self, id, shift=None):
        return (self.page if shift is None else self.row(shift)).locator(f'[data-id="{id}"]')

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def choose(self, menu, item):
        self.button(menu).click()
        self.button(item).click()

    def fill(self, fields):
        for label, text in fields.items():
            self.panel.get_by_label(label, exact=True).fill(text)
            # The next frame may write a default into the next field. A person types after it.
            self.page.evaluate("new Promise((drawn) => requestAnimationFrame(drawn))")

    def hold_over(self, source, shift, minutes=0):
        """Press on `source` and carry it to a row, without letting go."""
        source.hover()
        start, row = source.bounding_box(), self.row(shift).bounding_box()
        x = start["x"] + start["width"] / 2
        self.page.mouse.down()
        self.page.mouse.move(x + minutes * 2.4, row["y"] + row["height"] / 2, steps=4)

    def drag(self, source, shift, minutes=0):
        self.hold_over(source, shift, minutes)
        self.page.mouse.up()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()

    def region(self, name):
        return self.page.get_by_role("region", name=name)

    def apply(self, previewed="If you apply this"):
        expect(self.preview).to_contain_text(previewed)
        self.button("Apply").click()
        expect(self.panel.locator("form")).to_have_count(0)


def serious_findings(page):
    found = Axe().run(page).response["violations"]
    return [
        (finding["id"], [(node["html"], node["failureSummary"]) for node in finding["nodes"][:3]])
        for finding in found
        if finding["impact"] in ("serious", "critical")
    ]
