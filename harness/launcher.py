"""Runs `airside serve insertion` in a process of its own, which may die at a chosen step.

The steps are patched in from here, so the product knows nothing of them.
"""

import asyncio
import contextlib
import json
import multiprocessing
import os
import resource
import signal
import tempfile
import urllib.error
import urllib.request

from harness.streams import until

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(["harness.launcher_preload", "harness.launcher"])

EMBEDDED_STEPS = ("searched", "written", "committed", "snapshot", "recovery")
KAFKA_STEPS = ("searched", "sent", "offsets", "committed", "snapshot", "recovery")


def flags(where):
    """The command line's options for some `LogSettings`."""
    if where.kafka is None:
        return ["--data", str(where.data)]
    kafka = where.kafka
    return [
        *("--kafka", kafka.servers, "--topic-prefix", where.prefix),
        *("--kafka-session-seconds", str(kafka.session_seconds)),
        *("--kafka-timeout-seconds", str(kafka.timeout_seconds)),
    ]


class Instance:
    """Use it with `async with`, which kills the process if it is still there at the end."""

    def __init__(self, where, *options, step=None, by=signal.SIGKILL, env=None):
        """At `step` it sends itself the signal `by`. `disk=N` lets no file grow past N bytes."""
        command = ["serve", "insertion", "--port", "0", *flags(where), *map(str, options)]
        self._arguments = command, env or {}, step, by

    async def __aenter__(self):
        self._output = tempfile.NamedTemporaryFile()  # noqa: SIM115
        self.process = _FORKS.Process(target=_run, args=(self._output.name, *self._arguments))
        await asyncio.to_thread(self.process.start)
        return self

    async def __aexit__(self, kind, *_):
        self.signal(signal.SIGKILL)
        await self.ended()
        if kind:
            print(self.output[-5000:])
        self._output.close()

    @property
    def output(self):
        with open(self._output.name, errors="replace") as file:  # noqa: PTH123
            return file.read()

    def signal(self, number):
        if self.process.exitcode is None:
            with contextlib.suppress(ProcessLookupError):
                os.kill(self.process.pid, number)

    async def ended(self):
        """Wait for its exit status."""
        await until(lambda: self.process.exitcode is not None)
        return self.process.exitcode

    async def stop(self):
        self.signal(signal.SIGTERM)
        return await self.ended()

    async def is_ready(self):
        assert self.process.exitcode is None, self.output
        return (await self.get("/readyz"))[0] == 200

    async def get(self, path):
        lines = [line for line in self.output.splitlines() if '"listening"' in line]
        if not lines:
            return None, ""
        return await asyncio.to_thread(_get, json.loads(lines[0])["url"].rstrip("/") + path)


def _get(url):
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as answer:
            return answer.status, answer.read().decode()
    except urllib.error.HTTPError as error:
        return error.code, error.read().decode()


def _after(owner, name, when, act):
    """Call `act` after each call of a method for whose arguments and result `when` is true."""
    method = getattr(owner, name)

    def plain(*arguments):
        result = method(*arguments)
        if when(*arguments, result):
            act()
        return result

    async def awaited(*arguments):
        result = await method(*arguments)
        if when(*arguments, result):
            act()
        return result

    setattr(owner, name, awaited if asyncio.iscoroutinefunction(method) else plain)


def _has_repairs(answers):
    results = [result for answer in answers for result in answer.entry.results]
    return any(result.decision.change.timetable is None for result in results)


def _arm(step, act):
    from aiokafka import AIOKafkaProducer

    from airside.insertion.checkpoints import Checkpoints
    from airside.insertion.owner import Owner
    from airside.insertion.recovery import Recovery
    from airside.insertion.worker import Worker
    from airside.log.kafka.partition import KafkaPartition
    from airside.log.sqlite.store import Store

    if step == "searched":
        _after(Worker, "finished", lambda _, answers: _has_repairs(answers), act)
    elif step == "sent":
        send = KafkaPartition._send

        async def send_and_wait(partition, batches):
            sends = await send(partition, batches)
            if any(batch.slot[0] == "changes" for batch in batches):
                await asyncio.gather(*sends)
                act()
            return sends

        KafkaPartition._send = send_and_wait
    elif step == "offsets":
        _after(AIOKafkaProducer, "send_offsets_to_transaction", lambda *_: True, act)
    elif step == "written":
        transaction = Store._transaction

        @contextlib.contextmanager
        def all_but_the_commit(store, mode):
            with transaction(store, mode) as db:
                before = store.spans()
                yield db
                if any(s[0] == "changes" and before.get(s) != v for s, v in store.spans().items()):
                    act()

        Store._transaction = all_but_the_commit
    elif step == "committed":
        _after(Owner, "_commit", lambda _, answers, __: _has_repairs(answers), act)
    elif step == "snapshot":
        _after(Checkpoints, "_publish", lambda _, parts, __: "".join(parts).count("/") == 2, act)
    elif step == "recovery":
        _after(Recovery, "apply", lambda replay, *_: replay.ledger.days(), act)
    else:
        raise SystemExit(f"no such step: {step}")


def _run(output, command, env, step, number):
    from airside.cli import log_options, main

    log_options.LEAST_SESSION_SECONDS = 1  # the local broker allows it, and a test need not wait
    descriptor = os.open(output, os.O_WRONLY | os.O_APPEND)
    os.dup2(descriptor, 1)
    os.dup2(descriptor, 2)
    os.environ.update(env)
    acted = []

    def act():
        if not acted:
            acted.append(True)
            print(f"at the step {step}", flush=True)
            os.kill(os.getpid(), number)

    if step and step.startswith("disk="):
        resource.setrlimit(resource.RLIMIT_FSIZE, (int(step[5:]),) * 2)
    elif step:
        _arm(step, act)
    main(command)
