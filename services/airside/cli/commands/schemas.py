"""`airside schemas`: write the JSON Schemas, OpenAPI and AsyncAPI."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated

import typer


def schemas(folder: Annotated[Path, typer.Argument(help="Where to write the files.")]) -> None:
    """Write the messages' JSON Schemas, the routes' OpenAPI and the topics' AsyncAPI."""
    from airside.board.service import ROUTES as BOARD_ROUTES
    from airside.web.app import DATA_ROUTES, SERVICE_ROUTES
    from airside.web.specs.asyncapi import asyncapi
    from airside.web.specs.json_schema import MESSAGES, standalone
    from airside.web.specs.openapi import openapi

    documents = {f"{name}.schema.json": standalone(name) for name in MESSAGES}
    documents["openapi.json"] = openapi([*DATA_ROUTES, *BOARD_ROUTES, *SERVICE_ROUTES])
    documents["asyncapi.json"] = asyncapi()
    folder.mkdir(parents=True, exist_ok=True)
    for name, document in documents.items():
        (folder / name).write_bytes(json.dumps(document, indent=1).encode() + b"\n")
    print(f"Wrote {len(documents)} files to {folder}")
