"""The folder in which a server keeps what people set up in the browser."""

from __future__ import annotations

import os
import tempfile
from pathlib import Path

from airside.domain.errors import Failed


class NotKept(Failed):
    """The folder cannot be written to."""


def keep(path: Path, data: bytes) -> None:
    """Write a file whole or not at all, for its owner's eyes only."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        Path(file.name).replace(path)
    except OSError as error:
        raise NotKept(f"cannot write to {path.parent}: {error.strerror}; see --data") from None
