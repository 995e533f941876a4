"""Reads service standards, with the tables that they lean on."""

from __future__ import annotations

from pathlib import Path

from airside.domain.errors import BadInput
from airside.feeds.account import Account
from airside.feeds.legs import Context
from airside.feeds.mapping import Vocabulary
from airside.feeds.standards.ground import read_ground_times, read_stands
from airside.feeds.standards.rules import Standards
from airside.feeds.standards.table import read_standard_rows
from airside.importing.files import TableFiles, files_in, kind_named, read_mapping

_BESIDE = ("stands", "ground_times")


def load_standards(path: Path) -> Standards:
    """From a file or a folder, with any stands, ground times and mapping that lie beside them."""
    found = {kind_named(it.stem): it for it in files_in(path if path.is_dir() else path.parent)}
    if path.is_dir() and "standards" not in found:
        raise BadInput(f"{path} has no file called standards")
    files = {kind: found[kind] for kind in _BESIDE if kind in found}
    files["standards"] = found["standards"] if path.is_dir() else path
    account, vocabulary = Account(), read_mapping(found.get("mapping"))
    tables = TableFiles(Context(vocabulary=vocabulary), account)
    tables.files.update({kind: [file] for kind, file in files.items()})
    standards = standards_in(tables, vocabulary, account)
    account.check()
    return standards


def standards_in(tables: TableFiles, vocabulary: Vocabulary, account: Account) -> Standards:
    tables.add_sheets(_BESIDE)
    standards = Standards(
        tuple(row for rows in tables.read("standards", read_standard_rows) for row in rows),
        tuple(row for rows in tables.read("ground_times", read_ground_times) for row in rows),
        {
            name: kind
            for found in tables.read("stands", read_stands)
            for name, kind in found.items()
        },
        vocabulary,
    )
    if (place := standards.lacks_stands) and not tables.files["stands"]:
        account.refuse(place, "a kind of stand needs a table of `stands`, or a list like 501-520")
    return standards
