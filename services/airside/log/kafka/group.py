"""The Faust app that keeps an instance in its service's group, and says which partitions it has.

Faust sends heartbeats from a thread of its own, and runs each rebalance. The records do not pass
through it: outside its own worker it reads uncommitted ones, which transactions must not do.
"""

from __future__ import annotations

import logging
from typing import Any

import faust
from aiokafka.coordinator.assignors.range import RangePartitionAssignor

from airside.log.kafka.clients import IDLE_SECONDS, Clients

REBALANCE_SECONDS = 60
_FOR_EVER = 2.0**40

# Faust narrates its start and stop in the logger of the module that its subclasses are in.
logging.getLogger(__name__).setLevel(logging.WARNING)


def group_app(clients: Clients, service: str) -> Any:
    """Call it inside the running loop."""
    kafka = clients.kafka
    return _App(
        clients.names.group(service),
        broker=[f"kafka://{address}" for address in kafka.addresses],
        broker_client_id="airside",
        broker_credentials=_credentials(clients.security),
        broker_session_timeout=kafka.session_seconds,
        broker_heartbeat_interval=min(kafka.session_seconds / 3, 1),
        broker_request_timeout=max(kafka.session_seconds, kafka.request_seconds),
        broker_rebalance_timeout=REBALANCE_SECONDS,
        broker_max_poll_interval=_FOR_EVER,  # or a member that takes no records is put out
        consumer_max_fetch_size=1,
        consumer_connections_max_idle_ms=IDLE_SECONDS * 1000,
        PartitionAssignor=_SameNumbersTogether,
        env_prefix="AIRSIDE_FAUST",  # or else BROKER_URL and the like would beat these arguments
        web_enabled=False,
        topic_disable_leader=True,
        topic_allow_declare=False,
        stream_wait_empty=False,
    )


def _credentials(security: dict[str, Any]) -> Any:
    context = security["ssl_context"]
    if tokens := security.get("sasl_oauth_token_provider"):
        return faust.auth.OAuthCredentials(oauth_cb=tokens, ssl_context=context)
    if mechanism := security.get("sasl_mechanism"):
        return faust.SASLCredentials(
            username=security["sasl_plain_username"],
            password=security["sasl_plain_password"],
            mechanism=mechanism,
            ssl_context=context,
        )
    return context and faust.SSLCredentials(context)


class _SameNumbersTogether(RangePartitionAssignor):  # type: ignore[misc]
    """Kafka's `range`, which gives one member partition `p` of every topic.

    All members of a group must name the same assignor, so it cannot change in a rolling upgrade.
    """

    def __init__(self, app: Any, replicas: int) -> None:
        """Faust makes it so."""

    def assigned_actives(self) -> set[Any]:
        """The partitions of Faust's tables, of which there are none."""
        return set()

    assigned_standbys = assigned_actives


class _App(faust.App):  # type: ignore[misc]
    class BootStrategy(faust.App.BootStrategy):  # type: ignore[misc]
        def server(self) -> Any:
            return [self.app.consumer]

    async def on_first_start(self) -> None:
        """There are no tables, so no folders are made for them."""
