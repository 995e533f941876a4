"""Runs the services of docker-compose.yml as plain processes, since tests have no Docker engine.

Each gets the command and environment that Compose would give it. Only addresses and paths differ.
"""

import contextlib
import json
import os
import re
import subprocess
import sys
import time
import urllib.parse
import urllib.request
from pathlib import Path

import yaml

from deploy import kafka, make_env
from tests.needs import ROOT, need
from tests.tools import tool

_HTTP = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def compose(folder, variables, *files):
    """The finished process of `docker-compose config`, with `variables` as its .env file."""
    program = tool("docker-compose")
    version = subprocess.run([program, "version", "--short"], capture_output=True, text=True)
    need(not version.stdout.startswith("1."), "docker-compose is older than version 2")
    (env_file := folder / "env").write_text(variables)
    command = [program, "--env-file", env_file, "--profile", "demo"]
    command += [part for file in (ROOT / "docker-compose.yml", *files) for part in ("-f", file)]
    command += ["config", "--format", "json"]
    return subprocess.run(command, capture_output=True, text=True, env={"HOME": str(folder)})


def until(condition, what, seconds=180):
    give_up = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < give_up, f"gave up waiting for {what}"
        time.sleep(0.25)
    return result


def fetch(url, data=None, token=None):
    headers = {"Content-Type": "application/json"}
    headers |= {"Authorization": f"Bearer {token}"} if token else {}
    with _HTTP.open(urllib.request.Request(url, data, headers), timeout=60) as answer:
        return answer.read()


class Container:
    def __init__(self, name, command, environment, port, log):
        self.name, self.port, self.log = name, port, log
        self.url = f"http://{kafka.HOST}:{port}"
        with log.open("wb") as output:
            self.process = subprocess.Popen(
                command, env=environment, cwd=log.parent, stdout=output, stderr=output
            )

    def answers(self, path):
        assert self.process.poll() is None, f"{self.name} ended:\n{self.log.read_text()}"
        with contextlib.suppress(OSError):
            return fetch(self.url + path)
        return None

    def finish(self):
        assert self.process.wait(300) == 0, self.log.read_text()
        return self.log.read_text()


class Stack:
    def __init__(self, folder, **variables):
        self.folder, self.containers = folder, []
        self.at = None  # the time that queries ask about, if not now
        text = make_env.content() + "".join(f"{k}={v}\n" for k, v in variables.items())
        self.variables = dict(re.findall(r"^(\w+)=(.*)$", text, re.MULTILINE))
        self.tokens = dict(t.split(":")[::2] for t in self.variables["AIRSIDE_TOKENS"].split(","))
        self.config = json.loads(compose(folder, text).stdout)
        need(kafka.missing() is None, f"no Kafka broker: {kafka.missing()}")
        self.broker = kafka.Broker(folder / "kafka")

    def close(self):
        for container in self.containers:
            container.process.kill()
            container.process.wait()
        self.broker.kill()

    def start_kafka(self):
        """The image turns each variable KAFKA_A_B into the setting a.b."""
        broker = self.broker
        ports = {"19092": broker.port, "9092": broker.secure_port, "9093": broker.controller_port}
        for name, value in self.config["services"]["kafka"]["environment"].items():
            here = re.sub(r"[\w.]*:(1?909\d)", lambda at: f"{kafka.HOST}:{ports[at[1]]}", value)
            broker.settings[name.removeprefix("KAFKA_").lower().replace("_", ".")] = here
        del broker.settings["log.dirs"], broker.settings["cluster.id"]
        broker.start()

    def start(self, name, *command):
        """With a `command`, this is `docker compose run NAME COMMAND`."""
        service, port = self.config["services"][name], kafka.free_port()
        local = {"kafka:19092": self.broker.address, "0.0.0.0": kafka.HOST, "8080": str(port)}
        environment = {key: local.get(v, v) for key, v in service["environment"].items()}
        # The image brings its compiled kernels; here they are in this user's cache.
        kept = ("HOME", "XDG_CACHE_HOME", "AIRSIDE_CACHE_DIR", "NUMBA_CACHE_DIR", "PYTHONPATH")
        environment |= {key: os.environ[key] for key in kept if key in os.environ}
        entry = [sys.executable, "-m", "airside"]
        return self._run(name, [*entry, *(command or service["command"])], environment, port)

    def healthy(self, container):
        kind, program, *arguments = self.config["services"][container.name]["healthcheck"]["test"]
        assert (kind, program) == ("CMD", "python")
        arguments = [text.replace(":8080", f":{container.port}") for text in arguments]
        return subprocess.run([sys.executable, *arguments], capture_output=True).returncode == 0

    def start_prometheus(self):
        """It scrapes every second, and finds the services in a list instead of in Docker's DNS."""
        service, port = self.config["services"]["prometheus"], kafka.free_port()
        root = self.folder / "prometheus"
        for volume in service["volumes"]:
            (target := root / volume["target"][1:]).parent.mkdir(parents=True, exist_ok=True)
            if volume["type"] == "bind":
                source = Path(volume["source"])
                for file in source.iterdir() if source.is_dir() else [source]:
                    copy = target / file.name if source.is_dir() else target
                    copy.parent.mkdir(exist_ok=True)
                    copy.write_bytes(file.read_bytes())
        (secrets := root / "run/secrets").mkdir(parents=True)
        for secret in service["secrets"]:
            variable = self.config["secrets"][secret["source"]]["environment"]
            (secrets / secret["source"]).write_text(self.variables[variable])

        file = root / "etc/prometheus/prometheus.yml"
        settings = yaml.safe_load(file.read_text().replace("/run/secrets", str(secrets)))
        settings["global"] = {"scrape_interval": "1s", "evaluation_interval": "1s"}
        for job in settings["scrape_configs"]:
            (found,) = job.pop("dns_sd_configs")
            running = [c for c in self.containers if [f"{c.name}."] == found["names"]]
            job["static_configs"] = [{"targets": [f"{kafka.HOST}:{c.port}" for c in running]}]
        file.write_text(yaml.safe_dump(settings))
        flags = [
            f.replace("=/", f"={root}/").replace(":9090", f":{port}") for f in service["command"]
        ]
        command = [tool("prometheus"), *flags, f"--web.listen-address={kafka.HOST}:{port}"]
        self.prometheus = self._run("prometheus", command, {}, port)
        until(lambda: self.prometheus.answers("/-/ready"), "Prometheus")

    def api(self, route, **parameters):
        url = f"{self.prometheus.url}/api/v1/{route}?{urllib.parse.urlencode(parameters)}"
        return json.loads(fetch(url))["data"]

    def query(self, expression):
        """Each series's value, by its labels' values in the order of their names."""
        return {
            tuple(v for k, v in sorted(item["metric"].items()) if k != "__name__"): float(
                item["value"][1]
            )
            for item in self.api("query", query=expression, time=self.at or time.time())["result"]
        }

    def _run(self, name, command, environment, port):
        log = self.folder / f"{name}-{len(self.containers)}.log"
        self.containers.append(Container(name, command, environment, port, log))
        return self.containers[-1]
