"""Follows timetables through `/v1`, with one stream of server-sent events for each day."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import aiohttp

from airside.client.update import Selection, Update
from airside.domain.errors import BadInput, Failed
from airside.domain.nouns import Key
from airside.domain.timetable import Timetable
from airside.messages.changes import ChangeSet, apply_change_set, read_change_set
from airside.messages.common import decode
from airside.messages.http import Problem, TimetableVersion
from airside.messages.timetable import TimetableDoc, from_doc
from airside.settings import tls_context

RETRY_SECONDS = 1.0
LIST_SECONDS = 1.0
"""How often it looks for new days."""

_TIMEOUT = aiohttp.ClientTimeout(sock_connect=10, sock_read=20)  # heartbeats come every 5 s


class _Unavailable(Exception):
    """The server, or a proxy before it, asks for patience."""


class _Gone(Exception):
    """The day is retired."""


_PASSING = (aiohttp.ClientError, TimeoutError, _Unavailable)


class _Retired(NamedTuple):
    key: Key


_Item = TimetableDoc | ChangeSet | _Retired | Exception


async def follow_http(
    url: str,
    *,
    token: str | None = None,
    station: str | None = None,
    team: str | None = None,
    date: str | None = None,
    ca_file: Path | None = None,
) -> AsyncGenerator[Update, None]:
    """Yield each day whole, then at each later version. `url` is like `http://127.0.0.1:8080`.

    It resumes after a lost connection. A server that cannot be reached to begin with, or that
    refuses the token, raises `Failed`. `ca_file` is the authority of an `https://` address.
    """
    if not url.lower().startswith(("http://", "https://")):
        raise BadInput("the address must begin with http:// or https://")
    headers = {"Authorization": f"Bearer {token.strip()}"} if token else {}
    connector = aiohttp.TCPConnector(limit=0, ssl=tls_context(ca_file))
    async with aiohttp.ClientSession(headers=headers, timeout=_TIMEOUT, connector=connector) as web:
        reader = _Reader(web, url.rstrip("/"), Selection(station, team, date))
        task = asyncio.create_task(reader.run())
        days: dict[Key, Timetable] = {}
        try:
            while True:
                # Applied only now, so that a timetable stands still while its user reads it.
                item = await reader.items.get()
                if isinstance(item, Exception):
                    raise item
                if isinstance(item, _Retired):
                    days.pop(item.key, None)
                elif isinstance(item, TimetableDoc):
                    days[item.key] = from_doc(item)
                    yield Update(days[item.key], None)
                else:
                    days[item.key] = apply_change_set(days.get(item.key), item)
                    yield Update(days[item.key], item)
        finally:
            task.cancel()
            await asyncio.wait([task])


class _Reader:
    def __init__(self, session: aiohttp.ClientSession, url: str, wanted: Selection) -> None:
        self.items: asyncio.Queue[_Item] = asyncio.Queue(100)
        self._session, self._url, self._wanted = session, url, wanted
        self._following: set[Key] = set()

    async def run(self) -> None:
        try:
            async with asyncio.TaskGroup() as group:
                await self._find_days(group)
        except ExceptionGroup as errors:
            await self.items.put(errors.exceptions[0])

    async def _find_days(self, group: asyncio.TaskGroup) -> None:
        reached = False
        while True:
            try:
                async with self._get("/v1/timetables") as response:
                    days = decode(await response.read(), list[TimetableVersion], "the days", None)
                for key in (day.key for day in days):
                    if self._wanted.matches(key) and key not in self._following:
                        self._following.add(key)
                        group.create_task(self._follow(key))
            except _PASSING as error:
                if not reached and not isinstance(error, _Unavailable):
                    raise Failed(f"the server cannot be reached: {error or 'no answer'}") from None
            reached = True
            await asyncio.sleep(LIST_SECONDS)

    async def _follow(self, key: Key) -> None:
        path = "/v1/timetables/" + "/".join(quote(part, safe="") for part in key)
        version: int | None = None
        while True:
            try:
                if version is None:
                    async with self._get(path) as response:
                        doc = decode(await response.read(), TimetableDoc, "the timetable", None)
                    await self.items.put(doc)
                    version = doc.version or 0
                async with self._get(f"{path}/stream?after={version}") as response:
                    async for name, data in _events(response.content):
                        if name in ("change", "base"):
                            await self.items.put(change := read_change_set(data))
                            version = change.version
                        elif name == "reload":
                            version = None
            except _Gone:
                await self.items.put(_Retired(key))
                self._following.discard(key)
                return
            except _PASSING:
                pass
            await asyncio.sleep(RETRY_SECONDS)

    @asynccontextmanager
    async def _get(self, path: str) -> AsyncIterator[aiohttp.ClientResponse]:
        async with self._session.get(self._url + path) as response:
            if response.status >= 500 or response.status == 429:
                raise _Unavailable
            if response.status != 200:
                try:
                    problem = decode(await response.read(), Problem, "the answer")
                except BadInput:
                    problem = Problem(error="this is no airside server", code="")
                if problem.code == "unknown_day":
                    raise _Gone
                raise Failed(f"GET {path} was answered with {response.status}: {problem.error}")
            yield response


async def _events(content: aiohttp.StreamReader) -> AsyncIterator[tuple[str, bytes]]:
    """Each event's name and data. aiohttp's own line reader refuses a line as long as a base."""
    buffer = bytearray()
    async for chunk in content.iter_any():
        searched = max(len(buffer) - 1, 0)
        buffer += chunk
        while (end := buffer.find(b"\n\n", searched)) >= 0:
            fields = dict(line.partition(b": ")[::2] for line in bytes(buffer[:end]).split(b"\n"))
            del buffer[: end + 2]
            searched = 0
            yield fields.get(b"event", b"").decode(), fields.get(b"data", b"")
