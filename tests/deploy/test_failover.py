"""Two replicas on PostgreSQL behind nginx, under load while their parts are killed."""
import itertools
import time
from contextlib import closing, contextmanager

import pytest

from support.cluster import repeating
from support.daemon import wait_for
from support.stored import RING, export_of, pages, patch, save_case, served

WALK = {"method": "no-loops", "solver": "random-walk", "steps": 200_000}


class Load:
    """Asks questions, which must all be answered, and keeps the writes that were acknowledged."""

    def __init__(self, nginx):
        self.nginx, self.numbers = nginx, itertools.count()
        self.answers, self.edges, self.graphs, self.refusals = [], [], [], []
        self.stories, self.cases = [], []
        self.expected = nginx.detect("g", "abc", **WALK).ok()["candidates"]

    def detect(self):
        assert self.nginx.detect("g", "abc", **WALK).ok()["candidates"] == self.expected
        self.answers.append(1)

    def keep(self, reply, kept, mark, member="version"):
        if reply.status in (502, 503):
            self.refusals.append(reply.json["code"])
            time.sleep(0.02)
        else:
            kept.append((mark, reply.ok()[member]))

    def add_edge(self):
        """To the graph that is being asked, so that its version is always changing."""
        node = f"n{next(self.numbers)}"
        self.keep(patch(self.nginx, "g", ["x", node, 0.5]), self.edges, f"x,{node},0.5")

    def add_graph(self):
        name = f"n{next(self.numbers)}"
        self.keep(self.nginx.upload(name, RING), self.graphs, name)

    def import_and_save(self):
        story = f"n{next(self.numbers)}"
        self.keep(self.nginx.post("/v1/graphs/posts/posts", export_of(story)), self.stories,
                  f"Story {story}")
        self.keep(save_case(self.nginx, "g", title=story), self.cases, story, "id")

    def go_on(self, writes=5):
        """Until there has been more of everything."""
        lists = (self.answers, 50), (self.edges, writes), (self.graphs, writes), \
            (self.stories, min(writes, 2)), (self.cases, min(writes, 2))
        goals = [(kept, len(kept) + more) for kept, more in lists]
        wait_for(lambda: not self.going() or all(len(kept) >= goal for kept, goal in goals))


@contextmanager
def under_load(nginx):
    load = Load(nginx)
    with repeating(*6 * [load.detect], *2 * [load.add_edge], load.add_graph,
                   load.import_and_save) as load.going:
        load.go_on()
        yield load
    edges, versions = map(set, zip(*load.edges))
    assert len(versions) == len(edges)
    for replica in nginx.replicas:
        # Started afresh, it has only what the database kept.
        replica.kill()
        replica.start()
        assert edges <= served(replica, "g")[1]
        names = {graph["name"] for graph in replica.get("/v1/graphs").ok()["graphs"]}
        assert {name for name, _ in load.graphs} <= names
        cascades = pages(replica, "/v1/graphs/posts/cascades", "cascades", format="summary")
        assert dict(load.stories).keys() <= {each["label"] for page in cascades for each in page}
        cases = pages(replica, "/v1/graphs/g/cases", "cases")
        assert set(load.cases) <= {(each["title"], each["id"]) for page in cases for each in page}


def test_each_replica_is_killed(start_cluster):
    nginx = start_cluster()
    with under_load(nginx) as load:
        for replica in 2 * nginx.replicas:
            replica.kill()
            load.go_on()
            replica.start()
            load.go_on()
    assert set(load.refusals) <= {"no_answer"}


def test_the_replicas_restart_in_turn(start_cluster):
    nginx = start_cluster()
    with under_load(nginx) as load:
        for replica in 3 * nginx.replicas:
            replica.stop()
            replica.start()
        load.go_on()
    assert load.refusals == []


@pytest.mark.parametrize("crash", [False, True])
def test_the_database_restarts(start_cluster, postgres, crash):
    nginx = start_cluster()
    with under_load(nginx) as load:
        postgres.stop(crash)
        try:
            wait_for(lambda: load.refusals)
            load.go_on(writes=0)
        finally:
            postgres.start()
        load.go_on()
        wait_for(lambda: nginx.total("headwater_store_up") == 2)
    assert set(load.refusals) == {"store_unavailable"}


def test_a_write_that_a_replica_died_on_is_not_sent_again(start_cluster, postgres):
    nginx = start_cluster()
    with postgres.frozen():
        write = nginx.begin("POST", "/v1/graphs/g/cascades", '{"cascades": [{"active": ["a"]}]}')
        wait_for(lambda: [each for each in nginx.replicas
                          if each.metrics()['headwater_workers_busy{lane="write"}']])[0].kill()
    with closing(write):
        assert write.getresponse().status == 502
    assert nginx.get("/v1/graphs/g").ok()["cascades"] == 0
