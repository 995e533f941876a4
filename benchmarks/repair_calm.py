"""Replays whole days under each limit, and draws missed work against switches.

python -m benchmarks.repair_calm [DAY ...] [--svg docs/calm.svg] [--nodes 20000]
"""

import argparse
from pathlib import Path

from airside.domain.policy import Policy
from airside.engine.live_day import warm_up
from benchmarks import repair_days as days

RECOMMENDED = ("minutes_per_switch", 10)
# Each limit's values, and the colour and dashes of its line.
LIMITS = {
    "max_switches": ((0, 1, 2, 4), "#b45309", "6 3"),
    "horizon_minutes": ((30, 60, 120), "#6b7280", "2 3"),
    "minutes_per_switch": ((40, 20, 10, 5, 2), "#1d4ed8", "none"),
}
WIDTH, HEIGHT, LEFT, TOP, STRIDE = 230, 220, 62, 34, 300


def flag(limit):
    return "--" + limit.replace("_", "-")


def measure(folder, limit, value, options):
    day = days.live_day(folder, Policy(**{limit: value}))
    events = days.lines(folder)
    changes = days.play(day, events, options.deadline_ms, in_order=True, nodes=options.nodes)
    return sum(change.switches for change in changes), days.missed_minutes(day)


def text(x, y, words, anchor="middle", more=""):
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" {more}>{words}</text>'


def axis_end(most):
    step = 10 ** (len(str(most)) - 1)
    return (most // step + 1) * step


def panel(name, points):
    right, top = (axis_end(max(values)) for values in zip(*points.values(), strict=True))
    yield text(WIDTH / 2, -14, name, more='font-weight="bold"')
    yield text(WIDTH / 2, HEIGHT + 34, "switches in the day")
    yield text(-HEIGHT / 2, -46, "missed minutes", more='transform="rotate(-90)"')
    for share in (0, 0.5, 1):
        y = HEIGHT * (1 - share)
        yield f'<path d="M0 {y:.0f}h{WIDTH}" stroke="#d1d5db"/>'
        yield text(-5, y + 4, f"{top * share:,.0f}", "end")
        yield text(WIDTH * share, HEIGHT + 16, f"{right * share:,.0f}")
    for limit, (values, colour, dashes) in LIMITS.items():
        places = [
            (WIDTH * switches / right, HEIGHT * (1 - missed / top))
            for switches, missed in (points[limit, value] for value in values)
        ]
        line = " ".join(f"{x:.0f},{y:.0f}" for x, y in places)
        stroke = f'stroke="{colour}" stroke-dasharray="{dashes}"'
        yield f'<polyline points="{line}" fill="none" {stroke}/>'
        for value, (x, y) in zip(values, places, strict=True):
            yield f'<circle cx="{x:.0f}" cy="{y:.0f}" r="3" fill="{colour}"/>'
            dx, dy = (-9, 16) if limit == RECOMMENDED[0] else (8, -6)
            yield text(x + dx, y + dy, value, more=f'fill="{colour}" font-size="10"')
            if (limit, value) == RECOMMENDED:
                yield f'<circle cx="{x:.0f}" cy="{y:.0f}" r="7" fill="none" stroke="{colour}"/>'


def drawing(results):
    size = f"0 0 {max(STRIDE * len(results), 3 * STRIDE) + 16} {HEIGHT + 110}"
    font = 'font-family="sans-serif" font-size="12"'
    yield f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{size}" {font}>'
    yield "<title>Missed minutes against switches, under each limit</title>"
    yield '<rect width="100%" height="100%" fill="white"/>'
    for number, (name, points) in enumerate(results.items()):
        yield f'<g transform="translate({LEFT + number * STRIDE} {TOP})">'
        yield from panel(name, points)
        yield "</g>"
    for number, (limit, (_, colour, dashes)) in enumerate(LIMITS.items()):
        x, y = LEFT + number * 250, HEIGHT + 92
        yield f'<path d="M{x} {y}h30" stroke="{colour}" stroke-dasharray="{dashes}"/>'
        note = " (ringed: recommended)" if limit == RECOMMENDED[0] else ""
        yield text(x + 36, y + 4, flag(limit) + note, "start")
    yield "</svg>\n"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    days.add_options(parser)
    parser.add_argument("--nodes", type=int, default=20_000, help="work for each event")
    parser.add_argument("--svg", type=Path)
    options = parser.parse_args()
    warm_up()
    settings = [(limit, value) for limit, (values, *_) in LIMITS.items() for value in values]
    results = {
        name: {setting: measure(options.folder / name, *setting, options) for setting in settings}
        for name in options.days
    }
    rows = [
        [f"`{flag(limit)} {value}`"]
        + ["{:,} / {:,}".format(*points[limit, value]) for points in results.values()]
        for limit, value in settings
    ]
    days.table("Switches / missed minutes", ["setting", *results], rows)
    if options.svg:
        options.svg.write_text("\n".join(drawing(results)))


if __name__ == "__main__":
    main()
