"""`topics create`, `publish`, `tail` and `doctor`."""

import asyncio
import json
import re
import subprocess
import sys
import uuid

import pytest
from aiokafka.admin import AIOKafkaAdminClient, NewTopic

from airside.cli import main
from airside.doctor.kafka import check_config, check_partitions
from airside.log.connect import open_log
from airside.log.interface import Outgoing
from airside.log.topics import Topic
from airside.settings import LogSettings
from deploy.kafka import free_port
from tests.builders import as_bytes, command_doc, doc, event_doc, shift
from tests.needs import ROOT

EVENTS = [event_doc("shift_absent", at, shift="S") for at in ("07:00", "07:00", "08:00")]


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "events.jsonl").write_bytes(b"\n".join(map(as_bytes, EVENTS)))
    (tmp_path / "timetable.json").write_text(json.dumps(doc([], [shift("S")]), indent=2))

    def command(line):
        with pytest.raises(SystemExit) as ended:
            main(line.split())
        return ended.value.code, "".join(capsys.readouterr())

    return command


@pytest.fixture
def prefix(broker, monkeypatch):
    monkeypatch.setenv("AIRSIDE_KAFKA", broker.address)
    monkeypatch.setenv("AIRSIDE_TOPIC_PREFIX", name := uuid.uuid4().hex[:8])
    return name


@pytest.fixture(params=["embedded", "kafka"])
def topics(request, run):
    if request.param == "kafka":
        request.getfixturevalue("prefix")
    assert run("topics create")[0] == 0


def test_what_is_published_is_what_tail_prints(run, topics, tmp_path):
    (tmp_path / "move.txt").write_text(message := "MVT\nAF123/01.FGKXA.CDG\nED010830\n")
    status, out = run("publish timetable.json events.jsonl move.txt --station CDG")
    assert status == 0
    assert "stored the timetable CDG/gate/2025-03-01" in out
    assert list(map(json.loads, run("tail events --no-follow")[1].splitlines())) == EVENTS
    assert json.loads(run("tail events --from-start --count 1 --station CDG")[1]) == EVENTS[0]
    assert run("tail events --no-follow --station ORY") == (0, "")
    assert json.loads(run("tail feed --no-follow")[1]) == message
    assert json.loads(run("tail timetables --no-follow")[1])["shifts"][0]["id"] == "S"
    assert "insertion: inputs waiting: 5" in run("doctor")[1]


def test_nothing_is_sent_if_any_file_is_bad(run, tmp_path):
    run("topics create")
    (tmp_path / "bad.jsonl").write_text('{"type": "flight_exploded"}')
    status, out = run("publish events.jsonl bad.jsonl")
    assert (status, "bad.jsonl" in out) == (2, True)
    assert run("tail events --no-follow") == (0, "")


def test_speed_spaces_events_by_their_times(run, monkeypatch):
    run("topics create")
    pauses = []

    async def note(seconds):
        pauses.append(seconds)

    monkeypatch.setattr("airside.client.publishing.asyncio.sleep", note)
    assert run("publish events.jsonl --speed 2")[0] == 0
    assert pauses == pytest.approx([0, 1800], abs=60)


def test_waiting_fails_when_no_service_answers(run):
    run("topics create")
    status, out = run("publish events.jsonl --wait --wait-seconds 1")
    assert (status, "3 of the inputs are stored, but got no answer" in out) == (1, True)


def test_a_saved_timetable_goes_on_in_an_empty_log_and_refusals_fail_the_wait(run, tmp_path):
    (tmp_path / "first.jsonl").write_bytes(as_bytes(EVENTS[0]))
    assert run("replay timetable.json first.jsonl --final saved.json")[0] == 0
    (tmp_path / "pin.json").write_bytes(as_bytes(command_doc("pin", 1, task="unknown")))
    run("topics create")
    command = [sys.executable, "-m", "airside", "serve", "insertion", "--port", "0"]
    with subprocess.Popen(command) as service:
        try:
            status, out = run("publish saved.json first.jsonl pin.json --wait")
        finally:
            service.terminate()
    assert "saved.json: 1 applied" in out
    assert "first.jsonl: 1 skipped" in out
    assert (status, "was refused: " in out) == (1, True)
    assert "event e" in run("tail receipts --no-follow --text")[1]


def test_tail_follows_from_the_end(run):
    run("topics create")
    run("publish timetable.json events.jsonl")
    command = [sys.executable, "-m", "airside", "tail", "events", "--count", "1", "--text"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as tail:
        assert b"Waiting" in tail.stderr.readline()

        async def send():
            async with open_log(LogSettings()) as log:
                await log.publish([Outgoing(Topic.EVENTS, "CDG\x1b[2J", b"\xff not JSON")])

        asyncio.run(send())
        assert tail.stdout.read().endswith(b'CDG\\x1b[2J "\\\\xff not JSON"\n')


def test_doctor_asks_for_the_topics_and_is_content_once_they_exist(run, prefix):
    status, out = run("doctor")
    assert (status, "fix: run `airside topics create`" in out) == (1, True)
    assert f"{prefix}.snapshots created: 12 partitions, compacted" in run("topics create")[1]
    assert "created" not in run("topics create")[1]
    status, out = run("doctor")
    assert status == 0
    assert "all 10 have the right partitions and settings" in out
    assert "insertion: no instance is running" in out


def test_doctor_says_what_to_fix_in_topics_made_by_hand(run, prefix, broker):
    async def make():
        admin = AIOKafkaAdminClient(bootstrap_servers=broker.address)
        await admin.start()
        short = {"retention.ms": "86400000", "min.insync.replicas": "2"}
        await admin.create_topics(
            [
                NewTopic(f"{prefix}.snapshots", 3, 1),
                NewTopic(f"{prefix}.journal", 12, 1, topic_configs=short),
            ]
        )
        await admin.close()

    asyncio.run(make())
    run("topics create")
    status, out = run("doctor")
    assert status == 1
    assert f"{prefix}.snapshots: partitions: 3, where it needs 12" in out
    assert set(re.findall(rf"--topic {prefix}\.(\w+) --add-config (\S+)", out)) == {
        ("snapshots", "cleanup.policy=compact"),
        ("snapshots", "max.message.bytes=8388608"),
        ("journal", "max.message.bytes=8388608"),
        ("journal", "retention.ms=1209600000"),
        ("journal", "min.insync.replicas=1"),
    }


def test_doctor_warns_of_what_can_lose_data_on_several_brokers():
    config = Topic.JOURNAL.kafka_config | {
        "retention.bytes": "1000",
        "min.insync.replicas": "1",
        "unclean.leader.election.enable": "true",
    }
    fixes = [finding.fix.split()[-1] for finding in check_config("t", Topic.JOURNAL, config, 3)]
    assert fixes == [
        "retention.bytes=-1",
        "min.insync.replicas=2",
        "unclean.leader.election.enable=false",
    ]
    well = {"leader": 1, "replicas": [1, 2, 3], "isr": [1, 2, 3]}
    for fault, level in (({"isr": [1]}, "warning"), ({"leader": -1}, "problem")):
        assert [found.level for found in check_partitions("t", [well] * 11 + [well | fault])] == [
            level
        ]


def test_doctor_tells_the_ways_of_not_reaching_a_broker_apart(run, private_broker):
    nowhere = f"127.0.0.1:{free_port()}"
    broker = private_broker(secure=True)
    login = f"--kafka {broker.secure_address} --kafka-username {broker.username}"
    trusted = f"{login} --kafka-ca-file {broker.ca_file}"
    for options, advice in {
        f"--kafka {nowhere}": "check that the broker runs",
        f"{login} --kafka-tls --kafka-password-file {broker.password_file}": "CERTIFICATE_VERIFY",
        f"{trusted} --kafka-password not-the-one": "check the password of airside",
        f"{trusted} --kafka-password-file {broker.password_file}": "accepts a transactional",
    }.items():
        status, out = run(f"doctor {options}")
        assert (status, advice in out) == (1, True), out
        assert broker.password not in out
        assert "not-the-one" not in out


@pytest.mark.parametrize(
    ("name", "value", "status", "advice"),
    [
        ("AIRSIDE_DEADLINE", "50", 0, "did you mean AIRSIDE_DEADLINE_MS?"),
        ("AIRSIDE_DEADLINE_MS", "soon", 1, "problem settings: AIRSIDE_DEADLINE_MS: "),
        ("AIRSIDE_HOST", "0.0.0.0", 1, "problem tokens"),
        ("AIRSIDE_TOKENS", "viewer:wall:short", 1, "problem tokens"),
        ("AIRSIDE_STANDARDS", "events.jsonl", 1, "problem standards"),
        ("AIRSIDE_PLAN_SETTINGS", "missing.toml", 1, "problem planner"),
        ("AIRSIDE_DATA", "events.jsonl", 1, "problem data"),
    ],
)
def test_doctor_checks_the_settings_of_serve(run, monkeypatch, name, value, status, advice):
    monkeypatch.setenv(name, value)
    ended, out = run("doctor")
    assert (ended, advice in out) == (status, True), out


def test_doctor_finds_a_damaged_log_and_the_manual_s_backup_restores_it(run, tmp_path):
    run("topics create")
    run("publish events.jsonl")
    manual = (ROOT / "docs/operating.md").read_text("utf-8")
    (backup,) = re.findall(r'^python -c "(.*VACUUM INTO.*)"$', manual, re.MULTILINE)
    subprocess.run([sys.executable, "-c", backup], check=True)
    (file := tmp_path / "airside-data/log.sqlite3").write_bytes(file.read_bytes()[:5000])
    status, out = run("doctor")
    assert (status, "is damaged" in out) == (1, True)
    (tmp_path / "restored").mkdir()
    (tmp_path / "backup.sqlite3").rename(tmp_path / "restored/log.sqlite3")
    assert len(run("tail events --no-follow --data restored")[1].splitlines()) == len(EVENTS)


def test_doctor_names_the_settings_that_a_broker_does_not_report():
    (finding,) = check_config("t", Topic.JOURNAL, Topic.JOURNAL.kafka_config, 3)
    assert (finding.level, finding.fix) == ("warning", "see that min.insync.replicas=2")
    assert len(list(check_config("t", Topic.SNAPSHOTS, {}, 1))) == 1


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--kafka-session-seconds 5", "must be 6 or more"),
        ("--kafka-mechanism oauthbearer", "goes with --kafka-token-file"),
        ("--kafka-token-extensions logicalCluster", "takes KEY=VALUE"),
    ],
)
def test_kafka_settings_that_cannot_work_are_refused(run, flags, cause):
    status, said = run(f"topics create --kafka 127.0.0.1:{free_port()} {flags}")
    assert (status, cause in said) == (2, True)
