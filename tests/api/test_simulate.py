"""Simulated cascades, as a client draws and uses them."""
import numpy as np
import pytest
from scipy import stats

# Independent Cascade reaches d three times in four, and Linear Threshold always.
DIAMOND = "a b 1\na c 1\nb d 0.5\nc d 0.5\n"
# The size, source and last sharer that release 0.1 gave for a model and a seed.
RELEASED = [("ic", 0, (60, "cycling_04", "transit_23")),
            ("ic", 7, (63, "recipes_35", "garden_19")),
            ("lt", 3, (83, "markets_15", "cycling_12"))]


@pytest.fixture(scope="module", autouse=True)
def diamond(daemon):
    daemon.upload("diamond", DIAMOND).ok()


def simulate(daemon, name, **fields):
    return daemon.post(f"/v1/graphs/{name}/simulate", fields)


@pytest.mark.parametrize("model", ["ic", "lt"])
def test_a_cascade_is_a_tree_whose_source_is_a_candidate(daemon, model):
    edges = daemon.get("/v1/graphs/demo/edges", format="json").ok()["edges"]
    weights = {(source, target): weight for source, target, weight in edges}
    for seed in range(10):
        cascade = simulate(daemon, "demo", model=model, min_size=20, max_size=60, seed=seed).ok()
        active = cascade["active"]
        assert 20 <= len(set(active)) == len(active) <= 60
        assert active == [cascade["source"], *(edge["target"] for edge in cascade["tree"])]
        for edge in cascade["tree"]:
            assert active.index(edge["source"]) < active.index(edge["target"])
            assert edge["weight"] == pytest.approx(weights[edge["source"], edge["target"]])
        answer = daemon.detect("demo", active, method="no-loops", top_k=0).ok()
        assert cascade["source"] in [candidate["node"] for candidate in answer["candidates"]]


@pytest.mark.parametrize("model, chance, within", [("ic", 0.75, 0.08), ("lt", 1, 0)])
def test_models_differ_where_edges_meet(daemon, model, chance, within):
    reached = ["d" in simulate(daemon, "diamond", source="a", model=model, seed=seed).ok()["active"]
               for seed in range(300)]
    assert sum(reached) / 300 == pytest.approx(chance, abs=within)


@pytest.mark.parametrize("model, seed, first", RELEASED)
def test_a_seed_gives_the_cascade_that_it_gave_in_release_0_1(daemon, model, seed, first):
    cascade = simulate(daemon, "demo", model=model, seed=seed, min_size=30).ok()
    assert (len(cascade["active"]), cascade["source"], cascade["active"][-1]) == first


@pytest.mark.parametrize("model", ["ic", "lt", "si", "sir"])
@pytest.mark.parametrize("delay", [None, "exponential", "normal", "lognormal"])
def test_a_stopped_cascade_is_in_order_of_time(daemon, model, delay):
    cascade = simulate(daemon, "demo", model=model, delay=delay, min_size=25, stop_at=25).ok()
    time = dict(zip(cascade["active"], cascade["times"]))
    assert len(time) == 25 and cascade["times"] == sorted(cascade["times"])
    assert time[cascade["source"]] == 0
    assert all(time[edge["source"]] < time[edge["target"]] for edge in cascade["tree"])
    assert all(value % 1 == 0 for value in time.values()) == (delay is None)


@pytest.fixture(scope="module")
def star(daemon):
    """The times at which 4,000 followers of one account share, along edges of probability 1/4."""
    daemon.upload("star", "".join(f"hub {i} 0.25\n" for i in range(4000))).ok()
    return lambda **fields: np.array(
        simulate(daemon, "star", source="hub", **fields).ok()["times"][1:])


@pytest.mark.parametrize("model, delay, law", [
    ("ic", "exponential", stats.expon()),
    ("ic", "normal", stats.norm(1, 0.25)),
    ("lt", "lognormal", stats.lognorm(1, scale=np.exp(-0.5))),
    ("si", "exponential", stats.expon(scale=4)),
])
def test_delays_follow_their_law(star, model, delay, law):
    assert stats.kstest(star(model=model, delay=delay), law.cdf).pvalue > 0.001


def test_si_tries_again_at_every_step_and_sir_until_it_recovers(daemon, star):
    steps = star(model="si")
    assert len(steps) == 4000
    assert [np.mean(steps == step) for step in (1, 2, 3)] == \
        pytest.approx(stats.geom(0.25).pmf([1, 2, 3]), abs=0.025)
    # From b, d is reached with chance p / (p + r - p r) in steps, and p / (p + r) with no steps.
    for delay, chance in (None, 0.5 / 0.75), ("exponential", 0.5):
        sizes = [len(simulate(daemon, "diamond", source="b", model="sir", recovery=0.5, delay=delay,
                              seed=seed).ok()["active"]) for seed in range(400)]
        assert np.mean(sizes) - 1 == pytest.approx(chance, abs=0.075)


def test_the_seed_decides(daemon, start):
    other = start("--demo", "--workers", 1)
    first = simulate(daemon, "demo", min_size=10, seed=2**64 - 1).ok()
    assert simulate(other, "demo", min_size=10, seed=2**64 - 1).ok() == first
    assert simulate(other, "demo", min_size=10, seed=1).ok() != first


def test_a_dead_end_spreads_to_nobody(daemon):
    cascade = simulate(daemon, "diamond", source="d").ok()
    assert (cascade["active"], cascade["tree"]) == (["d"], [])


@pytest.mark.parametrize("fields, status, code, field, words", [
    ({"source": "A"}, 422, "unknown_nodes", "source", 'mean "a"'),
    ({"min_size": 5}, 422, "no_cascade", "min_size", "only 4 nodes"),
    ({"source": "b", "min_size": 3}, 422, "no_cascade", "min_size", "the largest had 2"),
    ({"min_size": 3, "max_size": 2}, 400, "invalid_field", "max_size", "3"),
    ({"model": "seir"}, 400, "invalid_field", "model", "sir"),
    ({"delay": "soon"}, 400, "invalid_field", "delay", "lognormal"),
    ({"recovery": 0.5}, 400, "invalid_field", "recovery", "sir"),
    ({"min_size": 3, "stop_at": 2}, 400, "invalid_field", "stop_at", "min_size"),
])
def test_refusals_say_what_to_change(daemon, fields, status, code, field, words):
    problem = simulate(daemon, "diamond", **fields).problem(status, code)
    assert problem["field"] == field and words in problem["detail"]
