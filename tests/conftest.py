"""Daemons for tests. Every reply that they give is checked against openapi.yaml."""
from contextlib import ExitStack

import pytest

from support import contract
from support import postgres as pg
from support.daemon import Daemon


@pytest.fixture
def start():
    """Starts daemons with the given flags. Each must stop cleanly when the test ends."""
    with ExitStack() as stack:
        yield lambda *flags, **more: stack.enter_context(
            Daemon(*flags, check=contract.check, **more))


@pytest.fixture(scope="module")
def daemon():
    """One daemon for a whole file of tests, serving the graph `demo`."""
    with Daemon("--demo", "--workers", 2, check=contract.check) as running:
        yield running


@pytest.fixture(scope="session")
def postgres():
    if not pg.programs():
        pytest.skip("PostgreSQL's server is not installed")
    with pg.Postgres() as server:
        yield server
