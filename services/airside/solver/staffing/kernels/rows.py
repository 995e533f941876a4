"""Sums over all the rows that a shift could work, or finds the best, without listing them.

A row is a path through the tasks in order of time. At each task and for each number of breaks
taken there are two nodes: waiting in the task's zone, and doing the task. Shifts that differ only
in their end and their price are a family, and share one pass.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from airside.solver.block import Floats
from airside.solver.jit import inner, kernel

SmallInts = NDArray[np.int32]
MINUTES, LAST_START, FIRST_END = range(3)  # of a run of breaks that are taken in one gap


class Network(NamedTuple):
    """Tasks are in order of their start. The number of tasks stands for "no task"."""

    start: SmallInts  # [task], minutes from the network's origin
    end: SmallInts
    zone: SmallInts
    walk: SmallInts  # [zone, zone]
    first: SmallInts  # [zone, minute]: its first task that starts then or later
    next_in_zone: SmallInts  # [task]
    next_here: SmallInts  # [task]: the next one at its location
    able: NDArray[np.bool_]  # [set of skills, task]
    skills: SmallInts  # [family]
    opens: SmallInts  # [family]: its start
    breaks: SmallInts  # [family]: how many
    runs: SmallInts  # [family, breaks taken before, breaks taken after, 3]
    members: SmallInts  # [family + 1]: where its options begin, shortest first
    closes: SmallInts  # [option]: its end
    once: NDArray[np.bool_]  # [option]: there is only one such shift


class Scratch(NamedTuple):
    value: Floats  # [node]
    onward: Floats  # [node]
    before: SmallInts  # [node]
    edges_end: SmallInts  # [node]
    edges: SmallInts


@kernel
def spread(
    net: Network, s: Scratch, weight: Floats, factor: Floats, total: Floats, cover: Floats
) -> None:
    """A row weighs its option's `factor` times the `weight` of each of its tasks.

    `total` gets each option's sum over its rows, and `cover` each task's. The rows of an option
    that exists once share one unit with the empty row.
    """
    cover[:] = 0.0
    for family in range(len(net.opens)):
        low, high = _forward(net, s, family, weight, False)
        states = net.breaks[family] + 1
        first, last = net.members[family], net.members[family + 1]
        s.onward[2 * low * states : 2 * high * states] = 0.0
        for option in range(first, last):
            mass = 0.0
            for task in range(low, high):
                for taken in range(states):
                    if _may_end(net, family, option, task, taken):
                        mass += s.value[2 * (task * states + taken) + 1]
            total[option] = mass * factor[option]
            share = factor[option] / (1 + total[option]) if net.once[option] else factor[option]
            for task in range(low, high):
                for taken in range(states):
                    if _may_end(net, family, option, task, taken):
                        s.onward[2 * (task * states + taken) + 1] += share
        for task in range(high - 1, low - 1, -1):
            following = net.next_in_zone[task]
            for taken in range(states):
                wait = 2 * (task * states + taken)
                onward = 0.0
                if s.value[wait + 1] > 0:
                    onward = s.onward[wait + 1]
                    for edge in range(s.edges_end[wait], s.edges_end[wait + 1]):
                        onward += s.onward[np.uint32(s.edges[np.uint32(edge)])]
                    cover[task] += s.value[wait + 1] * onward
                    onward *= weight[task]
                s.onward[wait + 1] = onward
                if following < high:
                    onward += s.onward[2 * (following * states + taken)]
                s.onward[wait] = onward


@kernel
def best_row(
    net: Network, s: Scratch, weight: Floats, family: int, option: int, row: SmallInts
) -> tuple[int, float]:
    """Write the heaviest row, last task first. Return its length and its weight."""
    low, high = _forward(net, s, family, weight, True)
    states, node, best = net.breaks[family] + 1, -1, 0.0
    for task in range(low, high):
        for taken in range(states):
            done = 2 * (task * states + taken) + 1
            if s.value[done] > best and _may_end(net, family, option, task, taken):
                node, best = done, s.value[done]
    length = 0
    while node >= 0:
        if node % 2:
            row[length] = node // (2 * states)
            length += 1
        node = s.before[node]
    return length, best


@inner
def _may_end(net: Network, family: int, option: int, task: int, taken: int) -> bool:
    last = net.runs[family, taken, net.breaks[family], LAST_START]
    return bool(net.end[task] <= min(net.closes[option], last))


@inner
def _forward(net: Network, s: Scratch, family: int, weight: Floats, best: bool) -> tuple[int, int]:
    """Give each node the sum, or the best, of the ways to it. Return the range of tasks."""
    states, opens = net.breaks[family] + 1, net.opens[family]
    closes, zones = net.closes[net.members[family + 1] - 1], len(net.walk)
    horizon, skills = net.first.shape[1] - 1, net.skills[family]
    low = high = len(net.start)
    for zone in range(zones):
        low = min(low, net.first[zone, min(max(opens, 0), horizon)])
        high = min(high, net.first[zone, min(max(closes, 0), horizon)])
    s.value[2 * low * states : 2 * high * states] = 0.0
    for taken in range(states):
        ready = max(opens, net.runs[family, 0, taken, FIRST_END])
        for zone in range(zones):
            opening = net.first[zone, min(max(ready, 0), horizon)]
            if opening < high:
                _reach(s, -1, 2 * (opening * states + taken), 1.0, best)
    count = 0
    for task in range(low, high):
        here, end, following = net.zone[task], net.end[task], net.next_in_zone[task]
        fits = net.able[skills, task] and end <= closes
        for taken in range(states):
            wait = 2 * (task * states + taken)
            if following < high:
                _reach(s, wait, 2 * (following * states + taken), s.value[wait], best)
            if not fits or end > net.runs[family, taken, states - 1, LAST_START]:
                s.value[wait + 1] = 0.0
                continue
            _reach(s, wait, wait + 1, s.value[wait], best)
            value = s.value[wait + 1] * weight[task]
            s.value[wait + 1] = value
            if value == 0:
                continue
            s.edges_end[wait] = count
            for after in range(taken, states):
                free = end + net.runs[family, taken, after, MINUTES]
                rested = net.runs[family, taken, after, FIRST_END]
                for zone in range(zones):
                    ready = min(max(free + net.walk[here, zone], rested), horizon)
                    other = net.first[zone, np.uint32(ready)]
                    if other < high:
                        s.edges[np.uint32(count)] = node = 2 * (other * states + after)
                        _reach(s, wait + 1, node, value, best)
                        count += 1
                other = net.next_here[task]  # staying at one location takes no walk
                while other < high and net.start[other] < free + net.walk[here, here]:
                    if net.start[other] >= max(free, rested):
                        s.edges[count] = node = 2 * (other * states + after) + 1
                        _reach(s, wait + 1, node, value, best)
                        count += 1
                    other = net.next_here[other]
            s.edges_end[wait + 1] = count
    return low, high


@inner
def _reach(s: Scratch, origin: int, node: int, value: float, best: bool) -> None:
    if not best:
        s.value[np.uint32(node)] += value
    elif value > s.value[node]:
        s.value[node], s.before[node] = value, origin
