"""Puts numbers into sentences."""

from __future__ import annotations


def counted(number: int, noun: str, grouping: str = "") -> str:
    """As in "1 task" and "2 switches". `grouping` stands between the thousands."""
    ending = "" if number == 1 else "es" if noun.endswith("ch") else "s"
    return f"{number:{grouping}} {noun}{ending}"


def counts(**numbers: int) -> str:
    """As in "1 flight, 3 tasks"."""
    return ", ".join(counted(number, noun) for noun, number in numbers.items())
