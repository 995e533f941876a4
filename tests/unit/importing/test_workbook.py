import io
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path

import pytest

from airside import read_feed
from airside.domain.errors import TooLarge
from airside.feeds import limits
from airside.feeds.account import Account
from airside.importing.workbook import read_workbook
from harness.feed_builders import workbook


def test_cells_become_the_text_that_was_meant():
    row = [
        7.0,
        time(5, 59, 59, 999000),
        timedelta(hours=25, minutes=30),
        datetime(2025, 3, 1, 6, 5),
    ]
    [sheet] = read_workbook(workbook([row]))
    assert list(sheet.rows()) == [["7", "06:00", "25:30", "2025-03-01 06:05"]]


def test_a_workbook_that_unpacks_past_the_limit_is_refused_unread(monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 2**20)
    stored = io.BytesIO(workbook([["a"]]))
    with zipfile.ZipFile(stored, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(2**20))
    with pytest.raises(TooLarge, match="unpacks"):
        read_workbook(stored.getvalue())


def test_too_many_rows_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 5)
    with pytest.raises(TooLarge, match="rows"):
        read_workbook(workbook([["a"]] * 6))


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_each_kind_of_workbook_is_read_and_its_hidden_row_pointed_out(kind):
    account = Account()
    path = Path(__file__).parent / f"workbooks/flights.{kind}"
    legs = list(read_feed([path], station="CDG", _account=account))
    assert [(leg["flight"], f"{leg['scheduled']:%d %H:%M}", leg["gate"]) for leg in legs] == [
        ("UA476", "14 06:55", "Süd 1"),
        ("9E123", "14 18:05", "7"),
    ]
    [warning] = account.warnings
    assert (warning.place.row, "hidden" in warning.text) == (3, True)
