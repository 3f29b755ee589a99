"""The simple rules and the peers' methods, against worked cases and dense linear algebra."""
import networkx as nx
import numpy as np
import pytest
from scipy import special

# `big` has the most followers, `mid` the most among SHARERS, and two of them follow `gone`.
EDGES = "big w\nbig x\nbig y\nbig z\nbig mid\nmid a\nmid b\ngone a\ngone b\nstar b\n" + \
    "".join(f"star s{i}\n" for i in range(6))
SHARERS = ["big", "mid", "a", "b", "stranger"]
WORLD = nx.connected_watts_strogatz_graph(80, 4, 0.3, seed=1)
BALL = sorted(nx.single_source_shortest_path_length(WORLD, 0, 3))[:-3]


@pytest.fixture(scope="module", autouse=True)
def graphs(daemon):
    daemon.upload("rules", EDGES).ok()
    daemon.upload("world", "".join(f"{u} {v}\n" for u, v in WORLD.edges), direction="both").ok()


def scores(daemon, name, active, method, **fields):
    answer = daemon.detect(name, active, method=method, top_k=0, **fields).ok()
    return {candidate["node"]: candidate["score"] for candidate in answer["candidates"]}


def shares(values):
    total = sum(values.values())
    return pytest.approx({str(node): value / total for node, value in values.items()}, abs=1e-9)


@pytest.mark.parametrize("method, listed, counts", [
    ("most-followers", None, {"big": 5, "mid": 2, "a": 0, "b": 0, "stranger": 0}),
    ("most-followers-among-sharers", None, {"big": 1, "mid": 2, "a": 0, "b": 0, "stranger": 0}),
    ("most-followers", False, {"star": 7, "gone": 2}),
    ("most-followers-among-sharers", False, {"star": 1, "gone": 2}),
])
def test_followers_are_counted(daemon, method, listed, counts):
    assert scores(daemon, "rules", SHARERS, method, source_listed=listed) == shares(counts)


def test_earliest_needs_no_edges_and_keeps_ties(daemon):
    active = [{"node": node, "time": time} for node, time in zip("pqrs", (30, 10, 10, None))]
    assert scores(daemon, "rules", active, "earliest") == \
        shares({"q": 1, "r": 1, "p": 1 / 3, "s": 0})


def test_most_started_counts_past_cascades(daemon):
    daemon.upload("starts", EDGES).ok()
    rows = [("a", "b"), ("a", "mid"), ("stranger", "a"), ("gone", "a"), ("gone", "b"), ("w", "b")]
    daemon.post("/v1/graphs/starts/cascades", "cascade,account\n" + "".join(
        f"{number},{account}\n" for number, row in enumerate(rows) for account in row)).ok()
    assert scores(daemon, "starts", SHARERS, "most-started") == \
        shares({"a": 2, "stranger": 1, "b": 0, "big": 0, "mid": 0})
    assert scores(daemon, "starts", SHARERS, "most-started", source_listed=False) == \
        shares({"gone": 2, "w": 1})


def test_a_prior_reaches_unlisted_candidates(daemon):
    assert scores(daemon, "rules", SHARERS, "most-followers", source_listed=False,
                  prior={"gone": 7}) == shares({"star": 1, "gone": 2})


def test_a_rule_is_never_certain(daemon):
    answer = daemon.detect("rules", ["mid"], method="most-followers", source_listed=False).ok()
    assert (answer["status"], answer["candidates"][0]["observed"]) == ("ranked", False)


@pytest.mark.parametrize("method, active, fields, code", [
    ("earliest", SHARERS, {}, "no_times"),
    ("pearson", SHARERS, {}, "no_times"),
    ("most-started", SHARERS, {}, "no_history"),
    ("lpsi", ["stranger"], {}, "unknown_nodes"),
    ("most-followers", ["big"], {"source_listed": False}, "all_ruled_out"),
])
def test_a_rule_says_what_it_lacks(daemon, method, active, fields, code):
    daemon.detect("rules", active, method=method, **fields).problem(422, code)


@pytest.mark.parametrize("fields", [{"sources": 2}, {"source_listed": 0.5}, {"ongoing": True}])
def test_a_fixed_method_names_the_field_that_it_ignores(daemon, fields):
    [warning] = daemon.detect("rules", ["mid", "a"], method="no-loops", **fields).ok()["warnings"]
    assert warning["code"] == "field_ignored" and f"`{next(iter(fields))}`" in warning["message"]


@pytest.mark.parametrize("method", ["lpsi", "lisn", "netsleuth"])
def test_peers_take_fragments_and_strangers(daemon, method):
    found = scores(daemon, "rules", ["big", "a", "s1", "stranger"], method)
    assert sum(found.values()) == pytest.approx(1) and found["stranger"] == 0


def test_lpsi_is_its_closed_form(daemon):
    adjacency = nx.to_numpy_array(WORLD, nodelist=range(80))
    root = np.sqrt(adjacency.sum(1))
    labels = np.where(np.isin(range(80), BALL), 1.0, -1.0)
    fixed = 0.5 * np.linalg.solve(np.eye(80) - 0.5 * adjacency / np.outer(root, root), labels)
    assert scores(daemon, "world", BALL, "lpsi") == shares({v: np.exp(fixed[v]) for v in BALL})


def test_netsleuth_is_the_smallest_eigenvector(daemon):
    adjacency = nx.to_numpy_array(WORLD, nodelist=range(80))
    laplacian = np.diag(adjacency.sum(1)) - adjacency
    vector = np.linalg.eigh(laplacian[np.ix_(BALL, BALL)])[1][:, 0]
    assert scores(daemon, "world", BALL, "netsleuth") == shares(dict(zip(BALL, abs(vector))))


def test_lisn_is_its_product_at_the_likeliest_age(daemon):
    hops = dict(nx.all_pairs_shortest_path_length(WORLD))

    def products(extent):
        return {v: np.prod([(special.gammainc if u in BALL else special.gammaincc)(d, extent)
                            for u, d in hops[v].items() if d]) for v in BALL}

    best = max(map(products, 2 ** np.arange(-4, 6.1, 0.25)), key=lambda found: max(found.values()))
    assert scores(daemon, "world", BALL, "lisn") == shares(best)


def test_pearson_finds_an_unlisted_source_from_exact_times(daemon):
    hops = dict(nx.all_pairs_shortest_path_length(WORLD))
    sensors = range(5, 80, 6)
    times = [1.7e9 + 60 * hops[0][v] for v in sensors]
    found = scores(daemon, "world", [{"node": v, "time": t} for v, t in zip(sensors, times)],
                   "pearson")
    assert next(iter(found)) == "0"
    assert found == shares({s: 1 + np.corrcoef([hops[s][v] for v in sensors], times)[0, 1]
                            for s in WORLD})
