from airside.log.interface import Record, Span
from airside.log.sqlite import recent
from airside.log.sqlite.recent import RecentWrites
from airside.log.topics import Topic

EVENTS, COMMANDS = (Topic.EVENTS, 0), (Topic.COMMANDS, 0)


def record(slot, offset, value=b"x"):
    return Record(*slot, offset, b"CDG", value, 0.0)


def holding(*writes):
    held = RecentWrites()
    for write in writes:
        held.add(write)
    return held


def test_records_of_two_topics_come_in_the_order_in_which_they_were_stored():
    first = [record(EVENTS, 0), record(COMMANDS, 0), record(EVENTS, 1)]
    second = [record(COMMANDS, 1), record((Topic.EVENTS, 1), 0), record(EVENTS, 2)]
    held, ranges = holding(first, second), {EVENTS: Span(1, 3), COMMANDS: Span(0, 2)}
    assert held.read(ranges, 10) == [first[1], first[2], second[0], second[2]]
    assert held.read(ranges, 3) == [first[1], first[2], second[0]]
    assert held.read({EVENTS: Span(0, 2)}, 10) == [first[0], first[2]]


def test_nothing_is_given_if_another_process_stored_a_part_of_it():
    held = holding([record(EVENTS, 0)], [record(EVENTS, 2)])
    assert held.read({EVENTS: Span(0, 3)}, 1) is None
    assert held.read({EVENTS: Span(2, 3), COMMANDS: Span(0, 1)}, 10) is None
    assert held.read({EVENTS: Span(2, 3)}, 10) == [record(EVENTS, 2)]


def test_the_oldest_writes_are_forgotten():
    large = b"x" * (recent.BYTES // 2)
    held = holding(*([record(EVENTS, offset, large)] for offset in range(3)))
    assert held.read({EVENTS: Span(0, 3)}, 10) is None
    assert len(held.read({EVENTS: Span(1, 3)}, 10)) == 2


def test_snapshots_are_not_held_since_a_newer_one_deletes_them():
    slot = Topic.SNAPSHOTS, 0
    assert holding([record(slot, 0)]).read({slot: Span(0, 1)}, 10) is None
