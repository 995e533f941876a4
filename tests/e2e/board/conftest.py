import itertools

import pytest

from harness.browser import MISSING, chromium, find_chromium
from harness.serving import Server
from tests.e2e.board.office import TOKENS, Office
from tests.needs import need

_teams = itertools.count(1)


@pytest.fixture(scope="module")
def browser():
    """Not for the whole session: Playwright keeps an event loop running, which async tests mind."""
    with chromium(need(find_chromium(), MISSING)) as browser:
        yield browser


@pytest.fixture(scope="session")
def board_server(tmp_path_factory):
    tokens = ",".join(f"{role}:{name}:{secret}" for name, (role, secret) in TOKENS.items())
    data = tmp_path_factory.mktemp("board")
    with Server(data, "--tokens", tokens, token=TOKENS["desk-2"][1]) as server:
        yield server


@pytest.fixture
def office(browser, board_server):
    office = Office(board_server, browser, f"team-{next(_teams)}")
    yield office
    office.close()
