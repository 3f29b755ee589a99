"""The list of jobs, and writes under `Prefer: respond-async`."""
import random
import signal

import pytest

from support.daemon import wait_for
from support.postgres import holding
from support.stored import ASYNC, CASCADES, RING, ended, export_of, pages, served, start_long_job

WRITES = [
    ("PUT", "", RING + "d d 0.5\n"),
    ("POST", "/cascades", CASCADES),
    ("PATCH", "/edges", {"upsert": [["c", "d", 0.5]]}),
    ("PATCH", "/edges", {"upsert": [["c", "d", 7]]}),
    ("POST", "/posts", export_of("one")),
    ("DELETE", "/imports/none", None),
    ("DELETE", "/cascades/one", None),
    ("PUT", "", RING),
    ("DELETE", "/cascades", None),
]


def long_history():
    """Takes some tenths of a second to learn."""
    rng = random.Random(1)
    return {"cascades": [{"active": [f"n{node}" for node in rng.sample(range(1000), 20)]}
                         for _ in range(300)]}


def timeless(reply):
    return reply and {**reply, "updated_at": None, "name": None,
                      "import": {**reply.get("import", {}), "created_at": None}}


def test_a_job_ends_with_the_reply_that_the_write_would_have_given(start, store):
    daemon = start("--store", store.location)
    for method, path, body in WRITES:
        direct = daemon.request(method, f"/v1/graphs/direct{path}", body)
        accepted = daemon.request(method, f"/v1/graphs/later{path}", body, ASYNC)
        assert accepted.headers["Preference-Applied"] == "respond-async"
        job = ended(daemon, accepted)
        if direct.status < 300:
            assert (job["state"], job["kind"], job["progress"]) == ("done", "write", 1)
            assert timeless(job["result"]) == timeless(direct.ok())
        else:
            assert (job["state"], job["error"]) == ("failed", direct.json)
        assert served(daemon, "later") == served(daemon, "direct")
        assert job["graph"] == {"name": "later", "version": served(daemon, "later")[0]}


def test_what_is_known_at_once_is_refused_at_once(daemon):
    daemon.upload("bad", "", headers=ASYNC).problem(422, "empty_graph")
    daemon.post("/v1/graphs/bad/cascades", CASCADES, headers=ASYNC).problem(404, "graph_not_found")
    daemon.request("PATCH", "/v1/graphs/demo/edges", {"remove": []},
                   {**ASYNC, "If-Match": '"9"'}).problem(412, "precondition_failed")
    assert daemon.get("/v1/jobs").ok() == {"jobs": [], "next": None}


@pytest.mark.threads
def test_learning_shows_progress_and_ends_before_the_daemon_does(start, sqlite_store):
    daemon = start("--store", sqlite_store.location, "--timeout", 300)
    daemon.upload("g", RING).ok()
    path = daemon.post("/v1/graphs/g/cascades", long_history(), headers=ASYNC).headers["Location"]
    shares = []
    wait_for(lambda: shares.append(daemon.get(path).ok()["progress"]) or shares[-1] > 0)
    assert shares[-1] < 1
    daemon.process.send_signal(signal.SIGTERM)
    assert daemon.process.wait() == 0
    daemon.start()
    assert daemon.get(path).ok()["result"]["cascades"] == 300


@pytest.mark.threads
def test_a_job_is_cancelled_or_its_change_is_made(start, store):
    """Cancels ever later, through another replica if there can be one."""
    daemon = start("--store", store.location)
    other = start("--store", store.location) if store.shared else daemon
    version = daemon.upload("g", RING).ok()["version"]
    states = []
    for polls, body in [(0, long_history()), *((n // 4, CASCADES) for n in range(24))]:
        accepted = daemon.post("/v1/graphs/g/cascades", body, headers=ASYNC)
        for _ in range(polls):
            other.get("/v1/graphs")
        said = other.delete(accepted.headers["Location"]).ok()["state"]
        states.append(ended(daemon, accepted)["state"])
        assert (said == "cancelled") == (states[-1] == "cancelled")
        version += states[-1] == "done"
        # This write takes its turn after the job's.
        version += 1
        assert daemon.upload("g", RING).ok()["version"] == version
    assert states[0] == "cancelled"


def test_a_cancelled_write_that_has_not_heard_of_it_stores_nothing(start, postgres_store):
    daemon = start("--store", postgres_store.location)
    daemon.upload("g", RING).ok()
    with holding(postgres_store.location, "SELECT * FROM headwater_store FOR SHARE"):
        accepted = daemon.upload("g", "x y\n", headers=ASYNC)
        postgres_store.run("UPDATE headwater_jobs SET state = 'cancelled'")
    assert ended(daemon, accepted)["state"] == "cancelled"
    assert daemon.upload("g", RING).ok()["version"] == 2


def test_a_write_whose_daemon_died_after_the_commit_is_done(start, store):
    with start("--store", store.location) as daemon:
        accepted = daemon.upload("g", RING, headers=ASYNC)
        ended(daemon, accepted)
    store.run("UPDATE headwater_jobs SET state = 'running', outcome = '', heard_at = heard_at - 60")
    job = ended(start("--store", store.location), accepted)
    assert (job["state"], job["result"], job["graph"]["version"]) == ("done", None, 1)


def test_jobs_are_listed_newest_first(start, store):
    daemon = start("--store", store.location)
    ids = [ended(daemon, daemon.upload(name, RING, headers=ASYNC))["id"] for name in "gxgxg"]
    running = start_long_job(daemon, "x")
    wait_for(lambda: daemon.get(running).ok()["state"] == "running")

    def listed(**query):
        return [[job["id"] for job in page] for page in pages(daemon, "/v1/jobs", "jobs", **query)]

    last = running.rsplit("/")[-1]
    assert listed(limit=3) == [[last, ids[4], ids[3]], ids[2::-1]]
    assert listed(limit=2, graph="g") == [[ids[4], ids[2]], [ids[0]]]
    assert (listed(state="running"), listed(graph="absent")) == ([[last]], [[]])
    store.run("""INSERT INTO headwater_jobs
        WITH RECURSIVE numbers (n) AS (SELECT 1 UNION SELECT n + 1 FROM numbers WHERE n < 1200)
        SELECT CAST(n AS TEXT), CASE n % 500 WHEN 1 THEN 'rare' ELSE 'usual' END, 1, 'cancelled',
               0, 0, '', 'write', n, 0 FROM numbers""")
    assert listed(limit=2, graph="rare") == [["1001", "501"], ["1"]]
