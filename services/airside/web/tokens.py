"""Tokens: those that the operator lists, and those that are issued while the server runs."""

from __future__ import annotations

import hashlib
import os
import re
import secrets
from collections.abc import Iterator
from pathlib import Path
from typing import cast, get_args

import msgspec

from airside.domain import limits
from airside.domain.errors import BadInput, TooLarge
from airside.messages.common import as_utf8, decode, encode
from airside.messages.http import Role
from airside.monitoring.logging import get_logger, hide_secrets
from airside.web.callers import Caller, read_scope
from airside.web.folder import NotKept, keep

SHORTEST_SECRET = 16
MOST_ISSUED = 20_000

_SECRET = re.compile(rf"[A-Za-z0-9._~+/=-]{{{SHORTEST_SECRET},{limits.TEXT_LENGTH}}}")

log = get_logger(__name__)


class _Ledger(msgspec.Struct):
    """What was issued and revoked over HTTP, by digest. It holds no secret."""

    issued: dict[str, Caller] = {}
    issuers: dict[str, str] = {}
    revoked: set[str] = set()


class Tokens:
    """Entries of the form `role:name:secret[:scope]`. No error repeats any part of one."""

    def __init__(self) -> None:
        self.secrets: list[str] = []
        self._listed: dict[str, dict[str, Caller]] = {}  # by source, and then by digest
        self._file: Path | None = None
        self._file_data: list[bytes] = []  # as last taken, and as last seen
        self._ledger, self._ledger_file = _Ledger(), cast(Path | None, None)
        self._ledger_data = b""

    def __bool__(self) -> bool:
        """Whether tokens are asked for. Revoking the last one does not open the server."""
        return bool(self._listed)

    def add(self, data: bytes, source: str) -> None:
        """Read entries, one a line or with commas between them. `#` starts a comment."""
        entries = list(_entries(data, source))
        if not entries:
            raise BadInput(f"{source} holds no token; write each as role:name:secret")
        for place, entry in entries:
            self._add(source, place, entry)

    def add_file(self, file: Path) -> None:
        self._file, self._file_data = file, [file.read_bytes()] * 2
        self.add(self._file_data[0], str(file))

    def keep_issued_in(self, file: Path) -> None:
        self._ledger_file = file
        self._read_ledger()

    def caller(self, secret: str) -> Caller | None:
        # Looking up a digest takes no time that depends on how much of a secret is right.
        return self.holder(digest_of(secret))

    def holder(self, digest: str) -> Caller | None:
        if digest in self._ledger.revoked:
            return None
        tables = (*self._listed.values(), self._ledger.issued)
        return next((table[digest] for table in tables if digest in table), None)

    def holders(self) -> dict[str, Caller]:
        digests = (key for table in (*self._listed.values(), self._ledger.issued) for key in table)
        return {digest: caller for digest in digests if (caller := self.holder(digest))}

    def issuer(self, digest: str) -> str | None:
        return self._ledger.issuers.get(digest)

    def issue(self, caller: Caller, by: str) -> str:
        """Return the new secret, which is not kept."""
        ledger, secret = self._ledger_to_change(), secrets.token_urlsafe(18)
        if len(ledger.issued) >= MOST_ISSUED:
            raise TooLarge(f"the limit of {MOST_ISSUED:,} tokens is reached; revoke some")
        ledger.issued[digest_of(secret)], ledger.issuers[digest_of(secret)] = caller, by
        self._write(ledger)
        return secret

    def revoke(self, digest: str) -> None:
        ledger = self._ledger_to_change()
        ledger.issuers.pop(digest, None)
        if ledger.issued.pop(digest, None) is None:
            ledger.revoked.add(digest)
        self._write(ledger)

    def refresh(self) -> bool:
        """Take up what has changed on disk, and return whether anything has."""
        changed = False
        for read in (self._read_file, self._read_ledger):
            try:
                changed |= read()
            except BadInput as error:
                log.error("tokens were not read again", error=str(error))
        return changed

    def _read_file(self) -> bool:
        """A file that is being saved may be empty or gone, so it must read the same twice."""
        if self._file is None:
            return False
        try:
            data = self._file.read_bytes()
        except OSError:
            data = b""
        taken, seen = self._file_data
        self._file_data[1] = data
        if data == taken or data != seen:
            return False
        self._file_data[0], source = data, str(self._file)
        entries = list(_entries(data, source))
        self._listed[source] = {}
        for place, entry in entries:
            try:
                self._add(source, place, entry)
            except BadInput as error:  # a typing error must not keep a removed token alive
                log.error("passed over a token", error=str(error))
        hide_secrets(self.secrets)
        log.info("read the tokens again", file=source, count=len(self._listed[source]))
        return True

    def _read_ledger(self) -> bool:
        """Several servers may share the file."""
        try:
            data = self._ledger_file.read_bytes() if self._ledger_file else b""
        except OSError:
            return False
        if data == self._ledger_data:
            return False
        self._ledger_data = data
        self._ledger = decode(data, _Ledger, str(self._ledger_file), None)
        return True

    def _ledger_to_change(self) -> _Ledger:
        self._read_ledger()
        old = self._ledger
        return _Ledger(dict(old.issued), dict(old.issuers), set(old.revoked))

    def _write(self, ledger: _Ledger) -> None:
        if self._ledger_file is None:
            raise NotKept("this server has no folder in which to keep tokens")
        keep(self._ledger_file, data := encode(ledger))
        self._ledger, self._ledger_data = ledger, data

    def _add(self, source: str, place: str, entry: str) -> None:
        try:
            secret, caller = _read_entry(entry)
            if any(digest_of(secret) in table for table in self._listed.values()):
                raise BadInput("an earlier token has the same secret")
        except BadInput as error:
            raise BadInput(f"{place}: {error}") from None
        self._listed.setdefault(source, {})[digest_of(secret)] = caller
        if secret not in self.secrets:
            self.secrets.append(secret)


def read_tokens(text: str | None, file: Path | None) -> Tokens:
    tokens = Tokens()
    if text:
        tokens.add(os.fsencode(text), "--tokens")
    if file is not None:
        tokens.add_file(file)
    return tokens


def caller_for(role: str, name: str, scope: list[str]) -> Caller:
    if role not in (*get_args(Role), "staff"):
        raise BadInput("the role must be feed, viewer, dispatcher or staff")
    if not 0 < len(name) <= limits.ID_LENGTH:
        raise BadInput(f"the name must have 1 to {limits.ID_LENGTH} characters")
    personal = role == "staff"
    return Caller(name, "viewer" if personal else cast(Role, role), read_scope(scope), personal)


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.strip().encode(errors="replace")).hexdigest()


def _read_entry(entry: str) -> tuple[str, Caller]:
    parts = [part.strip() for part in entry.split(":", 3)]
    if len(parts) < 3:
        raise BadInput("write a token as role:name:secret")
    caller = caller_for(parts[0].lower(), parts[1], parts[3].split(";") if parts[3:] else [])
    if not _SECRET.fullmatch(parts[2]):
        raise BadInput(
            f"the secret must have {SHORTEST_SECRET} to {limits.TEXT_LENGTH} letters, "
            "digits or ._~+/=- characters; `openssl rand -hex 24` makes one"
        )
    return parts[2], caller


def _entries(data: bytes, source: str) -> Iterator[tuple[str, str]]:
    try:
        lines = as_utf8(data).decode().splitlines()
    except UnicodeDecodeError:
        raise BadInput(f"{source} is not UTF-8; save it as UTF-8") from None
    for number, line in enumerate(lines, 1):
        entries = re.sub(r"(^|\s)#.*", "", line).split(",")
        for index, entry in enumerate(entries, 1):
            if entry.strip():
                place = f"line {number}" if len(lines) > 1 else f"entry {index}"
                yield f"{source}, {place}", entry
