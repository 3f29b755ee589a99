"""Learning from 700,000 shares: in full on one core and on two, and after a small change."""
import tempfile
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np

from support import report
from support.daemon import Daemon
from support.timing import node_id, rows, wait_until_idle

ACCOUNTS, FOLLOWERS = 20_000, 10
CASCADES, SIZE = 14_000, 50
SINGLES = 9    # changes of each kind that are timed
BATCH = 1_200  # cascades added after those: nearly the most that an update takes
CASES = 1_000
HEADER = "cascade,node,time\n"
table = partial(report.table, "performance.md")


class World:
    """A graph in which some accounts follow far more than others, and cascades along its edges."""

    def __init__(self):
        self.rng = np.random.default_rng(0)
        weight = self.rng.lognormal(size=ACCOUNTS)
        self.followers = self.rng.choice(ACCOUNTS, (ACCOUNTS, FOLLOWERS), p=weight / weight.sum())
        self.graph = rows(np.repeat(np.arange(ACCOUNTS), FOLLOWERS), self.followers.ravel(),
                          np.full(self.followers.size, 100_000))
        self.named = 0

    def cascades(self, count):
        """Each sharer follows an earlier one, and an account's first followers share the most."""
        sharers = np.full((count, SIZE), -1)
        sharers[:, 0] = self.rng.integers(ACCOUNTS, size=count)
        for place in range(1, SIZE):
            waiting = np.arange(count)
            while waiting.size:
                sender = sharers[waiting, self.rng.integers(place, size=waiting.size)]
                which = (FOLLOWERS * self.rng.random(waiting.size) ** 2).astype(int)
                drawn = sharers[waiting, place] = self.followers[sender, which]
                waiting = waiting[(sharers[waiting, :place].T == drawn).any(axis=0)]
        return node_id(sharers)

    def shares(self, count):
        """New cascades as the rows of a table, each share a few seconds after the last."""
        seconds = 1_700_000_000 + self.rng.integers(1, 4, (count, SIZE)).cumsum(axis=1)
        self.named += count
        names = np.repeat(np.arange(self.named - count, self.named), SIZE)
        columns = names.tolist(), self.cascades(count).ravel().tolist(), seconds.ravel().tolist()
        return "".join(f"c{name},{node},{second}\n" for name, node, second in zip(*columns))

    def patch(self):
        source = self.rng.integers(ACCOUNTS)
        ends = node_id([source, self.followers[source, 0]])
        return {"upsert": [[*map(str, ends), 0.5]]}


@contextmanager
def serving(workers, graph):
    with tempfile.TemporaryDirectory() as folder, \
            Daemon("--workers", workers, "--store", Path(folder, "db")) as daemon:
        daemon.upload("g", graph).ok()
        wait_until_idle(daemon)
        yield daemon


def timed(daemon, method, path, body):
    started = time.perf_counter()
    daemon.request(method, f"/v1/graphs/g/{path}", body).ok()
    return time.perf_counter() - started


def teach(daemon, shares):
    return timed(daemon, "POST", "cascades", HEADER + shares)


def first_places(daemon, cases):
    """Each case's top candidate, with its scores, from the sharers alone."""
    requests = [{"active": sorted(map(str, case)), "top_k": 1, "source_listed": True}
                for case in cases]
    results = daemon.post("/v1/graphs/g/detect/batch", {"requests": requests}).ok()["results"]
    return [result["candidates"][0] for result in results]


def hits(daemon, cases):
    return np.array([first["node"] == str(case[0])
                     for first, case in zip(first_places(daemon, cases), cases)], float)


def learning():
    world = World()
    past = world.shares(CASCADES)
    cases = world.cascades(CASES)[:, ::2]  # whole lists are too easy to tell models apart
    singles = [world.shares(1) for _ in range(SINGLES)]
    patches, batch = [world.patch() for _ in range(SINGLES)], world.shares(BATCH)
    with serving(1, world.graph) as daemon:
        alone, expected = teach(daemon, past), first_places(daemon, cases[:100])
    with serving(2, world.graph) as daemon:
        full = teach(daemon, past)
        assert first_places(daemon, cases[:100]) == expected, "two cores learned something else"
        added = np.median([teach(daemon, single) for single in singles])
        patched = np.median([timed(daemon, "PATCH", "edges", patch) for patch in patches])
        many, updated = teach(daemon, batch), hits(daemon, cases)
        graph = daemon.get("/v1/graphs/g/edges").body
    with serving(2, graph) as daemon:
        teach(daemon, "".join([past, *singles, batch]))
        fresh = hits(daemon, cases)
    table("learning", ["work", "seconds", "against a full learning on two cores"],
          [[work, f"{seconds:.2f}", f"{seconds / full:.3f}"] for work, seconds in [
              ("a full learning on one core", alone), ("on two cores, with the same answers", full),
              ("adding one cascade", added), ("patching one edge", patched),
              (f"adding {BATCH:,} cascades", many)]])
    table("updates", ["model", "first places per 1,000", "standard error"],
          [[model, f"{1000 * found.mean():.0f}", f"{1000 * found.std() / np.sqrt(CASES):.0f}"]
           for model, found in [("after all those updates", updated), ("learned afresh", fresh)]])


if __name__ == "__main__":
    report.run(__doc__, learning)
