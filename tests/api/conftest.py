"""Stores that last, for the tests of storage."""
import sqlite3
from contextlib import closing

import pytest

from support import postgres as pg


class SqliteStore:
    shared = False

    def __init__(self, path):
        self.location = path

    def run(self, script):
        with closing(sqlite3.connect(self.location)) as database:
            database.executescript(script)

    def contents(self):
        return self.location.read_bytes()


class PostgresStore:
    shared = True

    def __init__(self, url):
        self.location = url

    def run(self, script):
        return pg.sql(self.location, script)

    def contents(self):
        return [self.run(f"SELECT xmin, * FROM headwater_{table}")
                for table in ("store", "graphs", "chunks", "jobs")]


@pytest.fixture
def sqlite_store(tmp_path):
    return SqliteStore(tmp_path / "headwater.db")


@pytest.fixture
def postgres_store(postgres):
    return PostgresStore(postgres.create_database())


@pytest.fixture(params=["sqlite", "postgres"])
def store(request):
    """A new store of each kind in turn."""
    return request.getfixturevalue(f"{request.param}_store")
