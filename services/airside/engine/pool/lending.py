"""What the days do by themselves with `--lend`: give back, call back and borrow."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from airside.domain.breaks import is_free
from airside.domain.calls import CALL_MINUTES
from airside.domain.nouns import NEVER, Shift, Task, work_id
from airside.domain.timetable import Timetable
from airside.domain.work import live_work
from airside.engine.fixed_work import fixed_tasks
from airside.engine.pool import keeping, loans, offers
from airside.engine.pool.loans import Loan, Stint
from airside.engine.pool.sides import Side, Sides
from airside.messages.events import Clock

NEAR_MINUTES = CALL_MINUTES + 10
"""Under the live policy, part of a task is borrowed for only this near: just before a call."""

MARGIN = 0
SW = CB = GB = True
_TRIES = 3  # searches that one open piece may cause


class _Offer(NamedTuple):
    lender: Side
    home: Shift
    stint: Stint
    in_the_way: int = 0


def share_people(sides: Sides) -> None:
    """A day that loses a borrowed person gets its own turn at finding another."""
    waiting = [side for side in sides.taking_part() if side.given.search]
    turns: dict[object, int] = {}
    while waiting:
        side = waiting.pop(0)
        turns[side.label] = turns.get(side.label, 0) + 1
        if turns[side.label] <= 2 and not side.draft.paused:
            turn = _Turn(sides, side)
            turn.give_back()
            waiting += turn.call_back()
            turn.borrow()


class _Turn:
    def __init__(self, sides: Sides, side: Side) -> None:
        self.sides, self.side, self.policy = sides, side, side.day.policy
        self.before, self.now = side.day.timetable, side.draft.now
        self.is_tick = isinstance(side.input, Clock) and self.policy.is_live

    def give_back(self) -> None:
        """Only someone whose day has changed, or whose loan has, can have become free for it."""
        side = self.side
        effect = self.sides.repair(side).effect
        for loan in self._loans(lent=False) if GB else ():
            draft = side.draft
            piece, *more = draft.row(loan.shift)
            changed = draft.shifts if loan.shift in effect.disturbed else effect.disturbed
            own = (draft.shifts[key] for key in sorted(changed) if key in draft.shifts)
            free = [s for s in own if not s.borrowed_from and is_free(draft, s, piece)]
            if self.policy.is_live and piece.start < self.now + CALL_MINUTES:
                free = [s for s in free if s.id == piece.planned and not self.is_tick]
            if free and not more:
                taker = min(free, key=lambda shift: shift.id != piece.planned)
                self._give_back(loan, piece, taker.id)

    def _give_back(self, loan: Loan, piece: Task, taker: str) -> None:
        keeping.end(self.sides, loan, "given_back")
        work = work_id(piece.id)
        self.side.change(
            lambda it: loans.hand_over(it, work, it.shift(taker), piece.start, piece.end)
        )

    def call_back(self) -> list[Side]:
        """Return the days that have lost someone."""
        losers, lent = [], self._loans(lent=True)
        for loan in lent if CB else ():
            self.sides.repair(self.side)
            if self.sides.has_time and self._may_help(loan) and self._helps(loan):
                keeping.end(self.sides, loan, "called_back")
                losers.append(self.sides.open[loan.borrower])
        return losers

    def _may_help(self, loan: Loan) -> bool:
        draft = self.side.draft
        task = loans.loan_tasks(draft, loan)[0]
        shift, reach = draft.shifts[task.shift or ""], draft.walks.longest
        row = [other for other in draft.row(shift.id) if other != task]
        for piece in self._open():
            if piece.start - reach < task.end and task.start < piece.end + reach:
                if self._is_news(piece):
                    return True
                stint = offers.longest_stint(draft, shift, row, draft, piece)
                if stint and piece.skills <= shift.skills and self._gain(piece, stint) > 0:
                    return True
        return False

    def _helps(self, loan: Loan) -> bool:
        side, tried = self.side, self.side.fork()
        task = loans.loan_tasks(side.draft, loan)[0]
        loans.set_lent(tried.given, loan, None)
        saved = self._loss(side) - self._loss(tried)
        if not self.policy.is_live:
            return saved > 0
        home = side.draft.shifts.get(task.shift or "")
        calls = 2 * self.policy.news_price(home, task.start < self.now + CALL_MINUTES)
        return saved > calls and _open_minutes(tried.draft) < _open_minutes(side.draft)

    def borrow(self) -> None:
        self.sides.repair(self.side)
        waiting = sorted(self._open(), key=lambda piece: -piece.weight)
        for piece in waiting:
            offer = self._from_someone_free(piece) or self._with_switches(piece)
            if offer:
                rest = piece._replace(end=offer.stint.start), piece._replace(start=offer.stint.end)
                waiting += [part for part in rest if part.minutes > 0 and self.policy.is_live]

    def _from_someone_free(self, piece: Task) -> _Offer | None:
        found = []
        for lender, home in self._people(piece):
            row = lender.draft.row(home.id)
            stint = offers.longest_stint(lender.draft, home, row, self.side.draft, piece)
            if stint and self._gain(piece, stint) > 0:
                found.append(_Offer(lender, home, stint))
        found.sort(key=lambda offer: (-offer.stint.minutes, len(offer.home.skills)))
        offer = next(filter(self._is_allowed, found), None)
        if offer:
            self._make(offer, offer.lender, piece)
        return offer

    def _with_switches(self, piece: Task) -> _Offer | None:
        """The lender's day is repaired round the loan, and must leave no more open than it did."""
        if not SW or not self._is_news(piece):
            return None
        found = []
        for lender, home in self._people(piece):
            draft, row = lender.draft, lender.draft.row(home.id)
            fixed = fixed_tasks(lender.view or lender.given, home.id)
            stint = offers.longest_stint(draft, home, fixed, self.side.draft, piece)
            if stint and self._gain(piece, stint) > 0:
                clashing = sum(t.start < stint.end and stint.start < t.end for t in row)
                found.append(_Offer(lender, home, stint, clashing))
        found.sort(key=lambda offer: (-offer.stint.minutes, offer.in_the_way))
        for offer in list(filter(self._is_allowed, found[: 2 * _TRIES]))[:_TRIES]:
            if not self.sides.has_time:
                break
            lender, tried = offer.lender, offer.lender.fork()
            loan = self._loan(offer)[0]
            loans.set_lent(tried.given, loan, offer.stint)
            added = self._loss(tried) - self._loss(lender)
            if self.policy.is_live:
                is_good = _open_minutes(tried.draft) <= _open_minutes(lender.draft)
                is_good = is_good and added < self._gain(piece, offer.stint)
            else:
                is_good = added <= 0
            if is_good and loans.as_lent(tried.draft, loan) == offer.stint:
                self._make(offer, tried, piece)
                return offer
        return None

    def _make(self, offer: _Offer, lender: Side, piece: Task) -> None:
        """`lender` is the offer's side, or a fork of it that has been repaired round the loan."""
        (loan, shift), stint, work = self._loan(offer), offer.stint, work_id(piece.id)
        self.side.change(lambda it: loans.hand_over(it, work, shift, stint.start, stint.end))
        if lender is offer.lender:
            lender.change(lambda attempt: loans.set_lent(attempt, loan, stint))
        else:
            self.sides.adopt(offer.lender, lender)
        keeping.tell(self.sides, loan, "made", stint)

    def _loan(self, offer: _Offer) -> tuple[Loan, Shift]:
        lender, (_, start, end, _) = offer.lender.label, offer.stint
        shift = loans.new_shift(self.side.given.draft, lender, offer.home, start, end)
        return Loan(lender, self.side.label, shift.id), shift

    def _is_allowed(self, offer: _Offer) -> bool:
        """The lender's next repair starts from `given`, so the stint must fit in that too."""
        given, stint = offer.lender.given, offer.stint
        fits = offers.has_room(given.draft, fixed_tasks(given, stint.home), stint)
        return fits and not offers.is_rostered(self.side.draft, offer.home, stint)

    def _people(self, piece: Task) -> Iterator[tuple[Side, Shift]]:
        for label in sorted(self.sides.days):
            day = self.sides.days[label]
            if day is self.side.day or not day.is_staffed(piece.start, piece.end):
                continue
            lender = self.sides.get(label)
            for key in day.timetable.shifts if lender and not lender.draft.paused else ():
                assert lender
                home = lender.draft.shifts.get(key)
                if home and offers.may_lend(lender.draft, home, self.side.draft, piece):
                    yield lender, home

    def _open(self) -> list[Task]:
        """What is still wanted of each open piece."""
        draft, found = self.side.draft, []
        for piece in draft.open_tasks():
            if piece.end <= self.now or piece.pinned or piece.lent_to:
                continue
            work = live_work(draft, work_id(piece.id))
            is_due = not self.policy.is_live or piece.start < self.now + NEAR_MINUTES
            if work and is_due and work.start <= max(piece.start, self.now) < piece.end <= work.end:
                found.append(piece)
        return found

    def _loans(self, *, lent: bool) -> list[Loan]:
        """Those that were there before this input, lie beyond the notice, and have both days."""
        draft, found = self.side.draft, []
        for loan in sorted(loans.loans_of(self.before)):
            if (loan.lender == self.side.label) == lent:
                stint = (loans.as_lent if lent else loans.as_borrowed)(draft, loan)
                if stint and stint.start >= self.now + self.policy.notice_minutes:
                    other = self.sides.get(loan.borrower if lent else loan.lender)
                    if other and stint.start >= other.draft.now + self.policy.notice_minutes:
                        found.append(loan)
        return found

    def _is_news(self, piece: Task) -> bool:
        """A search is spent on a piece when it opens or changes, and when it comes near."""
        was = self.before.tasks.get(piece.id)
        if self.is_tick:
            return piece.start == self.now + NEAR_MINUTES - 1
        return was != piece or self.before.version == 0 or self.before.now == NEVER

    def _gain(self, piece: Task, stint: Stint) -> float:
        """What the stint saves, less its price. Zero if the policy has no use for such a part."""
        policy, now = self.policy, self.now
        if stint.minutes < piece.end - max(piece.start, now):
            is_late_cover = policy.late_cover and stint.end == piece.end
            if policy.is_live and piece.start >= now + NEAR_MINUTES:
                return 0
            if not policy.is_live and not (
                is_late_cover and piece.start < now + policy.notice_minutes
            ):
                return 0
        price = policy.loan_price
        if policy.is_live:
            price += MARGIN + policy.news_price(None, stint.start < now + CALL_MINUTES)
        return stint.minutes * policy.prices_of(piece)[0] - price

    def _loss(self, side: Side) -> float:
        repaired = self.sides.repair(side)
        if self.policy.is_live:
            return float(repaired.verdict.fields.get("cost", "inf"))
        return repaired.attempt.draft.open_weight()


def _open_minutes(timetable: Timetable) -> int:
    pieces, now = timetable.open_tasks(), timetable.now
    return sum(p.weight * (p.end - max(p.start, now)) for p in pieces if p.end > now)
