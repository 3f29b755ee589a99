"""What each kind of store keeps, and what it refuses."""
import random
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from support.daemon import refusal
from support.stored import (CASCADES, RING, bulky, csv_of, export_of, patch, served,
                            start_long_job)


def answer(daemon, name):
    return {**daemon.detect(name, "abc").ok(), "elapsed_ms": None}


def test_everything_survives_a_restart(start, store):
    daemon = start("--store", store.location)
    daemon.upload("g", RING).ok()
    daemon.post("/v1/graphs/g/cascades", CASCADES).ok()
    assert daemon.upload("g", RING + "c d 0.25\nd d 0.5\n").ok()["cascades"] == 2
    daemon.upload("deleted", RING).ok()
    daemon.delete("/v1/graphs/deleted").ok()
    job = start_long_job(daemon, "g")

    def state():
        return (daemon.get("/v1/graphs").ok(), served(daemon, "g"), answer(daemon, "g"),
                daemon.get("/v1/graphs/g/cascades").body)

    before = state()
    daemon.kill()
    if store.shared:  # a replica counts as dead only after a silence
        store.run("UPDATE headwater_jobs SET heard_at = heard_at - 60")
    daemon.start()
    assert state() == before
    assert "learned again" not in daemon.log
    assert daemon.get(job).ok()["state"] == "failed"
    assert daemon.upload("deleted", RING).ok()["version"] == 2


def test_a_graph_made_by_an_import_is_a_graph_like_any_other(start, store):
    """The first post is in no cascade until the second file brings its reshares."""
    daemon = start("--store", store.location)
    made = daemon.post("/v1/graphs/g/posts", export_of("one", "a"))
    assert (made.status, made.json["nodes"], made.json["cascades"]) == (201, 0, 0)
    daemon.kill()
    daemon.start()
    assert served(daemon, "g") == (1, frozenset())
    assert daemon.get("/v1/graphs/g/edges", format="json").ok()["edges"] == []
    assert daemon.get("/v1/graphs/g").ok()["warnings"] == []
    header, _, *reshares = export_of("one").splitlines()
    second = "\n".join([header, *reshares])
    for _ in range(2):
        assert daemon.post("/v1/graphs/g/posts", second).ok()["version"] == 2
    assert daemon.get("/v1/graphs/g/accounts/a").ok()["started"] == 1
    assert patch(daemon, "g", ["a", "b", 0.25]).ok()["weights"] == "probability"
    assert served(daemon, "g") == (3, {"a,b,0.25"})


def test_a_reply_warns_only_of_its_own_change(daemon):
    assert "weights_assumed" in daemon.upload("g", "a b\nb c\n").warnings
    assert daemon.post("/v1/graphs/g/cascades", CASCADES).warnings == []
    assert "weights_assumed" in daemon.get("/v1/graphs/g").warnings


def test_the_same_file_at_each_start_keeps_its_version(start, store, tmp_path):
    file = tmp_path / "edges.txt"
    for text, version in (RING, 1), (RING, 1), (RING + "c d 0.5\n", 2):
        file.write_text(text)
        with start("--store", store.location, "--graph", f"g={file}") as daemon:
            assert daemon.get("/v1/graphs/g").ok()["version"] == version


def test_a_newer_store_is_refused_untouched(start, store):
    with start("--store", store.location) as daemon:
        daemon.upload("g", RING).ok()
    store.run("UPDATE headwater_store SET format = format + 1")
    before = store.contents()
    assert "newer Headwater" in refusal("--store", store.location)
    assert store.contents() == before


@pytest.mark.parametrize("database", [False, True])
def test_a_file_that_is_not_ours_is_refused_untouched(tmp_path, database):
    path = tmp_path / "theirs"
    if database:
        with closing(sqlite3.connect(path)) as theirs:
            theirs.executescript("PRAGMA journal_mode = WAL; CREATE TABLE notes (text)")
    else:
        path.write_text(RING)
    before = path.read_bytes()
    assert "not a Headwater store" in refusal("--store", path)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)


def test_a_second_daemon_is_refused_but_a_backup_is_not(start, sqlite_store, tmp_path):
    daemon = start("--store", sqlite_store.location)
    daemon.upload("g", RING).ok()
    (tmp_path / "link").symlink_to(sqlite_store.location)
    assert "in use by another daemon" in refusal("--store", tmp_path / "link")
    sqlite_store.run(f"VACUUM INTO '{tmp_path / 'backup'}'")
    assert served(start("--store", tmp_path / "backup"), "g") == served(daemon, "g")
    daemon.upload("g", RING).ok()


def test_space_is_used_again(start, sqlite_store):
    daemon = start("--store", sqlite_store.location)
    sizes = []
    for turn in range(8):
        daemon.upload(f"g{turn}", csv_of(bulky(turn))).ok()
        daemon.upload(f"g{turn}", csv_of(bulky(turn + 1))).ok()
        daemon.delete(f"/v1/graphs/g{turn}").ok()
        sizes.append(sqlite_store.location.stat().st_size)
    assert sizes[-1] == sizes[1]


@pytest.mark.threads
def test_more_graphs_than_fit_are_all_served(start, store):
    daemon = start("--store", store.location, "--max-memory", "16M", "--workers", 2)
    graphs = {f"g{number}": bulky(number) for number in range(24)}
    for name, rows in graphs.items():
        daemon.upload(name, csv_of(rows)).ok()

    def read(name):
        assert served(daemon, name) == (1, graphs[name])

    for _ in range(2):
        with ThreadPoolExecutor(3) as pool:
            list(pool.map(read, random.Random(1).sample(2 * list(graphs), 2 * len(graphs))))
        metrics = daemon.metrics()
        assert metrics["headwater_graphs"] == 24 > metrics["headwater_graphs_resident"] > 4
        daemon.stop()
        daemon.start()
