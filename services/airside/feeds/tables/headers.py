"""Finds the row that heads a table, and what each heading means."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from airside.domain.errors import BadInput
from airside.feeds.mapping import IGNORE, Vocabulary
from airside.feeds.text import plain, quoted

_COMMENT = re.compile(r"#(?![0-9]|N/A|[A-Z/0]+[!?]$)")
_QUALIFIER = re.compile(
    r"\(.*?\)|\[.*?\]|\b(utc|gmt) ?[+-] ?\d+( \d\d)?|\b(utc|gmt|zulu|z|local|lt|hh mm|hhmm)\b"
)


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of table."""

    kind: str  # as a mapping file names it
    what: str
    columns: Mapping[str, str]  # its name here → the headings that mean it, best first, with `|`
    needs: Sequence[tuple[str, ...]]  # one column of each of these; `*` is any extra one
    extra: Callable[[str], bool] | None = None  # headings that are data, kept as `FileTable.extra`
    several: tuple[str, ...] = ()  # columns of which a table may have more than one
    vocabulary: Vocabulary = field(default_factory=Vocabulary)

    @cached_property
    def headings(self) -> dict[str, tuple[str, int]]:
        return {
            plain(heading): (column, rank)
            for column, headings in self.columns.items()
            for rank, heading in enumerate([column, *headings.split("|")])
            if heading
        }

    def speaking(self, vocabulary: Vocabulary) -> Layout:
        """This layout with a user's own headings and words."""
        for (scope, _), meaning in vocabulary.columns.items():
            if scope == plain(self.kind) and plain(meaning) not in (*self.headings, IGNORE):
                raise BadInput(
                    f"the mapping names {quoted(meaning)}, but the columns of {self.what} are: "
                    + ", ".join(self.columns)
                )
        return replace(self, vocabulary=vocabulary) if vocabulary != self.vocabulary else self

    def is_ignored(self, heading: str) -> bool:
        return plain(self.vocabulary.column(self.kind, heading) or "") == IGNORE

    def meaning(self, heading: str) -> tuple[str, int] | None:
        """The column that a heading names, and its rank among rivals for that column."""
        if self.is_ignored(heading):
            return None
        if own := self.headings.get(plain(self.vocabulary.column(self.kind, heading) or "")):
            return own[0], -1
        bare = _QUALIFIER.sub("", re.sub(r"[_:]", " ", heading[:100].lower()))
        return self.headings.get(plain(heading[:100])) or self.headings.get(plain(bare))


class Header(NamedTuple):
    score: tuple[bool, bool, int]  # has all that is needed; is no comment; columns known
    row: int
    cells: list[str]
    columns: dict[str, int]
    extra: list[int]


def is_comment(cells: list[str]) -> bool:
    return _COMMENT.match(next((cell for cell in cells if cell), "")) is not None


def find_header(top: list[list[str]], layout: Layout) -> Header | None:
    best = None
    for index, cells in enumerate(top):
        readings = [cells]
        if best and all(best.score[:2]) and best.extra:
            break  # a grid's reader sees to the rest of its header
        if index and sum(map(bool, top[index - 1])) > 1 and not is_comment(top[index - 1]):
            readings.append(_joined(top[index - 1], cells, layout))
        for reading in readings:
            header = as_header(reading, index, layout, is_comment(cells) and cells[0] != "#")
            if header.columns and any(cells) and (best is None or header.score > best.score):
                best = header
        if best and all(best.score[:2]) and index > best.row:
            break
    return best


def as_header(cells: list[str], row: int, layout: Layout, prose: bool = False) -> Header:
    ranked: dict[str, tuple[int, int]] = {}
    extra = []
    for index, cell in enumerate(cells):
        if found := layout.meaning(cell):
            ranked[found[0]] = min(ranked.get(found[0], (found[1], index)), (found[1], index))
        elif cell and layout.extra and layout.extra(cell) and not layout.is_ignored(cell):
            extra.append(index)
    columns = {column: index for column, (_, index) in ranked.items()}
    whole = all(_is_met(need, columns, extra) for need in layout.needs)
    return Header((whole, not prose, len(columns) + len(extra)), row, cells, columns, extra)


def why_no_header(nearest: Header | None, layout: Layout) -> str:
    remedy = "if it has another name, say so in a mapping file"
    if nearest is None:
        wanted = ", ".join(repr(need[0]) for need in layout.needs)
        return f"no row is the header of {layout.what}, which needs the columns {wanted}; {remedy}"
    missing = [n[0] for n in layout.needs if not _is_met(n, nearest.columns, nearest.extra)]
    has = ", ".join(quoted(cell) for cell in nearest.cells[:20] if cell)
    return (
        f"row {nearest.row + 1}: {layout.what} needs a column {' and '.join(map(repr, missing))}; "
        f"the header has {has}; {remedy}"
    )


def _joined(upper: list[str], lower: list[str], layout: Layout) -> list[str]:
    """A header in two rows, where an upper heading may span several lower ones."""
    joined, group = [], ""
    for index in range(max(len(upper), len(lower))):
        above, below = (row[index] if index < len(row) else "" for row in (upper, lower))
        group = above or group
        both = f"{group} {below}"
        joined.append(both if below and layout.meaning(both) else below or above)
    return joined


def _is_met(need: tuple[str, ...], columns: Mapping[str, int], extra: list[int]) -> bool:
    return any(column in columns or (column == "*" and bool(extra)) for column in need)
