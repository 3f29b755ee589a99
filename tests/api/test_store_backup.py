"""Runs the commands of docs/storage.md as they are written."""
import os
import re
import shutil
import subprocess

import pytest

from support.daemon import environment, wait_for
from support.data import ROOT
from support.postgres import programs
from support.stored import CASCADES, RING, bulky, csv_of, export_of, save_case, served

PAGE = (ROOT / "docs" / "storage.md").read_text()


def run_block(title, folder, store):
    """Runs the block that opens with the comment `title`, and gives its exit status."""
    script, = re.findall(rf"^# {title}\n(.*?)^(?:```|#)", PAGE, re.M | re.S)
    path = os.pathsep.join([str(programs()), os.environ["PATH"]])
    return subprocess.run(["sh", "-c", script], cwd=folder, env=environment(
        {"HEADWATER_STORE": str(store.location), "PATH": path})).returncode


def fill(daemon):
    daemon.upload("g", RING).ok()
    daemon.post("/v1/graphs/g/cascades", CASCADES).ok()
    daemon.upload("large", csv_of(bulky(0))).ok()
    daemon.post("/v1/graphs/g/posts", export_of("flood", "abcd"), file="flood.csv").ok()
    daemon.delete("/v1/graphs/g/accounts/d").ok()
    save_case(daemon, "g", request={"cascade": "flood-0"}).ok()
    return state(daemon)


def state(daemon):
    return [daemon.get(f"/v1/graphs{path}").body
            for path in ("", "/g/edges", "/g/cascades", "/g/cases", "/g/imports", "/g/posts",
                         "/g/posts?q=flood")]


def assert_goes_on(daemon):
    """The restored posts take more, an erased account stays out, and the old import is undone."""
    def found(words):
        return [post["id"] for post in daemon.get("/v1/graphs/g/posts", q=words).ok()["posts"]]

    old, = daemon.get("/v1/graphs/g/imports").ok()["imports"]
    for name in "g", "fresh":
        reply = daemon.post(f"/v1/graphs/{name}/posts", export_of("fire", "abd")).ok()
        assert reply["import"]["skipped"].get("erased", 0) == (name == "g")
    assert (found("flood"), found("fire"), found("storm")) == (["flood-0"], ["fire-0"], [])
    daemon.delete(f"/v1/graphs/g/imports/{old['id']}").ok()
    assert (found("flood"), found("fire")) == ([], ["fire-0"])


def spoil(daemon):
    daemon.delete("/v1/graphs/g").ok()
    daemon.upload("later", RING).ok()
    daemon.post("/v1/graphs/later/posts", export_of("storm")).ok()


@pytest.mark.skipif(not shutil.which("sqlite3"), reason="needs sqlite3: apt install sqlite3")
def test_sqlite(start, sqlite_store, tmp_path):
    daemon = start("--store", sqlite_store.location)
    before = fill(daemon)
    assert run_block("Back up SQLite", tmp_path, sqlite_store) == 0
    spoil(daemon)
    daemon.stop()
    assert run_block("Restore it, with the daemon stopped", tmp_path, sqlite_store) == 0
    daemon.start()
    assert state(daemon) == before
    assert_goes_on(daemon)


@pytest.mark.threads
def test_postgres_restores_our_tables_alone_and_replicas_follow(start, postgres_store, tmp_path):
    replicas = [start("--store", postgres_store.location) for _ in range(2)]
    before = fill(replicas[0])
    postgres_store.run("CREATE TABLE orders (n INT); CREATE TABLE headwater_notes (n INT)")
    assert run_block("Back up PostgreSQL", tmp_path, postgres_store) == 0
    postgres_store.run("INSERT INTO orders VALUES (1); INSERT INTO headwater_notes VALUES (2)")
    spoil(replicas[0])
    wait_for(lambda: served(replicas[1], "later"))
    assert run_block("Restore it", tmp_path, postgres_store) == 0
    assert postgres_store.run("SELECT * FROM orders, headwater_notes") == "1|2"
    for replica in replicas:
        wait_for(lambda: state(replica) == before)
    empty = type(postgres_store)(postgres_store.location + "_empty")
    postgres_store.run(f"CREATE DATABASE {empty.location.rsplit('/')[-1]}")
    assert run_block("Restore it", tmp_path, empty) == 0
    moved = start("--store", empty.location)
    assert state(moved) == before
    assert_goes_on(moved)
    assert_goes_on(replicas[1])


@pytest.mark.parametrize("fault", ["cut short", "a table cannot be dropped"])
def test_a_failed_restore_says_so_and_changes_nothing(start, postgres_store, tmp_path, fault):
    with start("--store", postgres_store.location) as daemon:
        fill(daemon)
        assert run_block("Back up PostgreSQL", tmp_path, postgres_store) == 0
        spoil(daemon)
    backup, = tmp_path.iterdir()
    if fault == "cut short":
        os.truncate(backup, backup.stat().st_size * 3 // 4)
    else:
        postgres_store.run("CREATE VIEW theirs AS SELECT name FROM headwater_graphs")
    before = postgres_store.contents()
    assert run_block("Restore it", tmp_path, postgres_store) != 0
    assert postgres_store.contents() == before
