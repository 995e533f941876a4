"""Drives the system's Firefox over WebDriver BiDi. Playwright needs a build of its own."""

import asyncio
import contextlib
import itertools
import json
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import aiohttp

MISSING = "Firefox is not on PATH; install it"

# It is to ask nothing of any server but the one under test. Loopback never goes through a proxy.
_PREFERENCES = {
    "network.proxy.type": 1,
    "network.proxy.socks": "127.0.0.1",
    "network.proxy.socks_port": 9,
    "network.proxy.socks_remote_dns": True,
    "network.proxy.failover_direct": False,
    "network.proxy.allow_bypass": False,
    "network.dns.disabled": True,
}


def find_firefox():
    return shutil.which("firefox-esr") or shutil.which("firefox")


class Firefox:
    """One tab. `errors` holds what its pages have logged or thrown."""

    def __init__(self, socket):
        self._socket, self._ids, self._tab, self.errors = socket, itertools.count(1), None, []

    async def start(self):
        await self._send("session.new", capabilities={})
        await self._send("session.subscribe", events=["log.entryAdded"])
        self._tab = (await self._send("browsingContext.create", type="tab"))["context"]
        size = {"width": 1440, "height": 900}
        await self._send("browsingContext.setViewport", context=self._tab, viewport=size)

    async def goto(self, url):
        await self._send("browsingContext.navigate", context=self._tab, url=url, wait="complete")

    async def find(self, selector, text=""):
        """Wait for an element that holds `text`, and give the point in its middle."""
        script = f"""(() => {{
          const found = [...document.querySelectorAll({json.dumps(selector)})]
            .find((it) => it.textContent.includes({json.dumps(text)}) && !it.disabled);
          found?.scrollIntoView({{ block: "nearest" }});
          const box = found?.getBoundingClientRect();
          return JSON.stringify(box ? [box.x + box.width / 2, box.y + box.height / 2] : null);
        }})()"""
        options = {"expression": script, "target": {"context": self._tab}, "awaitPromise": False}
        for _ in range(300):
            with contextlib.suppress(RuntimeError):  # the page is being replaced
                answer = await self._send("script.evaluate", **options)
                if point := json.loads(answer.get("result", {}).get("value", "null")):
                    return [round(value) for value in point]
            await asyncio.sleep(0.1)
        raise AssertionError(f"no {selector} holds {text!r}; errors: {self.errors}")

    async def click(self, selector, text=""):
        await self.drag(await self.find(selector, text))

    async def drag(self, *points):
        moves = [{"type": "pointerMove", "x": x, "y": y, "duration": 100} for x, y in points]
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        mouse = {"type": "pointer", "id": "mouse", "actions": [moves[0], down, *moves[1:], up]}
        await self._send("input.performActions", context=self._tab, actions=[mouse])

    async def _send(self, method, **params):
        number = next(self._ids)
        await self._socket.send_json({"id": number, "method": method, "params": params})
        while (message := await self._socket.receive_json(timeout=90)).get("id") != number:
            if message.get("params", {}).get("level") == "error":
                self.errors.append(message["params"]["text"])
        if message["type"] == "error":
            raise RuntimeError(f"{method}: {message['message']}")
        return message["result"]


@contextlib.asynccontextmanager
async def firefox(path):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        lines = (f'user_pref("{key}", {json.dumps(it)});\n' for key, it in _PREFERENCES.items())
        Path(profile, "user.js").write_text("".join(lines))
        flags = ["--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"]
        with (log := Path(profile, "output")).open("w") as output:
            process = subprocess.Popen([path, *flags], stdout=output, stderr=output)
        try:
            async with asyncio.timeout(120):
                while not (found := re.search(r"ws://\S+(?=\n)", log.read_text())):
                    assert process.poll() is None, log.read_text()
                    await asyncio.sleep(0.1)
            async with (
                aiohttp.ClientSession() as session,
                session.ws_connect(f"{found[0]}/session") as socket,
            ):
                await (browser := Firefox(socket)).start()
                yield browser
        finally:
            process.terminate()
            process.wait()
