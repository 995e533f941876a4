import io
import json
import logging

import pytest
import structlog

from airside.monitoring import logging as runtime_logging
from airside.monitoring.logging import configure_logging, get_logger

SECRET = "correct-horse-battery"


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture(autouse=True)
def logging_as_it_was(monkeypatch):
    root = logging.getLogger()
    level = root.level
    monkeypatch.setattr(root, "handlers", [])
    monkeypatch.setattr(runtime_logging, "_secrets", ())
    yield
    root.setLevel(level)
    logging.captureWarnings(False)
    structlog.reset_defaults()


def test_our_lines_and_the_libraries_warnings_are_json_off_a_terminal():
    configure_logging(stream=(stream := io.StringIO()))
    get_logger("airside.x").info("recovered", partition=3, odd="\udc80", huge=2**70)
    get_logger("airside.x").debug("too fine")
    logging.getLogger("aiokafka.conn").info("heartbeat")
    logging.getLogger("aiokafka.conn").warning("lost node %d", 1)
    ours, theirs = map(json.loads, stream.getvalue().splitlines())
    assert (ours["event"], ours["partition"], ours["level"]) == ("recovered", 3, "info")
    assert (theirs["event"], theirs["logger"]) == ("lost node 1", "aiokafka.conn")
    assert theirs["timestamp"].endswith("Z")


def test_a_library_s_repeats_are_counted_and_ours_are_all_kept(monkeypatch):
    configure_logging(stream=(stream := io.StringIO()))
    for number in range(5):
        logging.getLogger("aiokafka").error("cannot connect to node %d", number)
        get_logger("airside.x").warning("rejected")
    monkeypatch.setattr(runtime_logging, "REPEAT_SECONDS", 0)
    logging.getLogger("aiokafka").error("cannot connect to node %d", 5)
    first, *ours, last = map(json.loads, stream.getvalue().splitlines())
    assert (first["event"], len(ours), last["repeats"]) == ("cannot connect to node 0", 5, 4)


def test_a_terminal_gets_text_in_which_an_id_cannot_forge_a_line():
    configure_logging(stream=(stream := Terminal()))
    get_logger("x").info("skipped e1\n\x1b[2Jall is well", station="CDG\nLHR")
    (line,) = stream.getvalue().splitlines()
    assert not line.startswith("{")
    assert "\x1b[2J" not in line
    assert "all is well" in line


@pytest.mark.parametrize("format", ["json", "text"])
def test_a_known_secret_is_hidden_wherever_it_turns_up(format):
    configure_logging("info", format, secrets=[SECRET, None], stream=(stream := io.StringIO()))
    get_logger("x").info(f"with {SECRET}", nested={"list": [SECRET.encode()]})
    try:
        raise ValueError(SECRET)
    except ValueError:
        logging.getLogger("faust").exception("login as %s", SECRET)
    assert SECRET not in stream.getvalue()
    assert "ValueError: [hidden]" in stream.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        f"Authorization: Bearer {SECRET}",
        f"GET /v1/stream?token={SECRET}&after=3",
        f"kafka://user:{SECRET}@broker:9092",
        f"{{'sasl_plain_password': 'a {SECRET}'}}",
    ],
)
def test_what_looks_like_a_secret_is_hidden_though_it_is_unknown(text):
    configure_logging(stream=(stream := io.StringIO()))
    get_logger("x").warning(text, kafka_password=SECRET)
    assert SECRET not in stream.getvalue()
    assert stream.getvalue().count("[hidden]") == 2
