"""Builds HTML in which text is always escaped, and places times along an axis."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape

from airside.domain.clock import moment_of
from airside.domain.timetable import Timetable


class Html(str):
    """Markup. Any other string is text."""

    __slots__ = ()


Content = str | Iterable["Content"] | None


def tag(name: str, /, *content: Content, **attributes: object) -> Html:
    """`class_` and `aria_label` are written `class` and `aria-label`."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(str(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Html(f"<{name}{written}>{joined(content)}</{name}>")


def joined(content: Content) -> Html:
    if isinstance(content, Html):
        return content
    if content is None or isinstance(content, str):
        return Html(escape(content or ""))
    return Html("".join(map(joined, content)))


def table(headings: Iterable[str], rows: Iterable[Iterable[Content]], class_: str = "") -> Html:
    head = tag("thead", tag("tr", (tag("th", text, scope="col") for text in headings)))
    body = tag("tbody", (tag("tr", (tag("td", cell) for cell in row)) for row in rows))
    return tag("table", head, body, class_=class_ or None)


def key(*entries: tuple[str, str]) -> Html:
    """A legend, from each class and what it stands for."""
    items = (tag("li", tag("i", class_=style), text) for style, text in entries)
    return tag("ul", items, class_="key")


class Axis:
    """The whole hours of the station's clock that a timetable spans, from 0 to 100."""

    def __init__(self, timetable: Timetable) -> None:
        self._zone = zone = timetable.timezone
        first, last = timetable.span()
        self.start = first - moment_of(first, zone).minute
        self.end = max(last + -moment_of(last, zone).minute % 60, self.start + 60)

    def at(self, minute: int) -> float:
        return round(100 * (minute - self.start) / (self.end - self.start), 3)

    def box(self, start: int, end: int) -> str:
        return f"left:{self.at(start)}%;width:{self.at(end) - self.at(start):.3f}%"

    def ruler(self) -> Html:
        hours = range(self.start, self.end, self._step)
        labels = (
            tag("span", f"{moment_of(hour, self._zone):%H:%M}", style=f"left:{self.at(hour)}%")
            for hour in hours
        )
        return tag("div", labels, class_="ruler")

    @property
    def grid(self) -> str:
        """The style that spaces the vertical lines."""
        return f"--step:{100 * self._step / (self.end - self.start):.4f}%"

    @property
    def _step(self) -> int:
        return 60 * -((self.start - self.end) // (26 * 60))
