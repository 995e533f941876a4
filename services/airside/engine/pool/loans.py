"""A loan as each of its two days holds it, and the edits that write it into them.

The lender has one pinned task. The borrower has a shift of the same minutes, which pinned pieces
at the same place fill from end to end, so no search can put other work on it.
"""

from __future__ import annotations

from itertools import count, pairwise
from typing import NamedTuple

from airside.domain.breaks import with_room_for_breaks
from airside.domain.nouns import NEVER, Label, Posting, Shift, Task, work_id
from airside.domain.timetable import Timetable
from airside.domain.work import wanted
from airside.engine.attempt import Attempt
from airside.engine.pieces import lay_out
from airside.messages.changes import LoanNews
from airside.messages.nouns import PostingDoc


class Loan(NamedTuple):
    lender: Label
    borrower: Label
    shift: str  # the borrowed one


class Stint(NamedTuple):
    """Who is lent, when and where. `home` is their shift in the lender's day."""

    home: str
    start: int
    end: int
    location: str

    @property
    def minutes(self) -> int:
        return self.end - self.start

    def as_task(self, id: str = "") -> Task:
        return Task(id, "loan", self.start, self.end, self.location, shift=self.home, pinned=True)


BROKEN = Stint("", 0, 0, "")
"""What a day holds of the loan no longer has a loan's shape."""


def loans_of(timetable: Timetable, since: int = NEVER) -> set[Loan]:
    found = {_of_task(timetable, task) for task in timetable.lent() if task.start >= since}
    found |= {_of_shift(timetable, it) for it in timetable.borrowed() if it.start >= since}
    return {loan for loan in found if loan}


def touched_loans(attempt: Attempt) -> set[Loan]:
    """The loans whose minutes, person or work the attempt may have changed."""
    before, draft = attempt.before, attempt.draft
    if not draft.has_had_loans:
        return set()
    edit, found = draft.edit(), set()
    for day in (before, draft):
        tasks = [task for key in edit.tasks if (task := day.tasks.get(key))]
        tasks += [piece for key in edit.work for piece in day.pieces(key)]
        tasks += [task for key in edit.shifts for task in day.row(key)]
        found |= {_of_task(day, task) for task in tasks}
        shifts = {*edit.shifts, *(task.shift for task in tasks if task.shift)}
        found |= {_of_shift(day, day.shifts[key]) for key in shifts if key in day.shifts}
    return {loan for loan in found if loan}


def borrowed_shift(borrower: Timetable, loan: Loan) -> Shift | None:
    shift = borrower.shifts.get(loan.shift)
    return shift if shift and _of_shift(borrower, shift) == loan else None


def loan_tasks(lender: Timetable, loan: Loan) -> list[Task]:
    to = Posting(*loan.borrower, loan.shift)
    return sorted((task for task in lender.lent() if task.lent_to == to), key=lambda t: t.start)


def as_borrowed(borrower: Timetable, loan: Loan) -> Stint | None:
    shift, row = borrowed_shift(borrower, loan), borrower.row(loan.shift)
    if shift is None or shift.borrowed_from is None:
        return BROKEN if row and loan.shift not in borrower.shifts else None
    if (
        not row
        or (row[0].start, row[-1].end) != (shift.start, shift.end)
        or any((a.end, a.location) != (b.start, b.location) for a, b in pairwise(row))
        or any(not piece.pinned and piece.end > borrower.now for piece in row)
    ):
        return BROKEN
    return Stint(shift.borrowed_from.shift, shift.start, shift.end, row[0].location)


def as_lent(lender: Timetable, loan: Loan) -> Stint | None:
    if not (tasks := loan_tasks(lender, loan)):
        return None
    task, shift = tasks[0], lender.shifts.get(tasks[0].shift or "")
    if len(tasks) > 1 or shift is None or task.start < shift.start or task.end > shift.end:
        return BROKEN
    if task.end > lender.now and (
        not task.pinned or any(task.id in waiver.items for waiver in shift.waived)
    ):
        return BROKEN
    return Stint(shift.id, task.start, task.end, task.location)


def new_shift(borrower: Timetable, lender: Label, home: Shift, start: int, end: int) -> Shift:
    """Its id has never been used in the borrower's day."""
    names = (f"{home.id[:150]}-loan-{number}" for number in count(1))
    name = next(n for n in names if n not in borrower.shifts and n not in borrower.changed)
    return Shift(
        name,
        start,
        end,
        home.skills,
        employee=home.employee,
        name=home.name,
        call_price=home.call_price,
        borrowed_from=Posting(*lender, home.id),
    )


def set_lent(attempt: Attempt, loan: Loan, stint: Stint | None) -> None:
    """Make the lender hold just this stint, and let the person's breaks make room for it."""
    draft = attempt.draft
    old = [*loan_tasks(draft, loan), *loan_tasks(attempt.before, loan)]
    names = (f"loan-{number}" for number in count(1))
    taken = draft.tasks, draft.work, attempt.before.tasks
    key = work_id(old[0].id) if old else next(n for n in names if all(n not in t for t in taken))
    attempt.ordered = {k: was for k, was in attempt.ordered.items() if work_id(k) != key}
    attempt.unpin_after = {k for k in attempt.unpin_after if work_id(k) != key}
    attempt.warnings[:] = [text for text in attempt.warnings if not text.startswith(f"{key} is no")]
    if stint is None:
        lay_out(draft, key, [])
        if key in draft.work:
            draft.remove_work(key)
        return
    task = stint.as_task(key)._replace(
        planned=stint.home, follows="schedule", lent_to=Posting(*loan.borrower, loan.shift)
    )
    draft.put_work(task.as_work())
    lay_out(draft, key, [task])
    if fitted := with_room_for_breaks(draft, draft.shifts[stint.home], draft.row(stint.home)):
        draft.put_shift(fitted)


def keep_only(attempt: Attempt, loan: Loan, allowed: Stint | None) -> Stint | None:
    """Open the borrowed pieces, but for the first run of them within `allowed`. Return that."""
    draft, kept = attempt.draft, None
    shift = borrowed_shift(draft, loan)
    if shift is None and loan.shift in draft.shifts:
        return None
    row, worked = draft.row(loan.shift), []
    for piece in row if shift and allowed else ():
        assert allowed
        follows = piece.start == kept.end if kept else piece.start >= allowed.start
        if follows and piece.start < allowed.end and piece.location == allowed.location:
            end = min(piece.end, allowed.end)
            kept = allowed._replace(start=kept.start if kept else piece.start, end=end)
            worked.append(piece)
    for key in dict.fromkeys(work_id(piece.id) for piece in row):
        pieces = []
        for piece in draft.pieces(key):
            if piece.shift != loan.shift:
                pieces.append(piece)
            elif kept and piece in worked:
                pieces.append(piece._replace(end=min(piece.end, kept.end)))
                pieces += _opened(draft, key, piece._replace(id="", start=kept.end))
            else:
                pieces += (opened := _opened(draft, key, piece))
                attempt.ordered.pop(piece.id, None)
                attempt.unpin_after.discard(piece.id)
                if opened and piece.start >= draft.now:
                    attempt.ordered[piece.id] = loan.shift
        attempt.rename(lay_out(draft, key, pieces))
    if shift and kept:
        hours = shift._replace(start=kept.start, end=kept.end, rostered_end=None)
        draft.put_shift(hours._replace(waived=frozenset()))
    elif shift:
        del draft.shifts[shift.id]
    return kept


def _opened(draft: Timetable, key: str, piece: Task) -> list[Task]:
    """What lies ahead of it stays only as far as its work still wants it."""
    start, end, work = piece.start, piece.end, wanted(draft, key)
    if start >= draft.now:
        start, end = (max(start, work.start), min(end, work.end)) if work else (0, 0)
    piece = piece._replace(start=start, end=end, shift=None, pinned=False, reported=None)
    return [piece] if start < end else []


def hand_over(attempt: Attempt, work: str, shift: Shift, start: int, end: int) -> None:
    """Give those minutes of some work to a shift, whoever has them. A borrowed one pins them."""
    draft = attempt.draft
    old = draft.pieces(work)
    taken = [piece for piece in old if piece.start < end and start < piece.end]
    piece = draft.work[work]._replace(
        id="",
        start=start,
        end=end,
        shift=shift.id,
        planned=old[0].planned if old else None,
        pinned=shift.borrowed_from is not None,
    )
    pieces, had = [piece, *(other for other in old if other not in taken)], None
    for other in taken:
        if other.start < start:
            pieces.append(other._replace(end=start))
        else:
            had = attempt.ordered.pop(other.id, other.shift) or had
            attempt.unpin_after.discard(other.id)
        if other.end > end:
            pieces.append(other._replace(id="", start=end, reported=None, split=False))
    pieces.sort(key=lambda piece: piece.start)
    draft.put_shift(shift)
    attempt.rename(lay_out(draft, work, pieces))
    if had != shift.id:
        attempt.ordered[draft.pieces(work)[pieces.index(piece)].id] = had


def tell(attempt: Attempt, loan: Loan, what: str, stint: Stint) -> None:
    """Say what has become of a loan, in either of its days."""
    is_lender = attempt.draft.key.label == loan.lender
    own, other = (stint.home, loan.shift) if is_lender else (loan.shift, stint.home)
    day = loan.borrower if is_lender else loan.lender
    name = " ".join(day)
    key = f"{name} {loan.shift}" if is_lender else loan.shift
    if stint == BROKEN:  # it never came about
        attempt.loans.pop(key, None)
        return
    where = f"{attempt.clock(stint.start)}–{attempt.clock(stint.end)}"
    lent = f"lent to {name}" if is_lender else f"borrowed from {name}"
    text = {
        "made": f"is {lent}, {where} at {stint.location}",
        "moved": f"is now {lent}, {where} at {stint.location}",
        "ended": f"is no longer {lent}",
        "given_back": f"is no longer {lent}: the work has one of its own team",
        "called_back": f"is no longer {lent}: their own day needs them",
    }[what]
    attempt.loans[key] = LoanNews(
        what=what, shift=own, other=PostingDoc(*day, other), text=f"{attempt.who(own)} {text}"
    )


def _of_task(timetable: Timetable, task: Task) -> Loan | None:
    to = task.lent_to
    return to and Loan(timetable.key.label, to.label, to.shift)


def _of_shift(timetable: Timetable, shift: Shift) -> Loan | None:
    home = shift.borrowed_from
    return home and Loan(home.label, timetable.key.label, shift.id)
