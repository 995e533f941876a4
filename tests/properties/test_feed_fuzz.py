"""Damaged input gives a reason, never a crash. AIRSIDE_TEST_FUZZ sets the number of rounds."""

import csv
import io
import os
import random
import re
import zipfile
from contextlib import suppress
from importlib import resources
from typing import get_args

import pytest

from airside import read_feed
from airside.domain.errors import BadInput
from airside.feeds.account import Account
from airside.feeds.live.compare import compare_feed
from airside.feeds.recognise import check_message
from airside.importing.files import File
from airside.importing.workbook import read_workbook
from airside.messages.common import encode
from airside.messages.events import read_event
from airside.messages.feed import FeedMemory, SkipCode
from harness.feed_builders import aidx, import_days, read_standards, ssim, ssim_leg, workbook
from tests.builders import shift, task, timetable
from tests.needs import ROOT

ROUNDS = int(os.environ.get("AIRSIDE_TEST_FUZZ", "300"))
DATA = resources.files("airside") / "data"
SAMPLES = ROOT / "tests/unit/importing/workbooks"
MESSAGES = {
    "aidx": aidx(sent="09:00", status="OP", gate="B1", OFB_SCT="10:00", OFB_EST="10:30"),
    "movement": "QU CDGKKXH\n.CDGKLAF 010800 MAR25\nCOR MVT\nAF10/01.FABCD.CDG\n"
    "AD0910/0920 EA1700 JFK\nDL64/72/0015/0020 PX1/2 FLD01\nSI X\n"
    "DIV\nAF9/28.X.CDG\nEA0500 ORY TERM",
    "asm": "ASM\nLT\nNEW\nAF7/01MAR25\nJ 320 .Y180\nCDG011200 LHR1230/1\n//\n"
    "CNL\nAF10/01MAR CDG/JFK",
    "ssim": ssim(
        ssim_leg(leaves="CDG1100+0100"), ssim_leg(2, "00XXX0000XXX00", lands="CDG2400+0100")
    ),
    "list": "flight;date;days;std;etd;sta;to;gate;seats\n"
    "AF10;1.3.2025;;10:00;1030;6:05 pm;JFK;B1;Y9\n"
    "AF7;;1-6;12:00+01:00;;;LHR;;99",
    "xlsx": workbook([["flight", "date", "std"], ["AF7", 45717, 1200]]),
}
SCRAPS = [
    *(bytes([code]) for code in b'0123456789\n\r\0\xff ,;:/.-+"<>&#AZ'),
    *(text.encode() for text in ("²", "٣", "ß", "İ", "00", "99", "9999", "2400", "E+99", "0001")),
]


def damaged_workbook(data, rng):
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(saved := io.BytesIO(), "w") as new,
    ):
        for name in old.namelist():
            cells = "sheet1" in name or name == "content.xml"
            new.writestr(name, damaged(old.read(name), rng) if cells else old.read(name))
    return saved.getvalue()


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 5])):
        at, length = rng.randrange(len(data) + 1), rng.choice([0, 1, 1, 1, 2, 9])
        other = rng.randrange(len(data) + 1)
        scrap = rng.choice(SCRAPS)
        if rng.random() < 0.3:
            length = len(scrap)  # so that fixed columns stay in place
        data[at : at + length] = rng.choice([scrap, scrap, b"", data[other : other + 8]])
    return bytes(data)


@pytest.mark.parametrize("kind", MESSAGES)
def test_a_damaged_message_gives_valid_events_or_a_reason(kind):
    held = timetable([task("t", "09:30", "10:00", "s", flight="AF10")], [shift("s")])
    standards = read_standards(b"task,start,end\nboarding,-30,0")
    rng, clean = random.Random(kind), MESSAGES[kind]
    events = skips = 0
    for _ in range(ROUNDS):
        data = damaged_workbook(clean, rng) if kind == "xlsx" else damaged(clean.encode(), rng)
        with suppress(BadInput):
            check_message(data)
        outcome = compare_feed(data, "CDG", [held], FeedMemory(), None, standards, read_workbook)
        assert outcome.events or outcome.skips
        assert [read_event(encode(event)) for event in outcome.events] == outcome.events
        assert {skip.code for skip in outcome.skips} <= {*get_args(SkipCode)}
        events, skips = events + len(outcome.events), skips + len(outcome.skips)
    assert events and skips


TABLES = [
    (folder, table.name)
    for folder in ("example", "ramp")
    for table in sorted((DATA / folder).iterdir(), key=str)
    if table.name.endswith(".csv")
]


@pytest.mark.parametrize(("folder", "name"), TABLES)
def test_a_damaged_table_gives_days_or_errors_and_loses_no_row(folder, name):
    files = {n: (DATA / folder / n).read_bytes() for where, n in TABLES if where == folder}
    lines = files[name].splitlines(keepends=True)
    clean, rng = b"".join(line for line in lines if line[:1] != b"#"), random.Random(name)
    refused = 0
    for _ in range(ROUNDS // 10):
        files[name] = damaged(clean, rng)
        imported = import_days([File(*item) for item in files.items()], station="LIS")
        account = imported.account
        assert bool(imported.days) != bool(account.errors), files[name]
        refused += bool(account.errors)
        if imported.days:
            text = files[name].decode("latin-1").replace("\0", "")
            rows = csv.reader(io.StringIO(text, newline=None))
            filled = sum(any(re.search("[A-Za-z0-9]", cell) for cell in row) for row in rows)
            settled = [place for place in account.rows if place.file == name]
            assert len(settled) >= filled - 1, files[name]  # all but the header
    assert refused < ROUNDS // 10


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
def test_a_damaged_workbook_gives_legs_or_a_reason(kind):
    clean, rng = (SAMPLES / f"flights.{kind}").read_bytes(), random.Random(kind)
    for _ in range(ROUNDS // 6):
        data = damaged(clean, rng) if kind == "xls" else damaged_workbook(clean, rng)
        account = Account()
        legs = list(read_feed([File("list", data)], station="LIS", _account=account))
        assert legs or account.errors or account.rows
