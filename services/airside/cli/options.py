"""The options that every command which repairs has in common."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from dataclasses import asdict
from enum import StrEnum
from typing import Annotated, Any

import typer

from airside.domain import limits
from airside.domain.policy import Policy


class PolicyChoice(StrEnum):
    FEWEST = "fewest"
    LIVE = "live"


class SearchName(StrEnum):
    A_STAR = "a-star"
    BREADTH_FIRST = "breadth-first"


PANEL = "Repair"
LIVE_PANEL = "Live policy"
DEADLINE_MS = 1000

DeadlineMs = Annotated[
    int, typer.Option(min=1, max=600_000, rich_help_panel=PANEL, help="Time for one repair.")
]
SearchOption = Annotated[
    SearchName,
    typer.Option(rich_help_panel=PANEL, help="breadth-first is the paper's search, unbounded."),
]
MaxSwitches = Annotated[
    int | None,
    typer.Option(
        min=0,
        max=1_000_000,
        rich_help_panel=PANEL,
        help="Most switches that a repair may add to those which its event forces.",
    ),
]
HorizonMinutes = Annotated[
    int | None,
    typer.Option(
        min=0,
        max=1_000_000,
        rich_help_panel=PANEL,
        help="Do not switch tasks further ahead than this to make room.",
    ),
]
MinutesPerSwitch = Annotated[
    int | None,
    typer.Option(
        min=0,
        max=1440,
        rich_help_panel=PANEL,
        help="Choose a switch only if it saves more than this many minutes of open work.",
    ),
]
NoticeMinutes = Annotated[
    int,
    typer.Option(
        min=0, max=1440, rich_help_panel=PANEL, help="A task this close to its start stays put."
    ),
]
LateCoverOption = Annotated[
    bool, typer.Option(rich_help_panel=PANEL, help="Cover the rest of an open task that is due.")
]


def _live(help: str, most: float = limits.PRICE) -> Any:
    return typer.Option(min=0, max=most, rich_help_panel=LIVE_PANEL, help=help)


_POLICY_OPTIONS: dict[str, Any] = {
    "policy": Annotated[
        PolicyChoice,
        typer.Option(
            rich_help_panel=PANEL,
            help="live aims at a good whole day, and is recommended. "
            "fewest makes each repair with the fewest switches.",
        ),
    ],
    "search": SearchOption,
    "notice_minutes": NoticeMinutes,
    "max_switches": MaxSwitches,
    "horizon_minutes": HorizonMinutes,
    "minutes_per_switch": MinutesPerSwitch,
    "late_cover": LateCoverOption,
    "lend": Annotated[
        bool,
        typer.Option(
            rich_help_panel=PANEL, help="Let a station's days borrow each other's people."
        ),
    ],
    "loan_price": Annotated[
        float,
        typer.Option(
            min=0,
            max=limits.PRICE,
            rich_help_panel=PANEL,
            help="Of a loan, on top of its calls, in missed minutes.",
        ),
    ],
    "grace_minutes": Annotated[
        int, _live("How much may be shaved off each end of a task.", limits.GRACE_MINUTES)
    ],
    "overtime_minutes": Annotated[
        int, _live("How long a person may stay after their shift.", limits.OVERTIME_MINUTES)
    ],
    "missed_price": Annotated[float, _live("Of a minute that nobody covers.")],
    "shaved_price": Annotated[float, _live("Of a minute within the grace.")],
    "overtime_price": Annotated[float, _live("Of a minute of overtime.")],
    "call_price": Annotated[float, _live("Of telling a person about the next hour.")],
    "quiet_price": Annotated[float, _live("Of a change that they can read later.")],
    "same_person_price": Annotated[float, _live("Of not keeping a task's same_person.")],
    "crew_price": Annotated[float, _live("Of mixing crews on a flight.")],
    "prove": Annotated[
        bool,
        typer.Option(rich_help_panel=LIVE_PANEL, help="Work out cost_bound, which takes time."),
    ],
}

Callback = Callable[..., None]


def with_policy_options(**defaults: Any) -> Callable[[Callback], Callback]:
    """Replace a command's parameter `policy: Policy` with a flag for each of its fields."""

    def decorate(command: Callback) -> Callback:
        @functools.wraps(command)
        def run(**given: Any) -> None:
            chosen = {name: given.pop(name) for name in _POLICY_OPTIONS}
            plain: dict[str, Any] = {
                k: str(v) if isinstance(v, StrEnum) else v for k, v in chosen.items()
            }
            command(policy=Policy(**plain), **given)

        values, kind = asdict(Policy(**defaults)), inspect.Parameter.KEYWORD_ONLY
        own = inspect.signature(command, eval_str=True).parameters.values()
        parameters = [p.replace(kind=kind) for p in own if p.name != "policy"] + [
            inspect.Parameter(name, kind, default=values[name], annotation=annotation)
            for name, annotation in _POLICY_OPTIONS.items()
        ]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {p.name: p.annotation for p in parameters}
        return run

    return decorate
