import asyncio
import os
import threading

from airside.log.kafka.watchdog import watching_the_loop


async def test_only_a_stuck_loop_ends_the_process(monkeypatch, capfd):
    ended = threading.Event()
    monkeypatch.setattr(os, "_exit", lambda status: ended.set())
    with watching_the_loop(seconds=2):
        await asyncio.sleep(2.3)
        assert not ended.is_set()
        assert ended.wait(60)  # this blocks the loop
    assert "stuck for 2 s" in capfd.readouterr().err
