"""The files of an import: on disk or in memory, and which table each one holds."""

from __future__ import annotations

import io
import re
import tomllib
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple, TypeVar

import orjson

from airside.domain.errors import BadInput
from airside.feeds import limits
from airside.feeds.account import Account, Position
from airside.feeds.flight_list.columns import FLIGHTS
from airside.feeds.legs import Context
from airside.feeds.mapping import IGNORE, Vocabulary
from airside.feeds.recognise import HEAD_BYTES, recognise
from airside.feeds.standards.ground import GROUND_TIMES, STANDS
from airside.feeds.standards.table import STANDARDS
from airside.feeds.tables.finding import best_headers
from airside.feeds.tables.sheets import Sheet, is_workbook, read_sheets
from airside.feeds.tables.table import Opened
from airside.feeds.text import as_text, plain, quoted
from airside.importing.roster.columns import ROSTER
from airside.importing.roster.legend import LEGEND
from airside.importing.roster.qualifications import QUALIFICATIONS
from airside.importing.task_list import TASKS
from airside.importing.walks import PAIRS, ZONES
from airside.importing.workbook import read_workbook

T = TypeVar("T")

LAYOUTS = {
    layout.kind: layout
    for layout in (
        FLIGHTS,
        ROSTER,
        STANDARDS,
        TASKS,
        PAIRS,
        ZONES,
        STANDS,
        GROUND_TIMES,
        QUALIFICATIONS,
        LEGEND,
    )
}
_NAMES = {plain(kind): kind for kind in (*LAYOUTS, "mapping")} | {
    "schedule": "flights",
    "shiftcodes": "legend",
}
_EXPORTED = ("Timetable", "Hours")  # the sheets that `export` writes beside a roster


class File(NamedTuple):
    """A file in memory. Its name is used in messages, and may say which table it holds."""

    name: str
    data: bytes


FileLike = File | str | PathLike[str]
MappingLike = FileLike | Mapping[str, Any]


def name_of(file: FileLike) -> str:
    return file.name if isinstance(file, File) else str(Path(file))


def open_file(file: FileLike) -> BinaryIO:
    try:
        return io.BytesIO(file.data) if isinstance(file, File) else Path(file).open("rb")
    except OSError as error:
        raise BadInput(error.strerror or "it cannot be read") from None


def kind_named(name: str) -> str | None:
    """The table that the name of a file or a sheet stands for."""
    return _NAMES.get(plain(name))


def files_in(folder: Path) -> list[Path]:
    """Those that are named for a table."""
    try:
        paths = sorted(path for path in folder.iterdir() if path.is_file())
    except OSError as error:
        raise BadInput(f"{folder}: {error.strerror}") from None
    named = ((path, kind_named(path.stem)) for path in paths)
    return [
        path
        for path, kind in named
        if kind and (kind == "mapping") == (path.suffix.lower() in (".json", ".toml"))
    ]


def file_list(files: FileLike | Iterable[FileLike]) -> list[FileLike]:
    return [files] if isinstance(files, File | str | PathLike) else list(files)


def by_kind(files: list[FileLike], chosen: list[str]) -> dict[str, list[FileLike]]:
    """By the kind of table that each is named for, or under an empty name."""
    found: dict[str, list[FileLike]] = defaultdict(list)
    for given in files:
        is_folder = not isinstance(given, File) and Path(given).is_dir()
        for file in files_in(Path(name_of(given))) if is_folder else [given]:
            path = Path(name_of(file))
            kind = "mapping" if path.suffix.lower() == ".toml" else kind_named(path.stem) or ""
            if kind not in chosen:
                found[kind].append(file)
    for kind, same in found.items():
        if kind and len(same) > 1:
            flag = "schedule" if kind == "flights" else kind.replace("_", "-")
            raise BadInput(f"there are {' and '.join(map(name_of, same))}; choose with --{flag}")
    return found


def read_mapping(mapping: MappingLike | None) -> Vocabulary:
    """From a TOML or JSON file, or from the same as a dict."""
    if mapping is None:
        return Vocabulary()
    try:
        vocabulary = Vocabulary.of(
            mapping if isinstance(mapping, Mapping) else parse_mapping(mapping)
        )
        known = {IGNORE, *(heading for layout in LAYOUTS.values() for heading in layout.headings)}
        for (scope, _), meaning in vocabulary.columns.items():
            if scope and scope not in map(plain, LAYOUTS):
                raise BadInput(f"columns: {quoted(scope)} is not one of: {', '.join(LAYOUTS)}")
            if not scope and plain(meaning) not in known:
                raise BadInput(f"columns: no table has a column {quoted(meaning)}")
    except BadInput as error:
        name = "the mapping" if isinstance(mapping, Mapping) else name_of(mapping)
        raise BadInput(f"{name}: {error}") from None
    return vocabulary


def parse_mapping(file: FileLike) -> Mapping[str, Any]:
    with open_file(file) as opened:
        text = as_text(opened.read(limits.FILE_BYTES + 1))
    try:
        found: Mapping[str, Any] = (orjson.loads if text.lstrip()[:1] == "{" else tomllib.loads)(
            text
        )
    except (ValueError, RecursionError) as error:
        raise BadInput(f'{error}; write lines like "Their heading" = "flight"') from None
    return found


class TableFiles:
    """Hands each reader the files and sheets of its kind. A file is opened once."""

    def __init__(self, context: Context, account: Account) -> None:
        self.files: dict[str, list[FileLike]] = defaultdict(list)
        self._context, self._account = context, account
        self._sheets: dict[str, list[Sheet]] = {}

    def add_unnamed(self, file: FileLike) -> None:
        """Sort a file by its sheets' names, a word in its own name, or else its header."""
        with self._account.at(Position(name_of(file))):
            with open_file(file) as opened:
                kinds = (
                    ["flights"] if recognise(opened.read(HEAD_BYTES)) in ("ssim", "aidx") else []
                )
            sheets = [] if kinds else self._open(file)
            kinds += {kind: None for sheet in sheets if (kind := kind_named(sheet.name))}
            words = re.findall(r"[^\W\d_]+", Path(name_of(file)).stem)
            for kind in kinds or [
                next(filter(None, map(kind_named, words)), None) or self._kind_of(sheets)
            ]:
                self.files[kind].append(file)

    def add_sheets(self, kinds: Iterable[str]) -> None:
        """Take a table that has no file from a sheet of its name in any of the workbooks."""
        books = [file for files in self.files.values() for file in files if _is_book(file)]
        for kind in (kind for kind in kinds if not self.files[kind]):
            for file in books:
                with suppress(BadInput):  # its own reader reports it
                    if any(kind_named(sheet.name) == kind for sheet in self._open(file)):
                        self.files[kind] = [file]

    def read(self, kind: str, read: Callable[[Opened], T]) -> list[T]:
        found = []
        for file in self.files[kind]:
            with self._account.at(Position(name_of(file))):
                sheets = sheets_for(kind, self._open(file))
                found.append(read(Opened(name_of(file), sheets, self._context, self._account)))
        return found

    def _open(self, file: FileLike) -> list[Sheet]:
        key = f"{id(file.data)}" if isinstance(file, File) else name_of(file)
        if key not in self._sheets:
            with open_file(file) as opened:
                data = opened.read(limits.FILE_BYTES + 1)
            self._sheets[key] = read_sheets(data, read_workbook, self._context)
        return self._sheets[key]

    def _kind_of(self, sheets: list[Sheet]) -> str:
        scores = {
            kind: len(header.columns)
            for kind, layout in LAYOUTS.items()
            for header, _ in best_headers(
                sheets, layout.speaking(self._context.vocabulary)
            ).values()
            if header.score[0]
        }
        best = [kind for kind, score in scores.items() if score == max(scores.values())]
        if len(best) != 1:
            raise BadInput(
                f"its header does not say what it holds; name it one of: {', '.join(LAYOUTS)}"
            )
        return best[0]


def sheets_for(kind: str, sheets: list[Sheet]) -> list[Sheet]:
    """All but the sheets that are named for another table."""
    exported = any(sheet.name == "Roster" for sheet in sheets)
    return [
        sheet
        for sheet in sheets
        if kind_named(sheet.name) in (None, kind) and not (exported and sheet.name in _EXPORTED)
    ] or sheets


def _is_book(file: FileLike) -> bool:
    if not isinstance(file, File) and not Path(file).is_file():  # a pipe can be read only once
        return False
    with suppress(BadInput), open_file(file) as opened:
        return is_workbook(opened.read(8))
    return False
