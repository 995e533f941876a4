"""The options that every command which repairs has in common."""

from __future__ import annotations

from collections.abc import Callable
from inspect import Parameter
from typing import Annotated, Any

import typer

from airside.cli.option_groups import Callback, is_from_variable, with_group
from airside.domain import limits
from airside.domain.policy import FEWEST_ONLY, Policy, PolicyName, Search

DEADLINE_MS = 1000


def _repair(help: str, most: float | None = None, least: int = 0) -> Any:
    low = None if most is None else least
    return typer.Option(min=low, max=most, rich_help_panel="Repair", help=help)


def _live(help: str, most: float | None = limits.PRICE) -> Any:
    low = None if most is None else 0
    return typer.Option(min=low, max=most, rich_help_panel="Live policy", help=help)


DeadlineMs = Annotated[int, _repair("The time for one repair, in milliseconds.", 600_000, 1)]
NodesOption = Annotated[
    int | None,
    typer.Option(
        min=1,
        rich_help_panel="Repair",
        help="Limit each repair's search to this many steps, so that runs repeat exactly.",
    ),
]

_POLICY_OPTIONS: dict[str, Any] = {
    "policy": Annotated[
        PolicyName,
        _repair(
            "live aims at a good whole day, and is recommended. "
            "fewest makes each repair with the fewest switches."
        ),
    ],
    "search": Annotated[
        Search, _repair("How fewest searches. breadth-first is the paper's, with no bound.")
    ],
    "notice_minutes": Annotated[int, _repair("A task this close to its start stays put.", 1440)],
    "max_switches": Annotated[
        int | None,
        _repair("The most switches that a repair may add to those its event forces.", 1_000_000),
    ],
    "horizon_minutes": Annotated[
        int | None, _repair("Do not switch tasks further ahead than this to make room.", 1_000_000)
    ],
    "minutes_per_switch": Annotated[
        int | None,
        _repair("Choose a switch only if it saves more than this many minutes of open work.", 1440),
    ],
    "late_cover": Annotated[bool, _repair("Cover the rest of an open task that is due.")],
    "lend": Annotated[bool, _repair("Let a station's days borrow each other's people.")],
    "loan_price": Annotated[
        float, _repair("The price of a loan, on top of its calls, in missed minutes.", limits.PRICE)
    ],
    "grace_minutes": Annotated[
        int, _live("How much may be shaved off each end of a task.", limits.GRACE_MINUTES)
    ],
    "overtime_minutes": Annotated[
        int, _live("How long a person may stay after their shift.", limits.OVERTIME_MINUTES)
    ],
    "missed_price": Annotated[float, _live("The price of a minute that nobody covers.")],
    "shaved_price": Annotated[float, _live("The price of a minute shaved off a task.")],
    "overtime_price": Annotated[float, _live("The price of a minute of overtime.")],
    "call_price": Annotated[float, _live("The price of calling a person about the next hour.")],
    "quiet_price": Annotated[float, _live("The price of a change that they can read later.")],
    "same_person_price": Annotated[float, _live("The price of not keeping a task's same_person.")],
    "crew_price": Annotated[float, _live("The price of mixing crews on a flight.")],
    "prove": Annotated[
        bool, _live("Also prove a lower bound on each repair's cost, which takes time.", None)
    ],
}


def with_policy_options(**defaults: Any) -> Callable[[Callback], Callback]:
    """Replace a command's parameter `policy: Policy` with a flag for each of its fields."""
    usual = Policy(**defaults)
    options = (
        Parameter(name, Parameter.KEYWORD_ONLY, default=getattr(usual, name), annotation=kind)
        for name, kind in _POLICY_OPTIONS.items()
    )
    context = Parameter("context", Parameter.KEYWORD_ONLY, annotation=typer.Context)
    return with_group("policy", _policy, [*options, context])


def _policy(context: typer.Context, **chosen: Any) -> Policy:
    if chosen["policy"] == "live" and not is_from_variable(context, "policy"):
        # Variables that are set for the services' policy do not apply to this one.
        chosen |= {name: None for name in FEWEST_ONLY if is_from_variable(context, name)}
    return Policy(**chosen)
