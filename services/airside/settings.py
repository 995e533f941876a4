"""The operator's settings for the log and for the insertion service."""

from __future__ import annotations

import re
import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from airside.domain.errors import BadInput
from airside.domain.policy import Policy
from airside.messages.common import as_utf8

MECHANISMS = ("PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512", "OAUTHBEARER")
LEAST_SESSION_SECONDS = 6  # a broker's `group.min.session.timeout.ms`, by default
PREFIX = "airside"
DATA = Path("airside-data")
ARCHIVE_FOLDER = "archive"  # within the data folder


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
    timeout_seconds: float = 60.0  # after this long, a cluster that does not answer is an error
    # OAUTHBEARER's token is in a file, or comes from a server that knows `username` and `password`.
    token_file: Path | None = None
    token_url: str | None = None
    token_scope: str | None = None
    token_ca_file: Path | None = None
    token_extensions: tuple[tuple[str, str], ...] = ()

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
        if (self.mechanism == "OAUTHBEARER") != bool(self.token_file or self.token_url):
            raise BadInput(
                "--kafka-mechanism OAUTHBEARER goes with --kafka-token-file or --kafka-token-url"
            )
        if self.token_url and (self.token_file or not self.username):
            raise BadInput(
                "--kafka-token-url takes the client's id as --kafka-username, its secret as the "
                "password, and no --kafka-token-file"
            )
        if self.token_url and not _is_private(self.token_url):
            raise BadInput("--kafka-token-url must begin with https://, unless it is on loopback")

    @property
    def request_seconds(self) -> float:
        """Well under the timeout, which leaves time for several tries at other brokers."""
        return min(max(self.timeout_seconds / 12, 5), self.timeout_seconds / 3)

    @property
    def logs_in(self) -> bool:
        return bool(self.username or self.token_file)

    @property
    def addresses(self) -> list[str]:
        return [server.strip() for server in self.servers.split(",")]

    @property
    def encrypted(self) -> bool:
        return bool(self.tls or self.ca_file or self.cert_file)

    def ssl_context(self) -> ssl.SSLContext | None:
        if not self.encrypted:
            return None
        context = tls_context(self.ca_file)
        if self.cert_file:
            with _reading_pem(self.cert_file):
                context.load_cert_chain(self.cert_file, self.key_file, password="")
        return context

    def security(self) -> dict[str, Any]:
        """The keyword arguments that secure any aiokafka client."""
        protocol = "SSL" if self.encrypted else "PLAINTEXT"
        if not self.logs_in:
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


def tls_context(ca_file: Path | None) -> ssl.SSLContext:
    """Checks the chain and the host's name, in the same way on every version of Python."""
    with _reading_pem(ca_file):
        context = ssl.create_default_context(cafile=ca_file)
    # From 3.13 this would refuse what `openssl req -x509` makes, which Kafka's own clients accept.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    return context


def read_secret(file: Path) -> str:
    try:
        return as_utf8(file.read_bytes()).decode().strip("\r\n")
    except UnicodeError:
        raise BadInput(f"{file} is not UTF-8; save it as UTF-8") from None


@contextmanager
def _reading_pem(file: Path | None) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise BadInput(f"{file}: cannot be used as a PEM certificate: {error}") from None


def _is_private(url: str) -> bool:
    try:
        parts = urlsplit(url)
    except ValueError:
        return False
    local = parts.scheme == "http" and parts.hostname in ("localhost", "127.0.0.1", "::1")
    return local or parts.scheme == "https"
