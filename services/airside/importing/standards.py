"""Reads service standards from CSV or xlsx."""

from __future__ import annotations

from pathlib import Path

from airside.documents.timetables import read_limited
from airside.feeds import limits
from airside.feeds.problems import Problems
from airside.feeds.standards import Standards, parse_standards
from airside.feeds.tables.sheets import read_sheets
from airside.importing.workbook import read_workbook


def load_standards(path: Path) -> Standards:
    return read_standards(read_limited(path, limits.FILE_BYTES), str(path))


def read_standards(data: bytes, name: str = "the standards") -> Standards:
    """Raises `BadInput` with every problem, by row and column."""
    problems, standards = Problems(), Standards(())
    with problems.at(name):
        standards = parse_standards(read_sheets(data, read_workbook), name, problems)
    problems.check()
    return standards
