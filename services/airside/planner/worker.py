"""The planning process. It reads the settings and then days, and answers each with a line."""

from __future__ import annotations

import os
import queue
import sys
import threading
import time

import msgspec

from airside.domain.errors import BadInput, Failed
from airside.messages.common import decode, encode
from airside.messages.timetable import read_day, write_timetable
from airside.planner.process import Reply
from airside.solver.planning.plan import plan, warm_up
from airside.solver.planning.settings import PlanSettings


def main() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # what a library prints is no reply
    requests: queue.Queue[bytes] = queue.Queue()
    threading.Thread(target=_read_requests, args=(requests,), daemon=True).start()
    settings = decode(requests.get(), PlanSettings, "the settings", None)
    warm_up()
    reply = Reply()
    while True:
        replies.write(encode(reply) + b"\n")
        replies.flush()
        reply = _planned(requests.get(), settings)


def _read_requests(requests: queue.Queue[bytes]) -> None:
    """The pipe closes when the service ends, however it ends. Nobody wants the plan then."""
    with os.fdopen(os.dup(sys.stdin.fileno()), "rb") as pipe:
        while length := pipe.readline():
            requests.put(pipe.read(int(length)))
    os._exit(0)


def _planned(day: bytes, settings: PlanSettings) -> Reply:
    began = time.monotonic()
    try:
        result = plan(read_day(day), settings)
    except (BadInput, Failed) as error:
        return Reply(error=str(error), seconds=time.monotonic() - began)
    return Reply(
        timetable=msgspec.Raw(write_timetable(result.timetable, result.report)),
        open_tasks=len(result.timetable.open_tasks()),
        seconds=time.monotonic() - began,
    )


if __name__ == "__main__":
    main()
