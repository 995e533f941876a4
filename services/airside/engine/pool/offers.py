"""Which of another day's people could do a piece of work, and for which of its minutes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from airside.domain.breaks import with_room_for_breaks
from airside.domain.nouns import SHORTEST_PIECE, Shift, Task
from airside.domain.timetable import Timetable, in_order
from airside.engine.pool.loans import Stint


def may_lend(lender: Timetable, shift: Shift, borrower: Timetable, piece: Task) -> bool:
    """Whether the roster lets this person do that day's work, in some of the piece's minutes."""
    team = borrower.key.team
    return (
        shift.start < piece.end
        and piece.start < shift.end
        and piece.skills <= shift.skills
        and not (shift.absent or shift.borrowed_from)
        and (team == lender.key.team or team in shift.lends_to)
        and lender.key != borrower.key
    )


def is_rostered(borrower: Timetable, home: Shift, stint: Stint) -> bool:
    """Whether the person has a shift of their own in the borrower's day at that time."""
    return home.employee is not None and any(
        shift.employee == home.employee
        and shift.start < stint.end
        and stint.start < shift.end
        and not shift.borrowed_from
        for shift in borrower.shifts.values()
    )


def gaps(
    lender: Timetable,
    shift: Shift,
    row: Sequence[Task],
    borrower: Timetable,
    piece: Task,
    *,
    around_breaks: bool = False,
) -> Iterator[Stint]:
    """The parts of the piece that `row` leaves free. Each walk is the longer of the two days'."""
    place, now = piece.location, max(lender.now, borrower.now)

    def walk(origin: str, destination: str) -> int:
        return max(day.walks.between(origin, destination) for day in (lender, borrower))

    begun = [task for task in row if lender.started(task)]
    now += walk(begun[-1].location, place) if begun else 0
    first = max(piece.start, now, shift.start, shift.free_from or 0)
    last = min(piece.end, shift.paid_end, shift.free_until or piece.end)
    reach = max(lender.walks.longest, borrower.walks.longest)
    busy = [
        (task.start - walk(place, task.location), task.end + walk(task.location, place))
        for task in row
        if task.start - reach < last and first < task.end + reach
    ]
    for break_ in shift.breaks if around_breaks else ():
        if break_.start is not None:
            busy.append((break_.start - reach, break_.start + break_.minutes + reach))
    for start, end in [*sorted(busy), (last, last)]:
        if min(start, last) - first >= min(SHORTEST_PIECE, piece.minutes):
            yield Stint(shift.id, first, min(start, last), place)
        first = max(first, end)


def has_room(lender: Timetable, row: Sequence[Task], stint: Stint) -> bool:
    """Whether the person's breaks and rest still hold with the stint beside `row`."""
    with_it = sorted([*row, stint.as_task()], key=in_order)
    return with_room_for_breaks(lender, lender.shifts[stint.home], with_it) is not None


def longest_stint(
    lender: Timetable, shift: Shift, row: Sequence[Task], borrower: Timetable, piece: Task
) -> Stint | None:
    """The most of the piece that the person can do, and keep `row` and their breaks."""
    for around_breaks in (False, True):
        found = gaps(lender, shift, row, borrower, piece, around_breaks=around_breaks)
        stint = max(found, key=lambda stint: stint.minutes, default=None)
        if stint is None or has_room(lender, row, stint):
            return stint
    return None
