import uuid

import pytest

from airside.log.connect import open_log
from airside.settings import KafkaSettings, LogSettings


@pytest.fixture
def on_kafka(broker):
    kafka = KafkaSettings(broker.address, session_seconds=3)
    return LogSettings(kafka, prefix=f"t{uuid.uuid4().hex[:8]}")


@pytest.fixture
def embedded(tmp_path):
    return LogSettings(data=tmp_path / "data")


@pytest.fixture(params=["embedded", "on_kafka"])
def where(request):
    """The settings of an empty log, on each back end."""
    return request.getfixturevalue(request.param)


@pytest.fixture
async def log(where):
    async with open_log(where, create=True) as opened:
        yield opened


@pytest.fixture
async def kafka_log(on_kafka):
    async with open_log(on_kafka, create=True) as opened:
        yield opened


@pytest.fixture
async def embedded_log(embedded):
    async with open_log(embedded, create=True) as opened:
        yield opened
