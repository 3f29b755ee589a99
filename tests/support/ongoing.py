"""Messages that are still spreading, simulated with NetworkX and none of the daemon's code."""
import heapq
from collections.abc import Callable

import networkx as nx
import numpy as np

from .daemon import Client
from .history import credit

# A case is the source, and the request's `active`.
Case = tuple[int, list]

SNAPSHOT_GRAPHS: dict[str, Callable[..., nx.Graph]] = {
    "ring": lambda seed, nodes=1000: nx.connected_watts_strogatz_graph(nodes, 6, 0.1, seed=seed),
    "hubs": lambda seed, nodes=1000: nx.barabasi_albert_graph(nodes, 2, seed=seed),
}
SENSOR_GRAPHS: dict[str, Callable[..., nx.Graph]] = {
    "ring": lambda seed, nodes=300: nx.connected_watts_strogatz_graph(nodes, 4, 0.2, seed=seed),
    "hubs": lambda seed, nodes=300: nx.barabasi_albert_graph(nodes, 2, seed=seed),
}
DELAYS: dict[str, Callable[[np.random.Generator], float]] = {
    "exponential": lambda rng: rng.exponential(),
    "normal": lambda rng: abs(rng.normal(1, 0.25)),
    "lognormal": lambda rng: rng.lognormal(-0.5, 1),
}


def edge_list(graph: nx.Graph) -> str:
    return "".join(f"{u} {v}\n" for u, v in graph.edges)


def snapshot(graph: nx.Graph, rng: np.random.Generator, recovery: float = 0, rate: float = 0.2,
             size: int = 50) -> Case:
    """Discrete SI or SIR, up to the first step with `size` accounts ever infected."""
    while True:
        source = int(rng.integers(len(graph)))
        ever, infectious = {source}, [source]
        while infectious and len(ever) < size:
            new = {v for u in infectious for v in graph[u] if v not in ever and rng.random() < rate}
            ever |= new
            infectious = [u for u in infectious if rng.random() >= recovery] + sorted(new)
        if len(ever) >= size:
            return source, sorted(ever)


def sensors(graph: nx.Graph, rng: np.random.Generator, delay: str, reached: int = 150,
            listed: int = 30) -> Case:
    """Some of the first accounts to be reached, with their times, and never the source. The clock
    has an arbitrary zero and unit."""
    source = int(rng.integers(len(graph)))
    times, waiting = {}, [(0.0, source)]
    while len(times) < reached:
        time, node = heapq.heappop(waiting)
        if node not in times:
            times[node] = time
            for follower in graph[node]:
                heapq.heappush(waiting, (time + DELAYS[delay](rng), follower))
    zero, unit = rng.uniform(1.6e9, 1.7e9), 10 ** rng.uniform(2, 4)
    return source, [{"node": int(node), "time": zero + unit * times[node]}
                    for node in rng.choice(list(times)[1:], listed, replace=False)]


def judge(daemon: Client, name: str, cases: list[Case], **fields) -> dict[str, np.ndarray]:
    """For each case: credit for first place, with ties shared; the top probability; whether the
    credible set held the source, and what it claimed; the milliseconds."""
    marks = []
    for source, active in cases:
        answer = daemon.detect(name, active, top_k=0, **fields).ok()
        nodes = [each["node"] for each in answer["candidates"]]
        scores = [each["score"] for each in answer["candidates"]]
        credible = answer["credible_set"]
        marks.append((credit(dict(zip(nodes, scores)), str(source)),
                      answer["candidates"][0].get("probability", np.nan),
                      str(source) in nodes[:credible["size"]], credible.get("probability", np.nan),
                      answer["elapsed_ms"]))
    return dict(zip(("hit", "claim", "held", "set_claim", "ms"), np.array(marks, dtype=float).T))


def f1(found: set, truth: set) -> float:
    return 2 * len(found & truth) / (len(found) + len(truth))
