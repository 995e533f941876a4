"""Fixtures that run a real Kafka broker on loopback."""

import shutil

import pytest

from deploy import kafka
from tests.needs import need


def _new_broker(tmp_path_factory, secure=False, settings=None):
    lack = kafka.missing()
    need(lack is None, f"no Kafka broker: {lack}")
    return kafka.Broker(tmp_path_factory.mktemp("kafka"), 0, 0 if secure else None, settings)


def _discard(broker):
    broker.kill()
    shutil.rmtree(broker.folder / "data", ignore_errors=True)


@pytest.fixture(scope="session")
def broker(tmp_path_factory):
    """One broker for all tests. Use topic names of your own, and never stop it."""
    shared = _new_broker(tmp_path_factory)
    yield shared.start()
    _discard(shared)


@pytest.fixture
def private_broker(tmp_path_factory):
    """Starts brokers that a test may stop, restart or configure, or reach by SASL over TLS."""
    started = []

    def start(*, secure=False, settings=None):
        started.append(_new_broker(tmp_path_factory, secure, settings))
        return started[-1].start()

    yield start
    for private in started:
        _discard(private)
