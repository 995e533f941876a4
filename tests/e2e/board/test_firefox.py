"""Each page once in Firefox."""

from harness.firefox import MISSING, find_firefox, firefox
from tests.e2e.board.office import TOKENS, Office
from tests.needs import need


async def test_every_page_works_in_firefox(board_server):
    office, url = Office(board_server, None, "gate", "FOX"), board_server.url
    office.publish(now="07:45")

    async with firefox(need(find_firefox(), MISSING)) as browser:
        await browser.goto(f"{url}/?day=FOX#token={TOKENS['desk-1'][1]}")
        await browser.find("[data-link=live]")
        x, y = await browser.find('[data-id="desk"]')
        await browser.drag((x, y), (x, (await browser.find('.name[data-shift="S"]'))[1]))
        await browser.find(".preview", "Desk is given to South")
        await browser.click("button", "Apply")
        await browser.find('div[data-shift="S"] [data-id="desk"]')

        await browser.goto(f"{url}/print?day=FOX")
        await browser.find("section", "South06:00–14:0008:00–09:00desk")
        await browser.goto(f"{url}/plan?example=ramp")
        await browser.find(".days", "35 tasks")

        await browser.goto(f"{url}/shift#token={office.issue('staff', 'South')['secret']}")
        await browser.find(".news", "deskNew")
        await browser.click("button", "Start")
        await browser.find(".duty:not(:has(.warn))", "Started")

    assert office.item("tasks", "desk")["reported"] == "started"
    assert browser.errors == []
