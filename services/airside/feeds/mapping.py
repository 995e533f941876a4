"""A user's own headings, words and codes, as a mapping file names them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from airside.domain.errors import BadInput
from airside.feeds.text import plain, quoted

IGNORE = "ignore"
"""The meaning of a column that is not to be read."""

_SECTIONS = ("columns", "words", "airlines", "encoding")
_Scoped = Mapping[tuple[str, str], str]  # (scope, or "" for everywhere; the user's text) → ours


@dataclass(frozen=True, slots=True)
class Vocabulary:
    columns: _Scoped = field(default_factory=dict)  # the scope is a kind of table
    words: _Scoped = field(default_factory=dict)  # the scope is a column
    airlines: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None

    @classmethod
    def of(cls, data: Mapping[str, Any]) -> Vocabulary:
        """From the content of a mapping file."""
        for section in data:
            if section not in _SECTIONS:
                raise BadInput(f"{quoted(str(section))} is not one of: {', '.join(_SECTIONS)}")
        airlines = {a.upper(): b.upper() for (_, a), b in _scoped(data, "airlines").items()}
        for code in (*airlines, *airlines.values()):
            if not re.fullmatch(r"[A-Z0-9]{2}|[A-Z]{3}", code):
                raise BadInput(f"airlines: {quoted(code)} is not an airline's code, like BA")
        if (encoding := data.get("encoding")) is not None:
            try:
                b"a".decode(encoding, "replace")
            except (LookupError, TypeError, ValueError):
                raise BadInput(f"encoding: {encoding!r} is not a name like cp1250") from None
        return cls(_scoped(data, "columns"), _scoped(data, "words"), airlines, encoding)

    def column(self, kind: str, heading: str) -> str | None:
        return _look_up(self.columns, kind, heading)

    def word(self, column: str, text: str) -> str:
        found = _look_up(self.words, column, text)
        return text if found is None else found


def _look_up(table: _Scoped, scope: str, text: str) -> str | None:
    if not table or not text:
        return None
    return table.get((plain(scope), _key(text)), table.get(("", _key(text))))


def _key(text: str) -> str:
    return plain(text[:200]) or text.strip()  # a word may be a symbol, like *


def _scoped(data: Mapping[str, Any], section: str) -> _Scoped:
    entries = data.get(section, {})
    if not isinstance(entries, Mapping):
        raise BadInput(f'{section} must be a table of lines like "theirs" = "ours"')
    found = {}
    for name, value in entries.items():
        scope, pairs = (plain(str(name)), value) if isinstance(value, Mapping) else ("", None)
        for theirs, ours in ({name: value} if pairs is None else pairs).items():
            if not isinstance(ours, str):
                raise BadInput(f"{section}: the meaning of {quoted(str(theirs))} must be in quotes")
            found[scope, _key(str(theirs))] = ours.strip()
    return found
