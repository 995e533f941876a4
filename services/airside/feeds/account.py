"""What became of each column and row of a set of files, and all that is wrong with them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from airside.domain.errors import BadInput
from airside.feeds.text import quoted

Fate = Literal["note", "left out", "merged", "taken", "refused"]

# A row may give several flights. The account keeps the fate that is latest in this order.
_FATES: tuple[Fate, ...] = ("note", "left out", "merged", "taken", "refused")
_KEPT = 2_000
_SHOWN = 200
_BRIEF = 5


class Position(NamedTuple):
    """Where something stands in a user's files. What does not apply is empty."""

    file: str = ""
    sheet: str = ""
    row: int = 0
    column: str = ""  # its letters
    heading: str = ""
    part: str = ""  # of a file that is no table, such as `line 3`

    def __str__(self) -> str:
        heading = f" ({self.heading})" if self.heading else ""
        parts = (
            self.file,
            self.sheet and f"sheet {quoted(self.sheet)}",
            self.row and f"row {self.row}",
            self.column and f"column {self.column}{heading}",
            self.part,
        )
        return ", ".join(part for part in parts if part)

    @property
    def whole_row(self) -> Position:
        return self._replace(column="", heading="")


class FileProblem(NamedTuple):
    place: Position
    text: str

    def __str__(self) -> str:
        return f"{place}: {self.text}" if (place := str(self.place)) else self.text


class ColumnUse(NamedTuple):
    place: Position
    meaning: str | None  # None if the column is not used


class RowUse(NamedTuple):
    fate: Fate
    reason: str = ""


@dataclass
class TableAccount:
    """One table, or one file of flights in another format."""

    place: Position
    what: str
    meanings: tuple[str, ...] = ()  # those that a mapping may give to a column
    columns: list[ColumnUse] = field(default_factory=list)
    rows: list[Position] = field(default_factory=list)

    @property
    def unused(self) -> list[str]:
        return [at.heading or f"column {at.column}" for at, meaning in self.columns if not meaning]


class Account:
    """Errors stop an import. Warnings question what was read all the same."""

    def __init__(self) -> None:
        self.tables: list[TableAccount] = []
        self.rows: dict[Position, RowUse] = {}
        self.unknown_words: dict[Position, dict[str, int]] = defaultdict(dict)  # word → first row
        self.count = 0  # of errors, repeats included
        self._errors: dict[FileProblem, None] = {}  # in order, and each once
        self._warnings: dict[FileProblem, None] = {}
        self._dropped: Counter[str] = Counter()

    @property
    def errors(self) -> list[FileProblem]:
        return list(self._errors)

    @property
    def warnings(self) -> list[FileProblem]:
        found = list(self._warnings)
        for place, words in self.unknown_words.items():
            listed = some(f"{quoted(word)} (row {row})" for word, row in words.items())
            text = f"not understood, so without effect: {listed}; a mapping file can explain them"
            found.append(FileProblem(place, text))
        return found

    def refuse(self, place: Position, cause: str) -> None:
        self.count += 1
        self._keep(self._errors, FileProblem(place, cause), "errors")
        self.mark(place, "refused", cause)

    def warn(self, place: Position, cause: str) -> None:
        self._keep(self._warnings, FileProblem(place, cause), "warnings")

    def unknown_word(self, place: Position, word: str) -> None:
        self.unknown_words[place._replace(row=0)].setdefault(word, place.row)

    def mark(self, place: Position, fate: Fate, reason: str = "") -> None:
        """Say what became of the row at `place`."""
        known = self.rows.get(place := place.whole_row)
        if known is None or _FATES.index(fate) > _FATES.index(known.fate):
            self.rows[place] = RowUse(fate, reason)

    @contextmanager
    def at(self, place: Position) -> Iterator[None]:
        """Turns bad input inside the block into an error at `place`."""
        try:
            yield
        except BadInput as error:
            self.refuse(place, str(error))

    def check(self) -> None:
        """Raise `BadInput` with the errors, if there are any."""
        lines = [str(error) for error in self.errors[:_SHOWN]]
        total = len(self._errors) + self._dropped["errors"]
        if total > 1:
            more = [f"and {total - len(lines):,} more"] if total > len(lines) else []
            raise BadInput("\n  ".join([f"{total:,} problems:", *lines, *more]))
        if lines:
            raise BadInput(lines[0])

    def summary(self) -> str:
        """A line for each table, and then the first warnings of each column or file."""
        lines = [self._headline(table) for table in self.tables]
        return "\n".join([*lines, *self.warning_lines()])

    def warning_lines(self) -> list[str]:
        lines = []
        seen: Counter[Position] = Counter()
        for warning in self.warnings:
            seen[group := warning.place._replace(row=0, part="")] += 1
            if seen[group] <= 2 * _BRIEF:
                lines.append(f"warning: {warning}")
        if more := seen.total() - len(lines) + self._dropped["warnings"]:
            lines.append(f"and {more:,} more warnings, which --explain lists")
        return lines

    def explanation(self) -> str:
        """Every column, row, unknown word and warning."""
        lines = []
        for table in self.tables:
            lines.append(self._headline(table))
            for place, meaning in table.columns:
                use = f"read as {meaning}" if meaning else "not used"
                lines.append(f"  column {place.column} ({place.heading}): {use}")
            for place in table.rows:
                if found := self.rows.get(place):
                    reason = f": {found.reason}" if found.reason else ""
                    lines.append(f"  {place.part or f'row {place.row}'}: {found.fate}{reason}")
        lines += (f"warning: {warning}" for warning in self._warnings)
        if more := self._dropped["warnings"]:
            lines.append(f"and {more:,} more warnings")
        for place, words in self.unknown_words.items():
            for word, row in words.items():
                lines.append(f"warning: {place._replace(row=row)}: {quoted(word)} is not known")
        return "\n".join(lines)

    def as_data(self) -> dict[str, Any]:
        """The whole account as lists and dicts, ready for JSON."""
        return {
            "tables": [self._table_data(table) for table in self.tables],
            "errors": [_data(place, text=text) for place, text in self._errors],
            "warnings": [_data(place, text=text) for place, text in self._warnings],
            "unknown_words": [
                _data(place._replace(row=row), word=word)
                for place, words in self.unknown_words.items()
                for word, row in words.items()
            ],
        }

    def _table_data(self, table: TableAccount) -> dict[str, Any]:
        rows = ((place, self.rows[place]) for place in table.rows if place in self.rows)
        return _data(
            table.place,
            what=table.what,
            meanings=list(table.meanings),
            columns=[
                {"column": place.column, "heading": place.heading, "meaning": meaning}
                for place, meaning in table.columns
            ],
            rows=[_data(Position(row=at.row, part=at.part), **use._asdict()) for at, use in rows],
        )

    def _headline(self, table: TableAccount) -> str:
        fates = Counter(self.rows[place].fate for place in table.rows if place in self.rows)
        counts = [f"{fates[fate]:,} {fate}" for fate in reversed(_FATES[1:]) if fates[fate]]
        unused = f"; columns not used: {', '.join(map(quoted, table.unused))}" * bool(table.unused)
        return f"{table.place}: {table.what}; rows: {', '.join(counts) or 'none read'}{unused}"

    def _keep(self, kept: dict[FileProblem, None], finding: FileProblem, kind: str) -> None:
        if len(kept) < _KEPT:
            kept[finding] = None
        elif finding not in kept:
            self._dropped[kind] += 1


def some(items: Iterable[str]) -> str:
    """The first few of a list, for a message."""
    listed = list(items)
    more = f" and {len(listed) - _BRIEF:,} more" if len(listed) > _BRIEF else ""
    return ", ".join(listed[:_BRIEF]) + more


def _data(place: Position, **more: Any) -> dict[str, Any]:
    return {key: value for key, value in place._asdict().items() if value} | more
