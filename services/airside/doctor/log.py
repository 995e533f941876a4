"""Checks that hold for any log, and those of the embedded log's folder."""

from __future__ import annotations

import asyncio
import os
import shutil
import sqlite3
from collections.abc import AsyncIterator, Iterator
from contextlib import aclosing, closing
from pathlib import Path

from airside.doctor.findings import Finding, ok, problem, warning
from airside.domain.errors import BadInput, Failed
from airside.log.connect import open_log
from airside.log.interface import Damaged, Log
from airside.log.sqlite.log import FILE
from airside.log.sqlite.store import refuse_emptied
from airside.log.topics import INPUTS
from airside.settings import LogSettings

LOW_DISK = 2**30
BACKLOG = 100
OPEN_SECONDS = 3.0  # a healthy transaction ends within this


async def check_log(settings: LogSettings) -> list[Finding]:
    found: list[Finding] = []
    try:
        if settings.kafka is None:
            found += _check_folder(settings.data)
            if not (settings.data / FILE).exists():
                return found
        else:
            from airside.doctor.kafka import check_kafka

            async for finding in check_kafka(settings, settings.kafka):
                found.append(finding)
        if all(finding.level != "problem" for finding in found):
            async with open_log(settings) as log:
                for service in INPUTS:
                    found += [finding async for finding in _check_backlog(log, service)]
    except (BadInput, Failed) as error:
        found.append(problem("log", str(error), "correct this, and run `airside doctor` again"))
    return found


async def _check_backlog(log: Log, service: str) -> AsyncIterator[Finding]:
    topics = INPUTS[service]
    spans, consumed = await log.spans(topics), await log.consumed(service, topics)
    for (topic, partition), offset in sorted(consumed.items()):
        if (lost := spans[topic, partition].first - offset) > topic.trailing_markers:
            yield warning(
                service,
                f"up to {lost} inputs on {topic}, partition {partition}, were deleted unread",
                'see "Lost inputs" in docs/operating.md',
            )
    if blocked := await log.blocked(topics):
        await asyncio.sleep(OPEN_SECONDS)
        later = await log.blocked(topics)
        blocked = {s: span for s, span in later.items() if span.first == blocked.get(s, (-1,))[0]}
    for (topic, partition), (first, end) in sorted(blocked.items()):
        yield problem(
            service,
            f"a transaction that is open at offset {first} of {topic}, partition {partition}, "
            f"holds up {end - first} records",
            "have its producer end it; see InputsBlocked in docs/alerts.md",
        )
    # Counted by reading, since the markers of transactions take offsets too.
    waiting = 0
    async with aclosing(log.read(topics, consumed)) as batches:
        async for batch in batches:
            if (waiting := waiting + len(batch)) > BACKLOG:
                break
    if waiting > BACKLOG:
        fix = f"start or scale the {service} service, or see InputsLagging in docs/alerts.md"
        yield warning(service, f"more than {BACKLOG} inputs are waiting", fix)
    elif not blocked:
        yield ok(service, f"inputs waiting: {waiting}")


def _check_folder(folder: Path) -> Iterator[Finding]:
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
        text = f"{nearest} is not a folder that this user can write to"
        yield problem("data", text, "choose another --data, or change its owner")
        return
    if (free := shutil.disk_usage(nearest).free) < LOW_DISK:
        yield warning("data", f"only {free // 2**20} MiB are free", "a full disk stops the service")
    if not (file := folder / FILE).exists():
        text = f"{folder} holds no log"
        yield warning("data", text, "`airside serve` makes one; for Kafka, give --kafka")
        return
    try:
        refuse_emptied(file)
    except Damaged as error:
        yield problem("data", *str(error).rsplit("; ", 1))
        return
    try:
        with closing(sqlite3.connect(f"{file.absolute().as_uri()}?mode=ro", uri=True)) as database:
            verdict = database.execute("PRAGMA quick_check(1)").fetchone()[0]
    except sqlite3.Error as error:
        verdict = str(error)
    if verdict == "ok":
        yield ok("data", f"{file} is intact, at {file.stat().st_size / 2**20:.1f} MiB")
    else:
        yield problem("data", f"{file} is damaged: {verdict}", "restore it from a backup")
