"""AsyncAPI for the topics."""

from __future__ import annotations

from typing import NamedTuple

from airside.log.topics import INPUTS, MESSAGE_BYTES, PARTITIONS, Topic
from airside.settings import PREFIX
from airside.web.specs.json_schema import MESSAGES, Json, components


class _Channel(NamedTuple):
    description: str
    message: str | None  # none if its value has no schema
    media: str = "application/json"
    key: str = "The station."


_COMMITTED = " Read it with `isolation.level=read_committed`."
_CHANNELS = {
    Topic.DAYS: _Channel("Days for the planner.", "day"),
    Topic.TIMETABLES: _Channel("Base timetables, from the planner or from outside.", "timetable"),
    Topic.EVENTS: _Channel("Facts from flight and staff systems.", "event"),
    Topic.FEED: _Channel(
        "Raw AIDX, Type B or SSIM messages, or flight lists.", None, "application/octet-stream"
    ),
    Topic.COMMANDS: _Channel("What dispatchers ask for.", "command"),
    Topic.CHANGES: _Channel(
        "Change sets and base timetables, numbered without gaps for each day." + _COMMITTED,
        "change-set",
    ),
    Topic.RECEIPTS: _Channel("What became of each input." + _COMMITTED, "receipt"),
    Topic.REJECTS: _Channel("Inputs that could not be used, and why." + _COMMITTED, "reject"),
    Topic.JOURNAL: _Channel(
        "Private to the insertion service, which recovers from it.",
        None,
        "application/octet-stream",
    ),
    Topic.SNAPSHOTS: _Channel(
        "Where a late follower joins. The value is JSON, compressed with gzip, or null for a "
        "retired day.",
        "snapshot",
        "application/gzip",
        "`station/team/date`, `station/` or `checkpoint`.",
    ),
}


def asyncapi() -> Json:
    schemas, named = components(MESSAGES.values())
    payloads = dict(zip(MESSAGES, schemas, strict=True))
    inputs = {topic for topics in INPUTS.values() for topic in topics}
    operations = {}
    for topic in Topic:
        # The planner sends timetables, and the insertion service receives them.
        actions = ["receive"] if topic in inputs else ["send"]
        for action in [*actions, "send"] if topic is Topic.TIMETABLES else actions:
            operations[f"{action}_{topic}"] = {
                "action": action,
                "channel": {"$ref": f"#/channels/{topic}"},
            }
    return {
        "asyncapi": "3.0.0",
        "info": {
            "title": "airside",
            "version": "1",
            "description": f"`--topic-prefix` replaces `{PREFIX}` in each address.",
        },
        "servers": {"kafka": {"host": "127.0.0.1:9092", "protocol": "kafka"}},
        "channels": {topic.value: _channel(topic, payloads) for topic in Topic},
        "operations": operations,
        "components": {"schemas": named},
    }


def _channel(topic: Topic, payloads: dict[str, Json]) -> Json:
    channel, config = _CHANNELS[topic], topic.kafka_config
    settings: Json = {
        "cleanup.policy": [config["cleanup.policy"]],
        "max.message.bytes": MESSAGE_BYTES,
    }
    if "retention.ms" in config:
        settings["retention.ms"] = int(config["retention.ms"])
    message = {
        "contentType": channel.media,
        "payload": payloads[channel.message] if channel.message else {"format": "binary"},
        "bindings": {"kafka": {"key": {"type": "string", "description": channel.key}}},
    }
    return {
        "address": f"{PREFIX}.{topic}",
        "description": channel.description,
        "messages": {channel.message or "raw": message},
        "bindings": {"kafka": {"partitions": PARTITIONS, "topicConfiguration": settings}},
    }
