"""Kafka as it is run: three brokers, a network that drops connections, OAuth, and idle weeks."""

import asyncio
import base64
import dataclasses
import json
import time

import pytest
from aiohttp import test_utils, web

from airside.log.connect import open_log
from airside.log.interface import LogError, Outgoing
from airside.log.kafka import partition as kafka_partition
from airside.log.topics import Topic
from airside.settings import KafkaSettings, LogSettings
from deploy import kafka
from harness.soak import failover
from harness.streams import check_exactly_once, first, send, serving
from tests.builders import event_doc
from tests.integration.streaming.test_log import consuming, first_values
from tests.needs import need
from tests.unit.insertion.rig import small_day


@pytest.fixture(autouse=True)
def java():
    need(kafka.missing() is None, f"no Kafka broker: {kafka.missing()}")


def with_listener(folder, protocol, port, advertised, **settings):
    """A broker that also listens for clients at `port`, and tells them to use `advertised`."""
    broker, host = kafka.Broker(folder), kafka.HOST
    own, controller = f"PLAINTEXT://{broker.address}", f"{host}:{broker.controller_port}"
    plain = "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT"
    broker.settings = settings | {
        "listeners": f"{own},CONTROLLER://{controller},OUT://{host}:{port}",
        "advertised.listeners": f"{own},OUT://{host}:{advertised}",
        "listener.security.protocol.map": f"{plain},OUT:{protocol}",
    }
    return broker


async def test_a_frozen_broker_of_three_loses_nothing_and_ends_no_instance(tmp_path):
    with kafka.Cluster(tmp_path, {"broker.session.timeout.ms": 4000}) as cluster:
        count, _, exits = await failover(cluster, ["freeze"], seed=1)
    assert (count > 8, exits) == (True, [])


async def test_connections_that_the_network_drops_without_a_word_are_replaced(tmp_path):
    port, front, passing, writers = kafka.free_port(), kafka.free_port(), set(), []

    async def pipe(reader, writer):
        passing.add(writer)
        writers.append(writer)
        while data := await reader.read(2**16):
            if writer in passing:
                writer.write(data)

    async def relay(reader, writer):
        far_reader, far_writer = await asyncio.open_connection(kafka.HOST, port)
        await asyncio.gather(
            pipe(reader, far_writer), pipe(far_reader, writer), return_exceptions=True
        )

    where = LogSettings(KafkaSettings(f"{kafka.HOST}:{front}"))
    absence = event_doc("shift_absent", "07:00", shift="S1")
    proxy = await asyncio.start_server(relay, kafka.HOST, front)
    try:
        with with_listener(tmp_path, "PLAINTEXT", port, front):
            async with open_log(where, create=True) as log, serving(log):
                await send(log, Topic.TIMETABLES, small_day())
                await first(log, Topic.CHANGES)
                passing.clear()
                await send(log, Topic.EVENTS, absence)
                await first(log, Topic.CHANGES, 2)
                await check_exactly_once(log, (small_day(), [absence]))
    finally:
        for closable in (proxy, *writers):
            closable.close()


def unsigned_token(seconds):
    """What a broker takes that has been given no issuer to trust."""
    claims = {"sub": "airside", "iat": time.time() - 60, "exp": time.time() + seconds}
    parts = (json.dumps(part).encode() for part in ({"alg": "none"}, claims))
    return "".join(f"{base64.urlsafe_b64encode(part).decode().rstrip('=')}." for part in parts)


async def test_with_oauth_and_past_the_expiry_of_idle_transactional_ids(tmp_path, monkeypatch):
    """One test, since a broker takes long to start."""
    port, asked = kafka.free_port(), []
    login = "org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required"
    login += ' unsecuredLoginStringClaim_sub="broker";'
    settings = {
        "listener.name.out.sasl.enabled.mechanisms": "OAUTHBEARER",
        "listener.name.out.oauthbearer.sasl.jaas.config": login,
        "transactional.id.expiration.ms": 4000,
        "transaction.remove.expired.transaction.cleanup.interval.ms": 100,
    }

    async def grant(request):
        asked.append(dict(await request.post()))
        if request.headers["Authorization"] != f"Basic {base64.b64encode(b'id:s%26t').decode()}":
            raise web.HTTPUnauthorized
        return web.json_response({"access_token": unsigned_token(3600), "expires_in": 3600})

    async def copy(partition):
        while not partition.closing:
            if taken := await partition.take(1, 0.2):
                await partition.commit([Outgoing(Topic.CHANGES, "EWR", taken[0].value)], taken)

    monkeypatch.setattr(kafka_partition, "KEEP_ALIVE_SECONDS", 0.5)
    (issuer := web.Application()).router.add_post("/token", grant)
    (file := tmp_path / "token").write_text(f"{unsigned_token(-30)}\r\n")
    by_file = KafkaSettings(f"{kafka.HOST}:{port}", mechanism="OAUTHBEARER", token_file=file)
    with with_listener(tmp_path / "kafka", "SASL_PLAINTEXT", port, port, **settings):
        async with open_log(LogSettings(by_file)) as log:
            with pytest.raises(LogError, match="SASL"):
                await log.create_topics()
            file.write_text(f"{unsigned_token(3600)}\r\n")
            assert await log.create_topics() == list(Topic)

        async with test_utils.TestServer(issuer) as server:
            client = {"username": "id", "token_url": str(server.make_url("/token"))}
            by_url = dataclasses.replace(by_file, token_file=None, password="s&t", **client)
            async with open_log(LogSettings(dataclasses.replace(by_url, password="guess"))) as log:
                with pytest.raises(LogError, match=r"gave no access token.*401"):
                    await log.create_topics()
            asked.clear()
            scoped = LogSettings(dataclasses.replace(by_url, token_scope="kafka"))
            async with open_log(scoped) as log, consuming(log, copy):
                for count, idle in ((1, 0), (2, 5)):
                    await asyncio.sleep(idle)
                    await log.publish([Outgoing(Topic.EVENTS, "EWR", b"x")])
                    await first_values(log, Topic.CHANGES, count)
    assert asked == [{"grant_type": "client_credentials", "scope": "kafka"}]
