"""Several daemons on one PostgreSQL."""
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.daemon import refusal, wait_for
from support.postgres import free_port
from support.stored import CASCADES, RING, export_of, patch, served, start_long_job

pytestmark = pytest.mark.threads


@pytest.fixture
def pair(start, postgres_store):
    """Two replicas, started at the same moment on an empty database, and holding the graph g."""
    replicas = [start("--store", postgres_store.location, "--workers", 3, "--log-level", "debug",
                      ready=False) for _ in range(2)]
    for replica in replicas:
        wait_for(replica.is_ready)
    replicas[0].upload("g", RING).ok()
    replicas[1].detect("g", "abc").ok()
    return replicas


def version(daemon, name):
    return daemon.get(f"/v1/graphs/{name}").json.get("version")


def await_store(daemon, up):
    wait_for(lambda: daemon.metrics()["headwater_store_up"] == up)


def test_a_write_on_one_is_served_by_the_other(pair):
    one, other = pair
    for write in (lambda: one.upload("g", RING + "c d 0.5\n"),
                  lambda: one.post("/v1/graphs/g/cascades", CASCADES),
                  lambda: patch(one, "g", ["d", "a", 0.25])):
        written = write().ok()
        wait_for(lambda: version(other, "g") == written["version"])
        assert served(other, "g") == served(one, "g")
        answers = [replica.detect("g", "abc").ok()["candidates"] for replica in pair]
        assert answers[0] == answers[1]
    one.delete("/v1/graphs/g").ok()
    wait_for(lambda: other.detect("g", "abc").status == 404)
    assert other.upload("g", RING).ok()["version"] == 5


def test_a_write_without_a_notice_is_found_by_the_poll(pair, postgres_store):
    postgres_store.run("""BEGIN; UPDATE headwater_store SET revision = revision + 1;
        UPDATE headwater_graphs SET version = 9, revision = revision + 1; COMMIT""")
    wait_for(lambda: served(pair[0], "g")[0] == served(pair[1], "g")[0] == 9)


def test_writers_on_both_lose_nothing(pair):
    def write(number):
        replica = pair[number % 2]
        if number % 3:
            return patch(replica, "g", ["a", f"n{number}", 0.25]).ok()["version"]
        return replica.post("/v1/graphs/g/cascades",
                            {"cascades": [{"active": ["a", "b"]}]}).ok()["version"]

    def claim(replica):
        return replica.upload("once", RING, headers={"If-None-Match": "*"}).status

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(write, range(60))) == list(range(2, 62))
        assert sorted(pool.map(claim, 2 * pair)) == [201, 412, 412, 412]
    for replica in pair:
        wait_for(lambda: version(replica, "g") == 61)
        assert served(replica, "g")[1] >= {f"a,n{n},0.25" for n in range(60) if n % 3}
        assert replica.get("/v1/graphs/g").json["cascades"] == 20


def test_imports_on_both_give_one_answer_on_every_replica(pair, start, postgres_store):
    """The third replica has only the store to go by."""
    def write(number):
        replica = pair[number % 2]
        body = export_of(number % 6, "abcdef"[:2 + number // 6])
        imported = replica.post("/v1/graphs/g/posts", body).ok()["import"]
        if number >= 18:
            replica.delete(f"/v1/graphs/g/imports/{imported['id']}").ok()

    def state(replica):
        answers = [{**replica.post("/v1/graphs/g/detect", request).ok(), "elapsed_ms": 0}
                   for request in ({"cascade": "3-0", "source_listed": False},
                                   {"claim": "Story 3"}, {"active": ["b", "c"]})]
        return answers + [replica.get(f"/v1/graphs/g/{path}").ok()
                          for path in ("posts?limit=100", "posts?q=story", "cascades", "imports")]

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write, range(24)))
    late = start("--store", postgres_store.location)
    assert len(late.get("/v1/graphs/g/posts", limit=100).ok()["posts"]) == 6 * 4
    for replica in pair:
        wait_for(lambda: version(replica, "g") == version(late, "g"))
        assert state(replica) == state(late)


def test_jobs_are_seen_and_cancelled_through_any_replica(pair):
    one, other = pair
    job = start_long_job(one, "g")
    wait_for(lambda: other.get(job).ok()["state"] == "running")
    assert other.delete(job).ok()["state"] == "cancelled" == one.get(job).ok()["state"]
    # Jobs run one at a time, so this one ends only if the first has really stopped.
    job = one.post("/v1/graphs/g/evaluate", {"trials": 5, "min_size": 2}).headers["Location"]
    wait_for(lambda: other.get(job).ok()["state"] == "done")
    assert other.get(job).json == one.get(job).json


@pytest.mark.parametrize("crash", [False, True])
def test_detection_outlasts_the_database(pair, postgres, crash):
    one, other = pair
    one.upload("unasked", RING).ok()
    one.post("/v1/graphs/posted/posts", export_of("flood")).ok()
    wait_for(lambda: other.metrics()["headwater_graphs_resident"] == 3)
    job = start_long_job(one, "g")
    postgres.stop(crash)
    try:
        for replica in pair:
            replica.detect("unasked", "abc").ok()
            replica.post("/v1/graphs/posted/detect", {"cascade": "flood-0"}).ok()
            replica.get("/v1/graphs/posted/cascades/flood-0").ok()
            replica.get("/v1/graphs/posted/posts", q="flood").problem(503, "store_unavailable")
            replica.detect("absent", "abc").problem(404, "graph_not_found")
            for reply in replica.upload("g", RING), replica.delete("/v1/graphs/g"):
                assert str(postgres.port) not in reply.problem(503, "store_unavailable")["detail"]
            await_store(replica, 0)
        assert one.delete(job).ok()["state"] == "cancelled"
    finally:
        postgres.start()
    assert one.upload("g", RING).ok()["version"] == 2
    wait_for(lambda: version(other, "g") == 2)
    wait_for(lambda: other.get(job).ok()["state"] == "cancelled")
    assert postgres.password not in one.log + other.log


def test_a_connection_made_to_report_jobs_is_closed_cleanly(start, postgres_store):
    """It stays in the pool, and so outlives the jobs. AddressSanitizer judges the daemon's exit."""
    daemon = start("--store", postgres_store.location)
    daemon.upload("g", RING).ok()
    start_long_job(daemon, "g")
    others = "FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
    postgres_store.run(f"SELECT pg_terminate_backend(pid, 5000) {others}")
    # With no request, two connections come back: the watcher's, and the one that reports the job.
    wait_for(lambda: postgres_store.run(f"SELECT count(*) {others}") == "2")


@pytest.mark.slow
def test_a_database_that_hangs_counts_as_down(pair, postgres):
    one = pair[0]
    with postgres.frozen():
        one.upload("g", RING).problem(503, "store_unavailable")
        one.detect("g", "abc").ok()
        await_store(one, 0)
    await_store(one, 1)
    assert one.upload("g", RING).ok()["version"] == 2


def test_a_replica_stops_writing_to_an_upgraded_store(pair, postgres_store):
    postgres_store.run("UPDATE headwater_store SET format = format + 1")
    assert "newer" in pair[0].upload("g", RING).problem(503, "store_unavailable")["detail"]
    assert pair[0].detect("g", "abc").ok()["graph"]["version"] == 1


@pytest.mark.parametrize("url", [
    "postgresql://headwater:s3cret@127.0.0.1:{port}/postgres",
    "postgresql://headwater:s3cret@127.0.0.1:{closed}/postgres",
    "postgresql://headwater@127.0.0.1:{port}/postgres?password=s3cret",
    "postgresql://headwater:s3cret%zz@127.0.0.1:{port}/postgres",
    "postgresql://headwater:a@s3cret@127.0.0.1:{port}/postgres",
    "postgresql://headwater:s3cret/a@127.0.0.1:{port}/postgres",
    "postgre://headwater:s3cret@127.0.0.1:{port}/postgres",
    "host=127.0.0.1 port={port} password=s3cret",
])
def test_a_password_is_never_logged(postgres, url):
    said = refusal("--store", url.format(port=postgres.port, closed=free_port()))
    assert "s3cret" not in said and ("PostgreSQL" in said or "postgresql://" in said)
