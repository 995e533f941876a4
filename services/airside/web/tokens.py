"""Tokens, and who holds them."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, cast, get_args

from airside.domain import limits
from airside.domain.errors import BadInput
from airside.messages.common import as_utf8
from airside.messages.http import Role

SHORTEST_SECRET = 16

_SECRET = re.compile(rf"[A-Za-z0-9._~+/=-]{{{SHORTEST_SECRET},{limits.TEXT_LENGTH}}}")


class Caller(NamedTuple):
    name: str | None
    role: Role


ANYONE = Caller(None, "dispatcher")
"""The caller of a server that has no tokens."""


class Tokens:
    """Entries of the form `role:name:secret`. No error repeats any part of one."""

    def __init__(self) -> None:
        self.secrets: list[str] = []
        self._callers: dict[bytes, Caller] = {}

    def __bool__(self) -> bool:
        return bool(self._callers)

    def add(self, data: bytes, source: str) -> None:
        """Read entries, one a line or with commas between them. `#` starts a comment."""
        try:
            text = as_utf8(data).decode()
        except UnicodeDecodeError:
            raise BadInput(f"{source} is not UTF-8; save it as UTF-8") from None
        entries = list(_entries(text, source))
        if not entries:
            raise BadInput(f"{source} holds no token; write each as role:name:secret")
        for place, entry in entries:
            self._add(place, entry)

    def caller(self, secret: str) -> Caller | None:
        # Looking up a digest takes no time that depends on how much of a secret is right.
        return self._callers.get(_digest(secret.strip()))

    def _add(self, place: str, entry: str) -> None:
        parts = [part.strip() for part in entry.split(":")]
        if len(parts) != 3:
            raise BadInput(f"{place}: write a token as role:name:secret")
        role, name, secret = parts[0].lower(), parts[1], parts[2]
        if role not in get_args(Role):
            raise BadInput(f"{place}: the role must be feed, viewer or dispatcher")
        if not 0 < len(name) <= limits.ID_LENGTH:
            raise BadInput(f"{place}: the name must have 1 to {limits.ID_LENGTH} characters")
        if not _SECRET.fullmatch(secret):
            raise BadInput(
                f"{place}: the secret must have {SHORTEST_SECRET} to {limits.TEXT_LENGTH} letters, "
                "digits or ._~+/=- characters; `openssl rand -hex 24` makes one"
            )
        if _digest(secret) in self._callers:
            raise BadInput(f"{place}: an earlier token has the same secret")
        self._callers[_digest(secret)] = Caller(name, cast(Role, role))
        self.secrets.append(secret)


def read_tokens(text: str | None, file: Path | None) -> Tokens:
    tokens = Tokens()
    if text:
        tokens.add(os.fsencode(text), "--tokens")
    if file is not None:
        tokens.add(file.read_bytes(), str(file))
    return tokens


def _entries(text: str, source: str) -> Iterator[tuple[str, str]]:
    lines = text.splitlines()
    for number, line in enumerate(lines, 1):
        entries = re.sub(r"(^|\s)#.*", "", line).split(",")
        for index, entry in enumerate(entries, 1):
            if entry.strip():
                place = f"line {number}" if len(lines) > 1 else f"entry {index}"
                yield f"{source}, {place}", entry


def _digest(secret: str) -> bytes:
    return hashlib.sha256(secret.encode(errors="replace")).digest()
