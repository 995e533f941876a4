"""A rostering consumer: keeps a SQLite table of who does what in step with airside.

    python rostering.py http://127.0.0.1:8080 roster.db    # over HTTP; ROSTER_TOKEN holds a token
    python rostering.py 127.0.0.1:9092 roster.db           # over Kafka

It may start late and be killed at any time: each start begins with a snapshot of every live day.
"""

import asyncio
import os
import sqlite3
import sys
from datetime import UTC, datetime

from airside.client import Update, follow_http, follow_log

TABLES = """
create table if not exists days (day text primary key, version integer);
create table if not exists duties (
    day text, task text, shift text, employee text, start text, end text, primary key (day, task)
);
"""


def store(database: sqlite3.Connection, update: Update) -> None:
    """Write the duties and their version in one transaction, so the two always agree."""
    timetable, change, day = update.timetable, update.change, str(update.timetable.key)
    with database:
        if update.whole:
            database.execute("delete from duties where day = ?", [day])
            touched = list(timetable.tasks)
        else:
            touched = [*change.removed, *(task.id for task in change.tasks)]
        for task_id in touched:
            database.execute("delete from duties where day = ? and task = ?", [day, task_id])
            task = timetable.tasks.get(task_id)
            if task is not None and task.shift is not None:
                employee = timetable.shifts[task.shift].employee
                duty = day, task.id, task.shift, employee, utc(task.start), utc(task.end)
                database.execute("insert into duties values (?, ?, ?, ?, ?, ?)", duty)
        database.execute("replace into days values (?, ?)", [day, timetable.version])


def utc(minute: int) -> str:
    return datetime.fromtimestamp(minute * 60, UTC).isoformat()


async def main(source: str, file: str) -> None:
    database = sqlite3.connect(file)
    database.executescript(TABLES)
    if source.startswith(("http://", "https://")):
        updates = follow_http(source, token=os.environ.get("ROSTER_TOKEN"))
    else:
        updates = follow_log(source)
    async for update in updates:
        store(database, update)
        news = "the whole day" if update.whole else f"{update.change.switches} switches"
        print(f"{update.timetable.key} version {update.timetable.version}: {news}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        asyncio.run(main(*sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(0)
