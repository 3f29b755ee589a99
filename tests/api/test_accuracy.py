"""Scores through HTTP, against the paper, SciPy and planted answers."""
import numpy as np
import pytest

from support import data, graphs, peers, planted

FIRST_EXAMPLE = "v1 v2 0.1\nv2 v3 0.3\nv3 v4 0.6\nv4 v1 0.2\nv3 v5 0.5\n"


def load(daemon, matrix):
    daemon.upload("g", graphs.edge_list(matrix), weights="probability").ok()


@pytest.mark.parametrize("edges, scores, stationary", [
    (FIRST_EXAMPLE, [1 / 4, 1 / 2, 1 / 6, 1 / 12], [1 / 4] * 4),
    (FIRST_EXAMPLE + "v4 v2 0.4\n", [1 / 8, 1 / 4, 5 / 12, 5 / 24], [1 / 16] + [5 / 16] * 3)])
def test_the_papers_examples(daemon, edges, scores, stationary):
    daemon.upload("g", edges).ok()
    answer = daemon.detect("g", ["v5", "v4", "v3", "v2", "v1"]).ok()
    listed = sorted(answer["candidates"], key=lambda candidate: candidate["node"])
    assert [each["score"] for each in listed] == pytest.approx(scores, abs=1e-12)
    assert [each["stationary"] for each in listed] == pytest.approx(stationary, abs=1e-12)


@pytest.mark.parametrize("name", ["G2", "G12", "G14", "Advogato"])
def test_agrees_with_scipy_on_cascades(daemon, name):
    rng = np.random.default_rng(2)
    matrix = (graphs.paper_graph(name, rng) if name in graphs.PAPER_GRAPHS else
              graphs.real_graph(data.require("networks/out.advogato"), 0.05, rng))
    load(daemon, matrix)
    for active in graphs.contested_cascades(matrix, rng, 40):
        answer = daemon.detect("g", active, top_k=0).ok()
        assert answer["method"] == "no-loops"
        assert peers.distance(answer, *peers.scipy_direct(matrix, active)) < 1e-10


@pytest.mark.slow
@pytest.mark.parametrize("shape", planted.SHAPES)
def test_finds_planted_scores(daemon, shape):
    """The whole vectors are compared in tests/unit; here, the top of each and its credible set."""
    matrix, scores = planted.planted(shape)
    load(daemon, matrix)
    answer = daemon.detect("g", range(len(scores)), top_k=500).ok()
    order = np.argsort(-scores)
    assert peers.distance(answer, order[:500], scores[order[:500]]) < 1e-9 * scores[order[0]] * 500
    assert answer["credible_set"]["size"] == np.searchsorted(scores[order].cumsum(), 0.9) + 1


@pytest.mark.parametrize("winner", [0, 1234, 2999])
def test_the_winner_on_a_path_whose_scores_pass_a_doubles_range(daemon, winner):
    """Scores fall a hundredfold with each step from the winner."""
    pairs = [(node, node + 1) if node >= winner else (node + 1, node) for node in range(2999)]
    daemon.upload("g", "".join(f"{near} {far} 0.5\n{far} {near} 0.005\n" for near, far in pairs))
    answer = daemon.detect("g", range(3000)).ok()
    total = sum(0.01 ** abs(node - winner) for node in range(3000))
    assert (answer["status"], answer["candidates"][0]["node"]) == ("ranked", str(winner))
    assert answer["candidates"][0]["score"] == pytest.approx(1 / total, abs=1e-12)


def test_symmetric_weights_tie_even_when_iterated(daemon):
    half = graphs.random_graph(2000, 20000, 0.05, np.random.default_rng(3))
    load(daemon, half + half.T)
    answer = daemon.detect("g", range(2000)).ok()
    assert (answer["status"], answer["solver"]["name"]) == ("tied", "gauss-seidel")
    assert answer["credible_set"]["size"] == 2000


@pytest.mark.parametrize("share", [1, 0.7])
def test_large_cascades_with_accounts_upstream_and_downstream(daemon, share):
    """Most sharers form one strong component. The candidates are those, or a ring above them."""
    rng = np.random.default_rng(5)
    matrix = graphs.random_graph(30_000, 300_000, 0.2, rng)
    reached = graphs.cascade(matrix.sign(), 0, rng, most=int(share * 30_000))
    daemon.upload("g", graphs.edge_list(matrix) + b"x y 0.1\ny x 0.3\ny 0 0.5\n").ok()
    nodes, scores = peers.scipy_power(matrix, reached)
    assert len(reached) / 2 < len(nodes) <= len(reached)
    assert peers.distance(daemon.detect("g", reached, top_k=0).ok(), nodes, scores) < 1e-8
    above = daemon.detect("g", [*reached, "x", "y"], method="no-loops").ok()["candidates"]
    assert [(row["node"], row["score"]) for row in above] == [
        ("y", pytest.approx(0.75)), ("x", pytest.approx(0.25))]
