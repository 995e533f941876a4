"""A* over decisions such as "this task stays on its shift", with the relaxation as its h.

The node with the lowest bound is taken next, so levels of open weight and of switches are finished
in order. From each node the search dives, which finds good repairs early. Once the best score is
proved, a little more work goes to finding the calmest repair with that score.
"""

from __future__ import annotations

import heapq
from dataclasses import replace

from airside.solver.repair.kernels.day import OPEN_MINUTE, Day
from airside.solver.repair.lower_bound import Branch, LowerBound, Node, OutOfTime, Undecided
from airside.solver.repair.request import Score

_WORK_ON_TIES = 3_000_000
_WORTH_A_BRANCH = 5 * OPEN_MINUTE


class BestFirst:
    def __init__(
        self, day: Day, lower_bound: LowerBound, least_open: int, *, ties: bool = True
    ) -> None:
        self._day, self._lower_bound = day, lower_bound
        self._node = Node(open=least_open)
        self._waiting: list[tuple[int, int, int, Node]] = []
        self._unfinished: list[Node] = []
        self._made = 0
        self._ties_until = None if ties else 0

    @property
    def level(self) -> int:
        """The open weight at which the search is looking."""
        return self._node.open

    def run(self) -> Score:
        """Improve the day's best timetable until it is proved or time is up. Return the bound."""
        try:
            if self._matters(self._node):
                self._lower_bound.begin()
                while self._step():
                    pass
        except (OutOfTime, Undecided):
            self._unfinished.append(self._node)
        left = [(node.open, node.switches) for node in self._unfinished]
        best = self._day.best_open, self._day.best_switches
        return Score(*min([best, *left, *(entry[:2] for entry in self._waiting[:1])]))

    def _step(self) -> bool:
        """Bound the node in hand, and take up the next. Return whether there is one."""
        node = self._node
        if branch := self._branch(node):
            item, shift, yes = branch
            self._wait(replace(node, decisions=(*node.decisions, (item, shift, not yes))))
            node.decisions += (branch,)
            if self._may_beat_the_best(node):
                return True
            self._wait(node)
        while self._waiting:
            self._node = heapq.heappop(self._waiting)[-1]
            if self._matters(self._node):
                return True
        return False

    def _branch(self, node: Node) -> Branch | None:
        for _ in range(2):
            try:
                if not self._lower_bound.bound(node, self._matters):
                    return None
                if self._may_beat_the_best(node) or self._room_for_calm(node) > _WORTH_A_BRANCH:
                    return self._lower_bound.branch()
                return None
            except Undecided:
                if not self._may_beat_the_best(node):
                    break
                self._lower_bound.begin()
        self._unfinished.append(node)
        return None

    def _wait(self, node: Node) -> None:
        self._made += 1
        heapq.heappush(self._waiting, (node.open, node.switches, -self._made, node))

    def _may_beat_the_best(self, node: Node) -> bool:
        return (node.open, node.switches) < (self._day.best_open, self._day.best_switches)

    def _matters(self, node: Node) -> bool:
        day = self._day
        bound, best = (node.open, node.switches), (day.best_open, day.best_switches)
        if bound != best or not node.switches:
            return bound < best
        if self._ties_until is None:
            self._ties_until = day.work + (_WORK_ON_TIES if node.open else _WORK_ON_TIES // 100)
        least = _WORTH_A_BRANCH if node.decisions else OPEN_MINUTE / 10
        return day.work < self._ties_until and self._room_for_calm(node) > least

    def _room_for_calm(self, node: Node) -> float:
        return self._day.best_switches + self._day.best_unrest - node.with_unrest
