"""The embedded log's tables. Every call blocks, and a `Store` serves one thread at a time."""

from __future__ import annotations

import heapq
import sqlite3
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager, nullcontext
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from airside.log.interface import Damaged, Fenced, LogError, Outgoing, Positions, Record, Slot, Span
from airside.log.topics import INPUTS, KINDS, MESSAGE_BYTES, Topic

FORMAT = 1
BUSY_SECONDS = 30.0

_LEAST_BYTES = 512  # SQLite's smallest page
_START_AGAIN = "restore it from a backup, or move it away to start with nothing"

_INSERT = "INSERT INTO records (topic, part, pos, key, value, time) VALUES "
_ROW, _ROWS = "(?, ?, ?, ?, ?, ?)", 100

_TOPICS = {topic.value: topic for topic in Topic}
_SCHEMA = (
    """CREATE TABLE records (
        id INTEGER PRIMARY KEY, topic TEXT NOT NULL, part INTEGER NOT NULL, pos INTEGER NOT NULL,
        time REAL NOT NULL, key BLOB, value BLOB)""",
    "CREATE UNIQUE INDEX places ON records (topic, part, pos)",
    """CREATE TABLE spans (
        topic TEXT, part INTEGER, first INTEGER NOT NULL, next INTEGER NOT NULL,
        PRIMARY KEY (topic, part)) WITHOUT ROWID""",
    """CREATE TABLE consumed (
        service TEXT, topic TEXT, part INTEGER, next INTEGER NOT NULL,
        PRIMARY KEY (service, topic, part)) WITHOUT ROWID""",
    "CREATE TABLE epochs (service TEXT PRIMARY KEY, epoch INTEGER NOT NULL) WITHOUT ROWID",
    f"PRAGMA user_version = {FORMAT}",
)


class Lease(NamedTuple):
    """A service's right to commit. The next instance to start ends it."""

    service: str
    epoch: int


class Store:
    def __init__(self, path: Path) -> None:
        with ExitStack() as stack:
            self._turn = stack.enter_context(closing(_lock(path.with_name("write.lock"))))
            with self._sole_writer():
                if not path.exists():
                    _create(path)
            self._db = stack.enter_context(closing(_connect(path)))
            self._prepare(path)
            self._closing = stack.pop_all()

    def close(self) -> None:
        self._closing.close()

    def append(
        self,
        records: Sequence[tuple[Outgoing, int]],
        lease: Lease | None = None,
        consumed: Positions | None = None,
    ) -> list[Record]:
        """Store each record in the partition beside it, and return them as they will be read."""
        with self._transaction("IMMEDIATE") as db:
            if lease:
                self._check(lease)
                db.executemany(
                    "REPLACE INTO consumed VALUES (?, ?, ?, ?)",
                    [(lease.service, *slot, offset) for slot, offset in (consumed or {}).items()],
                )
            ends = {slot: self._end(slot) for slot in {(r.topic, part) for r, part in records}}
            stored, now = [], time.time()
            for (topic, key, value, _), part in records:
                offset = ends[topic, part]
                ends[topic, part] = offset + 1
                name = None if key is None else key.encode()
                stored.append(Record(topic, part, offset, name, value, now))
            # Each statement gives up the GIL, and must queue behind a busy thread to get it back.
            for first in range(0, len(stored), _ROWS):
                rows = [record[:6] for record in stored[first : first + _ROWS]]
                db.execute(_INSERT + ", ".join([_ROW] * len(rows)), list(chain(*rows)))
            db.executemany(
                "DELETE FROM records WHERE topic = ? AND part = ? AND pos < ? AND key = ?",
                [record[:4] for record in stored if record.topic is Topic.SNAPSHOTS],
            )
            db.executemany(
                "INSERT INTO spans VALUES (?, ?, 0, ?)"
                " ON CONFLICT (topic, part) DO UPDATE SET next = excluded.next",
                [(*slot, end) for slot, end in ends.items()],
            )
        return stored

    def read(self, ranges: Mapping[Slot, Span], limit: int) -> list[Record]:
        """Records within `ranges`, in the order in which they were stored."""
        query = (
            "SELECT id, topic, part, pos, key, value, time FROM records"
            " WHERE topic = ? AND part = ? AND pos >= ? AND pos < ? ORDER BY pos"
        )
        found: list[Record] = []
        room = MESSAGE_BYTES
        with self._transaction("DEFERRED") as db, ExitStack() as stack:
            cursors = [
                stack.enter_context(closing(db.execute(query, (*slot, *span))))
                for slot, span in ranges.items()
            ]
            for _, topic, *fields in heapq.merge(*cursors):
                found.append(Record(_TOPICS[topic], *fields))
                room -= len(found[-1].value or b"")
                if len(found) == limit or room <= 0:
                    break
        return found

    def spans(self) -> dict[Slot, Span]:
        rows = self._db.execute("SELECT topic, part, first, next FROM spans").fetchall()
        return {(Topic(topic), part): Span(first, end) for topic, part, first, end in rows}

    def consumed(self, service: str) -> dict[Slot, int]:
        query = "SELECT topic, part, next FROM consumed WHERE service = ?"
        return {(Topic(t), part): end for t, part, end in self._db.execute(query, (service,))}

    def lease(self, service: str) -> Lease:
        with self._transaction("IMMEDIATE") as db:
            lease = Lease(service, self._epoch(service) + 1)
            db.execute("REPLACE INTO epochs VALUES (?, ?)", lease)
        return lease

    def trim(self, service: str, part: int, now: float) -> None:
        """Drop what is past its time, but never an input that `service` has yet to take.

        Only the insertion service knows when a checkpoint has made its old outputs needless.
        """
        consumed = self.consumed(service)
        waiting = {topic: consumed.get((topic, part), 0) for topic in INPUTS[service]}
        outputs = [topic for topic in Topic if topic not in KINDS and service == "insertion"]
        with self._transaction("IMMEDIATE") as db:
            for topic in (*waiting, *outputs):
                if topic.keep_days is None:
                    db.execute(
                        "DELETE FROM records WHERE topic = ? AND part = ? AND value IS NULL"
                        " AND time < ?",
                        (topic, part, now - 86_400),
                    )
                    continue
                young = db.execute(
                    "SELECT pos FROM records WHERE topic = ? AND part = ? AND time >= ?"
                    " ORDER BY pos LIMIT 1",
                    (topic, part, now - topic.keep_days * 86_400),
                ).fetchone()
                first = young[0] if young else self._end((topic, part))
                where = (min(first, waiting.get(topic, first)), topic, part)
                db.execute("DELETE FROM records WHERE pos < ? AND topic = ? AND part = ?", where)
                db.execute("UPDATE spans SET first = ? WHERE topic = ? AND part = ?", where)

    def _prepare(self, path: Path) -> None:
        found = self._db.execute("PRAGMA user_version").fetchone()[0]
        if found > FORMAT:
            raise LogError(f"{path} has format {found}, which needs a newer airside")
        if found != FORMAT:
            raise Damaged(f"{path} holds no log; {_START_AGAIN}")
        if self._db.execute("PRAGMA journal_mode").fetchone()[0] != "wal":  # as in a backup
            with self._sole_writer():
                self._db.execute("PRAGMA journal_mode = WAL")
        self._db.execute("PRAGMA synchronous = FULL")  # an acknowledgement outlives a power cut
        self._db.execute("PRAGMA fullfsync = ON")  # which on macOS takes this as well
        self._db.execute(f"PRAGMA journal_size_limit = {4 * MESSAGE_BYTES}")

    def _end(self, slot: Slot) -> int:
        row = self._db.execute("SELECT next FROM spans WHERE topic = ? AND part = ?", slot)
        return int((row.fetchone() or (0,))[0])

    def _epoch(self, service: str) -> int:
        row = self._db.execute("SELECT epoch FROM epochs WHERE service = ?", (service,))
        return int((row.fetchone() or (0,))[0])

    def _check(self, lease: Lease) -> None:
        if self._epoch(lease.service) != lease.epoch:
            raise Fenced(f"another {lease.service} service has taken over the data folder")

    @contextmanager
    def _sole_writer(self) -> Iterator[None]:
        """SQLite's own lock does not cover the checkpoint that follows a commit. Before 3.51.3,
        a write by another connection at that moment can corrupt the file (its "WAL-reset bug").
        """
        self._turn.execute("BEGIN EXCLUSIVE")
        try:
            yield
        finally:
            self._turn.execute("ROLLBACK")

    @contextmanager
    def _transaction(self, mode: str) -> Iterator[sqlite3.Connection]:
        with self._sole_writer() if mode == "IMMEDIATE" else nullcontext():
            self._db.execute(f"BEGIN {mode}")
            try:
                yield self._db
                self._db.execute("COMMIT")
            finally:
                if self._db.in_transaction:
                    self._db.execute("ROLLBACK")


def refuse_emptied(path: Path) -> None:
    """SQLite would take such a file for a new one, and delete the write-ahead log beside it."""
    if path.exists() and (size := path.stat().st_size) < _LEAST_BYTES:
        raise Damaged(f"{path} has been cut to {size} bytes; {_START_AGAIN}")


def _create(path: Path) -> None:
    """It gets its name only once it is whole, so a file that is empty has been damaged."""
    draft = path.with_suffix(".new")
    draft.unlink(missing_ok=True)
    with closing(_connect(draft)) as db:
        db.executescript(f"BEGIN; {'; '.join(_SCHEMA)}; COMMIT; PRAGMA journal_mode = WAL")
    for suffix in ("-wal", "-shm"):  # of a file that was deleted
        Path(f"{path}{suffix}").unlink(missing_ok=True)
    draft.replace(path)


def _connect(path: Path, seconds: float = BUSY_SECONDS) -> sqlite3.Connection:
    return sqlite3.connect(path, timeout=seconds, isolation_level=None, check_same_thread=False)


def _lock(path: Path, seconds: float = BUSY_SECONDS) -> sqlite3.Connection:
    """`BEGIN EXCLUSIVE` on it takes a lock that every system frees when the process dies."""
    lock = _connect(path, seconds)
    try:
        lock.execute("PRAGMA journal_mode = MEMORY")
    except sqlite3.Error:
        lock.close()
        raise
    return lock


@contextmanager
def sole_instance(folder: Path, service: str) -> Iterator[None]:
    with ExitStack() as stack:
        try:
            lock = stack.enter_context(closing(_lock(folder / f"{service}.lock", 1)))
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise LogError(f"{folder} cannot be locked: {error}") from None
            raise LogError(
                f"another `airside serve` is using {folder}; stop it, or choose another --data"
            ) from None
        yield
