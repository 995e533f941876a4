"""Finds people in other days for the work that a repair has left open."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from airside.domain.nouns import Shift, Task, work_id
from airside.domain.work import live_work
from airside.engine.fixed_work import fixed_tasks
from airside.engine.pool import keeping, loans, offers
from airside.engine.pool.loans import Loan
from airside.engine.pool.turn import Offer, Turn

_TRIES = 3  # people who are weighed for one piece
_FEW = 2  # with no more people than this who could ever do it, waiting is unlikely to help
_SOON = 12  # minutes ahead from which an open piece cannot wait, as someone has to walk there
_MARGIN = 1.0  # what a loan must save beyond its price, since it ties the hands of both days


def borrow(turn: Turn) -> None:
    """The live policy borrows late: a loan made an hour ahead is too often undone by a call."""
    turn.sides.repair(turn.side)
    for piece in turn.open_pieces():
        if not turn.policy.is_live or (turn.is_news(piece) and _has_little_hope(turn, piece)):
            _cover(turn, piece)
    if turn.policy.is_live:
        for key in dict.fromkeys(_troubled(turn)):
            _weigh(turn, key)


def _cover(turn: Turn, piece: Task) -> None:
    """All of the piece or, as late cover does, the rest of one that is due."""
    policy = turn.policy
    may_be_late = policy.late_cover and piece.start < turn.now + policy.notice_minutes

    def is_useful(offer: Offer) -> bool:
        _, start, end, _ = offer.stint
        fits = end == piece.end and (start == piece.start or may_be_late)
        return fits and _worth(turn, piece, offer) > 0

    if offer := next(filter(is_useful, turn.offers(piece)), None):
        _make(turn, piece, offer)
    elif turn.is_news(piece):
        for offer in islice(filter(is_useful, turn.offers(piece, with_switches=True)), _TRIES):
            loan, worth = _loan(turn, offer)[0], _worth(turn, piece, offer)
            if turn.sides.has_time and keeping.try_lending(turn.sides, loan, offer.stint, worth):
                _make(turn, piece, offer)
                return


def _troubled(turn: Turn) -> Iterator[str]:
    """Work for which someone would be called anyway, and open work that cannot wait."""
    calls = turn.sides.repair(turn.side).verdict.calls
    yield from (call.item for call in calls if call.what in ("gains", "changes"))
    for piece in turn.open_pieces():
        if piece.start < turn.now + _SOON:
            yield work_id(piece.id)


def _weigh(turn: Turn, key: str) -> None:
    """Repair the day round each loan that might help this work, and keep the cheapest."""
    sides, side = turn.sides, turn.side
    loss, best, tried_stints = sides.loss(side), None, set()
    for part in _parts(turn, key):
        found = islice(turn.offers(part), _TRIES)
        offer = max(found, key=lambda offer: offer.stint.minutes, default=None)
        if not offer or offer.stint[1:] in tried_stints or _worth(turn, part, offer) <= 0:
            continue
        if not sides.has_time:
            break
        tried_stints.add(offer.stint[1:])
        (loan, shift), (_, start, end, _), tried = _loan(turn, offer), offer.stint, side.fork()
        loans.hand_over(tried.given, key, shift, start, end)
        loans.tell(tried.given, loan, "made", offer.stint)
        gain = loss - sides.loss(tried) - turn.policy.loan_price - _MARGIN
        if gain > (best[0] if best else 0):
            best = gain, offer, loan, tried
    if best:
        _, offer, loan, tried = best
        sides.adopt(side, tried)
        offer.lender.change(lambda attempt: loans.set_lent(attempt, loan, offer.stint))
        offer.lender.change(lambda attempt: loans.tell(attempt, loan, "made", offer.stint))


def _parts(turn: Turn, key: str) -> Iterator[Task]:
    """All that nobody has begun of the work, and each of its open pieces."""
    draft, now = turn.side.draft, turn.now
    if (work := live_work(draft, key)) is None or work.lent_to:
        return
    ahead = [piece for piece in draft.pieces(key) if piece.end > now]
    spans = [(max(p.start, now), p.end) for p in ahead if p.shift is None and not p.pinned]
    if not any(piece.pinned or piece.reported for piece in ahead):
        begun = (piece.end for piece in ahead if piece.shift and piece.start < now)
        spans.append((max([work.start, now, *begun]), work.end))
    for start, end in dict.fromkeys(spans):
        if work.start <= start < end <= work.end:
            yield work._replace(start=start, end=end)


def _has_little_hope(turn: Turn, piece: Task) -> bool:
    attempt = turn.side.view or turn.side.given
    draft = attempt.draft

    def could(shift: Shift) -> bool:
        if shift.absent or shift.borrowed_from or not piece.skills <= shift.skills:
            return False
        stints = offers.gaps(draft, shift, fixed_tasks(attempt, shift.id), draft, piece)
        return any(2 * stint.minutes > piece.minutes for stint in stints)

    is_whole = len(draft.pieces(work_id(piece.id))) == 1 and piece.start >= turn.now + _SOON
    on_duty = (s for s in draft.shifts.values() if s.start < piece.end and piece.start < s.end)
    return is_whole and len(list(islice(filter(could, on_duty), _FEW + 1))) <= _FEW


def _worth(turn: Turn, piece: Task, offer: Offer) -> float:
    """The most that a stint can save, less its price."""
    policy, stint = turn.policy, offer.stint
    price = policy.loan_price + (turn.news_price(stint.start) if policy.is_live else 0)
    return stint.minutes * policy.prices_of(piece)[0] - price


def _make(turn: Turn, piece: Task, offer: Offer) -> None:
    (loan, shift), stint, work = _loan(turn, offer), offer.stint, work_id(piece.id)
    turn.side.change(lambda it: loans.hand_over(it, work, shift, stint.start, stint.end))
    keeping.lend(offer.lender, loan, stint)
    keeping.tell_both(turn.sides, loan, "made", stint)


def _loan(turn: Turn, offer: Offer) -> tuple[Loan, Shift]:
    lender, (_, start, end, _) = offer.lender.label, offer.stint
    shift = loans.new_shift(turn.side.given.draft, lender, offer.home, start, end)
    return Loan(lender, turn.side.label, shift.id), shift
