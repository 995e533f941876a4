"""A page's frame and some small charts. Nothing needs a script or loads anything."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from importlib.resources import files

from airside.reports.markup import Content, Html, tag

_HEAD = Html(
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    '<meta http-equiv="Content-Security-Policy" '
    "content=\"default-src 'none'; style-src 'unsafe-inline'\">"
)


def page(title: str, header: Content, *main: Content) -> str:
    """`header` follows the title."""
    sheets = (files(__package__).joinpath(f"{name}.css") for name in ("report", "charts"))
    style = Html("".join(sheet.read_text("utf-8") for sheet in sheets))
    head = tag("head", _HEAD, tag("title", title), tag("style", style))
    body = tag("body", tag("header", tag("h1", title), header), tag("main", main))
    return f"<!doctype html>\n{tag('html', head, body, lang='en')}\n"


def cards(figures: Mapping[str, str]) -> Html:
    items = (tag("div", tag("dt", name), tag("dd", value)) for name, value in figures.items())
    return tag("dl", items, class_="figures")


def section(title: str, text: str, *content: Content) -> Html:
    return tag("section", tag("h2", title), tag("p", text), content, class_="sheet")


def pair(*sections: Content) -> Html:
    return tag("div", sections, class_="pair")


def levels(most: float) -> range:
    """Round numbers from 0 to at least `most`."""
    step = next(
        n * 10**power for power in range(15) for n in (1, 2, 5) if n * 10**power * 6 >= most
    )
    return range(0, max(-int(-most // 1), 1) + step, step)


def bar(value: float, most: float, text: str, style: str = "after") -> Html:
    """For a table's cell."""
    width = f"width:{100 * value / (most or 1):.1f}%"
    return tag("span", tag("span", tag("i", class_=style, style=width)), text, class_="bar")


def columns(values: Sequence[tuple[str, float]], what: str, style: str = "after") -> Html:
    marks = levels(max((value for _, value in values), default=0))
    every = 1 + len(values) // 13
    bars = (
        tag(
            "div",
            tag("i", class_=style, style=f"height:{100 * value / marks[-1]:.1f}%"),
            tag("span", name) if index % every == 0 else None,
            title=f"{name}: {value:,.0f}",
        )
        for index, (name, value) in enumerate(values)
    )
    label = f"{what}. " + ", ".join(f"{name}: {value:,.0f}" for name, value in values)
    return tag("div", _scale(marks), bars, class_="columns", role="img", aria_label=label)


def curve(points: Sequence[tuple[float, str, float, float, float]], what: str) -> Html:
    """Each point has its x, a label, and a value with the low and high ends of its band."""
    marks = levels(max(point[4] for point in points))
    first, width = points[0][0], points[-1][0] - points[0][0] or 1
    xs = [4 + 92 * (point[0] - first) / width for point in points]

    def line(values: Iterable[float]) -> list[str]:
        return [f"{x:.1f},{100 - 100 * y / marks[-1]:.1f}" for x, y in zip(xs, values, strict=True)]

    middle, low, high = (line(point[n] for point in points) for n in (2, 3, 4))  # type: ignore[misc]
    drawing = tag(
        "svg",
        tag("polygon", points=" ".join([*low, *reversed(high)]), class_="band"),
        tag("polyline", points=" ".join(middle), class_="trend"),
        viewBox="0 0 100 100",
        preserveAspectRatio="none",
    )
    labels = (tag("em", p[1], style=f"left:{x:.1f}%") for x, p in zip(xs, points, strict=True))
    return tag("div", _scale(marks), drawing, labels, class_="columns", role="img", aria_label=what)


def _scale(marks: range) -> list[Html]:
    return [
        tag("b", tag("small", f"{mark:,}"), style=f"bottom:{100 * mark / marks[-1]:.2f}%")
        for mark in marks
    ]
