"""Days of the week, as schedules and rosters write them. Monday is 1."""

from __future__ import annotations

import re

from airside.domain.errors import BadInput
from airside.feeds.tables.values import DASHES
from airside.feeds.text import plain, quoted

WEEK = frozenset(range(1, 8))

_NAMES = (
    "monday tuesday wednesday thursday friday saturday sunday",
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miercoles jueves viernes sabado domingo",
    "segunda terca quarta quinta sexta sabado domingo",
    "lunedi martedi mercoledi giovedi venerdi sabato domenica",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
)
_DAILY = r"daily|dly|all|every ?day|t[aä]glich|tgl|quotidien|di[aá]ri[oa]|giornaliero|dagelijks"
_GROUPS = {_DAILY: "1234567", r"week ?days?": "12345", r"week-? ?ends?": "67"}
_EXCEPT = re.compile(rf"(?:{_DAILY}|d)? ?(?:except|exc?\.?|x|au(?:ß|ss)er|sauf|excepto) ?(\w.*)")
_INITIALS = ("mtwtfss", "mtwrfsu", "mdmdfss", "lmmjvsd", "lmxjvsd", "stqqssd", "lmmgvsd")


def weekday(text: str) -> int | None:
    """The day that a word like `Tue`, `Di` or `martes` names."""
    found = {day for names in _NAMES if (day := _named(text, names))}
    return _named(text, _NAMES[0]) or (found.pop() if len(found) == 1 else None)


def weekdays(text: str) -> frozenset[int]:
    """`1.3.5..`, `1010100`, `M-W-F--`, `Mon-Fri`, `Sat, Sun`, `daily` or `X67`."""
    bare = text[:100].translate(DASHES).lower().strip()
    if days := _by_position(bare.replace(" ", "") if len(bare) == 13 else bare):
        return days
    if left_out := _EXCEPT.fullmatch(bare):
        return WEEK - weekdays(left_out[1])
    for words, figures in _GROUPS.items():
        bare = re.sub(rf"\b(?:{words})\b", figures, bare)
    bare = re.sub(r" (?:to|bis|au?|à) ", "-", re.sub(r" (?:and|&|\+) |-feira", " ", bare))
    found = re.findall(r"[^\W\d_]+", bare)
    if names := next((n for n in _NAMES if all(_named(word, n) for word in found)), None):
        bare = re.sub(r"[^\W\d_]+", lambda word: str(_named(word[0], names)), bare)
    if not re.fullmatch(r"[1-][2-][3-][4-][5-][6-][7-]", bare):
        bare = re.sub(r"([1-7])\.? ?- ?([1-7])", _run_of_days, bare)
    if "0" in bare and not re.fullmatch(r"[01][02][03][04][05][06][07]", bare.zfill(7)):
        bare = ""  # it may stand for Sunday or for Monday
    listed = re.findall("[1-7]", bare)
    if not re.fullmatch(r"[0-7 .,;/_*-]+", bare) or not listed or len(set(listed)) < len(listed):
        raise BadInput(f"{quoted(text)} are not weekdays, like Mon-Fri, 1.3.5.. or 1010100")
    return frozenset(map(int, listed))


def is_mask(text: str) -> bool:
    """Seven ones and zeros, of which a spreadsheet may have dropped the leading zeros."""
    return re.fullmatch(r"[01]{2,7}", text) is not None


def _by_position(bare: str) -> frozenset[int]:
    bare = bare.zfill(7) if is_mask(bare) else bare
    if len(bare) == 7:
        for marks in ("1" * 7, "y" * 7, "x" * 7, "j" * 7, *_INITIALS):
            if all(c == mark or c in "0n.-_ " for c, mark in zip(bare, marks, strict=True)):
                return frozenset(day for day in WEEK if bare[day - 1] == marks[day - 1])
    return frozenset()


def _named(word: str, names: str) -> int | None:
    bare = plain(word[:20].removesuffix("-feira"))
    for spelling in (bare, bare.removesuffix("s")) if len(bare) > 1 else ():
        days = [day for day, name in enumerate(names.split(), 1) if name.startswith(spelling)]
        if len(days) == 1 and len(spelling) > 1:
            return days[0]
    return None


def _run_of_days(found: re.Match[str]) -> str:
    first, last = int(found[1]), int(found[2])
    return "".join(str((first + step - 1) % 7 + 1) for step in range((last - first) % 7 + 1))
