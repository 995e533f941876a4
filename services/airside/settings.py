"""The operator's settings for the log and for the insertion service."""

from __future__ import annotations

import re
import ssl
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from airside.domain.errors import BadInput
from airside.solver.repair.request import Policy

MECHANISMS = ("PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512")
PREFIX = "airside"
DATA = Path("airside-data")


@dataclass(frozen=True, slots=True)
class KafkaSettings:
    """How every Kafka client connects. Naming a certificate file turns TLS on."""

    servers: str  # HOST:PORT, or several with commas between
    tls: bool = False
    ca_file: Path | None = None  # by default, the system's authorities
    cert_file: Path | None = None  # for a broker that asks clients for a certificate
    key_file: Path | None = None
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    mechanism: str = "SCRAM-SHA-512"
    replicas: int | None = None  # of new topics: by default 3, or every broker if there are fewer
    session_seconds: float = 15.0  # after this long, a silent instance loses its partitions
    timeout_seconds: float = 30.0  # after this long, a broker that does not answer is an error

    def __post_init__(self) -> None:
        for server in self.addresses:
            found = re.fullmatch(r"(?:[\w.-]+|\[[0-9a-fA-F:.]+\]):([0-9]{1,5})", server)
            if not found or int(found[1]) > 65535:
                # The value is not repeated: a URL given here may hold a password.
                raise BadInput("--kafka takes HOST:PORT, or several with commas between")
        if self.mechanism not in MECHANISMS:
            raise BadInput(f"--kafka-mechanism must be one of {', '.join(MECHANISMS)}")
        if (self.username is None) != (self.password is None):
            raise BadInput("SASL needs both --kafka-username and a password")
        if self.key_file and not self.cert_file:
            raise BadInput("--kafka-key-file needs --kafka-cert-file")

    @property
    def addresses(self) -> list[str]:
        return [server.strip() for server in self.servers.split(",")]

    @property
    def encrypted(self) -> bool:
        return bool(self.tls or self.ca_file or self.cert_file)

    def ssl_context(self) -> ssl.SSLContext | None:
        if not self.encrypted:
            return None
        reading = self.ca_file
        try:
            context = ssl.create_default_context(cafile=self.ca_file)
            if self.cert_file:
                reading = self.cert_file
                context.load_cert_chain(self.cert_file, self.key_file, password="")
        except OSError as error:
            raise BadInput(f"{reading}: cannot be used as a PEM certificate: {error}") from None
        return context

    def security(self) -> dict[str, Any]:
        """The keyword arguments that secure any aiokafka client."""
        protocol = "SSL" if self.encrypted else "PLAINTEXT"
        if self.username is None:
            return {"security_protocol": protocol, "ssl_context": self.ssl_context()}
        return {
            "security_protocol": f"SASL_{protocol}",
            "ssl_context": self.ssl_context(),
            "sasl_mechanism": self.mechanism,
            "sasl_plain_username": self.username,
            "sasl_plain_password": self.password,
        }

    def client(self) -> dict[str, Any]:
        """The keyword arguments that connect any aiokafka client."""
        return {"bootstrap_servers": self.addresses, "client_id": "airside", **self.security()}


@dataclass(frozen=True, slots=True)
class LogSettings:
    """Kafka if `kafka` is given, or else the embedded log in the folder `data`."""

    kafka: KafkaSettings | None = None
    data: Path = DATA
    prefix: str = PREFIX  # of Kafka's topics, groups and transactional ids

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]{0,199}", self.prefix):
            raise BadInput(f"--topic-prefix {self.prefix!r} may hold only letters, digits and ._-")

    def topic(self, name: str) -> str:
        return f"{self.prefix}.{name}"

    def group(self, service: str) -> str:
        return f"{self.prefix}-{service}"


@dataclass(frozen=True, slots=True)
class InsertionSettings:
    policy: Policy = field(default_factory=Policy)
    deadline_ms: int = 1000
    nodes: int | None = None  # ends each search after this much work, so that runs repeat exactly
    live_clock: bool = False
    standards: Path | None = None  # gives tasks to the flights that a feed adds
    keep_days: int = 3
    snapshot_seconds: float = 600.0
