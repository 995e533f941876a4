"""Plays one day's events through the engine that dispatches live days."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from airside.domain.policy import Policy
from airside.domain.tally import Figures, Tally
from airside.domain.timetable import Timetable
from airside.engine.live_day import Decision, LiveDay
from airside.engine.pool.station import AnswerBudget, Pool
from airside.messages.events import Event

_SECONDS = 600.0  # a search ends by itself or by its nodes, so a day plays the same on any machine


class Strain(NamedTuple):
    """Minutes in which one more person with these skills would have saved `cost`."""

    start: int
    end: int
    skills: frozenset[str]
    cost: float
    is_missed: bool


class Played(NamedTuple):
    figures: Figures
    strains: list[Strain]


def play(
    timetable: Timetable, events: Iterable[Event], policy: Policy, nodes: int | None
) -> Played:
    day, tally = LiveDay(timetable.copy(), policy), Tally(timetable, policy)
    strains = []

    for decision in _decisions(day, events, nodes):
        known = len(tally.news)
        tally.follow(decision.effect_on(day.timetable).edit)
        day.apply(decision)
        # Had someone been free, most of the calls that passed work round would not have been made.
        gained = [news for _, news in tally.news[known:] if news.is_call and news.what == "gains"]
        for news in gained[1:]:
            work = day.timetable.work[news.item]
            strains.append(Strain(work.start, work.end, work.skills, 2 * policy.call_price, False))
    for work, start, end, is_shaved in tally.gaps():
        cost = (end - start) * policy.prices_of(work)[is_shaved]
        strains.append(Strain(start, end, work.skills, cost, not is_shaved))
    for key, minutes in tally.overtime().items():
        shift, last = day.timetable.shifts[key], day.timetable.row(key)[-1]
        cost = minutes * policy.overtime_price_of(shift)
        strains.append(Strain(last.end - minutes, last.end, last.skills, cost, False))
    return Played(tally.figures(), strains)


def _decisions(day: LiveDay, events: Iterable[Event], nodes: int | None) -> Iterator[Decision]:
    """Each must be applied before the next is asked for."""
    pool = Pool.of([day])
    for event in events:
        for minute in day.minutes_before(event):
            yield from pool.decide_clock(day, minute, AnswerBudget(_SECONDS, nodes))
        yield from pool.decide(event, [day], AnswerBudget(_SECONDS, nodes)).decisions
    for minute in day.minutes_until():
        yield from pool.decide_clock(day, minute, AnswerBudget(_SECONDS, nodes))
