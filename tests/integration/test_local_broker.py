"""The local broker does what the other tests rely on."""

import asyncio
import socket
import ssl
import subprocess
import sys

import pytest
from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, TopicPartition
from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.errors import KafkaError

from deploy import kafka
from tests.needs import need


async def create(address, topic):
    admin = AIOKafkaAdminClient(bootstrap_servers=address)
    await admin.start()
    await admin.create_topics([NewTopic(topic, 1, 1)])
    await admin.close()


async def committed(address, topic, count, **security):
    async with AIOKafkaConsumer(
        bootstrap_servers=address, isolation_level="read_committed", **security
    ) as consumer:
        consumer.assign([partition := TopicPartition(topic, 0)])
        consumer.seek(partition, 0)
        return [(await asyncio.wait_for(consumer.getone(), 60)).value for _ in range(count)]


async def test_only_committed_records_are_read_by_each_mechanism_after_a_restart(private_broker):
    broker = private_broker(secure=True)
    await create(broker.address, "t")
    async with AIOKafkaProducer(bootstrap_servers=broker.address, transactional_id="a") as producer:
        for value in (b"first", b"aborted", b"last"):
            await producer.begin_transaction()
            await producer.send_and_wait("t", value)
            await producer.send_offsets_to_transaction({TopicPartition("t", 0): 1}, "group")
            end = producer.abort_transaction if value == b"aborted" else producer.commit_transaction
            await end()
    broker.restart()
    security = {
        "security_protocol": "SASL_SSL",
        "ssl_context": ssl.create_default_context(cafile=broker.ca_file),
        "sasl_plain_username": broker.username,
        "sasl_plain_password": broker.password,
    }
    for mechanism in kafka.MECHANISMS:
        read = await committed(broker.secure_address, "t", 2, sasl_mechanism=mechanism, **security)
        assert read == [b"first", b"last"]
    consumer = AIOKafkaConsumer(
        bootstrap_servers=broker.secure_address, **security | {"sasl_plain_password": "wrong"}
    )
    with pytest.raises(KafkaError):
        await consumer.start()
    await consumer.stop()


def test_by_hand_it_says_where_it_listens_and_stops_with_its_script():
    need(kafka.missing() is None, f"no Kafka broker: {kafka.missing()}")
    command = [sys.executable, kafka.__file__, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as script:
        try:
            assert "is ready" in script.stdout.readline()
            address = (kafka.HOST, int(script.stdout.readline().rpartition(":")[2]))
            socket.create_connection(address).close()
        finally:
            script.terminate()
    assert script.returncode == 0
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(address)


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server((kafka.HOST, 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(kafka.BrokerError, match=str(port)):
            kafka.Broker(tmp_path, port)


def test_a_machine_without_java_is_told_so(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "Java 17" in kafka.missing()
