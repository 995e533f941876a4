"""What all messages share: times, ids, and decoding with errors that name the place."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterable
from datetime import UTC, datetime
from functools import cache, lru_cache
from typing import Annotated, Any, TypeVar, overload

import msgspec
from msgspec import Meta

from airside.domain import limits
from airside.domain.clock import minute_of, moment_of
from airside.domain.errors import BadInput, TooLarge

T = TypeVar("T")

_YEAR_3000 = minute_of(datetime(3000, 1, 1, tzinfo=UTC))

Id = Annotated[str, Meta(min_length=1, max_length=limits.ID_LENGTH)]
# Part of a day's key, which also names the day in routes and record keys.
_NAME = r"^[^/\x00-\x1f]+(?!\n)$"
Name = Annotated[str, Meta(max_length=limits.ID_LENGTH, pattern=_NAME)]
Text = Annotated[str, Meta(max_length=limits.TEXT_LENGTH)]
Minutes = Annotated[int, Meta(ge=0, le=limits.DAY_MINUTES)]
Version = Annotated[int, Meta(ge=0, le=2**53)]


class Message(msgspec.Struct, omit_defaults=True):
    """Base of all messages. Defaults are left out, and unknown fields are ignored."""


class Time:
    """A time on the wire: ISO 8601 with an offset. `minute` is the domain's form of it."""

    __slots__ = ("minute", "text")

    def __init__(self, minute: int, text: str) -> None:
        self.minute = minute
        self.text = text

    @staticmethod
    @lru_cache(maxsize=1 << 14)
    def at(minute: int, zone: str = "UTC") -> Time:
        if not 0 <= minute < _YEAR_3000:  # it could not be read back
            raise BadInput("a time would fall outside the years 1970 to 2999")
        return Time(minute, moment_of(minute, zone).isoformat())

    @staticmethod
    @lru_cache(maxsize=1 << 14)
    def parse(text: str) -> Time:
        example = "write it like 2025-03-01T14:05:00+01:00"
        try:
            moment = datetime.fromisoformat(text.strip().upper())
        except ValueError:
            raise BadInput(f"{text!r} is not an ISO 8601 time; {example}") from None
        if moment.tzinfo is None:
            raise BadInput(f"{text!r} has no offset; {example}")
        if not 0 <= (minute := minute_of(moment)) < _YEAR_3000:
            raise BadInput(f"{text!r} is not between the years 1970 and 2999")
        return Time(minute, moment.isoformat())

    @property
    def moment(self) -> datetime:
        """With the seconds, which order two messages sent in one minute."""
        return datetime.fromisoformat(self.text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Time) and self.minute == other.minute

    def __hash__(self) -> int:
        return hash(self.minute)

    def __repr__(self) -> str:
        return f"Time({self.text})"

    def __str__(self) -> str:
        return self.text


def encode(message: object) -> bytes:
    return _ENCODER.encode(message)


def to_builtins(message: object) -> Any:
    return msgspec.to_builtins(message, enc_hook=_encode_time)


@overload
def decode(data: bytes, kind: type[T], what: str, limit: int | None = ...) -> T: ...
@overload
def decode(data: bytes, kind: Any, what: str, limit: int | None = ...) -> Any: ...
def decode(data: bytes, kind: Any, what: str, limit: int | None = limits.BODY_BYTES) -> Any:
    """Decode JSON. `limit=None` is for data that we wrote ourselves, and skips the guards."""
    if limit is not None:
        if len(data) > limit:
            raise TooLarge(f"{what} has {len(data):,} bytes; the limit is {limit:,}")
        data = as_utf8(data)
        _check_nesting(data, what)
    try:
        return _decoder(kind).decode(data)
    except msgspec.ValidationError as error:
        raise _invalid(what, error) from None
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise BadInput(f"{what} {_why_unreadable(data, error)}") from None


@overload
def convert(value: object, kind: type[T], what: str) -> T: ...
@overload
def convert(value: object, kind: Any, what: str) -> Any: ...
def convert(value: object, kind: Any, what: str) -> Any:
    """Validate plain dicts and lists as `decode` validates JSON."""
    try:
        return msgspec.convert(value, kind, dec_hook=_decode_time)
    except msgspec.ValidationError as error:
        raise _invalid(what, error) from None


def schema_hook(kind: type) -> dict[str, Any]:
    if kind is Time:
        return {"type": "string", "format": "date-time"}
    raise NotImplementedError


def as_utf8(data: bytes) -> bytes:
    """JSON as Windows saves it, with a byte-order mark or in UTF-16, as plain UTF-8."""
    if data[:1] == b"{" and data[1:2] != b"\0":
        return data
    for mark, encoding in (
        (codecs.BOM_UTF8, "utf-8-sig"),
        (codecs.BOM_UTF16_LE, "utf-16"),
        (codecs.BOM_UTF16_BE, "utf-16"),
        (b"{\0", "utf-16-le"),
        (b"\0{", "utf-16-be"),
    ):
        if data.startswith(mark):
            try:
                return data.decode(encoding).encode()
            except UnicodeError:
                break
    return data


def require_unique(ids: Iterable[str], kind: str) -> None:
    seen: set[str] = set()
    for name in ids:
        if name in seen:
            raise BadInput(f"the {kind} id {name!r} is used twice")
        seen.add(name)


def _encode_time(value: object) -> str:
    if isinstance(value, Time):
        return value.text
    raise NotImplementedError


def _decode_time(kind: type, value: object) -> Time:
    if isinstance(value, Time):
        return value
    if isinstance(value, datetime):
        value = value.isoformat()
    if not isinstance(value, str) or len(value) > 64:
        raise BadInput("Expected a time like 2025-03-01T14:05:00+01:00")
    return Time.parse(value)


_ENCODER = msgspec.json.Encoder(enc_hook=_encode_time)
_AS_PARENTHESES = bytes.maketrans(b"[{]}", b"(())")
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


@cache
def _decoder(kind: Any) -> msgspec.json.Decoder[Any]:
    # Not strict, since spreadsheets and data frames write 180 as 180.0 or "180".
    return msgspec.json.Decoder(kind, dec_hook=_decode_time, strict=False)


def _invalid(what: str, error: msgspec.ValidationError) -> BadInput:
    plain = "a name that is not empty and has no / or control character"
    return BadInput(f"{what}: {str(error).replace(f'`str` matching regex {_NAME!r}', plain)}")


def _check_nesting(data: bytes, what: str) -> None:
    if data.count(b"{") + data.count(b"[") <= limits.NESTING:
        return
    outside_strings = b"".join(data.replace(b"\\\\", b"").replace(b'\\"', b"").split(b'"')[::2])
    brackets = outside_strings.translate(_AS_PARENTHESES, _NOT_BRACKETS)
    for _ in range(limits.NESTING):
        brackets = brackets.replace(b"()", b"")
    if b"()" in brackets or b"(" * (limits.NESTING + 1) in brackets:
        raise TooLarge(f"{what} is nested more than {limits.NESTING} levels deep")


def _why_unreadable(data: bytes, error: Exception) -> str:
    if not data.strip():
        return "is empty"
    try:
        data.decode()
    except UnicodeDecodeError as fault:
        return f"is not UTF-8 ({_place(data, fault.start)}); save it as UTF-8"
    cause = str(error).removeprefix("JSON is malformed: ")
    cause = re.sub(r"\(byte (\d+)\)", lambda found: f"({_place(data, int(found[1]))})", cause)
    return f"is not valid JSON: {cause}"


def _place(data: bytes, offset: int) -> str:
    line, column = data.count(b"\n", 0, offset) + 1, offset - data.rfind(b"\n", 0, offset)
    return f"line {line}, column {column}" if b"\n" in data.strip() else f"column {column}"
