"""Bytes as text, whichever program saved them."""

from __future__ import annotations

import codecs
import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain

from airside.domain.errors import TooLarge
from airside.feeds import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
LINE_END = re.compile(r"\r\r?\n|\r|\n")  # teletype ends a line with CR CR LF


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[:64:2].count(0), head[1:64:2].count(0)
    if max(even, odd) > min(len(head), 64) / 4 and min(even, odd) == 0:
        return "utf-16-le" if odd else "utf-16-be"
    return None


def as_text(data: bytes, fallback: str = "cp1252") -> str:
    check_size(data)
    return data.decode(unicode_encoding(data) or fallback, "replace").replace("\ufeff", "")


def unicode_encoding(data: bytes) -> str | None:
    """`None` says that the text is in one of the older code pages."""
    if encoding := marked_encoding(data):
        return encoding
    try:
        data.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def stream_text(chunks: Iterable[bytes]) -> Iterator[str]:
    """Decode piece by piece. Unmarked text keeps one character a byte, and so its columns."""
    rest = iter(chunks)
    head = b""
    while len(head) < 64 and (chunk := next(rest, None)) is not None:
        head += chunk
    return codecs.iterdecode(chain([head], rest), marked_encoding(head) or "latin-1", "replace")


def check_size(data: bytes) -> None:
    if len(data) > limits.FILE_BYTES:
        raise TooLarge(f"it is larger than the limit of {limits.FILE_BYTES // 2**20} MiB")


@lru_cache(maxsize=1 << 14)
def plain(text: str) -> str:
    """Text without case, accents, blanks or punctuation, for comparing names."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if c.isalnum())


def quoted(text: str) -> str:
    """Users' text for a message: short, and with control characters spelled out."""
    return repr(text if len(text) <= 60 else f"{text[:57]}...")
