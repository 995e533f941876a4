"""Starting, stopping, and what `airside serve` answers when its surroundings fail."""

import os
import resource
import signal
import socket
import time
from pathlib import Path

import pytest

from airside.log.connect import open_log
from airside.log.topics import Topic
from airside.settings import LogSettings
from harness.serving import DAY, Server
from tests.builders import airside, doc, event_doc, shift, task

TIMETABLE = doc([task("a", "08:00", "09:00", "s1", flight="F1")], [shift("s1"), shift("s2")])
SECRET = "0123456789abcdef-secret"


def delay(minutes):
    return event_doc("flight_retimed", "06:00", flight="F1", time=9 * 60 + minutes)


def children(process):
    threads = Path(f"/proc/{process.pid}/task")
    return [int(pid) for path in threads.glob("*/children") for pid in path.read_text().split()]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def test_first_start_stores_events_while_it_compiles_and_loses_none_at_a_stop(tmp_path):
    cold = os.environ | {"AIRSIDE_CACHE_DIR": str(tmp_path / "empty-cache")}
    events = [delay(minutes) for minutes in range(1, 200)]
    with Server(tmp_path / "data", ready=False, env=cold) as server:
        assert server.post("/v1/timetables", TIMETABLE).status == 202
        assert server.post("/v1/events", events).status == 202
        readiness = server.get("/readyz")
        assert (readiness.status, readiness.json()["planner"]) == (503, "compiling")
        assert server.stop() == 0
    with Server(tmp_path / "data", ready=False) as server:
        server.wait_for(DAY, seconds=400)
        assert server.stop() == 0  # most likely in the midst of the events
        server.start()
        assert server.settled(events[-1])["status"] == "applied"
        changes = server.get(f"{DAY}/changes").lines()
    assert [change["event"] for change in changes] == [event["id"] for event in events]


def test_planning_process_ends_with_a_service_that_is_killed(tmp_path):
    with Server(tmp_path, "planner", ready=False) as server:
        server.wait_for("/readyz", lambda _: children(server.process))
        [worker] = children(server.process)
        server.stop(signal.SIGKILL)
    deadline = time.monotonic() + 120
    while is_running(worker):
        assert time.monotonic() < deadline
        time.sleep(0.05)


async def test_full_disk_is_never_a_202_and_no_secret_is_logged(tmp_path):
    flags = "board", "--log-level", "debug"
    env = os.environ | {"AIRSIDE_TOKENS": f"feed:fids:{SECRET}"}
    with Server(tmp_path, *flags, token=SECRET, ready=False, env=env) as server:
        assert server.post("/v1/events", delay(1)).status == 202
        room = max(path.stat().st_size for path in tmp_path.iterdir()) + 100_000
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (room, resource.RLIM_INFINITY))
        answers = [server.post("/v1/events", delay(1) | {"note": "x" * 9000}) for _ in range(20)]
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        answers.append(server.post("/v1/events", delay(1)))
        with socket.create_connection(("127.0.0.1", server.port)) as connection:
            # A header that cannot be parsed is quoted in aiohttp's own log.
            connection.sendall(f"GET / HTTP/1.1\r\nAuthorization Bearer {SECRET}\r\n\r\n".encode())
            connection.recv(100)
        server.stop()
        assert "the log failed" in server.output
        assert SECRET not in server.output
    statuses = [answer.status for answer in answers]
    assert (set(statuses), statuses[-1]) == ({202, 503}, 202)
    async with open_log(LogSettings(data=tmp_path)) as log:
        stored = [record async for batch in log.read([Topic.EVENTS]) for record in batch]
    assert len(stored) == 1 + statuses.count(202)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--host", "192.0.2.1"], "is not loopback"),
        (["--tokens", "viewer:wall:short"], "--tokens, entry 1: the secret must have 16"),
        (["--plan-settings", "plan.toml"], "plan.toml: the settings"),
    ],
)
def test_bad_setting_ends_it_before_anything_is_made(tmp_path, flags, cause):
    (tmp_path / "plan.toml").write_text("secnds = 3")
    result = airside("serve", "--data", "data", "--port", 0, *flags, cwd=tmp_path, timeout=120)
    assert (result.returncode, cause in result.stderr) == (2, True), result.stderr
    assert not (tmp_path / "data").exists()


def test_port_in_use_is_said_plainly(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = airside("serve", "planner", "--data", tmp_path, "--port", port, timeout=120)
    assert result.returncode == 1
    assert result.stderr.endswith("Address already in use; choose another with --port\n")
