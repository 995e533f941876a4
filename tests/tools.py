"""Finds the programs that deploy/install-test-tools.sh installs."""

import shutil

from deploy.kafka import cache
from tests.needs import need


def tool(name):
    found = shutil.which(name) or shutil.which(name, path=cache() / "bin")
    return need(found, f"{name} is not on PATH: deploy/install-test-tools.sh installs it")
