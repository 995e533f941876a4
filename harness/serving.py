"""Runs `airside serve` in a process of its own, on a free port of loopback."""

import http.client
import json
import signal
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

from deploy.kafka import free_port

DAY = "/v1/timetables/CDG/gate/2025-03-01"  # the day that the tests build


class Answer(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    def json(self):
        return json.loads(self.body)

    def lines(self):
        return [json.loads(line) for line in self.body.splitlines()]


class Server:
    """`token` goes with every request. After `stop`, `start` uses the same port and data."""

    def __init__(self, data, *flags, token=None, ready=True, env=None, command=None):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.token = token
        self.process = None
        self._ready, self._env = ready, env
        self._command = [
            *(command or [sys.executable, "-m", "airside", "serve", "--data", data]),
            *("--port", self.port, *flags),
        ]
        self._output = tempfile.TemporaryFile("a+b")  # noqa: SIM115

    def __enter__(self):
        try:
            return self.start()
        except BaseException:
            self.stop(signal.SIGKILL)
            raise

    def __exit__(self, *_):
        self.stop()
        print(self.output[-5000:])  # pytest shows it after a failure
        self._output.close()

    @property
    def output(self):
        self._output.seek(0)
        return self._output.read().decode(errors="replace")

    def start(self):
        self.process = subprocess.Popen(
            [str(part) for part in self._command],
            stdout=self._output,
            stderr=self._output,
            env=self._env,
        )
        self.wait_for("/readyz" if self._ready else "/healthz", seconds=400)
        return self

    def stop(self, number=signal.SIGTERM):
        """Return the exit status."""
        if self.process.poll() is None:
            self.process.send_signal(number)
        try:
            return self.process.wait(90)
        finally:
            self.process.kill()

    def request(self, method, path, body=None, headers=None, token=None):
        """`body` is bytes, a dict, or a list of dicts for JSON Lines."""
        if isinstance(body, dict | list):
            body = "\n".join(map(json.dumps, body if isinstance(body, list) else [body])).encode()
        token = self.token if token is None else token
        headers = ({"Authorization": f"Bearer {token}"} if token else {}) | (headers or {})
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=90)
        try:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())
        finally:
            connection.close()

    def get(self, path, **options):
        return self.request("GET", path, **options)

    def post(self, path, body, **options):
        return self.request("POST", path, body, **options)

    def wait_for(self, path, holds=lambda answer: answer.status == 200, seconds=120):
        """Ask until the answer `holds`, and return that answer."""
        deadline, answer = time.monotonic() + seconds, None
        while time.monotonic() < deadline:
            assert self.process.poll() is None, f"the server has ended:\n{self.output}"
            try:
                if holds(answer := self.get(path)):
                    return answer
            except ConnectionError:
                pass
            time.sleep(0.05)
        raise AssertionError(f"{path} still answers {str(answer)[:500]}:\n{self.output}")

    def settled(self, event):
        """What became of an event, once it is no longer waiting."""
        path = f"/v1/events/{event['station']}/{event['id']}"
        return self.wait_for(path, lambda a: a.json().get("status", "waiting") != "waiting").json()
