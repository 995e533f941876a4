#!/usr/bin/env python3
"""Runs one Apache Kafka broker on loopback, for trying airside and for its tests.

    python deploy/kafka.py                    on 127.0.0.1:9092 until Ctrl-C; keeps nothing
    python deploy/kafka.py --data DIR         keeps its topics in DIR
    python deploy/kafka.py --secure-port 9094 also listens with SASL over TLS
    python deploy/kafka.py --fetch            only downloads the jars

It needs Java 17 or later, and Maven for the first run. The jars are kept in $AIRSIDE_CACHE, or
else in ~/.cache/airside. With one replica and a small heap, this is no broker for production.
"""

from __future__ import annotations

import argparse
import contextlib
import os
import re
import secrets
import shutil
import signal
import socket
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

VERSION = "4.1.1"
HOST = "127.0.0.1"
USERNAME = "airside"
MECHANISMS = ("PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512")

_PORTS = range(15_000, 32_000)
_given: set[int] = set()
_CLUSTER_ID = "YWlyc2lkZS1sb2NhbC0wMQ"
_POM = f"""<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>airside</groupId><artifactId>local-broker</artifactId><version>1</version>
  <dependencies>
    <dependency>
      <groupId>org.apache.kafka</groupId><artifactId>kafka_2.13</artifactId>
      <version>{VERSION}</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId><artifactId>slf4j-simple</artifactId><version>1.7.36</version>
    </dependency>
  </dependencies>
</project>
"""
# The quick compiler and the plain collector halve the CPU time of a start.
_JVM = ("-Xmx512m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData")
_SETTINGS = {
    "process.roles": "broker,controller",
    "node.id": 1,
    "controller.listener.names": "CONTROLLER",
    "inter.broker.listener.name": "PLAINTEXT",
    "auto.create.topics.enable": "false",
    "group.initial.rebalance.delay.ms": 0,
    "group.min.session.timeout.ms": 1000,
    "offsets.topic.replication.factor": 1,
    "offsets.topic.num.partitions": 1,
    "transaction.state.log.replication.factor": 1,
    "transaction.state.log.min.isr": 1,
    "transaction.state.log.num.partitions": 1,
    "num.network.threads": 2,
    "num.io.threads": 4,
    "background.threads": 2,
    "log.cleaner.dedupe.buffer.size": 8 * 2**20,
    "log.index.size.max.bytes": 2**18,
    # After a kill, the controller lets the broker back in only once its old session has run out.
    "broker.heartbeat.interval.ms": 250,
    "broker.session.timeout.ms": 6000,
    "controller.quorum.election.timeout.ms": 200,
}
_REPLICATED = {
    "offsets.topic.replication.factor": 3,
    "offsets.topic.num.partitions": 3,
    "transaction.state.log.replication.factor": 3,
    "transaction.state.log.min.isr": 2,
    "transaction.state.log.num.partitions": 3,
    "broker.session.timeout.ms": 9000,
    "controller.quorum.election.timeout.ms": 1000,
    "leader.imbalance.check.interval.seconds": 3,  # so that a broker that is back leads again
}


class BrokerError(RuntimeError):
    """The broker could not be fetched or started. The text says why."""


def cache() -> Path:
    """Where downloaded tools are kept, outside the checkout."""
    if folder := os.environ.get("AIRSIDE_CACHE"):
        return Path(folder).absolute()
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "airside"


def missing() -> str | None:
    """What this machine lacks to run a broker, if anything."""
    if not shutil.which("java"):
        return "Java 17 or later is not on PATH"
    said = subprocess.run(["java", "-version"], capture_output=True, text=True).stderr
    if not (found := re.search(r'version "(\d+)', said)) or int(found[1]) < 17:
        return "the java on PATH is older than 17"
    if not _jars().is_dir() and not shutil.which("mvn"):
        return "Maven (mvn) is not on PATH, and it is needed once to fetch Kafka"
    return None


def fetch() -> Path:
    """The folder of Kafka's jars, which Maven downloads if it is not there."""
    if not (jars := _jars()).is_dir():
        with _building(jars) as folder:
            pom = folder / "pom.xml"
            pom.write_text(_POM)
            goal = ("dependency:copy-dependencies", f"-DoutputDirectory={folder}")
            _run("Maven could not fetch Kafka", "mvn", "-B", "-q", "-f", str(pom), *goal)
    return jars


def free_port() -> int:
    """One that stays free until a server starts, or starts again.

    The system's own choice would not: it gives the same ports to outgoing connections.
    """
    for _ in range(100):
        if (port := secrets.choice(_PORTS)) not in _given:
            _given.add(port)
            with contextlib.suppress(BrokerError):
                return _usable(port)
    raise BrokerError(f"no port from {_PORTS[0]} to {_PORTS[-1]} is free")


class Broker:
    """A broker that keeps its data in `folder`, and its ports through a restart.

    A port of 0 is any free one. With a `secure_port` it also listens at `secure_address`, for
    `username` and `password` by any of `MECHANISMS`, with the certificate in `ca_file`.
    """

    username = USERNAME

    def __init__(
        self,
        folder: Path,
        port: int = 0,
        secure_port: int | None = None,
        settings: Mapping[str, object] | None = None,
    ) -> None:
        self.folder = folder.absolute()
        self.log_file = self.folder / "broker.log"
        self.ca_file = self.folder / "ca.pem"
        self.password_file = self.folder / "password"
        self.process: subprocess.Popen[bytes] | None = None
        self._secure = secure_port is not None
        self.settings = dict(settings or {})
        self.port, self.controller_port, self.secure_port = map(
            _usable, (port, 0, secure_port or 0)
        )

    @property
    def address(self) -> str:
        return f"{HOST}:{self.port}"

    @property
    def secure_address(self) -> str:
        return f"{HOST}:{self.secure_port}"

    @property
    def password(self) -> str:
        return self.password_file.read_text()

    def start(self, timeout: float = 180) -> Broker:
        """Return once the broker answers."""
        if self.process is not None:
            return self
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if self._secure and not self.ca_file.exists():
            self._make_credentials()
        properties = self.folder / "server.properties"
        properties.write_text("".join(f"{k}={v}\n" for k, v in self._properties().items()))
        if not (self.folder / "data").exists():
            self._format(properties)
        with self.log_file.open("ab") as log:
            self.process = subprocess.Popen(
                _java("kafka.Kafka", str(properties)),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        try:
            self._wait(self.process, time.monotonic() + timeout)
        except BaseException:
            self.kill()
            raise
        return self

    def stop(self) -> None:
        """Shut down in good order."""
        if self.process is not None:
            self.process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.process.wait(30)
            self.kill()

    def kill(self) -> None:
        if self.process is not None:
            self.process.kill()
            self.process.wait()
            self.process = None

    def freeze(self) -> None:
        """It keeps its connections and answers nothing, as in a long pause or a network fault."""
        assert self.process is not None
        self.process.send_signal(signal.SIGSTOP)

    def thaw(self) -> None:
        assert self.process is not None
        self.process.send_signal(signal.SIGCONT)

    def restart(self, *, kill: bool = False) -> None:
        self.kill() if kill else self.stop()
        self.start()

    def __enter__(self) -> Broker:
        return self.start()

    def __exit__(self, *_: object) -> None:
        self.stop()

    def _properties(self) -> dict[str, object]:
        listeners = f"PLAINTEXT://{self.address}"
        secure = {}
        if self._secure:
            listeners += f",SASL_SSL://{self.secure_address}"
            secure = self._secure_properties()
        return {
            **_SETTINGS,
            "log.dirs": (self.folder / "data").as_posix(),
            "listeners": f"{listeners},CONTROLLER://{HOST}:{self.controller_port}",
            "advertised.listeners": listeners,
            "listener.security.protocol.map": (
                "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL"
            ),
            "controller.quorum.voters": f"1@{HOST}:{self.controller_port}",
            **secure,
            **self.settings,
        }

    def _secure_properties(self) -> dict[str, object]:
        module, listener = "org.apache.kafka.common.security", "listener.name.sasl_ssl"
        plain = f'{module}.plain.PlainLoginModule required user_{USERNAME}="{self.password}";'
        scram = f"{module}.scram.ScramLoginModule required;"
        return {
            "ssl.keystore.type": "PKCS12",
            "ssl.keystore.location": (self.folder / "keystore.p12").as_posix(),
            "ssl.keystore.password": self.password,
            "sasl.enabled.mechanisms": ",".join(MECHANISMS),
            f"{listener}.plain.sasl.jaas.config": plain,
            f"{listener}.scram-sha-256.sasl.jaas.config": scram,
            f"{listener}.scram-sha-512.sasl.jaas.config": scram,
        }

    def _make_credentials(self) -> None:
        if (self.folder / "data").exists():
            raise BrokerError(f"{self.folder} was made without SASL: use a new folder")
        self.password_file.touch(mode=0o600)
        self.password_file.write_text(secrets.token_hex(16))
        keytool = ["keytool", *(f"-J{flag}" for flag in _JVM), "-alias", "broker"]
        keytool += ["-keystore", str(self.folder / "keystore.p12")]
        keytool += ["-storepass:file", str(self.password_file)]
        key = (
            "-genkeypair -keyalg EC -validity 3650 -dname CN=localhost -ext bc:c=ca:true "
            f"-ext ku:c=digitalSignature,keyCertSign -ext san=ip:{HOST},dns:localhost"
        )
        _run("keytool made no key", *keytool, *key.split())
        export = ("-exportcert", "-rfc", "-file", str(self.ca_file))
        _run("keytool wrote no certificate", *keytool, *export)

    def _format(self, properties: Path) -> None:
        """Empty storage is the same for every plain broker, so it is made once and copied."""
        data, template = self.folder / "data", _jars().with_name("empty")
        plain = not self._secure and "node.id" not in self.settings
        if template.is_dir() and plain:
            shutil.copytree(template, data)
            return
        tool = _java("kafka.tools.StorageTool", "format", "-t", _CLUSTER_ID, "-c", str(properties))
        if self._secure:
            for name in MECHANISMS[1:]:
                tool += ["--add-scram", f"{name}=[name={USERNAME},password={self.password}]"]
        _run("Kafka could not format its storage", *tool)
        if plain:
            with _building(template) as folder:
                shutil.copytree(data, folder, dirs_exist_ok=True)

    def _wait(self, process: subprocess.Popen[bytes], deadline: float) -> None:
        while not _answers(self.port):
            if process.poll() is not None or time.monotonic() > deadline:
                lines = self.log_file.read_text(errors="replace").splitlines()
                raise BrokerError("\n".join(["Kafka did not start. Its log ends:", *lines[-20:]]))
            time.sleep(0.1)


class Cluster:
    """Three brokers, each also a controller, that keep three replicas as in production."""

    def __init__(self, folder: Path, settings: Mapping[str, object] | None = None) -> None:
        self.brokers = [Broker(folder / str(number)) for number in range(3)]
        self.address = ",".join(broker.address for broker in self.brokers)
        voters = [f"{n}@{HOST}:{broker.controller_port}" for n, broker in enumerate(self.brokers)]
        common = {**_REPLICATED, "controller.quorum.voters": ",".join(voters), **(settings or {})}
        for number, broker in enumerate(self.brokers):
            broker.settings = {**common, "node.id": number}

    def __enter__(self) -> Cluster:
        try:
            with ThreadPoolExecutor() as pool:  # none answers until two of them run
                list(pool.map(Broker.start, self.brokers))
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        for broker in self.brokers:
            broker.kill()


def _jars() -> Path:
    return cache() / f"kafka-{VERSION}" / "libs"


def _java(*arguments: str) -> list[str]:
    logs = [
        f"-Dorg.slf4j.simpleLogger.{name}"
        for name in ("defaultLogLevel=warn", "showDateTime=true", "dateTimeFormat=HH:mm:ss.SSS")
    ]
    return ["java", *_JVM, *logs, "-cp", str(fetch() / "*"), *arguments]


def _run(failure: str, *command: str) -> None:
    done = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    if done.returncode:
        raise BrokerError(f"{failure}:\n{(done.stdout + done.stderr)[-2000:]}")


@contextlib.contextmanager
def _building(target: Path) -> Iterator[Path]:
    """A folder that becomes `target` once it is whole. If two processes race, either may win."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        (folder := Path(scratch, target.name)).mkdir()
        yield folder
        try:
            folder.rename(target)
        except OSError:
            if not target.is_dir():
                raise


def _usable(port: int) -> int:
    if port == 0:
        return free_port()
    try:
        socket.create_server((HOST, port)).close()
    except (OSError, OverflowError) as error:
        raise BrokerError(f"cannot listen on port {port}: {error}") from None
    return port


def _answers(port: int) -> bool:
    """The port opens before the broker is ready, so ask it for its cluster's brokers."""
    # Metadata (key 3) version 1, correlation id 1, no client id, no topics.
    request = struct.pack(">hhihi", 3, 1, 1, -1, 0)
    try:
        with socket.create_connection((HOST, port), timeout=2) as connection:
            connection.sendall(struct.pack(">i", len(request)) + request)
            with connection.makefile("rb") as answer:
                _size, _correlation, brokers = struct.unpack(">iii", answer.read(12))
    except (OSError, struct.error):
        return False
    return bool(brokers > 0)


def _serve(broker: Broker, secure: bool) -> None:
    with broker:
        print(f"Kafka {VERSION} is ready. Ctrl-C stops it.\n  AIRSIDE_KAFKA={broker.address}")
        if secure:
            print(f"SASL over TLS at {broker.secure_address}, for the user {USERNAME}")
            print(f"  password in {broker.password_file}\n  certificate in {broker.ca_file}")
        sys.stdout.flush()
        assert broker.process is not None
        broker.process.wait()
        raise BrokerError(f"Kafka stopped by itself:\n{broker.log_file.read_text()[-2000:]}")


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--port", type=int, default=9092, help="0 takes any free port")
    parser.add_argument("--secure-port", type=int, help="a second port, for SASL over TLS")
    parser.add_argument("--data", type=Path, help="a folder to keep the topics in")
    parser.add_argument("--fetch", action="store_true", help="download the jars and stop")
    options = parser.parse_args(arguments)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        if lack := missing():
            raise BrokerError(lack)
        if not _jars().is_dir():
            print(f"Fetching Kafka {VERSION} into {_jars()}", file=sys.stderr)
        fetch()
        if not options.fetch:
            with tempfile.TemporaryDirectory(prefix="airside-kafka-") as scratch:
                broker = Broker(options.data or Path(scratch), options.port, options.secure_port)
                _serve(broker, options.secure_port is not None)
    except (BrokerError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        pass
    return 0


if __name__ == "__main__":
    sys.exit(main())
