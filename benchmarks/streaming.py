"""What the benchmarks of the insertion service share."""

import argparse
import contextlib
import re
import statistics
import tempfile
from pathlib import Path

from airside.monitoring.logging import configure_logging
from airside.settings import KafkaSettings, LogSettings
from deploy.kafka import Broker

BACK_ENDS = ("embedded", "kafka")


def arguments(description, *, back_ends=True):
    parser = argparse.ArgumentParser(description=description)
    if back_ends:
        parser.add_argument("--on", nargs="+", choices=BACK_ENDS, default=BACK_ENDS)
    configure_logging("error", "text")
    return parser


@contextlib.contextmanager
def empty_log(back_end):
    """The settings of a new log. Kafka gets a broker of its own."""
    with tempfile.TemporaryDirectory(prefix="airside-") as folder:
        if back_end == "embedded":
            yield LogSettings(data=Path(folder))
        else:
            with Broker(Path(folder)) as broker:
                yield LogSettings(KafkaSettings(broker.address, session_seconds=3))


def percentiles(seconds):
    """The median and p99, in milliseconds."""
    cuts = statistics.quantiles(seconds, n=100)
    return 1000 * cuts[49], 1000 * cuts[98]


async def metric(instance, name):
    return float(re.search(rf"^{name} (\S+)", (await instance.get("/metrics"))[1], re.M)[1])
