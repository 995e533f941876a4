import pytest

from airside.domain.errors import BadInput
from airside.importing.files import File
from airside.reports.calendars import calendars
from airside.reports.export import export
from harness.feed_builders import import_days
from tests.builders import shift, task, timetable

ROSTER = """\
shift id,name,employee,date,start,end,skills,breaks,crew,overtime,call price,free from,break ids
a/1,=Ann,007,{0},06:00,14:00,gate;first aid,meal 30 09:00-12:00;10 optional,red,30,2.5,{0} 04:00,x;y
b,,,{0},22:00,06:00,,30 {2} to 04:00,,,,,
c,Zoë,9,{0},{1} 04:00,09:00,tug,,,0,,,
"""


@pytest.mark.parametrize(
    "days",
    [
        ("2025-03-01", "2025-03-02", "02:30"),
        ("2025-10-25", "2025-10-26", "02:30+01:00"),  # the clocks go back
    ],
)
@pytest.mark.parametrize(("kind", "semicolons"), [("csv", False), ("csv", True), ("xlsx", False)])
def test_an_exported_roster_is_read_back_unchanged(days, kind, semicolons):
    def imported(data):
        tasks = File("tasks", b"task,start,end,location\na,10:00,11:00,A1")
        return import_days([File("roster", data), tasks], station="CDG", date=days[0]).check()[0]

    day = imported(ROSTER.format(*days).encode())
    assert len(day.shifts) == 3
    assert imported(export(day, kind, sheet="roster", semicolons=semicolons)) == day


def test_a_calendar_has_the_persons_shift_and_tasks_and_keeps_text_as_text():
    kind = "a;b\nEND:VEVENT" + "é" * 60
    held = timetable([task("t", "09:30", "10:00", "s", type=kind)], [shift("s", name="../Ann")])
    [(name, data)] = calendars(held).items()
    lines = data.split(b"\r\n")
    assert name == "Ann.ics"
    assert max(map(len, lines)) <= 75
    assert lines.count(b"BEGIN:VEVENT") == lines.count(b"END:VEVENT") == 2
    assert b"DTSTART:20250301T083000Z" in lines
    assert "SUMMARY:a\\;b\\nEND:VEVENT" + "é" * 60 in data.replace(b"\r\n ", b"").decode()
    assert export(held, "ics", person="../ann") == data
    with pytest.raises(BadInput, match="has no shift"):
        export(held, "ics", person="Bob")
