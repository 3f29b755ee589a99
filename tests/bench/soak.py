"""Two replicas on PostgreSQL behind nginx: a soak in mixed traffic, and an overload.

The soak takes 90 s, or as many as SOAK_SECONDS says."""
import collections
import itertools
import os
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from support import graphs, report
from support.cluster import cluster, idle_connections, repeating
from support.postgres import Postgres
from support.stored import ASYNC, RING, ended, export_of, patch, save_case

SECONDS, ROWS, MIB = float(os.environ.get("SOAK_SECONDS", 90)), 6, 1 << 20


class Traffic:
    """Every reply must have the status that its request deserves."""

    def __init__(self, nginx):
        rng = np.random.default_rng(1)
        matrix = graphs.random_graph(5000, 50_000, 0.22, rng)
        self.nginx, self.edges = nginx, graphs.edge_list(matrix)
        self.cascades = [[str(node) for node in active] for active in
                         itertools.islice(graphs.cascades(matrix, rng, 10, 200), 200)]
        self.turns = collections.defaultdict(itertools.count)
        nginx.upload("main", self.edges).ok()

    def sharers(self):
        return self.cascades[next(self.turns["sharers"]) % len(self.cascades)]

    def detect(self):
        self.nginx.detect("main", self.sharers(), method="no-loops").ok()
        time.sleep(0.005)

    def ask_otherwise(self):
        nginx, path = self.nginx, "/v1/graphs/main"
        nginx.detect("main", self.sharers()[::2], explain=True).ok()
        nginx.post(f"{path}/detect", "\n".join(self.sharers())).ok()
        nginx.post(f"{path}/detect/batch",
                   {"requests": [{"active": self.sharers()} for _ in range(8)]}).ok()
        nginx.post(f"{path}/simulate", {"seed": next(self.turns["seed"])}).ok()
        nginx.get("/v1/graphs").ok()
        time.sleep(0.2)

    def misbehave(self):
        nginx, turn = self.nginx, next(self.turns["mistake"])
        nginx.detect(f"absent{turn}", "a").problem(404, "graph_not_found")
        nginx.detect("main", [f"stranger{turn}"]).problem(422, "unknown_nodes")
        assert nginx.post("/v1/graphs/main/detect", '{"active": [').status == 400
        assert nginx.get("/v1/graphs", headers={"Authorization": "Bearer no"}).status == 401
        abandoned = nginx.begin("PUT", f"/v1/graphs/abandoned{turn}", self.edges[:100_000], 999_999)
        time.sleep(0.2)
        abandoned.close()

    def write(self):
        """A graph's whole life under a new name, and a change to the one that is being asked."""
        nginx, turn = self.nginx, next(self.turns["write"])
        name = f"passing{turn}"
        nginx.upload(name, self.edges).ok()
        nginx.post(f"/v1/graphs/{name}/cascades",
                   {"cascades": [{"active": self.sharers()} for _ in range(10)]}).ok()
        nginx.detect(name, self.sharers()).ok()
        nginx.evaluate(name, trials=5, min_size=5, methods=["no-loops"])
        assert nginx.get(f"/v1/graphs/{name}/edges").status == 200
        nginx.delete(f"/v1/graphs/{name}").ok()
        patch(nginx, "main", ["left", "right", 1 / (2 + turn)]).ok()
        time.sleep(1)

    def investigate(self):
        """Imports, as a job or not; traces the messages; saves a case; and undoes it all."""
        nginx, turn = self.nginx, next(self.turns["investigate"])
        name = f"posts{turn}"
        path = f"/v1/graphs/{name}"
        first = nginx.post(f"{path}/posts", export_of("first", self.sharers())).ok()["import"]
        job = nginx.post(f"{path}/posts", export_of("second", self.sharers()), headers=ASYNC)
        assert ended(nginx, job)["state"] == "done"
        # The other replica may be a moment behind, and then lists only the first message.
        for cascade in nginx.get(f"{path}/cascades", format="summary").ok()["cascades"][-1:]:
            saved = save_case(nginx, name, request={"cascade": cascade["id"]})
            assert saved.status == 201 or saved.json["code"] == "cascade_not_found", saved.body
        nginx.get(f"{path}/cases").ok()
        nginx.get(f"{path}/accounts").ok()
        nginx.get("/v1/jobs").ok()
        nginx.delete(f"{path}/imports/{first['id']}").ok()
        nginx.delete(path).ok()
        case = save_case(nginx, "main", request={"active": self.sharers()}).headers["Location"]
        nginx.request("PATCH", case, {"notes": "Checked."}).ok()
        nginx.delete(case).ok()
        time.sleep(0.5)


def measure(replica):
    metrics = replica.metrics()
    return (sum(count for name, count in metrics.items() if name.startswith("headwater_requests_")),
            replica.memory() / MIB, metrics["headwater_memory_used_bytes"] / MIB,
            len(list(Path(f"/proc/{replica.process.pid}/fd").iterdir())))


def soak():
    rows = []
    with Postgres() as postgres, cluster(postgres.create_database(), "--workers", 2) as nginx:
        traffic = Traffic(nginx)
        with repeating(traffic.detect, traffic.detect, traffic.ask_otherwise, traffic.misbehave,
                       traffic.write, traffic.investigate) as going:
            began = time.monotonic()
            for until in np.linspace(0, SECONDS, ROWS + 1)[1:]:
                samples = []
                while time.monotonic() - began < until and going():
                    time.sleep(1)
                    samples.append([measure(replica) for replica in nginx.replicas])
                assert going()
                medians = np.median(samples, axis=0).T[1:]
                rows.append([f"{until:.0f}", f"{sum(last[0] for last in samples[-1]):,.0f}",
                             *(", ".join(f"{value:.{digits}f}" for value in pair)
                               for pair, digits in zip(medians, (1, 1, 0)))])
                print(*rows[-1], sep="\t", flush=True)
    report.table("operations.md", "soak", [
        "seconds", "requests so far", "resident, MiB", "in the budget, MiB", "open files"], rows)


def offer(ask, rate, seconds):
    """Asks at a steady rate whatever the replies. Gives each one's status and its seconds, counted
    from when it was due to be sent."""
    def timed(due):
        return ask().status, time.monotonic() - due

    began, sent = time.monotonic(), []
    with ThreadPoolExecutor(128) as pool:
        for due in began + np.arange(0, seconds, 1 / rate):
            time.sleep(max(0, due - time.monotonic()))
            sent.append(pool.submit(timed, due))
    return np.array([each.result() for each in sent])


def overload():
    def ask():
        return nginx.detect("g", "abc", method="no-loops", solver="random-walk", steps=20_000_000)

    def slowest(replies, status):
        seconds = replies[replies[:, 0] == status, 1]
        return f"{np.percentile(seconds, 99) * 1e3:.0f}" if len(seconds) else "–"

    rows, flags = [], ("--workers", 1, "--max-queue", 8, "--client-timeout", 120)
    with Postgres() as postgres, cluster(postgres.create_database(), *flags) as nginx:
        nginx.upload("g", RING).ok()
        # From the quickest answer, so that a busy machine cannot make the overload milder.
        capacity = 2 * 1000 / min(ask().ok()["elapsed_ms"] for _ in range(30))
        with idle_connections(nginx, 2000), ThreadPoolExecutor(1) as prober:
            for name, share in ("before", 0.5), ("overload", 10), ("straight after", 0.5):
                probing = prober.submit(offer, lambda: nginx.get("/healthz"), 10, 10)
                replies, probes = offer(ask, share * capacity, 10), probing.result()
                assert set(replies[:, 0]) <= {200, 503} and set(probes[:, 0]) == {200}
                answered = sum(replies[:, 0] == 200)
                rows.append([name, f"{share * capacity:.0f}", len(replies), answered,
                             len(replies) - answered, slowest(replies, 200), slowest(replies, 503),
                             slowest(probes, 200)])
    report.table("operations.md", "overload", [
        "phase", "sent a second", "sent", "answered", "503s", "answer, ms", "503, ms",
        "`/healthz`, ms"], rows)


if __name__ == "__main__":
    report.run(__doc__, soak, overload)
