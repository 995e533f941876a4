"""Numbers, lists and choices, as they are typed into cells."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from typing import TypeVar

from airside.domain import limits
from airside.domain.errors import BadInput
from airside.feeds.tables.table import plain
from airside.feeds.text import quoted

T = TypeVar("T")

DASHES = str.maketrans("‐‑‒–—−", "------")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([ ,.'’][0-9]{3})+")
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def name(text: str) -> str:
    """An id or a label. A whole number loses the `.0` that a spreadsheet gave it."""
    if len(text) > limits.ID_LENGTH // 2:
        raise BadInput(f"{quoted(text)} is longer than {limits.ID_LENGTH // 2} characters")
    return _plain_number(" ".join(text.split()))


def staff_number(text: str) -> str:
    """A name that also loses the separators which a spreadsheet put between its thousands."""
    return re.sub(r"\D", "", text) if _GROUPED.fullmatch(text) else name(text)


def _plain_number(text: str) -> str:
    if re.fullmatch(r"-?[0-9]([.,][0-9]{1,15})?E[+-]0[0-9]", text, re.IGNORECASE):
        return f"{float(text.replace(',', '.')):.12g}"
    return re.sub(r"^([-+]?[0-9]+)[.,]0{1,2}$", r"\1", text)


def whole(lowest: int, highest: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        figures = _plain_number(text.translate(DASHES).removeprefix("+"))
        if _GROUPED.fullmatch(figures):
            if re.fullmatch(r"[0-9]+[.,]000", figures):
                raise BadInput(f"{quoted(text)} is ambiguous; write it without a separator")
            figures = re.sub(r"\D", "", figures)
        if not re.fullmatch(r"-?[0-9]{1,12}", figures) or not lowest <= int(figures) <= highest:
            raise BadInput(f"{quoted(text)} is not a whole number from {lowest} to {highest:,}")
        return int(figures)

    return read


def minutes(text: str) -> int:
    """A length of time, perhaps negative: `45`, `45 min`, `0:45`, `1h30`, `1.5 h`."""
    bare = _plain_number(text.translate(DASHES).replace(" ", "")).lower()
    bare = re.sub(r"^\((.+)\)$|^([^-]+)-$", r"-\1\2", bare)  # as accountants write it
    sign, bare = (-1 if bare.startswith("-") else 1), bare.removeprefix("-").removeprefix("+")
    unit = r"(?:m|mins?\.?|minutes?|')?"
    if found := re.fullmatch(rf"([0-9]{{1,4}})(?:[.,]0{{1,2}})?{unit}", bare):
        return sign * int(found[1])
    if found := re.fullmatch(rf"([0-9]{{1,2}})[:h]([0-5][0-9])(?::00)?{unit}", bare):
        return sign * (int(found[1]) * 60 + int(found[2]))
    if found := re.fullmatch(r"([0-9]{1,2}(?:[.,][0-9]{1,2})?)(?:h|hrs?|hours?)", bare):
        return sign * round(float(found[1].replace(",", ".")) * 60)
    if found := re.fullmatch(r"([0-9]{1,5})(?:s|secs?|seconds?)", bare):
        return sign * math.ceil(int(found[1]) / 60)
    raise BadInput(f"{quoted(text)} is not a number of whole minutes, like 45 or 1:30")


def length(text: str) -> int:
    if (value := minutes(text)) < 0:
        raise BadInput(f"{quoted(text)} is negative")
    return value


def items(text: str) -> list[str]:
    """A list in one cell. Blanks do not separate, so `first aid` is one item."""
    return [name(item.strip()) for item in re.split(r"[,;|/\n]|\s[+&]\s", text) if item.strip()]


def skills(text: str) -> frozenset[str]:
    return frozenset(item.casefold().rstrip(".") or item for item in items(text))


def choice(meanings: Mapping[T, str]) -> Callable[[str], T]:
    """Reads one of some words. Each meaning has its spellings, with `|`, the usual one first."""
    known = {plain(word): value for value, words in meanings.items() for word in words.split("|")}

    def read(text: str) -> T:
        if plain(text) not in known:
            usual = ", ".join(words.split("|")[0] for words in meanings.values())
            raise BadInput(f"{quoted(text)} is not one of: {usual}")
        return known[plain(text)]

    return read


_yes_or_no = choice(
    {
        True: "yes|y|true|t|1|x|ja|oui|si|wahr|vrai",
        False: "no|n|false|f|0|nein|non|falsch|faux",
    }
)


def flag(text: str) -> bool:
    return text in ("✓", "✔") or _yes_or_no(_plain_number(text))


def weekdays(text: str) -> frozenset[int]:
    """Monday is 1: `1.3.5..`, `Mon-Fri`, `Sat, Sun` or `daily`."""
    bare = text.translate(DASHES).lower()
    if plain(bare) in ("daily", "all", "everyday"):
        return frozenset(range(1, 8))
    for number, day in enumerate(WEEKDAYS, 1):
        bare = re.sub(rf"\b{day}[a-z]*", str(number), bare)
    if len(bare) != 7 or not re.fullmatch(r"[1-][2-][3-][4-][5-][6-][7-]", bare):
        bare = re.sub(r"([1-7]) ?(?:-|to) ?([1-7])", _run_of_days, bare)
    if not re.fullmatch(r"[0-7 .,;/_-]+", bare) or not re.search("[1-7]", bare):
        raise BadInput(f"{quoted(text)} are not weekdays, like Mon-Fri or 1.3.5..")
    return frozenset(map(int, re.findall("[1-7]", bare)))


def _run_of_days(found: re.Match[str]) -> str:
    first, last = int(found[1]), int(found[2])
    return "".join(str((first + step - 1) % 7 + 1) for step in range((last - first) % 7 + 1))
