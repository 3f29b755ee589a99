"""Standbys, plain text, and other programs that hold a store."""
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import pytest

from support.daemon import wait_for
from support.postgres import Postgres, sql
from support.stored import RING, bulky, csv_of, served


def store_up(daemon):
    return daemon.metrics()["headwater_store_up"]


@pytest.fixture
def servers(postgres):
    """A primary and its standby."""
    with Postgres() as primary, Postgres(primary) as standby:
        yield primary, standby


def url_of(first, second):
    ports = f":{first.port},127.0.0.1:{second.port}/"
    return first.url("postgres").replace(f":{first.port}/", ports)


@pytest.mark.slow
def test_writes_find_the_primary_among_two_hosts(start, servers):
    primary, standby = servers
    daemon = start("--store", url_of(primary, standby))
    daemon.upload("g", RING).ok()
    primary.stop()
    daemon.upload("g", RING).problem(503, "store_unavailable")
    assert store_up(daemon) == 0
    daemon.detect("g", "abc").ok()
    primary.start()
    assert daemon.upload("g", RING).ok()["version"] == 2
    assert store_up(daemon) == 1

    # A switchover that breaks no connection: the old primary only turns read-only.
    other = start("--store", url_of(primary, standby))
    wait_for(lambda: sql(standby.url("postgres"), "SELECT version FROM headwater_graphs") == "2")
    sql(primary.url("postgres"),
        "ALTER SYSTEM SET default_transaction_read_only = on; SELECT pg_reload_conf()")
    wait_for(lambda: store_up(daemon) == 0)
    sql(standby.url("postgres"), "SELECT pg_promote()")
    assert daemon.upload("g", RING).ok()["version"] == 3
    wait_for(lambda: served(other, "g")[0] == 3)


def test_a_fall_back_to_plain_text_is_logged_once(start, postgres_store):
    daemon = start("--store", postgres_store.location)
    daemon.upload("g", RING).ok()
    assert daemon.log.count("not encrypted") == 1
    assert "not encrypted" not in start("--store", postgres_store.location + "?sslmode=disable").log


@contextmanager
def reading(path):
    with closing(sqlite3.connect(path, isolation_level=None)) as reader:
        reader.executescript("BEGIN; SELECT * FROM headwater_store")
        yield


@pytest.mark.slow
def test_a_large_write_beside_a_reader_gives_up_and_holds_up_no_read(start, sqlite_store):
    """The write is larger than SQLite's cache, which then waits anew for each page."""
    daemon = start("--store", sqlite_store.location)
    daemon.upload("g", RING).ok()
    job = daemon.post("/v1/graphs/g/evaluate", {"trials": 2, "min_size": 2}).headers["Location"]
    wait_for(lambda: daemon.get(job).ok()["state"] == "done")
    body = csv_of(bulky(0, 20000))
    with ThreadPoolExecutor(1) as pool:
        with reading(sqlite_store.location):
            began, reads = time.monotonic(), 0
            write = pool.submit(daemon.upload, "g", body)
            while not write.done():
                daemon.get(job).ok()
                reads += 1
                assert time.monotonic() - began < 60
                time.sleep(0.1)
            write.result().problem(503, "store_unavailable")
            assert time.monotonic() - began >= 10 and reads > 30
            assert "such as a backup" in daemon.log
            write = pool.submit(daemon.upload, "g", body)
            time.sleep(1)
        assert write.result().ok()["version"] == 2
