import itertools

import pytest

from harness.browser import MISSING, chromium, find_chromium
from harness.serving import Server
from tests.e2e.board.office import TOKENS, TOKENS_FLAG, Office
from tests.needs import need

_stations = itertools.count(1)


@pytest.fixture(scope="module")
def browser():
    """Not for the whole session: Playwright keeps an event loop running, which async tests mind."""
    with chromium(need(find_chromium(), MISSING)) as browser:
        yield browser


@pytest.fixture(scope="session")
def board_server(tmp_path_factory):
    data = tmp_path_factory.mktemp("board")
    with Server(data, "--tokens", TOKENS_FLAG, token=TOKENS["desk-2"][1]) as server:
        yield server


@pytest.fixture
def office(browser, board_server):
    """Each test has a station, and so a clock, of its own."""
    office = Office(board_server, browser, "gate", f"S{next(_stations)}X")
    yield office
    office.close()
