"""Checks a Kafka cluster: that it can be reached, its topics, transactions and the groups."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator, Iterator
from typing import Any

from aiokafka import errors
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType

from airside.doctor.findings import Finding, ok, problem, warning
from airside.log.interface import LogError
from airside.log.kafka.clients import Clients, discard
from airside.log.kafka.oauth import NoToken
from airside.log.topics import INPUTS, MESSAGE_BYTES, PARTITIONS, Topic
from airside.settings import KafkaSettings, LogSettings

_DAY_MS = 86_400_000


async def check_kafka(names: LogSettings, kafka: KafkaSettings) -> AsyncIterator[Finding]:
    clients = Clients(names, kafka)
    if kafka.logs_in and not kafka.encrypted:
        yield warning("broker", "SASL is used without TLS", "add --kafka-tls or --kafka-ca-file")
    try:
        async with clients.guard("connecting"):
            admin = await clients.admin()
    except LogError as error:
        yield await _why_unreachable(kafka, error)
        return
    try:
        async with clients.guard("connecting"):
            brokers = await clients.advertised()
        addresses = [(broker.host, broker.port) for broker in brokers]
        faults = await asyncio.gather(*(_fault(*at, kafka) for at in addresses))
        for (host, port), fault in zip(addresses, faults, strict=True):
            if fault:
                text = f"a broker advertises {host}:{port}, which fails from here: {fault}"
                yield problem("broker", text, "correct its advertised.listeners")
        if any(faults):
            return
        yield ok("broker", f"{kafka.servers} answers; brokers in the cluster: {len(brokers)}")
        async with clients.guard("describing topics"):
            findings = await _check_topics(admin, names, len(brokers))
        for finding in findings:
            yield finding
        yield await _check_transactions(clients)
        for service in INPUTS:
            async with clients.guard("describing a group"):
                finding = await _check_group(admin, names, service)
            yield finding
    finally:
        await discard(admin)


async def _why_unreachable(kafka: KafkaSettings, error: LogError) -> Finding:
    """aiokafka gives one error for every cause, so find the step that fails."""
    if isinstance(error.__cause__, NoToken):
        return problem("login", str(error.__cause__), "check the --kafka-token-* settings")
    faults = []
    for address in kafka.addresses:
        host, _, port = address.rpartition(":")
        faults.append(await _fault(host.strip("[]"), int(port), kafka))
    if all(faults):
        fix = "check that the broker runs, and --kafka"
        if kafka.encrypted:
            fix += "; that the port speaks TLS; and --kafka-ca-file"
        return problem("broker", f"{kafka.addresses[0]}: {faults[0]}", fix)
    if kafka.mechanism == "OAUTHBEARER":
        fix = "check that the broker accepts this token's issuer, audience and scope"
    elif kafka.username:
        fix = f"check the password of {kafka.username}, and that it is for {kafka.mechanism}"
    else:
        fix = "if it needs a login, give --kafka-username and a password"
    if not kafka.encrypted:
        fix += "; if it needs TLS, give --kafka-tls"
    silent = isinstance(error.__context__, TimeoutError)
    what = "does not answer" if silent else "turns this client away"
    return problem("broker", f"{kafka.servers} takes a connection, but {what}", fix)


async def _fault(host: str, port: int, kafka: KafkaSettings) -> str | None:
    try:
        async with asyncio.timeout(kafka.request_seconds):
            _, writer = await asyncio.open_connection(host, port, ssl=kafka.ssl_context())
    except (OSError, UnicodeError) as error:
        return str(error) or "no answer"
    writer.transport.abort()
    return None


async def _check_topics(admin: Any, names: LogSettings, brokers: int) -> list[Finding]:
    described = {topic["topic"]: topic["partitions"] for topic in await admin.describe_topics()}
    present = {names.topic(topic): topic for topic in Topic if names.topic(topic) in described}
    found = []
    if missing := [names.topic(topic) for topic in Topic if names.topic(topic) not in present]:
        text = f"missing, or hidden from this user: {', '.join(missing)}"
        found.append(problem("topics", text, "run `airside topics create`"))
    if not present:
        return found
    resources = [ConfigResource(ConfigResourceType.TOPIC, name) for name in present]
    for answer in await admin.describe_configs(resources):
        for code, _, _, name, entries in answer.resources:
            found += check_partitions(name, described[name])
            if code:
                text = f"its settings cannot be read: {errors.for_code(code).__name__}"
                found.append(warning(name, text, "allow this user DescribeConfigs"))
            else:
                config = {entry[0]: entry[1] for entry in entries if entry[1] is not None}
                replicas = len(described[name][0]["replicas"])
                found += check_config(name, present[name], config, replicas)
    if not found:
        found.append(ok("topics", f"all {len(present)} have the right partitions and settings"))
    if (replicas := min(len(described[name][0]["replicas"]) for name in present)) < 3:
        fix = "reassign them with 3" if brokers >= 3 else "for production, run three brokers"
        found.append(warning("topics", f"replicas: {replicas}, so a lost disk can lose data", fix))
    return found


def check_partitions(name: str, partitions: list[dict[str, Any]]) -> Iterator[Finding]:
    if len(partitions) != PARTITIONS:
        text = f"partitions: {len(partitions)}, where it needs {PARTITIONS}"
        fix = "if it holds nothing of value, delete it and run `airside topics create`"
        yield problem(name, text, fix)
    if offline := sum(partition["leader"] < 0 for partition in partitions):
        yield problem(name, f"partitions with no leader: {offline}", "start the stopped brokers")
    elif behind := sum(len(p["isr"]) < len(p["replicas"]) for p in partitions):
        yield warning(name, f"partitions with a replica out of sync: {behind}", "check the brokers")


def check_config(
    name: str, topic: Topic, config: dict[str, str], replicas: int
) -> Iterator[Finding]:
    def setting(key: str, value: object) -> str:
        where = f"--bootstrap-server HOST:PORT --alter --topic {name}"
        return f"kafka-configs.sh {where} --add-config {key}={value}"

    wanted, right = topic.kafka_config, 2 if replicas >= 3 else 1
    assumed = wanted | {"min.insync.replicas": str(right), "retention.bytes": "-1"}
    needed = ("cleanup.policy", "max.message.bytes", "min.insync.replicas", "retention.ms")
    if hidden := [key for key in needed if key in assumed and key not in config]:
        text = f"the broker does not report {', '.join(hidden)}"
        yield warning(name, text, f"see that {', '.join(f'{k}={assumed[k]}' for k in hidden)}")
    config = assumed | config
    if (policy := config["cleanup.policy"]) != wanted["cleanup.policy"]:
        text = f"cleanup.policy is {policy}, which would drop records that are needed"
        yield problem(name, text, setting("cleanup.policy", wanted["cleanup.policy"]))
    if (size := int(config["max.message.bytes"])) < MESSAGE_BYTES:
        text = f"max.message.bytes is {size}, too small for a large timetable"
        yield problem(name, text, setting("max.message.bytes", MESSAGE_BYTES))
    if topic.keep_days:
        if 0 <= (kept := int(config["retention.ms"])) < topic.keep_days * _DAY_MS:
            text = f"it keeps records for {kept / _DAY_MS:.1f} days, and not {topic.keep_days}"
            yield warning(name, text, setting("retention.ms", wanted["retention.ms"]))
        if int(config["retention.bytes"]) >= 0:
            text = "retention.bytes may delete records before their time"
            yield warning(name, text, setting("retention.bytes", -1))
    in_sync = int(config["min.insync.replicas"])
    if in_sync > replicas:
        text = f"min.insync.replicas is {in_sync}, more than its replicas"
        yield problem(name, text, setting("min.insync.replicas", right))
    elif in_sync < right:
        text = "min.insync.replicas is 1, so one broker's loss can lose what was acknowledged"
        yield warning(name, text, setting("min.insync.replicas", right))
    if config.get("unclean.leader.election.enable") == "true":
        text = "an unclean election can lose what was acknowledged"
        yield warning(name, text, setting("unclean.leader.election.enable", "false"))


async def _check_transactions(clients: Clients) -> Finding:
    """With an id of its own, since a service's would fence that service."""
    try:
        async with clients.guard("starting a transactional producer"):
            await discard(await clients.producer(clients.names.group("doctor")))
    except LogError as error:
        fix = (
            f"allow the transactional ids {clients.names.group('*')}; with fewer than three "
            "brokers, lower transaction.state.log.replication.factor and .min.isr"
        )
        return problem("transactions", str(error), fix)
    return ok("transactions", "the cluster accepts a transactional producer")


async def _check_group(admin: Any, names: LogSettings, service: str) -> Finding:
    while True:
        try:
            (answer,) = await admin.describe_consumer_groups([names.group(service)])
            code, _, state, _, _, members, *_ = answer.groups[0]
            if code:
                raise errors.for_code(code)(names.group(service))
            break
        except errors.KafkaError as error:
            if not error.retriable:
                raise
            await asyncio.sleep(0.2)  # a new cluster is still making its offsets topic
    if not members:
        return warning(service, "no instance is running", f"start `airside serve {service}`")
    if len(members) > PARTITIONS:
        text = f"instances: {len(members)}, of which only {PARTITIONS} can get work"
        return warning(service, text, "the others are spares; see docs/sizing.md")
    return ok(service, f"instances: {len(members)}; the group is {state}")
