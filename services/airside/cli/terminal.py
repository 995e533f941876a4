"""What long commands do on a terminal: heed Ctrl-C, show progress, and print tables."""

from __future__ import annotations

import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

QUIET_SECONDS = 5  # between two lines of progress, where there is no terminal


@contextmanager
def interruptible() -> Iterator[Callable[[], bool]]:
    """The first Ctrl-C or SIGTERM asks for a stop. A second Ctrl-C interrupts as usual."""
    stop = threading.Event()

    def handle(number: int, frame: object) -> None:
        if stop.is_set() and number == signal.SIGINT:
            raise KeyboardInterrupt
        stop.set()

    before = {number: signal.signal(number, handle) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stop.is_set
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def telling(first: str) -> Iterator[Callable[[str], None]]:
    """Shows progress in one line on a terminal, and otherwise in a line now and then."""
    console, last = Console(stderr=True, highlight=False), time.monotonic()
    with console.status(first) as status:

        def tell(text: str) -> None:
            nonlocal last
            status.update(Text(text))
            if not console.is_terminal and time.monotonic() - last >= QUIET_SECONDS:
                last = time.monotonic()
                console.print(Text(text))

        yield tell


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]], names: int = 1) -> None:
    """The first `names` columns are text, and the others numbers."""
    columns = (Column(h, justify="left" if n < names else "right") for n, h in enumerate(headings))
    table = Table(*columns, box=box.SIMPLE_HEAD)
    for row in rows:
        table.add_row(*map(str, row))
    Console(markup=False, emoji=False, highlight=False).print(table)
