"""One log for our code and the libraries: JSON for a collector, plain lines for a terminal."""

from __future__ import annotations

import logging
import re
import sys
from collections.abc import Iterable, Mapping
from typing import Literal, TextIO

import orjson
import structlog
from structlog.typing import EventDict, Processor

LogFormat = Literal["auto", "json", "text"]
LogLevel = Literal["debug", "info", "warning", "error"]

HIDDEN = "[hidden]"
REPEAT_SECONDS = 10

# At `info` these narrate every heartbeat and request. At `debug` they print whole payloads.
_CHATTY = ("aiokafka", "kafka", "faust", "mode", "aiohttp", "asyncio", "numba")
_SECRET_NAME = r"(?:password|passwd|secret|tokens?|authorization|cookie)"
_SECRET_KEY = re.compile(rf"{_SECRET_NAME}$", re.IGNORECASE)
_SECRET_AFTER = re.compile(
    rf"""(\bBearer\s+|{_SECRET_NAME}=|{_SECRET_NAME}["']:\s*)"""
    r"""(?:"[^"]*"|'[^']*'|[^\s&,;"')]+)""",
    re.IGNORECASE,
)
_PASSWORD_IN_URL = re.compile(r"(://[^\s/:@]*:)[^\s/@]+(?=@)")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")

_secrets: tuple[str, ...] = ()


class _Repeats(logging.Filter):
    """A library that has lost its broker says so twenty times a second. Let one through."""

    def __init__(self) -> None:
        super().__init__()
        self._seen: dict[tuple[str, str], tuple[float, int]] = {}  # when let through; held since

    def filter(self, record: logging.LogRecord) -> bool:
        ours = isinstance(record.msg, dict)
        if ours or record.exc_info or record.levelno < logging.WARNING:
            return True
        kind = (record.name, str(record.msg))
        last, held = self._seen.get(kind, (0.0, 0))
        if 0 <= record.created - last < REPEAT_SECONDS:
            self._seen[kind] = (last, held + 1)
            return False
        if len(self._seen) > 1000:
            self._seen.clear()
        self._seen[kind] = (record.created, 0)
        if held:
            record.repeats = held
        return True


def configure_logging(
    level: LogLevel = "info",
    format: LogFormat = "auto",
    *,
    secrets: Iterable[str | None] = (),
    stream: TextIO | None = None,
) -> None:
    """Send all logs to standard error. `auto` is text on a terminal and JSON anywhere else."""
    stream = stream or sys.stderr
    hide_secrets(secrets)
    number = logging.getLevelNamesMapping()[level.upper()]
    common: list[Processor] = [
        structlog.contextvars.merge_contextvars,
        structlog.stdlib.add_log_level,
        structlog.stdlib.add_logger_name,
        structlog.processors.TimeStamper(fmt="iso", utc=True),
    ]
    structlog.configure(
        processors=[*common, structlog.stdlib.ProcessorFormatter.wrap_for_formatter],
        logger_factory=structlog.stdlib.LoggerFactory(),
        wrapper_class=structlog.make_filtering_bound_logger(number),
    )
    handler = logging.StreamHandler(stream)
    handler.addFilter(_Repeats())
    handler.setFormatter(
        structlog.stdlib.ProcessorFormatter(
            foreign_pre_chain=[*common, structlog.stdlib.ExtraAdder(["repeats"])],
            processors=[
                structlog.stdlib.ProcessorFormatter.remove_processors_meta,
                structlog.processors.format_exc_info,  # as text, without local variables
                _without_secrets,
                *_renderer(format, stream.isatty()),
            ],
        )
    )
    logging.basicConfig(handlers=[handler], level=number, force=True)
    logging.captureWarnings(True)
    for name in _CHATTY:
        logging.getLogger(name).setLevel(
            logging.INFO if level == "debug" else max(number, logging.WARNING)
        )


def silence_libraries() -> None:
    """For a short command, which reports a failure once and in its own words."""
    for name in _CHATTY:
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)


def get_logger(name: str) -> structlog.typing.FilteringBoundLogger:
    logger: structlog.typing.FilteringBoundLogger = structlog.get_logger(name)
    return logger


def hide_secrets(secrets: Iterable[str | None]) -> None:
    """Keep these values out of every later line, whoever logs them."""
    global _secrets
    known = {*_secrets, *filter(None, secrets)}
    _secrets = tuple(sorted(known, key=len, reverse=True))  # one may contain another


def redact(text: str) -> str:
    for secret in _secrets:
        text = text.replace(secret, HIDDEN)
    return _PASSWORD_IN_URL.sub(rf"\1{HIDDEN}", _SECRET_AFTER.sub(rf"\1{HIDDEN}", text))


def printable(text: str) -> str:
    """Text from outside must not forge a line or steer the terminal."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)


def _without_secrets(_logger: object, _method: str, entry: EventDict) -> EventDict:
    return {key: _cleaned(key, value) for key, value in entry.items()}


def _cleaned(key: str, value: object) -> object:
    if _SECRET_KEY.search(key):
        return HIDDEN
    if value is None or isinstance(value, float):
        return value
    if isinstance(value, int) and abs(value) < 2**63:
        return value
    if isinstance(value, Mapping):
        return {redact(str(k)): _cleaned(str(k), v) for k, v in value.items()}
    if type(value) in (list, tuple, set, frozenset):
        assert isinstance(value, Iterable)
        return [_cleaned("", item) for item in value]
    return redact(str(value).encode(errors="backslashreplace").decode())


def _renderer(format: LogFormat, terminal: bool) -> list[Processor]:
    if format == "json" or (format == "auto" and not terminal):
        return [_as_json]
    plain = structlog.dev.plain_traceback
    return [_on_one_line, structlog.dev.ConsoleRenderer(colors=terminal, exception_formatter=plain)]


def _as_json(_logger: object, _method: str, entry: EventDict) -> str:
    return orjson.dumps(entry).decode()


def _on_one_line(_logger: object, _method: str, entry: EventDict) -> EventDict:
    lines = {key: printable(v) if isinstance(v, str) else v for key, v in entry.items()}
    if "exception" in entry:
        lines["exception"] = "\n".join(map(printable, entry["exception"].split("\n")))
    return lines
