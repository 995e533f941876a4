"""Any record of the log as one line, for a program or for a person."""

from __future__ import annotations

import gzip
import zlib
from datetime import datetime

import msgspec

from airside.domain.errors import BadInput
from airside.domain.words import counts
from airside.log.interface import Record
from airside.log.topics import Topic
from airside.messages.changes import ChangeSet, read_change_set
from airside.messages.journal import read_receipt, read_reject
from airside.monitoring.logging import printable

WIDTH = 300


def station_of(record: Record) -> str:
    return _key(record).partition("/")[0]


def json_line(record: Record) -> str:
    """The value itself. One that is not JSON, such as a teletype message, becomes a string."""
    value = record.value
    if value is None:
        return "null"
    try:
        if record.topic in (Topic.SNAPSHOTS, Topic.JOURNAL) and value.startswith(b"\x1f\x8b"):
            value = gzip.decompress(value)
        return msgspec.json.format(value, indent=-1).decode()
    except (msgspec.DecodeError, UnicodeError, RecursionError, OSError, EOFError, zlib.error):
        return msgspec.json.encode(value.decode(errors="backslashreplace")).decode()


def text_line(record: Record) -> str:
    try:
        text = _summary(record)
    except BadInput:
        text = None
    if text is None:
        text = f"{_key(record)} {json_line(record)}"
        text = text if len(text) <= WIDTH else f"{text[:WIDTH]}…"
    return printable(f"{datetime.fromtimestamp(record.time):%H:%M:%S} {text}")


def _summary(record: Record) -> str | None:
    value = record.value or b""
    if record.topic is Topic.CHANGES:
        change = read_change_set(value)
        return f"{change.key} v{change.version} {_what_changed(change)}"
    if record.topic is Topic.RECEIPTS:
        receipt = read_receipt(value)
        words = (receipt.station, receipt.kind, receipt.id, receipt.status)
        return " ".join(filter(None, words)) + (f": {receipt.reason}" if receipt.reason else "")
    if record.topic is Topic.REJECTS:
        reject = read_reject(value)
        return f"{reject.place} {reject.code}: {reject.reason}"
    return None


def _what_changed(change: ChangeSet) -> str:
    if (base := change.timetable) is not None:
        return f"base timetable: {counts(task=len(base.tasks), shift=len(base.shifts))}"
    figures = f"switches {change.switches}, open {change.open}, {change.outcome}"
    summary = change.explanation.summary if change.explanation else ""
    cause = f"{change.type or change.cause} {change.event}"
    return f"{cause} ({figures} in {change.elapsed_ms:.0f} ms) {summary}".rstrip()


def _key(record: Record) -> str:
    return (record.key or b"").decode(errors="backslashreplace")
