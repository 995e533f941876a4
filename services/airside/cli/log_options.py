"""The options that say which log to use, and how the insertion service treats time and feeds."""

from __future__ import annotations

import functools
import inspect
from pathlib import Path
from typing import Annotated, Any

import typer

from airside.cli.option_groups import with_group
from airside.domain.errors import BadInput
from airside.settings import (
    DATA,
    LEAST_SESSION_SECONDS,
    MECHANISMS,
    PREFIX,
    KafkaSettings,
    LogSettings,
    read_secret,
)


def _option(panel: str, help: str, **more: Any) -> Any:
    return typer.Option(rich_help_panel=panel, help=help, **more)


_log = functools.partial(_option, "Log")
_kafka = functools.partial(_option, "Kafka")
_oauth = functools.partial(_option, "Kafka with OAUTHBEARER")
_service = functools.partial(_option, "Insertion service")

LiveClock = Annotated[
    bool, _service("Take the time from this machine's clock, and not only from events.")
]
StandardsFile = Annotated[
    Path | None, _service("Service standards, which give tasks to the flights that a feed adds.")
]
KeepDays = Annotated[int, _service("Days after which a finished day is retired.", min=1, max=10)]
SnapshotSeconds = Annotated[float, _service("Time between snapshots.", min=0.1, max=86_400)]


def log_settings(
    data: Annotated[
        Path, _log("Folder of the embedded log, the archive and issued tokens.")
    ] = DATA,
    kafka: Annotated[str | None, _log("Kafka brokers.", metavar="HOST:PORT")] = None,
    topic_prefix: Annotated[str, _kafka("Start of every topic's and group's name.")] = PREFIX,
    kafka_tls: Annotated[bool, _kafka("Use TLS. Naming a certificate does so too.")] = False,
    kafka_ca_file: Annotated[Path | None, _kafka("PEM file of the authority to trust.")] = None,
    kafka_cert_file: Annotated[Path | None, _kafka("PEM file of our certificate.")] = None,
    kafka_key_file: Annotated[Path | None, _kafka("PEM file of that certificate's key.")] = None,
    kafka_username: Annotated[str | None, _kafka("Log in with SASL as this user.")] = None,
    kafka_password: Annotated[
        str | None, _kafka("Others can see a flag: use the variable, or a file.")
    ] = None,
    kafka_password_file: Annotated[Path | None, _kafka("File that holds the password.")] = None,
    kafka_mechanism: Annotated[str, _kafka(f"One of {', '.join(MECHANISMS)}.")] = "SCRAM-SHA-512",
    kafka_replicas: Annotated[
        int | None, _kafka("Replicas of new topics: 3, if there are that many brokers.", min=1)
    ] = None,
    kafka_session_seconds: Annotated[
        float, _kafka("A silent instance loses its partitions after this: 6 or more.", max=300)
    ] = 15.0,
    kafka_timeout_seconds: Annotated[
        float, _kafka("A cluster that is silent for this long is an error.", min=1, max=300)
    ] = 60.0,
    kafka_token_file: Annotated[Path | None, _oauth("File that holds an access token.")] = None,
    kafka_token_url: Annotated[
        str | None, _oauth("OAuth 2 server that gives tokens for the username and password.")
    ] = None,
    kafka_token_scope: Annotated[str | None, _oauth("The scope to ask that server for.")] = None,
    kafka_token_ca_file: Annotated[Path | None, _oauth("PEM file of its authority.")] = None,
    kafka_token_extensions: Annotated[
        str, _oauth("SASL extensions that the broker wants.", metavar="KEY=VALUE,...")
    ] = "",
) -> LogSettings:
    if not kafka:
        return LogSettings(None, data, topic_prefix)
    if not kafka_session_seconds >= LEAST_SESSION_SECONDS:
        raise BadInput(
            f"--kafka-session-seconds must be {LEAST_SESSION_SECONDS} or more: brokers refuse less"
        )
    extensions = [part.partition("=") for part in kafka_token_extensions.split(",") if part.strip()]
    if not all(key.strip().isalpha() and value.strip() for key, _, value in extensions):
        raise BadInput("--kafka-token-extensions takes KEY=VALUE, or several with commas between")
    connection = KafkaSettings(
        kafka,
        kafka_tls,
        kafka_ca_file,
        kafka_cert_file,
        kafka_key_file,
        kafka_username,
        read_secret(kafka_password_file) if kafka_password_file else kafka_password,
        kafka_mechanism.upper(),
        kafka_replicas,
        kafka_session_seconds,
        kafka_timeout_seconds,
        kafka_token_file,
        kafka_token_url,
        kafka_token_scope,
        kafka_token_ca_file,
        tuple((key.strip(), value.strip()) for key, _, value in extensions),
    )
    return LogSettings(connection, data, topic_prefix)


with_log_options = with_group(
    "log", log_settings, inspect.signature(log_settings, eval_str=True).parameters.values()
)
