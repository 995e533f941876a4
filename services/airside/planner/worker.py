"""The planning process. It reads the settings and then days, and answers each with a line."""

from __future__ import annotations

import os
import queue
import sys
import threading
import time
from collections.abc import Callable

import msgspec

from airside.api.planning import plan_day
from airside.domain.errors import BadInput, Failed
from airside.messages.common import decode, encode
from airside.planner.process import PlanRequest, Reply
from airside.solver.planning.plan import Progress, warm_up
from airside.solver.planning.settings import PlanSettings, overridden


def main() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # what a library prints is no reply
    requests: queue.Queue[bytes] = queue.Queue()
    threading.Thread(target=_read_requests, args=(requests,), daemon=True).start()
    settings = decode(requests.get(), PlanSettings, "the settings", None)
    warm_up()

    def send(reply: Reply) -> None:
        replies.write(encode(reply) + b"\n")
        replies.flush()

    send(Reply())
    while True:
        send(_planned(msgspec.msgpack.decode(requests.get(), type=PlanRequest), settings, send))


def _read_requests(requests: queue.Queue[bytes]) -> None:
    """The pipe closes when the service ends, however it ends. Nobody wants the plan then."""
    with os.fdopen(os.dup(sys.stdin.fileno()), "rb") as pipe:
        while length := pipe.readline():
            requests.put(pipe.read(int(length)))
    os._exit(0)


def _planned(request: PlanRequest, settings: PlanSettings, send: Callable[[Reply], None]) -> Reply:
    def tell(progress: Progress) -> None:
        send(Reply(stage=progress.stage, seconds=progress.seconds, open_tasks=progress.unassigned))

    began = time.monotonic()
    try:
        settings = overridden(settings, seconds=request.seconds)
        timetable = plan_day(request.day, request.previous, settings, began, progress=tell)
    except (BadInput, Failed) as error:
        return Reply(error=str(error), seconds=time.monotonic() - began)
    return Reply(
        timetable=msgspec.Raw(encode(timetable)),
        open_tasks=timetable.plan.totals.unassigned,
        seconds=time.monotonic() - began,
    )


if __name__ == "__main__":
    main()
