import contextlib
from types import SimpleNamespace

import aiohttp
import pytest

from airside.client.follower import Follower
from airside.log.connect import open_log
from airside.monitoring.health import Health
from airside.monitoring.metrics import Metrics
from airside.settings import LogSettings
from airside.web.app import DATA_ROUTES, SERVICE_ROUTES, create_app, listening
from airside.web.context import WebContext
from airside.web.intake import Intake
from airside.web.tokens import Tokens
from tests.following import HandMadeDay, in_background, until


@pytest.fixture
def tokens():
    return Tokens()


@pytest.fixture
async def site(tmp_path, tokens):
    """The routes on a real log with one live day, and no service to answer their inputs."""
    async with contextlib.AsyncExitStack() as stack:
        enter = stack.enter_async_context
        log = await enter(open_log(LogSettings(data=tmp_path), create=True))
        day = await HandMadeDay(log).base()
        context = WebContext(Follower(log), Intake(log), Health(), Metrics(), tokens)
        context.folder = tmp_path / "board"
        await enter(in_background(context.follower.run()))
        await until(lambda: context.follower.caught_up)
        app = create_app(context, [*SERVICE_ROUTES, *DATA_ROUTES])
        url = await enter(listening(app, "127.0.0.1", 0))
        client = await enter(aiohttp.ClientSession(url, cookie_jar=aiohttp.CookieJar(unsafe=True)))

        async def ask(method, path, data=None, **options):
            async with client.request(method, path, data=data, **options) as response:
                return response.status, await response.json(content_type=None)

        async def stored(topic):
            return [record.value async for batch in log.read([topic]) for record in batch]

        yield SimpleNamespace(
            log=log, day=day, context=context, url=url, client=client, ask=ask, stored=stored
        )
