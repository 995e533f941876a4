import csv
import io
from datetime import datetime

import openpyxl
import pytest

from airside.reports.export import as_csv, as_xlsx, hours_rows, timetable_rows
from tests.builders import break_, shift, task, timetable


def named(name):
    return timetable([task("t", "08:00", "09:00", "s", type=name)], [shift("s", name=name)])


def test_rows_give_each_persons_day_and_then_the_open_tasks():
    rest = break_("b", 30, "07:00", "12:00", "07:30")
    held = timetable(
        [task("open", "06:00", "07:00"), task("t", "08:00", "09:00", "s")],
        [shift("s", breaks=[rest])],
    )
    assert [(row[3], row[4].hour, row[6]) for row in timetable_rows(held)[1:]] == [
        ("shift", 6, 480),
        ("break", 7, 30),
        ("task", 8, 60),
        ("open", 6, 60),
    ]


def test_hours_add_up_an_employees_shifts_and_are_real_across_a_clock_change():
    night = 28 * 1440 + 22 * 60  # 22:00 on 29 March; seven hours later the clocks show 06:00
    rest = break_("b", 30, night, night + 200, night)
    held = timetable(
        [task("t", night + 60, night + 150, "a")],
        [
            shift("a", night, night + 420, employee="7", breaks=[rest]),
            shift("b", night - 600, night - 480, employee="7"),
        ],
    )
    hours = dict(zip(*hours_rows(held), strict=True))
    assert hours["end"] == datetime(2025, 3, 30, 6)
    assert [hours[f"hours {kind}"] for kind in ("on duty", "worked", "on tasks")] == [9, 8.5, 1.5]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "#N/A", "007"])
def test_text_stays_text_in_xlsx(text):
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx({"T": timetable_rows(named(text))})))
    cells = [cell for row in book["T"].iter_rows() for cell in row if cell.value == text]
    assert [cell.data_type for cell in cells] == ["s"] * 3


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1"])
def test_text_stays_text_in_csv(text):
    rows = list(csv.reader(io.StringIO(as_csv(timetable_rows(named(text))).decode("utf-8-sig"))))
    assert rows[2][0] == rows[2][7] == f"'{text}"


def test_a_control_character_does_not_spoil_a_workbook():
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx({"T": timetable_rows(named("a\x01b"))})))
    assert book["T"]["A2"].value == "a\ufffdb"
