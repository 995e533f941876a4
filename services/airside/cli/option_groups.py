"""Lets commands share a group of options, which they receive as one value."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Iterable
from typing import Any

import typer

Callback = Callable[..., None]


def with_group(
    name: str, build: Callable[..., object], options: Iterable[inspect.Parameter]
) -> Callable[[Callback], Callback]:
    """Replace a command's parameter `name` with `options`, from which `build` makes its value."""
    group = list(options)

    def decorate(command: Callback) -> Callback:
        @functools.wraps(command)
        def run(**given: Any) -> None:
            value = build(**{option.name: given.pop(option.name) for option in group})
            command(**{name: value}, **given)

        own = inspect.signature(command, eval_str=True).parameters.values()
        kept = (parameter for parameter in own if parameter.name != name)
        parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*kept, *group)]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {p.name: p.annotation for p in parameters}
        return run

    return decorate


def is_from_variable(context: typer.Context, name: str) -> bool:
    """Whether an option has its value from the environment, which all commands share."""
    source = context.get_parameter_source(name)
    return source is not None and source.name == "ENVIRONMENT"
