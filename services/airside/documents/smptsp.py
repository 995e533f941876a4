"""Reads the benchmark files of the shift minimisation personnel task scheduling problem."""

from __future__ import annotations

import lzma
import re
from collections.abc import Iterator
from pathlib import Path

from airside.documents.files import naming, read_limited
from airside.domain import limits
from airside.domain.errors import BadInput, TooLarge
from airside.domain.nouns import Key, Shift, Task
from airside.domain.timetable import Timetable
from airside.domain.walks import Walks

SUFFIXES = (".dat", ".dat.xz")
DATE, MIDNIGHT = "2000-01-01", 946_684_800 // 60  # the files have minutes but no date
PLACE = "site"
_XZ_MARK = b"\xfd7zXZ\0"
_XZ_MEMORY = 2**28


def is_smptsp(path: Path) -> bool:
    return path.name.lower().endswith(SUFFIXES)


def load_smptsp(path: Path) -> Timetable:
    data = read_limited(path, limits.FILE_BYTES)
    with naming(path):
        return read_smptsp(data)


def read_smptsp(data: bytes) -> Timetable:
    """Job `n` becomes task `Tn`, with a skill of that name. Worker `n` becomes shift `Sn`."""
    words = _Words(_text(data))
    if (kind := words.count("Type", 2**31)) != 1:
        raise words.error(f"Type is {kind}, and only type 1 is known")
    tasks = [_task(words, number) for number in range(words.count("Jobs", limits.TASKS))]
    end = max((task.end for task in tasks), default=MIDNIGHT + 1)
    shifts = [
        Shift(f"S{number}", MIDNIGHT, end, _skills(words, number, tasks))
        for number in range(words.count("Qualifications", limits.SHIFTS))
    ]
    words.expect_end()
    walks = Walks({PLACE: PLACE}, {PLACE: {PLACE: 0}})
    return Timetable(Key("SMPTSP", "all", DATE), "UTC", walks, (), tasks, shifts)


def _task(words: _Words, number: int) -> Task:
    start, end = (words.number(f"the {side} of job {number}") for side in ("start", "end"))
    if end <= start:
        raise words.error(f"job {number} ends at {end}, which is not after its start, {start}")
    if end > limits.DAY_MINUTES:
        raise words.error(f"job {number} ends at {end}; the limit is {limits.DAY_MINUTES}")
    name = f"T{number}"
    return Task(name, "job", MIDNIGHT + start, MIDNIGHT + end, PLACE, skills=frozenset([name]))


def _skills(words: _Words, worker: int, tasks: list[Task]) -> frozenset[str]:
    count = words.number(f"the number of jobs of worker {worker}")
    words.expect(":", f"a colon after the number of jobs of worker {worker}")
    skills, what = [], f"one of the {count} jobs of worker {worker}"
    for _ in range(count):
        if (job := words.number(what)) >= len(tasks):
            raise words.error(f"worker {worker} has job {job}, but the last is {len(tasks) - 1}")
        skills.append(tasks[job].id)
    return frozenset(skills)


def _text(data: bytes) -> str:
    if data.startswith(_XZ_MARK):
        unpacker = lzma.LZMADecompressor(memlimit=_XZ_MEMORY)
        try:
            data = unpacker.decompress(data, limits.FILE_BYTES + 1)
        except lzma.LZMAError as error:
            raise BadInput(f"the xz data is damaged: {error}") from None
        if len(data) > limits.FILE_BYTES:
            raise TooLarge(f"it unpacks to more than {limits.FILE_BYTES // 2**20} MiB")
        if not unpacker.eof:
            raise BadInput("the xz data is cut short")
    is_utf16 = data[:2] in (b"\xff\xfe", b"\xfe\xff")
    return data.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace")


class _Words:
    """The words of a file, with the number of the line that the last one came from."""

    def __init__(self, text: str) -> None:
        self._line = 1
        self._words = self._split(text)

    def _split(self, text: str) -> Iterator[str]:
        for self._line, line in enumerate(text.splitlines(), 1):
            yield from re.findall(r"[:=]|[^\s:=\x1a]+", line.partition("#")[0])

    def error(self, cause: str) -> BadInput:
        return BadInput(f"line {self._line}: {cause}")

    def _unexpected(self, word: str | None, what: str) -> BadInput:
        found = "the file ends" if word is None else f"found {word[:40]!r}"
        return self.error(f"expected {what}, but {found}")

    def expect(self, wanted: str, what: str) -> None:
        if (word := next(self._words, None)) is None or word.lower() != wanted.lower():
            raise self._unexpected(word, what)

    def expect_end(self) -> None:
        if (word := next(self._words, None)) is not None:
            raise self._unexpected(word, "no more after the last worker")

    def number(self, what: str) -> int:
        word = next(self._words, None)
        if word is None or not word.isdecimal() or len(word) > 12:
            raise self._unexpected(word, f"{what}, a whole number")
        return int(word)

    def count(self, name: str, limit: int) -> int:
        for word in (name, "="):
            self.expect(word, f"`{name} = N`")
        if (count := self.number(f"`{name} = N`")) > limit:
            raise TooLarge(f"line {self._line}: {name} is {count:,}; the limit is {limit:,}")
        return count
