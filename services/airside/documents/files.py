"""Reads a file within a limit, writes one whole or not at all, and names it in errors."""

from __future__ import annotations

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from airside.domain.errors import BadInput, TooLarge


def read_limited(path: Path, limit: int) -> bytes:
    with path.open("rb") as file:
        data = file.read(limit + 1)
    if len(data) > limit:
        raise TooLarge(f"{path}: the file is larger than the limit of {limit // 2**20} MiB")
    return data


def save(path: Path, data: bytes) -> None:
    """Write a file whole or not at all. One that is replaced keeps its permissions."""
    check_writable(path)
    with naming_failure(path):
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # a pipe or a device cannot be replaced
            return
        # Not from `tempfile`, whose files, and on Windows whose folders, only their owner may read.
        target = path.resolve()
        partial = target.with_name(f".airside-{secrets.token_hex(8)}")
        try:
            with partial.open("xb") as file:
                if target.exists():
                    with suppress(OSError):  # some network drives have no permissions to set
                        shutil.copymode(target, partial)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)


def check_writable(path: Path) -> None:
    """Call this before long work too, so that the fault is named now and not after it."""
    if path.is_dir():
        raise BadInput(f"{path}: this is a folder; name a file")
    if path.exists() and not path.is_file():
        return
    folder = path.resolve().parent
    if not folder.is_dir():
        raise BadInput(f"{path}: the folder {path.parent} does not exist")
    if not os.access(folder, os.W_OK):
        raise BadInput(f"{path}: the folder {path.parent} cannot be written to")


def format_of(path: Path, suffixes: Sequence[str]) -> str:
    """The one of `suffixes` that the file's name ends in."""
    if (suffix := path.suffix.lower()) not in suffixes:
        raise BadInput(f"{path}: the name must end in {', '.join(suffixes[:-1])} or {suffixes[-1]}")
    return suffix


@contextmanager
def naming_failure(path: object) -> Iterator[None]:
    """The system's error for a failed write, as on a full disk, names no file."""
    try:
        yield
    except OSError as error:
        error.filename, error.filename2 = str(path), None
        raise


def refuse_overwriting(output: Path | None, inputs: Iterable[Path | None]) -> None:
    if output and any(path and path.resolve() == output.resolve() for path in inputs):
        raise BadInput(f"{output}: writing there would overwrite another file of this command")


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put the file's name in front of what is wrong with it."""
    try:
        yield
    except BadInput as error:
        raise type(error)(f"{place}: {error}") from None
