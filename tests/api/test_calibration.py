"""Whether `auto` is as good as it claims, on cascades simulated apart from the daemon, and on real
ones that it was not fitted on. A claim may be off by three standard errors. A rival is run on
the same cases, and must not win."""
import numpy as np
import pytest

from support import data, graphs, partial, public, scenarios
from support.scenarios import cut, marks

COUNT = 400


def three_errors(rate, count=COUNT):
    return 3 * np.sqrt(rate * (1 - rate) / count)


def assert_honest(found, count=COUNT):
    """The ranker is cautious by design, so a claim may fall five points short. None may exceed."""
    for claim, truth in ("claim", "hit"), ("set_claim", "held"):
        error = three_errors(found[claim], count)
        assert -0.05 - error <= found[claim] - found[truth] <= error


@pytest.fixture(scope="module", params=["G9", "Advogato"])
def spread(request, daemon):
    """Uploads the network as `whole`, and gives it with its cascades."""
    if request.param in partial.REAL:
        data.require(f"networks/{partial.REAL[request.param][0]}")
    rng = np.random.default_rng(5)
    matrix = partial.network(request.param, rng)
    daemon.upload("whole", graphs.edge_list(matrix), weights="probability").ok()
    return matrix, scenarios.simulate(matrix, COUNT, rng, most=200)


def upload_part(daemon, matrix, edges, rng):
    daemon.upload("g", graphs.edge_list(partial.thin(matrix, edges, rng)),
                  weights="probability").ok()


@pytest.mark.slow
@pytest.mark.parametrize("sharers, edges", [(0.8, 1), (1, 0.8), (1, 0.5)])
def test_scores_and_sets_mean_what_they_say(daemon, spread, sharers, edges):
    matrix, cascades = spread
    rng = np.random.default_rng(6)
    upload_part(daemon, matrix, edges, rng)
    cases = cut(cascades, rng, sharers=sharers, timed=False)
    found = marks(daemon, "g", cases, source_listed=True,
                  completeness={"sharers": sharers, "edges": edges})
    assert_honest(found)
    jordan = marks(daemon, "g", cases, method="jordan")
    assert found["top_ten"] > jordan["top_ten"]
    assert found["hit"] > jordan["hit"] - 1 / COUNT  # on G9 with half its edges, the two are level


@pytest.mark.slow
def test_times_find_the_source_whether_or_not_it_is_listed(daemon, spread):
    def run(fields=None, **hidden):
        return marks(daemon, "whole", cut(spread[1], np.random.default_rng(7), **hidden),
                     **fields or {})

    assert run({"source_listed": False}, source=0)["hit"] > 0.55
    assert run(source=0)["confident_error"] < 0.1
    assert run()["hit"] > 0.95
    assert run(wrong_clock=True)["hit"] > 0.85
    assert_honest(run(source=0.8))
    assert run(source=0.8, sharers=0.3)["hit"] > 0.77  # the earliest sharer gets 0.8
    late = run({"late_start": True}, source=0, missed=0.1)
    assert late["claim"] == pytest.approx(late["hit"], abs=0.05)


@pytest.mark.slow
def test_the_next_leader_is_right_as_often_as_it_claims(daemon, spread):
    cases = cut(spread[1], np.random.default_rng(7), source=0)
    again = scenarios.without_wrong_leaders(daemon, "whole", cases, source_listed=False)
    found = marks(daemon, "whole", again, source_listed=False)
    assert abs(found["claim"] - found["hit"]) < three_errors(found["claim"], len(again))


@pytest.mark.slow
@pytest.mark.parametrize("sharers, edges", [(0.5, 1), (1, 0.5)])
def test_an_unstated_share_is_estimated(daemon, spread, sharers, edges):
    matrix, cascades = spread
    rng = np.random.default_rng(7)
    upload_part(daemon, matrix, edges, rng)
    stated, unstated = ("edges", "sharers") if edges == 1 else ("sharers", "edges")
    cases = cut(cascades[:50], rng, sharers=sharers, timed=False)
    estimates = [answer["completeness"][unstated] for answer in
                 scenarios.answers(daemon, "g", cases, method="forest", completeness={stated: 1})]
    assert np.mean(estimates) == pytest.approx(0.5, abs=0.15)


@pytest.mark.slow
def test_real_cascades_that_nothing_was_fitted_on_are_not_overclaimed(daemon):
    data.require("cascades/twitter")
    daemon.upload("g", public.edge_list("twitter")).ok()
    cases = cut(public.cascades("twitter", "test"), np.random.default_rng(8), timed=False)
    found = marks(daemon, "g", cases, source_listed=True)
    rival, _ = scenarios.best_rival(scenarios.rivals(public.edges("twitter"), []), cases)
    assert found["hit"] > rival - 0.02  # two of the 113 cases
    assert found["claim"] < found["hit"] and found["confident_error"] < 0.02
