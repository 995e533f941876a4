import json

import pytest

from airside.documents.event_source import EventSource
from airside.domain.errors import BadInput
from airside.messages.events import read_event
from tests.builders import as_bytes, event_doc, shift, task, timetable

DELAY = b"MVT\nAF10/01.X.CDG\nED010930\n"


@pytest.fixture
def source(tmp_path):
    def source(*contents):
        paths = [tmp_path / str(number) for number in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content)
        held = timetable([task("t", "09:30", "10:00", "s", flight="AF10")], [shift("s")])
        return EventSource(paths, [held])

    return source


def kinds(source, in_order=True):
    inputs = source.inputs(in_order=in_order)
    return [read_event(item).type if isinstance(item, bytes) else item.code for _, item in inputs]


def test_files_of_events_and_of_raw_messages_share_one_order_and_one_memory(source):
    absence = as_bytes(event_doc("shift_absent", "07:00", shift="s")).decode().encode("utf-16")
    assert kinds(source(DELAY, absence, b"", DELAY)) == ["flight_retimed", "shift_absent", "repeat"]


def test_taken_alone_a_message_is_no_repeat(source):
    assert kinds(source(DELAY * 2), in_order=False) == ["flight_retimed"] * 2


def test_a_bad_message_in_a_log_is_reported_and_does_not_stop_the_others(source):
    log = source(b"MVT\nnonsense\n" + DELAY)
    assert kinds(log) == ["flight_retimed"]
    with pytest.raises(BadInput, match="line 1, MVT"):
        log.check()


def test_a_file_that_cannot_be_read_at_all_is_refused_at_once(source):
    with pytest.raises(BadInput, match="not well formed"):
        source(DELAY, b"<oops")


@pytest.mark.parametrize("shape", ["[{0},\n{0}]", '{{"events": [{0}, {0}]}}', "{1}\n{1}\n"])
def test_events_may_be_a_list_or_indented(source, shape):
    event = event_doc("shift_absent", "07:00", shift="s")
    text = shape.format(json.dumps(event), json.dumps(event, indent=2))
    assert kinds(source(text.encode())) == ["shift_absent"] * 2
