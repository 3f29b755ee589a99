"""Writes to one graph apply in the order in which they were accepted, and hold up nobody else."""
import random

import pytest

from support.stored import ASYNC, CASCADES, RING, ended, export_of, patch, served

pytestmark = pytest.mark.threads


@pytest.fixture(scope="module")
def slow_history():
    """Takes many seconds to learn, so a test cancels it."""
    rng = random.Random(1)
    return {"cascades": [{"active": [f"n{node}" for node in rng.sample(range(3000), 150)]}
                         for _ in range(1500)]}


def state_of(daemon, accepted):
    return daemon.get(accepted.headers["Location"]).ok()["state"]


def cancel(daemon, accepted):
    assert daemon.delete(accepted.headers["Location"]).ok()["state"] == "cancelled"


def edit(daemon, number):
    cascade = {"id": "one", "active": ["a", f"edit{number}"]}
    return daemon.post("/v1/graphs/g/cascades", {"cascades": [cascade]}, headers=ASYNC)


def test_a_long_line_keeps_its_order_and_holds_up_no_other_request(start, store, slow_history):
    """More jobs than the lane has threads. On a shared store they go to two replicas in turn."""
    daemon = start("--store", store.location)
    replicas = [daemon, start("--store", store.location) if store.shared else daemon]
    daemon.upload("g", RING).ok()
    blocker = daemon.post("/v1/graphs/g/cascades", slow_history, headers=ASYNC)
    jobs = [edit(replicas[number % 3 == 2], number) for number in range(30)]
    daemon.upload("other", "x y\n").ok()
    assert {state_of(daemon, job) for job in jobs} == {"queued"}
    cancel(daemon, jobs.pop(5))
    cancel(daemon, blocker)
    assert [ended(daemon, job)["result"]["version"] for job in jobs] == list(range(2, 31))
    last = replicas[1].get("/v1/graphs/g/cascades/one").ok()
    assert [share["node"] for share in last["active"]] == ["a", "edit29"]


def test_a_graph_deleted_behind_queued_imports_stays_deleted(start, store):
    daemon = start("--store", store.location)
    other = start("--store", store.location) if store.shared else daemon
    for _ in range(3):
        jobs = [daemon.post("/v1/graphs/g/posts", export_of(story), headers=ASYNC)
                for story in ("one", "two", "three")]
        other.delete("/v1/graphs/g").ok()
        assert [ended(daemon, job)["result"]["cascades"] for job in jobs] == [1, 2, 3]
        assert served(other, "g") is None


def test_a_write_is_judged_by_the_graph_that_it_will_meet(start, slow_history):
    daemon = start()
    daemon.upload("g", RING).ok()
    blocker = daemon.post("/v1/graphs/g/cascades", slow_history, headers=ASYNC)
    jobs = [daemon.post("/v1/graphs/g/cascades", CASCADES, headers={**ASYNC, "If-Match": tag})
            for tag in ('"1"', '"2"', '"2"')]
    cancel(daemon, blocker)
    assert patch(daemon, "g", ["c", "d", 0.5]).ok()["version"] == 4
    assert [ended(daemon, job).get("error", {}).get("status") for job in jobs] == [None, None, 412]
