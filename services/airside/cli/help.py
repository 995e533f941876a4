"""Writes --help. Typer's own shows Python's types, and cuts off flags at 80 columns."""

from __future__ import annotations

import inspect
import shutil
import textwrap
from collections import defaultdict
from collections.abc import Iterator
from enum import Enum
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

_INDENT = 28
_PLACEHOLDERS = {Path: "PATH", int: "N", float: "NUMBER"}


def use_plain_help(command: Any) -> None:
    command.collect_usage_pieces = lambda context: _usage(command)
    command.format_help = lambda context, page: page.write("\n".join(_lines(command, context)))


def _usage(command: Any) -> list[str]:
    names = [_argument(param) for param in command.params if param.param_type_name == "argument"]
    return ["[OPTIONS]", *names, *(["COMMAND ..."] if hasattr(command, "commands") else [])]


def _lines(command: Any, context: Any) -> Iterator[str]:
    width = min(max(shutil.get_terminal_size().columns, 60), 100) - 1
    yield " ".join(["Usage:", context.command_path, *_usage(command)])
    for paragraph in inspect.cleandoc(command.help or "").split("\n\n"):
        yield "\n" + textwrap.fill(paragraph, width, break_on_hyphens=False)
    sections: dict[str, list[tuple[str, str]]] = defaultdict(list, Arguments=[], Options=[])
    for param in command.get_params(context):
        if param.param_type_name == "argument":
            sections["Arguments"].append((_argument(param), param.help or ""))
        elif not param.hidden:
            panel = getattr(param, "rich_help_panel", None) or "Options"
            sections[panel].append((_flags(command, param), _about(param)))
    for name, child in sorted(getattr(command, "commands", {}).items()):
        sections["Commands"].append((name, inspect.cleandoc(child.help or "").split("\n\n")[0]))
    for title, entries in sections.items():
        if entries:
            yield f"\n{title}:"
            indent = min(max(len(term) for term, _ in entries) + 4, _INDENT)
            for term, text in entries:
                yield from _entry(f"  {term}  ", text, indent, width)
    if any(param.envvar for param in command.params if param.param_type_name == "option"):
        yield "\nAn option --some-name can also be set with the variable AIRSIDE_SOME_NAME."


def _entry(term: str, text: str, indent: int, width: int) -> list[str]:
    text = text.replace("Default: ", "Default:\xa0")  # no line ends between the two
    wrapped = textwrap.wrap(text, width - indent, break_on_hyphens=False)
    lines = [line.replace("\xa0", " ") for line in wrapped]
    head = term.ljust(indent) + lines.pop(0) if lines and len(term) <= indent else term.rstrip()
    return [head, *(" " * indent + line for line in lines)]


def _argument(param: Any) -> str:
    name: str = (param.metavar or param.name.upper()).strip("[].") + "..." * (param.nargs == -1)
    return name if param.required else f"[{name}]"


def _flags(command: Any, param: Any) -> str:
    flags = ", ".join([*sorted(param.opts, key=len), *param.secondary_opts])
    if param.is_flag:
        return flags
    declared = inspect.signature(command.callback, eval_str=True).parameters[param.name]
    return f"{flags} {param.metavar or _placeholder(declared.annotation)}"


def _placeholder(kind: Any) -> str:
    if get_origin(kind) is Literal:
        return "|".join(map(str, get_args(kind)))
    if inside := get_args(kind):  # annotated, optional or repeated
        return _placeholder(inside[0])
    if isinstance(kind, type) and issubclass(kind, Enum):
        return "|".join(str(choice.value) for choice in kind)
    return _PLACEHOLDERS.get(kind, "TEXT")


def _about(param: Any) -> str:
    default = f"{param.default:g}" if isinstance(param.default, float) else param.default
    if param.is_flag:
        default = param.opts[0] if default and param.secondary_opts else None
    if isinstance(param.show_default, str):
        default = param.show_default
    notes = [param.help or ""]
    if param.required:
        notes.append("Required.")
    elif param.show_default and default not in (None, "", (), []):
        notes.append(f"Default: {default}.")
    return " ".join(notes)
