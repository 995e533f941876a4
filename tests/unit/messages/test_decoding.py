import json

import pytest

from airside.domain import limits
from airside.domain.errors import BadInput, TooLarge
from airside.messages.events import read_event
from airside.messages.timetable import read_day, read_timetable, write_timetable
from tests.builders import as_bytes, break_, doc, event_doc, iso, minute, shift, task


def sample(**changes):
    return doc([task("Zoë", "08:00", "09:00", "S", flight="F")], [shift("S")]) | changes


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_file_reads_the_same_however_windows_saved_it(encoding):
    text = json.dumps(sample(), indent=2, ensure_ascii=False).replace("\n", "\r\n")
    assert read_timetable(text.encode(encoding)) == read_timetable(as_bytes(sample()))


@pytest.mark.parametrize(
    "text", ["2025-03-01T07:00Z", "2025-03-01 08:00:59.999+01:00", "2025-03-01T12:30:00+0530"]
)
def test_times_are_cut_to_the_minute_whatever_their_offset(text):
    event = event_doc("shift_absent", "08:00", shift="S") | {"at": text, "unknown": [1]}
    assert read_event(as_bytes(event)).at.minute == minute("08:00")


@pytest.mark.parametrize("weight", [3, 3.0, "3"])
def test_a_whole_number_may_be_written_as_a_spreadsheet_would(weight):
    day = read_day(as_bytes(doc([task("a", "08:00", "09:00", weight=weight)])))
    assert day.tasks["a"].weight == 3


def test_the_hour_that_a_clock_change_repeats_is_written_with_its_own_offset():
    times = {"start": "2025-10-26T02:30:00+02:00", "end": "2025-10-26T02:30:00+01:00"}
    written = write_timetable(read_timetable(as_bytes(doc([task("a", 0, 1) | times]))))
    assert json.loads(written)["tasks"][0].items() >= times.items()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": 2}, r"\$\.format"),
        ({"timezone": "Paris"}, "not an IANA zone"),
        ({"team": "a/b"}, r"has no /.*\$\.team"),
        ({"zones": {}}, "`zones` lacks 'A1'"),
        ({"walk": {"A": {"A": 1}, "B": {"A": 1, "B": 1}}}, "from 'A' to 'B'"),
        ({"flights": []}, "'F', which `flights` lacks"),
        ({"shifts": [shift("S"), shift("S")]}, "shift id 'S' is used twice"),
        ({"tasks": [task("a" * 191, "08:00", "09:00")]}, "190 characters at most"),
        ({"tasks": [task("a+1", "08:00", "09:00")]}, r"ends in \+<number>"),
        ({"tasks": [task("a", "09:00", "09:00")]}, r"not after its start.*\$\.tasks\[0\]"),
        (
            {"tasks": [task("a", 0, 1) | {"end": "2025-03-01T09:00"}]},
            r"has no offset.*\$\.tasks\[0\]\.end",
        ),
        ({"shifts": [shift("S", breaks=[break_("m", 30, "13:45", "15:00")])]}, "do not fit"),
        ({"shifts": [shift("S", 20_000, 20_001)]}, "may span 7 days"),
    ],
)
def test_a_bad_day_is_refused_with_the_place_and_the_cause(changes, message):
    with pytest.raises(BadInput, match=message):
        read_day(as_bytes(sample(**changes)))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b" \n", "is empty"),
        (b'{\n"format": 1,\n}', "line 3"),
        ('{"team": "é"}'.encode("cp1252"), "not UTF-8"),
        (as_bytes(sample(shifts=[])), "not sound: Zoë is on S"),
    ],
)
def test_a_bad_timetable_says_what_is_wrong(data, message):
    with pytest.raises(BadInput, match=message):
        read_timetable(data)


def test_a_flight_event_needs_a_date_or_the_scheduled_time():
    event = event_doc("flight_cancelled", "08:00", flight="F")
    del event["date"], event["team"]
    with pytest.raises(BadInput, match="needs `date`"):
        read_event(as_bytes(event))
    assert read_event(as_bytes(event | {"scheduled": iso("09:00")})).team is None


def test_nesting_is_limited_but_brackets_in_text_do_not_count():
    event = as_bytes(event_doc("shift_absent", "08:00", shift="S", note='\\"' + "[" * 99))

    def nested(depth):
        return event[:-1] + b', "x": ' + b"[" * depth + b"]" * depth + b"}"

    assert read_event(nested(limits.NESTING - 1)).shift == "S"
    for depth in (limits.NESTING, 100_000):
        with pytest.raises(TooLarge, match="nested"):
            read_event(nested(depth))


def test_an_oversized_event_is_refused_unread():
    with pytest.raises(TooLarge, match="the limit is"):
        read_event(b"x" * (limits.EVENT_BYTES + 1))
