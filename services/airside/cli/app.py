"""Assembles the commands, and turns errors into exit statuses."""

from __future__ import annotations

import gc
import importlib
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from typing import Annotated, Any, NoReturn

import typer

from airside.cli import commands
from airside.cli.help import use_plain_help
from airside.domain.errors import BadInput, Failed


def build(wanted: str = "") -> Any:
    """If `wanted` names a command, only its module is loaded."""
    app = typer.Typer(
        help="Plan airport ground staff, and repair their timetables as the day changes.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_root)
    found = (module.name for module in pkgutil.iter_modules(commands.__path__))
    modules = {name.rstrip("_").replace("_", "-"): name for name in found}
    is_alone = wanted in modules and wanted != "doctor"  # which checks the settings of them all
    for name in [wanted] if is_alone else modules:
        module = importlib.import_module(f"{commands.__name__}.{modules[name]}")
        if isinstance(command := getattr(module, modules[name]), typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    root: Any = typer.main.get_command(app)
    use_plain_help(root)
    for command in root.commands.values():
        _finish(command)
    return root


def main(arguments: Sequence[str] | None = None) -> None:
    # No matrix here is large enough for threads, and starting them costs more than loading NumPy.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(10_000)  # at the usual 700, collecting takes a tenth of the time to start
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Files and pipes get UTF-8, where Windows would use the console's code page. A terminal
        # keeps its own encoding, which a name may not fit.
        encoding = None if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        first = "".join((sys.argv[1:] if arguments is None else arguments)[:1])
        build(first)(arguments, prog_name="airside")
    except BadInput as error:
        _exit(2, str(error))
    except Failed as error:
        _exit(1, str(error))
    except BrokenPipeError:
        # The reader has gone, as `head` does. Keep Python from failing again as it flushes.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except OSError as error:
        wrong_path = FileNotFoundError, IsADirectoryError, NotADirectoryError, PermissionError
        text = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        _exit(2 if isinstance(error, wrong_path) else 1, text)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"airside {version('airside')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    pass


def _finish(command: Any) -> None:
    """Give each option `--some-name` the variable `AIRSIDE_SOME_NAME`, and set the help."""
    use_plain_help(command)
    for option in command.params:
        flags = [flag for flag in option.opts if flag.startswith("--")]
        if flags and option.envvar is None:
            option.envvar = "AIRSIDE_" + flags[0][2:].upper().replace("-", "_")
    for child in getattr(command, "commands", {}).values():
        _finish(child)


def _exit(status: int, message: str) -> NoReturn:
    print(f"airside: {message}", file=sys.stderr)
    sys.exit(status)
