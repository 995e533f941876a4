"""What a heading, a title or a note says of the zone that a table's times are in."""

from __future__ import annotations

import re
from datetime import UTC, timedelta, timezone
from typing import Literal

Stated = timezone | Literal["local"] | None

_UTC = r"(?:utc|gmt|zulu|tu|u\.t\.c|universal time)"
_LOCAL = r"(?:local[e]?s?|lt|lcl|lokal\w*|ortszeit)"
_STAMP = re.compile(
    rf"\d[:h]\d\d(:\d\d)? ?{_UTC}\b|\b(not|non|no|nicht|pas) (in )?({_UTC}|{_LOCAL})"
)
_OFFSET = re.compile(rf"\b{_UTC} ?([+-]) ?(0?\d|1[0-4])(?::?(00|30|45))?(?!\d)")


def zone_in_heading(text: str) -> Stated:
    return zone_in_note(re.sub(r"\bz\b", "utc", text.lower().replace("_", " ")))


def zone_in_note(text: str) -> Stated:
    """`Printed 08:00 UTC` says nothing of the table, and `local time (UTC+1)` says local."""
    bare = _STAMP.sub(" ", text[:2000].lower().replace("_", " ").replace("−", "-"))
    bare = re.sub(r"\b(times?|in) \(?z\b", "utc", bare)
    local, utc = (re.search(rf"\b{words}\b", bare) for words in (_LOCAL, _UTC))
    if utc is None:
        return "local" if local else None
    offset = _OFFSET.match(bare, utc.start())
    if local and (offset or local.start() < utc.start()):
        return "local"
    if offset is None:
        return UTC
    size = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
    return timezone(-size if offset[1] == "-" else size)
