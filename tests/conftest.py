"""Daemons for tests. Every reply that they give is checked against openapi.yaml."""
from collections import Counter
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
        pytest.skip("PostgreSQL's server is not installed: apt install postgresql")
    with pg.Postgres() as server:
        yield server


def pytest_terminal_summary(terminalreporter):
    """Ends the run by saying what was skipped. Each reason says how to get what is missing."""
    reasons = Counter(report.longrepr[2].removeprefix("Skipped: ")
                      for report in terminalreporter.stats.get("skipped", ()))
    terminalreporter.section("skipped" if reasons else "nothing was skipped")
    for reason, count in sorted(reasons.items()):
        terminalreporter.line(f"{count:4} {reason}")
    if any("HEADWATER_TEST_DATA" in reason for reason in reasons):
        terminalreporter.line("docs/data.md says where to get the public data.")
