"""Stores that the release with format 1 wrote. Beside each dump are that release's own replies."""
import json
import re
from pathlib import Path

import pytest

from support.daemon import refusal, wait_for
from support.postgres import holding, waiting
from support.stored import RING, patch, save_case, served

DUMPS = Path(__file__).parent / "format-1"


@pytest.fixture
def replies(store):
    """Fills the store from the dump, and gives what the release replied to each path."""
    name = "postgres" if store.shared else "sqlite"
    store.run((DUMPS / f"{name}.sql").read_text())
    return json.loads((DUMPS / f"{name}.json").read_text())


def assert_whole(daemon, replies):
    for path, before in replies.items():
        now = daemon.get(path).ok()
        assert all(now[key] == before[key] for key in before.keys() - {"bytes"}), path


def leads(daemon, name):
    return daemon.detect(name, ["user20", "user16", "user11", "user7"]).ok()["candidates"]


def test_format_1_opens_whole_and_takes_what_is_new(start, store, replies):
    daemon = start("--store", store.location)
    assert "upgraded from format 1 to 3" in daemon.log
    assert_whole(daemon, replies)
    job, = daemon.get("/v1/jobs").ok()["jobs"]
    assert f"/v1/jobs/{job['id']}" in replies and job["kind"] == "evaluation"
    assert job["created_at"][:10] == replies["/v1/graphs/town"]["updated_at"][:10]
    case = save_case(daemon, "ring").ok()
    assert daemon.upload("deleted", RING).ok()["version"] == 2
    daemon.stop()
    daemon.start()
    assert "upgraded" not in daemon.log
    assert_whole(daemon, replies)
    assert daemon.get(f"/v1/graphs/ring/cases/{case['id']}").ok() == case


def test_an_old_model_is_learned_again_once(start, store, replies):
    daemon = start("--store", store.location)
    assert 'graph "town" is being learned again' in daemon.log
    graph = replies["/v1/graphs/town/edges?format=json"]
    daemon.upload("fresh", {"nodes": graph["nodes"],
                            "edges": [edge[:2] for edge in graph["edges"]]}).ok()
    daemon.post("/v1/graphs/fresh/cascades", replies["/v1/graphs/town/cascades"]).ok()
    assert leads(daemon, "town") == leads(daemon, "fresh")
    daemon.kill()
    daemon.start()
    assert "learned again" not in daemon.log
    assert leads(daemon, "town") == leads(daemon, "fresh")
    assert daemon.get("/v1/graphs/town").ok()["version"] == 2


def test_a_kill_before_the_commit_leaves_format_1(start, store, replies):
    """The upgrade is held up at its very end: in SQLite by a trigger, which first makes it write
    more than its cache holds."""
    before = store.contents()
    if store.shared:
        with holding(store.location, "SELECT * FROM headwater_store FOR SHARE"):
            daemon = start("--store", store.location, ready=False)
            wait_for(lambda: waiting(store.location) == 1)
            daemon.kill()
    else:
        store.run("""CREATE TRIGGER stall BEFORE UPDATE ON headwater_store BEGIN
            UPDATE headwater_chunks SET data = zeroblob(4000000);
            SELECT count(*) FROM (WITH RECURSIVE ever AS (SELECT 1 UNION ALL SELECT 1 FROM ever)
                                  SELECT * FROM ever); END""")
        before = store.contents()
        daemon = start("--store", store.location, ready=False)
        wait_for(lambda: store.location.stat().st_size > 8_000_000)
        daemon.kill()
        store.run("SELECT * FROM headwater_store")  # any reader plays the journal back
    assert store.contents() == before
    if not store.shared:
        store.run("DROP TRIGGER stall")
    daemon.start()
    assert_whole(daemon, replies)


def test_a_step_that_fails_undoes_those_before_it(store, replies):
    store.run("CREATE TABLE headwater_jobs_by_age (in_the_way TEXT)")
    before = store.contents()
    said = refusal("--store", store.location)
    assert "could not be upgraded" in said and "headwater_jobs_by_age" in said
    assert store.contents() == before


@pytest.mark.threads
@pytest.mark.parametrize("store", ["postgres"], indirect=True)
def test_replicas_that_start_together_upgrade_once(start, store, replies):
    with holding(store.location, "SELECT * FROM headwater_jobs"):
        replicas = [start("--store", store.location, ready=False) for _ in range(3)]
        wait_for(lambda: waiting(store.location) == 3)
    for replica in replicas:
        wait_for(replica.is_ready)
        assert_whole(replica, replies)
        assert leads(replica, "town") == leads(replicas[0], "town")
    assert sum("upgraded from" in replica.log for replica in replicas) == 1


@pytest.mark.parametrize("store", ["postgres"], indirect=True)
def test_a_replica_of_format_1_adds_jobs_but_fetches_no_parts(start, store, replies):
    """These are that release's statements. It would call a history that it cannot read damaged."""
    daemon = start("--store", store.location)
    with pytest.raises(AssertionError, match="does not exist"):
        store.run("SELECT data FROM headwater_chunks"
                  " WHERE name = 'town' AND part = 1 AND version = 2 AND number = 0")
    store.run("INSERT INTO headwater_jobs (id, graph, version, state, progress, heard_at, outcome)"
              " VALUES ('abc', 'ring', 1, 'queued', 0, extract(epoch FROM now()), '')")
    assert daemon.get("/v1/jobs").ok()["jobs"][0]["id"] == "abc"


def test_every_weighting_of_format_1_opens(start, store):
    script = (DUMPS / "weightings.sql").read_text()
    store.run(re.sub(r"PRAGMA .*", "", script).replace("X'", r"'\x") if store.shared else script)
    daemon = start("--store", store.location)
    graphs = daemon.get("/v1/graphs").ok()["graphs"]
    assert [[graph[key] for key in ("name", "version", "nodes", "weights", "direction", "cascades")]
            for graph in graphs] == [["constant", 1, 2, "constant:0.125", "both", 0],
                                     ["counts", 1, 3, "count", "reverse", 0],
                                     ["plain", 1, 3, "weighted-cascade", "forward", 0],
                                     ["ring", 2, 4, "probability", "forward", 2]]
    assert [warning["code"] for warning in graphs[3]["warnings"]] == ["self_loops"]
    assert served(daemon, "constant") == (1, {"a,b,0.125", "b,a,0.125"})
    assert served(daemon, "counts") == (1, {"a,c,0.75", "b,c,0.25"})
    assert served(daemon, "plain") == (1, {"Zoë,7,0.5", "007,7,0.5"})
    assert served(daemon, "ring") == (2, {"a,b,0.5", "b,c,0.25", "c,a,0.75"})
    assert daemon.get("/v1/graphs/ring/cascades", format="json").ok() == {"cascades": [
        {"id": "one", "source": "a",
         "active": [{"node": "a", "time": 100}, {"node": "b", "time": 160}]},
        {"source": "b", "active": ["b", "c", "e"]}]}
    assert daemon.detect("ring", "abc").ok()["candidate_count"] >= 3
    assert daemon.get("/v1/jobs/" + "0123456789abcdef" * 2).ok()["state"] == "cancelled"

    patch(daemon, "counts", ["a", "c", 7]).ok()
    assert served(daemon, "counts") == (2, {"a,c,0.875", "b,c,0.125"})
    assert daemon.upload("deleted", RING).ok()["version"] == 2
