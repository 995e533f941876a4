"""Compiles the repair search without holding up the event loop, or a stop."""

from __future__ import annotations

import asyncio
import threading
from concurrent.futures import Future

from airside.domain.policy import Policy


async def warmed_up(stop: asyncio.Event, *policies: Policy) -> bool:
    """False if `stop` comes first. The thread is a daemon, so that stopping need not wait."""
    done: Future[None] = Future()

    def work() -> None:
        try:
            from airside.engine.live_day import warm_up  # Numba alone takes a second to load

            for policy in policies:
                warm_up(policy)
            done.set_result(None)
        except BaseException as error:
            done.set_exception(error)

    threading.Thread(target=work, name="compiler", daemon=True).start()
    while not done.done() and not stop.is_set():
        await asyncio.sleep(0.02)
    if done.done():
        done.result()
    return not stop.is_set()
