"""Simulated cascades, as a client draws and uses them."""
import pytest

# Independent Cascade reaches d three times in four, and Linear Threshold always.
DIAMOND = "a b 1\na c 1\nb d 0.5\nc d 0.5\n"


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
    ({"model": "sir"}, 400, "invalid_field", "model", "lt"),
])
def test_refusals_say_what_to_change(daemon, fields, status, code, field, words):
    problem = simulate(daemon, "diamond", **fields).problem(status, code)
    assert problem["field"] == field and words in problem["detail"]
