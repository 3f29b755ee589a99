"""What is learned from past cascades, and how answers use it."""
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from support import data, graphs, history
from support.history import column, teach

RING = "a b 0.5\nb c 0.5\nc a 0.5\n"
NODES = 40
TRUTH = history.neighbourhood(NODES, np.random.default_rng(0))


def fresh(daemon, edges):
    daemon.delete("/v1/graphs/g")
    daemon.upload("g", edges).ok()


def simulated(count, seed, least=1, sources=NODES):
    rng, made = np.random.default_rng(seed), []
    while len(made) < count:
        shared = history.timed_cascade(TRUTH, int(rng.integers(sources)), rng)
        made += [shared] * (len(shared) >= least)
    return made


def test_auto_learns_who_starts_and_says_so(daemon):
    fresh(daemon, RING)
    assert daemon.detect("g", "abc").ok()["status"] == "tied"
    teach(daemon, "g", [list("cab")] * 80 + [list("abc")] * 20).ok()
    answer = daemon.detect("g", "abc").ok()
    assert (answer["credible_set"]["basis"], answer["learned_from"]) == ("history", 100)
    assert column(answer) == pytest.approx({"c": 0.8, "a": 0.2, "b": 0}, abs=0.1)
    assert answer["method"] == "learned"
    assert answer["credible_set"]["size"] == 2 and answer["warnings"] == []


@pytest.mark.parametrize("method", ["no-loops", "self-loops", "naive", "exact", "forest"])
def test_named_methods_keep_the_uploaded_weights(daemon, method):
    fresh(daemon, "a b 0.1\nb c 0.3\nc a 0.6\n")
    before = daemon.detect("g", "abc", method=method).ok()
    edges = daemon.get("/v1/graphs/g/edges").body
    teach(daemon, "g", [list("acb")] * 100).ok()
    after = daemon.detect("g", "abc", method=method).ok()
    assert (after["candidates"], after["credible_set"]) == \
        (before["candidates"], before["credible_set"])
    assert daemon.get("/v1/graphs/g/edges").body == edges


def test_accounts_and_edges_seen_only_in_history_become_known(daemon):
    fresh(daemon, RING)
    daemon.detect("g", ["x", "y"]).problem(422, "unknown_nodes")
    teach(daemon, "g", [["x", "y"]] * 150 + [["x"]] * 50).ok()
    answer = daemon.detect("g", ["y", "x"], explain=True).ok()
    assert not answer.get("unknown_nodes")
    assert answer["tree"] == [
        {"source": "x", "target": "y", "weight": pytest.approx(0.75, abs=0.02), "inferred": True}]
    assert daemon.detect("g", ["x", "y", "z"]).ok()["unknown_nodes"] == ["z"]
    assert "ids_respelled" in daemon.detect("g", ["@X"]).warnings
    daemon.detect("g", ["x", "y"], method="no-loops").problem(422, "unknown_nodes")


def test_a_score_is_its_pattern_times_its_past(daemon):
    fresh(daemon, graphs.edge_list(TRUTH))
    teach(daemon, "g", map(list, simulated(300, 1, least=3, sources=4))).ok()
    for answer in history.ask_blind(daemon, "g", map(list, simulated(20, 2, least=3))):
        score, pattern, past = (np.array(list(column(answer, field).values()))
                                for field in ("score", "pattern", "past"))
        assert (pattern.sum(), past.sum()) == pytest.approx((1, 1))
        assert score == pytest.approx(pattern * past / (pattern @ past))


def test_a_usual_suspect_shows_as_one_and_yields_to_evidence(daemon):
    """The suspect started all that it was in, each time among accounts never seen again."""
    fresh(daemon, RING)
    teach(daemon, "g", [["suspect", f"p{i}", f"q{i}"] for i in range(100)]).ok()
    active = ["suspect", "a", "b"]
    top = daemon.detect("g", active).ok()["candidates"][0]
    assert top["node"] == "suspect" and top["past"] > max(0.8, top["pattern"])
    timed = daemon.detect("g", history.with_times({"a": 1, "suspect": 2, "b": 3}),
                          source_listed=True).ok()
    assert timed["candidates"][0]["node"] == "a" and column(timed)["suspect"] < 0.25
    assert "suspect" not in column(daemon.detect("g", active, prior={"suspect": 0}).ok())


@pytest.mark.parametrize("fields", [{}, {"source_listed": False}, {"ongoing": True}])
def test_a_history_of_other_accounts_leaves_the_graphs_answers_alone(daemon, fields):
    """As when the graph has numbers for ids, and the export has handles."""
    fresh(daemon, graphs.edge_list(TRUTH))
    cases = [history.with_times(shared)[1:] for shared in simulated(10, 6, least=4)]
    before = [daemon.detect("g", active, **fields).ok() for active in cases]
    teach(daemon, "g", [["boss", f"p{i % 9}", f"q{i % 7}"] for i in range(100)]).ok()
    for active, old in zip(cases, before):
        new = daemon.detect("g", active, **fields)
        assert "history_unrelated" in new.warnings
        for field in "method", "candidates", "source", "credible_set":
            assert new.ok()[field] == old[field]
    own = daemon.detect("g", ["p1", "q1", "0"], source_listed=False)
    assert own.ok()["candidates"][0]["node"] == "boss" and "history_unrelated" not in own.warnings


@pytest.mark.parametrize("count", [1, 3, 5])
def test_little_history_moves_the_answer_little(daemon, count):
    fresh(daemon, graphs.edge_list(TRUTH))
    cases = [list(shared) for shared in simulated(30, 3, least=4)]
    cases += [active[:1] + active[2:] for active in cases]
    before = history.ask_blind(daemon, "g", cases)
    teach(daemon, "g", [active[::-1] for active in cases[:count]]).ok()
    for old, new in zip(before, history.ask_blind(daemon, "g", cases)):
        assert "little_history" in [warning["code"] for warning in new["warnings"]]
        old, new = column(old), column(new)
        moved = sum(abs(old.get(node, 0) - new.get(node, 0)) for node in {*old, *new}) / 2
        assert moved < 0.03 + count / 50


@pytest.mark.parametrize("spell", [history.with_times, list])
def test_probabilities_approach_the_true_ones_as_history_is_added(daemon, spell):
    """An edge gets some 700 trials in the end, where sampling alone leaves an error near 0.015."""
    edges = np.argwhere(TRUTH.toarray() > 0)
    fresh(daemon, "".join(f"{u} {v} 0.3\n" for i, (u, v) in enumerate(edges) if i % 5))
    errors = []
    for count in 100, 900, 7000:
        teach(daemon, "g", map(spell, simulated(count, count))).ok()
        learned = history.learned_probabilities(daemon, "g", edges)
        errors.append(abs(learned - TRUTH.toarray()[tuple(edges.T)]).mean())
    assert errors == sorted(errors, reverse=True) and errors[-1] < 0.03


def test_sets_hold_new_sources_as_often_as_they_claim(daemon):
    fresh(daemon, graphs.edge_list(TRUTH))
    teach(daemon, "g", map(list, simulated(400, 4, least=3, sources=20))).ok()
    cases = [list(shared) for shared in simulated(400, 5, least=3, sources=20)]
    answers = history.ask_blind(daemon, "g", cases, source_listed=True)
    assert np.mean([history.is_covered(answer, active[0])
                    for answer, active in zip(answers, cases)]) > 0.85
    assert sum(answer["credible_set"]["size"] for answer in answers) < sum(map(len, cases)) * 0.6


def test_evaluation_never_scores_a_cascade_that_it_learned_from(daemon):
    """No account is in two cascades, so only having seen the answer could beat one in four."""
    fresh(daemon, RING)
    daemon.post("/v1/graphs/g/evaluate", {"on": "history"}).problem(422, "no_history")
    teach(daemon, "g", [[f"{i}-{place}" for place in range(4)] + ["a"] for i in range(100)]).ok()
    result = daemon.evaluate("g", on="history", methods=["auto"])
    assert (result["on"], result["trials"]) == ("history", 100)
    assert result["methods"][0]["top1"]["mean"] == pytest.approx(0.25)


def test_evaluation_shows_what_history_gains(daemon):
    fresh(daemon, RING)
    teach(daemon, "g", [list("cab")] * 100).ok()
    result = daemon.evaluate("g", on="history", methods=["auto", "no-loops"], trials=60)
    assert result["trials"] == 60
    assert [method["top1"]["mean"] for method in result["methods"]] == pytest.approx([1, 1 / 3])


@pytest.mark.threads
def test_the_previous_version_serves_while_learning(start):
    daemon, rng = start("--workers", 2), np.random.default_rng(0)
    daemon.upload("g", RING).ok()
    teach(daemon, "g", [list("cab")] * 60).ok()
    before = daemon.detect("g", "abc").ok()["candidates"]
    bulk = [list("bca")] * 600 + [rng.choice(500, 30, replace=False).tolist() for _ in range(500)]
    seen = []
    with ThreadPoolExecutor() as pool:
        learning = pool.submit(teach, daemon, "g", bulk)
        while not learning.done():
            seen.append(daemon.detect("g", "abc").ok())
    assert learning.result().ok()["version"] == 3
    old = [answer["candidates"] for answer in seen if answer["graph"]["version"] == 2]
    assert len(old) > 10 and all(candidates == before for candidates in old)
    assert daemon.detect("g", "abc").ok()["candidates"][0]["node"] == "b"


def test_a_long_cascade_needs_no_memory_for_its_pairs(start):
    """Its 200 million pairs would not fit at one bit each."""
    daemon = start("--max-memory", "24M")
    daemon.upload("g", RING).ok()
    assert teach(daemon, "g", [list(range(20_000))]).ok()["cascades"] == 1
    assert not daemon.detect("g", [0, 19_999]).ok().get("unknown_nodes")


@pytest.mark.slow
@pytest.mark.parametrize("name", history.PUBLIC)
def test_history_beats_the_baselines_on_real_cascades(daemon, name):
    folder = data.require(f"cascades/{name}")
    daemon.upload(name, (folder / "graph.txt").read_bytes(), **history.PUBLIC[name]).ok()
    cascades = history.in_order(history.read_public(folder / "train.txt"))
    past, cases = [active for i, active in enumerate(cascades) if i % 3], cascades[::3]
    untaught, prior = history.ask_blind(daemon, name, cases), history.counted_prior(past)
    teach(daemon, name, past).ok()
    answers, sources = history.ask_blind(daemon, name, cases), [active[0] for active in cases]
    ours, *others = (np.mean(list(map(history.credit, scores, sources))) for scores in
                     (map(column, answers), map(column, untaught), map(prior, cases)))
    assert ours > max(others) + 0.05
    assert np.mean(list(map(history.is_covered, answers, sources))) >= 0.85
