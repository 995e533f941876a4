"""JSON Schemas of the messages."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import msgspec

from airside.messages.changes import ChangeSet
from airside.messages.commands import Command
from airside.messages.common import schema_hook
from airside.messages.events import Event
from airside.messages.journal import Receipt, Reject, Snapshot
from airside.messages.timetable import TimetableDoc

Json = dict[str, Any]

DIALECT = "https://json-schema.org/draft/2020-12/schema"

MESSAGES: dict[str, Any] = {
    "day": TimetableDoc,
    "timetable": TimetableDoc,
    "event": Event,
    "command": Command,
    "change-set": ChangeSet,
    "receipt": Receipt,
    "reject": Reject,
    "snapshot": Snapshot,
}


def standalone(name: str) -> Json:
    """One message, in a file that refers to no other."""
    schemas, parts = components([MESSAGES[name]], "#/$defs/{name}")
    return {"$schema": DIALECT, "title": f"airside {name}", **schemas[0], "$defs": parts}


def components(
    types: Iterable[Any], template: str = "#/components/schemas/{name}"
) -> tuple[list[Json], Json]:
    """A schema for each of `types`, and the named schemas that they refer to."""
    schemas, parts = msgspec.json.schema_components(
        list(types), schema_hook=schema_hook, ref_template=template
    )
    return [_plain(s) for s in schemas], {name: _plain(parts[name]) for name in sorted(parts)}


def _plain(schema: Any) -> Any:
    """Without `discriminator`, which each of the three standards reads in a way of its own."""
    if isinstance(schema, dict):
        return {key: _plain(value) for key, value in schema.items() if key != "discriminator"}
    return [_plain(item) for item in schema] if isinstance(schema, list) else schema
