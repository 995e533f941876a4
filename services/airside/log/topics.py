"""The topics, and how long each keeps its records."""

from __future__ import annotations

from enum import StrEnum

from airside.messages.journal import Kind

PARTITIONS = 12
"""Of every topic. It must never change, since a station's state lives in its partition."""

MESSAGE_BYTES = 8 * 2**20
RECORD_BYTES = MESSAGE_BYTES - 2**14  # a value, leaving room for the key and the framing


class Topic(StrEnum):
    DAYS = "days"
    TIMETABLES = "timetables"
    EVENTS = "events"
    FEED = "feed"
    COMMANDS = "commands"
    CHANGES = "changes"
    RECEIPTS = "receipts"
    REJECTS = "rejects"
    JOURNAL = "journal"
    SNAPSHOTS = "snapshots"

    @property
    def keep_days(self) -> int | None:
        """None for a topic that keeps the last record of each key for good."""
        if self is Topic.SNAPSHOTS:
            return None
        return 14 if self in (Topic.TIMETABLES, Topic.REJECTS, Topic.JOURNAL) else 7

    @property
    def trailing_markers(self) -> int:
        """Offsets that may follow the last input, unrecorded: the planner's transaction's end."""
        return int(self is Topic.TIMETABLES)

    @property
    def kafka_config(self) -> dict[str, str]:
        # Retention and compaction only touch closed segments, so close one each day.
        config = {"max.message.bytes": MESSAGE_BYTES, "segment.ms": 86_400_000}
        if self.keep_days is None:
            return {"cleanup.policy": "compact"} | _as_text(config | {"segment.bytes": 2**26})
        config["retention.ms"] = self.keep_days * 86_400_000
        # An input's time of receipt is the broker's, since a producer's clock may be wrong.
        stamps = {"message.timestamp.type": "LogAppendTime"} if self in KINDS else {}
        return {"cleanup.policy": "delete"} | stamps | _as_text(config)


INPUTS = {
    "planner": (Topic.DAYS,),
    "insertion": (Topic.TIMETABLES, Topic.EVENTS, Topic.FEED, Topic.COMMANDS),
}
"""What each service consumes."""

KINDS: dict[Topic, Kind] = {
    Topic.DAYS: "day",
    Topic.TIMETABLES: "timetable",
    Topic.EVENTS: "event",
    Topic.FEED: "feed",
    Topic.COMMANDS: "command",
}
"""What each input topic holds."""


def _as_text(config: dict[str, int]) -> dict[str, str]:
    return {name: str(value) for name, value in config.items()}
