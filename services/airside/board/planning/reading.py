"""Reads uploaded files as `airside import` does."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple

from airside.api.importing import import_days
from airside.api.results import Timetable
from airside.board.messages import Upload, UploadedFile
from airside.domain.errors import BadInput
from airside.feeds.account import Account
from airside.importing.files import LAYOUTS, File, TableFiles, parse_mapping
from airside.importing.options import context_for

KINDS = [*LAYOUTS, "mapping"]


class UploadRead(NamedTuple):
    days: list[Timetable]  # none if the account has an error
    account: Account
    used: list[UploadedFile]  # a new file takes the place of a kept one of its kind


def read_upload(upload: Upload) -> UploadRead:
    mapping = _mapping(upload)
    kinds = {file.name: _kinds(upload, file, mapping) for file in upload.files}
    new = {kind for file in upload.files if not file.kept for kind in kinds[file.name]}
    used = [file for file in upload.files if not (file.kept and new & {*kinds[file.name]})]
    chosen: dict[str, Any] = {"schedule": []}
    for file in used:
        if file.kind == "flights":
            chosen["schedule"].append(File(file.name, file.data))
        elif file.kind and file.kind != "mapping":
            if file.kind not in LAYOUTS or file.kind in chosen:
                raise BadInput(f"{file.name}: choose one file for each of {', '.join(KINDS)}")
            chosen[file.kind] = File(file.name, file.data)
    imported = import_days(
        [File(f.name, f.data) for f in used if not f.kind and not _is_mapping(f)],
        station=upload.station,
        date=upload.date,
        team=upload.team,
        timezone=upload.timezone,
        date_order=upload.date_order,
        mapping=mapping,
        _account=(account := Account()),
        **chosen,
    )
    return UploadRead(imported.days, account, used)


def account_of(read: UploadRead) -> dict[str, Any]:
    """Rows that were simply taken are only counted: a season's schedule has a great many."""
    account = read.account.as_data()
    kinds = {layout.what: kind for kind, layout in LAYOUTS.items()}
    for table in account["tables"]:
        others = [row for row in table["rows"] if row["fate"] not in ("taken", "note")]
        table["kind"] = kinds.get(table["what"])
        table["taken"] = sum(row["fate"] == "taken" for row in table["rows"])
        table["not_taken"], table["rows"] = len(others), others[:200]
    return account


def _is_mapping(file: UploadedFile) -> bool:
    name = file.name.lower()
    return file.kind == "mapping" or name.endswith(".toml") or name == "mapping.json"


def _mapping(upload: Upload) -> dict[str, Any]:
    """What was chosen on the page, laid over a mapping file."""
    files = sorted(filter(_is_mapping, upload.files), key=lambda file: file.kept)
    try:
        written = parse_mapping(File(files[0].name, files[0].data)) if files else {}
    except BadInput as error:
        raise BadInput(f"{files[0].name}: {error}") from None
    return dict(_overlaid(dict(written), upload.mapping))


def _overlaid(under: Any, over: Any) -> Any:
    if not (isinstance(under, dict) and isinstance(over, dict)):
        return over
    return under | {key: _overlaid(under.get(key), value) for key, value in over.items()}


def _kinds(upload: Upload, file: UploadedFile, mapping: dict[str, Any]) -> list[str]:
    if file.kind or _is_mapping(file):
        return [file.kind or "mapping"]
    if not any(other.kept for other in upload.files):
        return []  # nothing could be replaced, so it need not be opened
    with suppress(BadInput):  # the import itself reports it
        context = context_for(upload.station, upload.timezone, None, None, None, mapping)
        (tables := TableFiles(context, Account())).add_unnamed(File(file.name, file.data))
        return list(tables.files)
    return []
