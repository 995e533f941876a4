"""Damaged input gives a reason, never a crash. AIRSIDE_TEST_FUZZ sets the number of rounds."""

import io
import os
import random
import zipfile
from contextlib import suppress
from importlib import resources

import pytest

from airside.domain.errors import BadInput
from airside.feeds.legs import Context
from airside.feeds.live.compare import compare_feed
from airside.feeds.problems import Problems
from airside.feeds.recognise import check_message
from airside.importing.importer import Choices, Importer, Sources
from airside.importing.standards import read_standards
from airside.importing.workbook import read_workbook
from airside.messages.common import encode
from airside.messages.events import read_event
from airside.messages.feed import SKIP_CODES, FeedMemory
from tests.builders import shift, task, timetable
from tests.feed_builders import aidx, ssim, ssim_leg, workbook

ROUNDS = int(os.environ.get("AIRSIDE_TEST_FUZZ", "300"))
EXAMPLE = resources.files("airside") / "data/example"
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
            new.writestr(name, damaged(old.read(name), rng) if "sheet1" in name else old.read(name))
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
        assert {skip.code for skip in outcome.skips} <= {*SKIP_CODES}
        events, skips = events + len(outcome.events), skips + len(outcome.skips)
    assert events and skips


@pytest.mark.parametrize("kind", ["flights", "roster", "standards", "walks", "tasks"])
def test_a_damaged_table_gives_days_or_problems(kind, tmp_path):
    paths = {name: EXAMPLE / f"{name}.csv" for name in ("roster", "standards", "walks", "tasks")}
    paths |= {"flights": EXAMPLE / "flights.csv", kind: tmp_path / "damaged.csv"}
    sources = Sources(schedules=[paths.pop("flights")], **paths)
    lines = (EXAMPLE / f"{kind}.csv").read_bytes().splitlines(keepends=True)
    clean, rng = b"".join(line for line in lines if line[:1] != b"#"), random.Random(kind)
    refused = 0
    for _ in range(ROUNDS // 6):
        (tmp_path / "damaged.csv").write_bytes(damaged(clean, rng))
        problems = Problems()
        days = Importer(Choices("LIS"), Context("LIS"), problems).days(sources)
        assert days or problems.errors
        refused += bool(problems.errors)
    assert 0 < refused < ROUNDS // 6
