"""The example files that ship with the package, one of each kind that an import reads."""

from __future__ import annotations

from importlib.resources import files
from pathlib import Path

from airside.domain.errors import BadInput


def write_example(name: str, folder: Path) -> list[Path]:
    """Copy a set of examples into a folder, and overwrite nothing."""
    examples = sorted((files("airside") / "data" / name).iterdir(), key=str)
    if taken := [example.name for example in examples if (folder / example.name).exists()]:
        raise BadInput(f"{folder} has {', '.join(taken)} already; nothing was written")
    if folder.exists() and not folder.is_dir():
        raise BadInput(f"{folder} is a file, not a folder")
    folder.mkdir(parents=True, exist_ok=True)
    for example in examples:
        (folder / example.name).write_bytes(example.read_bytes())
    return [folder / example.name for example in examples]
