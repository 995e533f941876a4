import json

import pytest

from airside.documents.inputs import file_contents, read_inputs
from airside.domain.errors import BadInput
from tests.builders import as_bytes, command_doc, doc, event_doc, shift, task

EVENTS = [event_doc("shift_absent", at, shift="S") for at in ("07:00", "07:30")]
LINES = "\n".join(map(json.dumps, EVENTS))
MOVEMENT = b"MVT\nAF123/01.FGKXA.CDG\nED010830\n"


def read(data, station=None):
    return read_inputs([("file", data)], station)[0].inputs


def test_kinds_are_told_by_content():
    planned = doc([task("T", "07:00", "08:00", "S")], [shift("S")])
    day = doc([], [shift("S")])
    del day["version"]
    files = [planned, day, EVENTS[0], command_doc("pause")]
    kinds = [read(json.dumps(file, indent=2).encode())[0].kind for file in files]
    assert kinds == ["timetable", "day", "event", "command"]
    assert read(MOVEMENT, "CDG")[0][:2] == ("feed", "CDG")


@pytest.mark.parametrize(
    "data",
    [
        LINES.encode(),
        f"\n{LINES}\n\n".replace("\n", "\r\n").encode("utf-8-sig"),
        LINES.encode("utf-16"),
        json.dumps(EVENTS, indent=2).encode(),
    ],
)
def test_events_are_the_same_however_the_file_was_saved(data):
    first, second = read(data)
    assert [json.loads(first.value), json.loads(second.value)] == EVENTS
    assert second.at - first.at == 1800


def test_every_bad_line_is_named():
    data = f"{LINES}\n\n{{}}\n{LINES[:40]}".encode()
    with pytest.raises(BadInput, match=r"(?s)file, line 4: .*file, line 5: .*Nothing was sent"):
        read(data)


@pytest.mark.parametrize(
    ("data", "station", "cause"),
    [
        (b" \n", None, "empty"),
        (MOVEMENT, None, "--station"),
        (MOVEMENT, "C/G", "--station"),
        (b"<?xml version='1.0'?><IATA_AIDX_FlightLegNotifRQ>", "CDG", "XML"),
        (b'{\n "format": 1,\n "zones": oops\n}', None, "line 3"),
        (as_bytes(doc([task("T", "04:00", "05:00", "S")], [shift("S")])), None, "not sound"),
    ],
)
def test_bad_files_are_refused_with_the_cause(data, station, cause):
    with pytest.raises(BadInput, match=cause):
        read(data, station)


def test_a_folder_stands_for_its_json_files_in_order(tmp_path):
    with pytest.raises(BadInput, match=r"no \.json"):
        list(file_contents([tmp_path]))
    for name in ("b.json", "a.json", "notes.txt"):
        (tmp_path / name).write_text(name)
    assert [data for _, data in file_contents([tmp_path])] == [b"a.json", b"b.json"]
