"""Numbers, lists and choices, as they are typed into cells."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from typing import TypeVar

from airside.domain import limits
from airside.domain.errors import BadInput, TooLarge
from airside.feeds.text import plain, quoted

T = TypeVar("T")

DASHES = str.maketrans("‐‑‒–—−", "------")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([ ,.'’][0-9]{3})+")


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
        True: "yes|y|true|t|1|x|ja|j|oui|si|sim|wahr|vrai|verdadero",
        False: "no|n|false|f|0|nein|non|não|nee|falsch|faux|falso",
    }
)


def flag(text: str) -> bool:
    return text in ("✓", "✔", "✅", "☑", "●", "•") or _yes_or_no(_plain_number(text))


def at_most(highest: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if (value := length(text)) > highest:
            raise BadInput(f"{quoted(text)} is more than the limit of {highest} min")
        return value

    return read


def price(text: str) -> float:
    """`2`, `0.5` or `0,5`."""
    if not re.fullmatch(r"[0-9]{1,6}([.,][0-9]{1,2}|\.[0-9]{4,15})?|0?[.,][0-9]{1,15}", text):
        raise BadInput(f"{quoted(text)} is not a number like 2 or 0.5")
    if (value := float(text.replace(",", "."))) > limits.PRICE:
        raise BadInput(f"{quoted(text)} is more than the limit of {limits.PRICE:,}")
    return value


def names(text: str) -> list[str]:
    """A list of gates or stands, in which `A1-A4` stands for four."""
    found: list[str] = []
    for item in items(text):
        run = re.fullmatch(r"(\D*)([0-9]{1,3}) ?(?:-|–|\.\.|to) ?(?:\1)?([0-9]{1,3})", item)
        if run and int(run[2]) < int(run[3]):
            found += (f"{run[1]}{n:0{len(run[2])}}" for n in range(int(run[2]), int(run[3]) + 1))
        else:
            found.append(item)
        if len(found) > limits.LOCATIONS:
            raise TooLarge(f"there are more than {limits.LOCATIONS:,} locations")
    return found


def share(text: str) -> float:
    """`85%`, `85` or `0.85`."""
    found = re.fullmatch(r"([0-9]{1,3}(?:[.,][0-9]{1,17})?|[.,][0-9]{1,17}) ?(%?)", text)
    if not found or (number := float(found[1].replace(",", "."))) > 100:
        raise BadInput(f"{quoted(text)} is not a share like 85% or 0.85")
    return number / 100 if found[2] or number > 1 else number
