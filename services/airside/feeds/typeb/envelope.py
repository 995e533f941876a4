"""Splits teletype text into messages, and reads each one's envelope."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from airside.feeds.text import LINE_END

_OTHERS = "LDM|PNL|ADL|SSM|CPM|UCM|PSM|PTM|PFS|PAL|CAL|BSM|BTM|BPM|FFM|FWB|SCR|SCM|SOM|TPM|PRL|ETL"
_TYPE = re.compile(rf"(?:(COR|PDM) )?(MVT|MVA|DIV|ASM|{_OTHERS})(?: (COR|PDM))?(?: (\w+/\d.*))?")
_ADDRESSES = re.compile(r"Q[A-Z](?: [A-Z]{3}[A-Z0-9]{4,5})+")
_ORIGIN = re.compile(r"\. ?[A-Z0-9]{7,8}(?: (?:[A-Z0-9]{2,3}/)?([0-9]{6})\b)?(.*)")
_SITATEX = re.compile(
    r"= ?(HEADER|PRIORITY|DESTINATION(?: TYPE [A-Z])?|ORIGIN|DBLSIG|MSGID|SMI|SUBJECT|ATTACH\w*|"
    r"FAX HEADER|TEXT)(?:[: ]+(.*))?"
)
_CONTROL = dict.fromkeys((*range(32), 127), " ") | {1: "\nZCZC\n", 2: "\n", 3: "\nNNNN\n"}


class Line(NamedTuple):
    number: int
    text: str


@dataclass(slots=True)
class Telegram:
    type: str = ""
    first_line: int = 0
    stamp: str | None = None  # DDHHMM in UTC
    stamp_month: str | None = None  # JUL25, which some senders add
    origin: str = ""  # the sender's address
    correction: bool = False
    lines: list[Line] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def split_telegrams(text: str) -> Iterator[Telegram]:
    """A type line or an envelope opens a message, so a log needs no `NNNN` between them."""
    current, free_text = Telegram(), False
    for number, line in _without_sitatex(_lines(text)):
        kind, origin = _TYPE.fullmatch(line), _ORIGIN.fullmatch(line)
        if origin and not origin[1] and current.type:
            origin = None  # a line of the text that begins with a dot
        boundary = line.startswith(("ZCZC", "NNNN")) or line == "=" or _ADDRESSES.fullmatch(line)
        marks_next = line in ("COR", "PDM") and bool(current.lines or not current.type)
        if current.type and (kind or origin or boundary or marks_next):
            yield current
            current, free_text = Telegram(), False
        if kind:
            current.type, current.first_line = kind[2], number
            current.correction |= "COR" in (kind[1], kind[3])
            if kind[4]:
                current.lines.append(Line(number, kind[4]))
        elif origin:
            month = re.search(r"\b[A-Z]{3}[0-9]{2}\b", origin[2])
            current.origin = line.lstrip(". ")[:7]
            current.stamp, current.stamp_month = origin[1], month[0] if month else None
        elif line in ("COR", "PDM"):
            current.correction |= line == "COR"
        elif current.type:
            free_text = (free_text and line != "//") or bool(re.match(r"SI\b", line))
            if free_text:
                current.remarks.append(re.sub(r"^SI\b\W*", "", line))
            else:
                current.lines.append(Line(number, line.rstrip("= ")))
    if current.type:
        yield current


def looks_like_typeb(text: str) -> bool:
    return any(
        _TYPE.fullmatch(line) and "," not in line
        for _, line in _without_sitatex(_lines(text[:8000]))
    )


def _without_sitatex(lines: Iterator[Line]) -> Iterator[Line]:
    """SITATEX saves each part of an envelope under a heading. This makes a plain one of them."""
    section = ""
    parts: dict[str, str] = {}
    for line in lines:
        if heading := _SITATEX.fullmatch(line.text):
            section = heading[1]
            if heading[2] and section != "TEXT":
                parts[section] = heading[2]
            if section == "TEXT":
                stamp = re.search(r"\b[0-9]{6}\b", parts.get("MSGID", ""))
                yield Line(line.number, "ZCZC")
                yield Line(
                    line.number,
                    f".{parts.get('ORIGIN', '')[:7]:X<7} {stamp[0] if stamp else ''}".strip(),
                )
        elif section not in ("", "TEXT"):
            parts.setdefault(section, line.text)
        else:
            if parts and line.text not in ("COR", "PDM"):
                if "SMI" in parts and not _TYPE.fullmatch(line.text):  # the text may repeat it
                    yield Line(line.number, parts["SMI"])
                parts = {}
            yield line


def _lines(text: str) -> Iterator[Line]:
    for number, raw in enumerate(LINE_END.split(text), 1):
        for part in raw.translate(_CONTROL).upper().split("\n"):
            if line := " ".join(part.split()):
                yield Line(number, line[:500])
