#!/usr/bin/env python3
"""Writes the file of secrets that docker-compose.yml needs, with new random values."""

from __future__ import annotations

import argparse
import os
import secrets
import sys
from pathlib import Path

HOLDERS = {"feed": "flights", "viewer": "wall", "dispatcher": "desk-1"}


def content() -> str:
    tokens = ",".join(f"{role}:{name}:{secrets.token_hex(20)}" for role, name in HOLDERS.items())
    return (
        "# role:name:secret for each system and person. The name is recorded with each command.\n"
        f"AIRSIDE_TOKENS={tokens}\n"
        "# Prometheus reads /metrics with this.\n"
        f"METRICS_TOKEN={secrets.token_hex(20)}\n"
        "# Of Grafana's user `admin`. Grafana reads it at its first start only.\n"
        f"GRAFANA_PASSWORD={secrets.token_hex(20)}\n"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=Path(__file__).parent / "../.env")
    path = parser.parse_args().file.resolve()
    try:
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    except FileExistsError:
        print(f"{path} exists, and is left as it is.")
        return 0
    except OSError as error:
        print(f"error: {path}: {error.strerror}", file=sys.stderr)
        return 2
    with os.fdopen(descriptor, "w") as file:
        file.write(content())
    print(f"Wrote the tokens and Grafana's password to {path}. Keep it out of version control.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
