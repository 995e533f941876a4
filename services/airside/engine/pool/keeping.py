"""Keeps the two days of each loan in step, whatever an input has done to either."""

from __future__ import annotations

from collections.abc import Iterable

from airside.domain.nouns import Shift, Task, work_id
from airside.domain.work import live_work
from airside.engine.attempt import Attempt
from airside.engine.fixed_work import fixed_tasks
from airside.engine.pool import loans, offers
from airside.engine.pool.loans import BROKEN, Loan, Stint
from airside.engine.pool.sides import Side, Sides, open_minutes


def follow_input(sides: Sides, also: Iterable[Loan] = ()) -> None:
    """Before any repair: a loan moves with its work if its person is free, and otherwise ends."""
    touched = {loan for side in sides.taking_part() for loan in loans.touched_loans(side.given)}
    for loan in sorted({*touched, *also}):
        if not _is_whole(sides, loan) or _has_new_work(sides.get(loan.borrower), loan):
            _mend(sides, loan)


def repair_all(sides: Sides) -> None:
    """Repair each side. A loan that a repair has disturbed ends, and its days repair again."""
    ended: set[Loan] = set()
    while True:
        repaired = [sides.repair(side).attempt for side in sides.taking_part()]
        touched = {loan for attempt in repaired for loan in loans.touched_loans(attempt)}
        if not (broken := {loan for loan in touched - ended if not _is_whole(sides, loan)}):
            return
        for loan in sorted(broken):
            end(sides, loan, "ended")
        ended |= broken


def end(sides: Sides, loan: Loan, what: str) -> None:
    """What has been worked stays, and the rest goes from both days."""
    was = _as_it_was(sides, loan)
    _cut(sides, loan)
    tell_both(sides, loan, what, was)


def tell_both(sides: Sides, loan: Loan, what: str, stint: Stint) -> None:
    for side in filter(None, (sides.get(loan.lender), sides.get(loan.borrower))):
        side.change(lambda attempt: loans.tell(attempt, loan, what, stint))


def lend(lender: Side, loan: Loan, stint: Stint) -> None:
    if loans.as_lent(lender.given.draft, loan) != stint:
        lender.change(lambda attempt: loans.set_lent(attempt, loan, stint))


def try_lending(sides: Sides, loan: Loan, stint: Stint, worth: float) -> bool:
    """Repair the lender's day round a stint. Keep that if it leaves no more open, and pays."""
    lender = sides.open[loan.lender]
    tried = lender.fork()
    loans.set_lent(tried.given, loan, stint)
    added = sides.loss(tried) - sides.loss(lender)
    if lender.day.policy.is_live:
        is_good = added < worth and open_minutes(tried.draft) <= open_minutes(lender.draft)
    else:
        is_good = added <= 0
    if is_good := is_good and loans.as_lent(tried.draft, loan) == stint:
        sides.adopt(lender, tried)
    return is_good


def _is_whole(sides: Sides, loan: Loan) -> bool:
    """With only one of its days at hand, a loan must be as it was."""
    lender, borrower = sides.get(loan.lender), sides.get(loan.borrower)
    lent = loans.as_lent(lender.draft, loan) if lender else None
    borrowed = loans.as_borrowed(borrower.draft, loan) if borrower else None
    if lender and borrower:
        return lent == borrowed != BROKEN
    stint, was = lent or borrowed, _as_it_was(sides, loan)
    if stint is None or stint == BROKEN:
        return stint is None
    is_within = was.start <= stint.start and stint.end <= was.end
    return is_within and (stint.home, stint.location) == (was.home, was.location)


def _as_it_was(sides: Sides, loan: Loan) -> Stint:
    lender, borrower = sides.get(loan.lender), sides.get(loan.borrower)
    was = loans.as_borrowed(borrower.day.timetable, loan) if borrower else None
    return was or (loans.as_lent(lender.day.timetable, loan) if lender else None) or BROKEN


def _has_new_work(borrower: Side | None, loan: Loan) -> bool:
    if borrower is None:
        return False
    before, draft = borrower.day.timetable, borrower.draft
    keys = {work_id(piece.id) for piece in draft.row(loan.shift) if piece.end > draft.now}
    return any(live_work(before, key) != live_work(draft, key) for key in keys)


def _mend(sides: Sides, loan: Loan) -> None:
    lender, borrower = sides.get(loan.lender), sides.get(loan.borrower)
    was = _as_it_was(sides, loan)
    lent = loans.as_lent(lender.draft, loan) if lender else was
    is_offered = lender is None or lent == loans.as_lent(lender.day.timetable, loan) != BROKEN
    shift = loans.borrowed_shift(borrower.draft, loan) if borrower else None
    wish = _wish(borrower.given, shift) if borrower and shift and is_offered else None
    kept, stint = _cut(sides, loan, is_offered=is_offered), None
    if borrower and shift and wish:
        stint = _granted(lender, borrower, shift, wish, lent)
        if lender and not kept and (stint is None or stint.minutes < wish.minutes):
            stint = _with_switches(sides, loan, lender, borrower, wish) or stint
        if stint and kept and (stint.start, stint.location) != (kept.end, kept.location):
            stint = None  # the person goes back in between, so that would be another loan
    if not (borrower and shift and wish and stint):
        if kept != was:
            tell_both(sides, loan, "ended", was)
        return
    whole = stint._replace(start=kept.start) if kept else stint
    shift = shift._replace(start=whole.start, end=whole.end, rostered_end=None, waived=frozenset())
    borrower.change(lambda it: loans.hand_over(it, wish.id, shift, stint.start, stint.end))
    if lender:
        lend(lender, loan, whole)
    if whole != lent:
        tell_both(sides, loan, "made" if was == BROKEN else "moved", whole)


def _cut(sides: Sides, loan: Loan, *, is_offered: bool = False) -> Stint | None:
    """End a loan now, and return what is left of it. The two days may differ on what now is."""
    lender, borrower = sides.get(loan.lender), sides.get(loan.borrower)
    was = _as_it_was(sides, loan)
    allowed: Stint | None = was
    if lender:
        draft = lender.given.draft
        task = next(iter(loans.loan_tasks(draft, loan)), None)
        home = draft.shifts.get(was.home)
        allowed = None
        if task and home and task.shift == home.id:
            until = min(task.end, home.end, task.end if is_offered and borrower else draft.now)
            allowed = Stint(home.id, max(task.start, home.start), until, task.location)
    if allowed and borrower:
        allowed = allowed._replace(end=min(allowed.end, borrower.draft.now))
    kept = allowed if allowed and allowed.minutes > 0 else None
    if borrower:
        kept = borrower.change(lambda attempt: loans.keep_only(attempt, loan, kept))
    if lender:
        lender.change(lambda attempt: loans.set_lent(attempt, loan, kept))
    return kept


def _wish(attempt: Attempt, shift: Shift) -> Task | None:
    """The minutes from now on for which the borrower wants the person, under their work's id."""
    before, draft, now = attempt.before, attempt.draft, attempt.draft.now
    had = [piece for piece in before.row(shift.id) if piece.end > now]
    has = [piece for piece in draft.row(shift.id) if piece.end > now and piece.pinned]
    if shift.absent or not (had or has):
        return None
    key = work_id((had or has)[0].id)
    old, work = live_work(before, key), live_work(draft, key)
    has = [piece for piece in has if work_id(piece.id) == key]
    if work is None:
        return None
    if attempt.policy.is_live and had and old and old != work:
        # Their share moves with the work, though the event has made all that is left one piece.
        by = work.start - old.start
        start = work.start if had[0].start <= max(old.start, now) else had[0].start + by
        end = work.end if had[-1].end >= old.end else had[-1].end + by
        if now < had[0].start and work.end == old.end:
            start = had[0].start
    elif has:
        start, end = has[0].start, has[-1].end
    else:
        return None
    start, end = max(start, work.start, now), min(end, work.end)
    fixed = (p for p in draft.pieces(key) if p.shift != shift.id and (p.pinned or p.reported))
    if start >= end or any(piece.start < end and start < piece.end for piece in fixed):
        return None
    return work._replace(start=start, end=end)


def _with_switches(
    sides: Sides, loan: Loan, lender: Side, borrower: Side, wish: Task
) -> Stint | None:
    """With `lend`, the lender may make room, which spares the person the news of a change."""
    policy, draft = lender.day.policy, lender.given.draft
    home = draft.shifts.get(_as_it_was(sides, loan).home)
    if not (policy.lend and home and offers.may_lend(draft, home, borrower.draft, wish)):
        return None
    fixed = fixed_tasks(lender.given, home.id)
    stint = offers.longest_stint(draft, home, fixed, borrower.draft, wish)
    if stint and stint.minutes == wish.minutes and lender.input is None and not draft.paused:
        return stint if try_lending(sides, loan, stint, policy.call_price) else None
    return None


def _granted(
    lender: Side | None, borrower: Side, shift: Shift, wish: Task, lent: Stint | None
) -> Stint | None:
    """As much of the wish as the person can do. Only the live policy takes less than all."""
    home = shift.borrowed_from.shift if shift.borrowed_from else ""
    whole = Stint(home, wish.start, wish.end, wish.location)
    is_same = lent and (lent.home, lent.location) == (home, wish.location)
    if lent and is_same and lent.start <= wish.start and wish.end <= lent.end:
        return whole if wish.skills <= shift.skills else None
    person = lender.draft.shifts.get(home) if lender else None
    if not (lender and person and offers.may_lend(lender.draft, person, borrower.draft, wish)):
        return None
    stint = offers.longest_stint(lender.draft, person, lender.draft.row(home), borrower.draft, wish)
    is_share = borrower.day.policy.is_live and lent and stint and 2 * stint.minutes > wish.minutes
    if stint is None or offers.is_rostered(borrower.draft, person, stint):
        return None
    return stint if stint == whole or is_share else None
