"""Whether `forest` is as good as it claims, on cascades simulated apart from the daemon.
The bounds leave three standard errors for so few cascades; the benchmark measures closely."""
import itertools

import numpy as np
import pytest

from support import data, graphs, partial

COUNT = 600


@pytest.fixture(scope="module", params=["G9", "Advogato"])
def spread(request):
    if request.param in partial.REAL:
        data.require(f"networks/{partial.REAL[request.param][0]}")
    rng = np.random.default_rng(5)
    matrix = partial.network(request.param, rng)
    return matrix, [*itertools.islice(graphs.cascades(matrix, rng, 20, 200), COUNT)]


def hide(daemon, matrix, cascades, sharers, edges, seed):
    """Uploads that share of the edges, and returns the cascades with that share of sharers."""
    rng = np.random.default_rng(seed)
    daemon.upload("g", graphs.edge_list(partial.thin(matrix, edges, rng)),
                  weights="probability").ok()
    return [partial.conceal(cascade, sharers, rng) for cascade in cascades]


def marks(daemon, cases, **fields):
    return partial.mean([*map(partial.judge, cases, partial.answers(daemon, "g", cases, **fields))])


@pytest.mark.slow
@pytest.mark.parametrize("sharers, edges", [(0.8, 1), (1, 0.8)])
def test_scores_and_sets_mean_what_they_say(daemon, spread, sharers, edges):
    matrix, cascades = spread
    cases = hide(daemon, matrix, cascades, sharers, edges, seed=6)
    jordan = marks(daemon, cases, method="jordan")
    for fields in {"completeness": {"sharers": sharers, "edges": edges}}, {}:
        found = marks(daemon, cases, **fields)
        assert found["claim"] == pytest.approx(found["hit"], abs=0.08)
        assert 0.86 < found["held"] < 0.97
        assert found["listed_hit"] > jordan["listed_hit"]


@pytest.mark.parametrize("sharers, edges", [(0.5, 1), (1, 0.5)])
def test_an_unstated_share_is_estimated(daemon, spread, sharers, edges):
    matrix, cascades = spread
    cases = hide(daemon, matrix, cascades[:50], sharers, edges, seed=7)
    stated, unstated = ("edges", "sharers") if edges == 1 else ("sharers", "edges")
    estimates = [answer["completeness"][unstated] for answer in
                 partial.answers(daemon, "g", cases, method="forest", completeness={stated: 1})]
    assert np.mean(estimates) == pytest.approx(0.5, abs=0.15)


@pytest.mark.slow
def test_real_twitter_cascades_are_found_and_not_overclaimed(daemon):
    daemon.upload("g", data.require("cascades/twitter/graph.txt").read_bytes(),
                  direction="reverse").ok()
    found = marks(daemon, partial.recorded("twitter", "train.txt", np.random.default_rng(8)))
    assert found["hit"] > 0.6
    assert found["claim"] < found["hit"] + 0.05 and found["held"] > 0.87
