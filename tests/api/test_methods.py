"""Every method through `detect`, against the paper and NetworkX."""
import math
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

STRICT = ["no-loops", "self-loops", "naive", "random", "max-out-degree", "min-in-degree",
          "max-degree-ratio", "influence", "arborescence", "mcmc", "exact", "posterior"]
TOLERANT = ["jordan", "rumor-centrality"]
EXAMPLE = "v1 v2 0.1\nv2 v3 0.3\nv3 v4 0.6\nv4 v1 0.2\nv4 v2 0.4\nv3 v5 0.5\n"
SHARERS = ["v5", "v4", "v3", "v2", "v1"]


@pytest.fixture(scope="module", autouse=True)
def example(daemon):
    daemon.upload("example", EXAMPLE).ok()


@pytest.fixture(scope="module")
def cascades(daemon):
    """Each cascade's sharers, and the graph among them."""
    whole = nx.DiGraph()
    whole.add_weighted_edges_from(daemon.get("/v1/graphs/demo/edges", format="json").ok()["edges"])
    drawn = (daemon.post("/v1/graphs/demo/simulate", {"min_size": 8, "max_size": 12, "seed": seed})
             for seed in range(10))
    return [(reply.ok()["active"], whole.subgraph(reply.json["active"])) for reply in drawn]


def scores(reply):
    return {candidate["node"]: candidate["score"] for candidate in reply.ok()["candidates"]}


def normalised(weights):
    return pytest.approx({node: weight / sum(weights.values()) for node, weight in weights.items()})


def candidates(graph):
    return [node for node in graph if len(nx.descendants(graph, node)) == len(graph) - 1]


def best_product(graph, root):
    logs = nx.DiGraph((u, v, {"weight": 1000 + math.log(p)})
                      for u, v, p in graph.edges(data="weight") if v != root)
    return math.prod(graph.edges[edge]["weight"]
                     for edge in nx.maximum_spanning_arborescence(logs).edges)


@pytest.mark.parametrize("method, within", [("exact", 5e-5), ("posterior", 0.005), ("mcmc", 0.015)])
def test_posterior_of_the_papers_example(daemon, method, within):
    reply = daemon.detect("example", SHARERS, method=method)
    assert scores(reply) == pytest.approx({"v1": 0.1316, "v2": 0.2632, "v3": 0.4035, "v4": 0.2018},
                                          abs=within)
    assert (reply.json["method"], reply.json["credible_set"]["basis"]) == (method, "model")


def test_arborescence_and_explain_find_the_best_trees(daemon, cascades):
    for active, graph in cascades:
        products = {root: best_product(graph, root) for root in candidates(graph)}
        reply = daemon.detect("demo", active, method="arborescence", top_k=0, explain=True)
        assert scores(reply) == normalised(products)
        tree = reply.json["tree"]
        assert {tree[0]["source"], *(edge["target"] for edge in tree)} == set(active)
        assert math.prod(edge["weight"] for edge in tree) / max(products.values()) == \
            pytest.approx(1)


def test_jordan_finds_the_centre(daemon, cascades):
    for active, graph in cascades:
        farthest = {node: nx.eccentricity(graph, node) for node in candidates(graph)}
        found = scores(daemon.detect("demo", active, method="jordan", top_k=0))
        assert {node for node in found if found[node] == max(found.values())} == \
            {node for node in farthest if farthest[node] == min(farthest.values())}


def test_degrees_are_weighted_and_among_the_candidates(daemon, cascades):
    for active, graph in cascades:
        core = graph.subgraph(candidates(graph))
        if len(core) > 1:
            assert scores(daemon.detect("demo", active, method="max-degree-ratio", top_k=0)) == \
                normalised({node: core.out_degree(node, "weight") / core.in_degree(node, "weight")
                            for node in core})


@pytest.mark.parametrize("method", STRICT + TOLERANT)
def test_fragmented_evidence(daemon, method):
    reply = daemon.detect("example", ["v1", "v3", "v5"], method=method)
    if method in STRICT:
        reply.problem(422, "no_single_source")
    else:
        assert (reply.ok()["status"], reply.json["candidates"][0]["node"]) == ("fragmented", "v3")
        assert reply.json["credible_set"]["basis"] == "uncalibrated"


def test_exact_refuses_past_its_size(daemon):
    daemon.upload("ring", "".join(f"{i} {(i + 1) % 33} 0.5\n" for i in range(33))).ok()
    problem = daemon.detect("ring", range(33), method="exact").problem(422, "too_many_candidates")
    assert "posterior" in problem["detail"]


def test_steps(daemon):
    reply = daemon.detect("example", SHARERS, method="mcmc", steps=10)
    assert "few_samples" in reply.warnings
    assert reply.json["credible_set"]["basis"] == "uncalibrated"
    daemon.detect("example", SHARERS, method="exact", steps=10).problem(400, "invalid_field")


@pytest.mark.parametrize("method", ["self-loops", "mcmc", "posterior"])
def test_endless_sampling_ends_at_the_timeout(start, method):
    daemon = start("--timeout", 0.1)
    daemon.upload("example", EXAMPLE).ok()
    reply = daemon.detect("example", SHARERS, method=method, steps=10**9)
    assert reply.json["code"] == "deadline_exceeded"


@pytest.mark.threads
def test_answers_depend_on_neither_workers_nor_order(start, cascades):
    options = [{"method": method} for method in STRICT + TOLERANT]
    options += [{"method": method, "solver": "random-walk", "steps": 500} for method in STRICT[:3]]
    requests = [(active, fields) for active, _ in cascades[:2] for fields in options]

    def answers(workers, order):
        daemon = start("--demo", "--workers", workers)

        def ask(request):
            answer = daemon.detect("demo", request[0][::order], seed=5, **request[1]).ok()
            return answer["candidates"], answer["credible_set"]

        with ThreadPoolExecutor(workers) as pool:
            return list(pool.map(ask, requests))

    assert answers(1, 1) == answers(4, -1)
