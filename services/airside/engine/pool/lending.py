"""What the days do by themselves with `--lend`: give back, call back and borrow."""

from __future__ import annotations

from collections import Counter

from airside.domain.breaks import is_free
from airside.domain.calls import CALL_MINUTES
from airside.domain.nouns import Label, Task, work_id
from airside.engine.pool import keeping, loans, offers
from airside.engine.pool.borrowing import borrow
from airside.engine.pool.loans import Loan
from airside.engine.pool.sides import Side, Sides, open_minutes
from airside.engine.pool.turn import Turn


def share_people(sides: Sides) -> None:
    """A day that loses a borrowed person gets its own turn at finding another."""
    waiting = [side for side in sides.taking_part() if side.given.search]
    turns: Counter[Label] = Counter()
    while waiting:
        side = waiting.pop(0)
        turns[side.label] += 1
        if turns[side.label] <= 2 and not side.draft.paused:
            turn = Turn(sides, side)
            _give_back(turn)
            waiting += _call_back(turn)
            borrow(turn)


def _give_back(turn: Turn) -> None:
    """Only someone whose day has changed, or whose loan has, can have become free for it."""
    disturbed = turn.sides.repair(turn.side).effect.disturbed
    for loan in _beyond_notice(turn, lent=False) if disturbed else ():
        draft = turn.side.draft
        piece, *more = draft.row(loan.shift)
        changed = draft.shifts if loan.shift in disturbed else disturbed
        own = (draft.shifts[key] for key in sorted(changed) if key in draft.shifts)
        free = [it.id for it in own if not it.borrowed_from and is_free(draft, it, piece)]
        if turn.policy.is_live and piece.start < turn.now + CALL_MINUTES:
            # It takes two calls, which are worth it only to restore the plan.
            free = [key for key in free if key == piece.planned and not turn.is_tick]
        if free and not more:
            keeping.end(turn.sides, loan, "given_back")
            _take_over(turn.side, piece, piece.planned if piece.planned in free else free[0])


def _take_over(side: Side, piece: Task, shift: str) -> None:
    work = work_id(piece.id)
    side.change(lambda it: loans.hand_over(it, work, it.shift(shift), piece.start, piece.end))


def _call_back(turn: Turn) -> list[Side]:
    """Return the days that have lost someone."""
    losers = []
    for loan in _beyond_notice(turn, lent=True):
        turn.sides.repair(turn.side)
        task = loans.loan_tasks(turn.side.draft, loan)[0]
        if turn.sides.has_time and _may_help(turn, task) and _helps(turn, loan, task):
            keeping.end(turn.sides, loan, "called_back")
            losers.append(turn.sides.open[loan.borrower])
    return losers


def _may_help(turn: Turn, task: Task) -> bool:
    """Whether work has just opened near the loan, or its person could do some that is open."""
    if turn.is_tick and task.start > turn.now + turn.policy.notice_minutes:
        return False  # the last minute before its notice is time enough
    draft = turn.side.draft
    shift, reach = draft.shifts[task.shift or ""], draft.walks.longest
    row = [other for other in draft.row(shift.id) if other != task]
    return any(
        turn.is_news(piece)
        or (piece.skills <= shift.skills and offers.longest_stint(draft, shift, row, draft, piece))
        for piece in turn.open_pieces()
        if piece.start - reach < task.end and task.start < piece.end + reach
    )


def _helps(turn: Turn, loan: Loan, task: Task) -> bool:
    side, tried = turn.side, turn.side.fork()
    loans.set_lent(tried.given, loan, None)
    saved = turn.sides.loss(side) - turn.sides.loss(tried)
    if not turn.policy.is_live:
        return saved > 0
    is_fuller = open_minutes(tried.draft) < open_minutes(side.draft)
    return is_fuller and saved > 2 * turn.news_price(task.start)


def _beyond_notice(turn: Turn, *, lent: bool) -> list[Loan]:
    """Of the loans that were there before this input, and whose other day is live."""
    side, notice, found = turn.side, turn.policy.notice_minutes, []
    for loan in sorted(loans.loans_of(turn.before, turn.now)):
        if (loan.lender == side.label) == lent:
            stint = (loans.as_lent if lent else loans.as_borrowed)(side.draft, loan)
            other = turn.sides.get(loan.borrower if lent else loan.lender)
            if stint and other and stint.start >= max(turn.now, other.draft.now) + notice:
                found.append(loan)
    return found
