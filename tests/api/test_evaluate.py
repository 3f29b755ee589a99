"""Evaluation as a job: its figures, progress and cancellation."""
import numpy as np
import pytest

from support import graphs
from support.daemon import wait_for

ENDLESS = {"methods": ["posterior"], "trials": 10_000_000}


def begin(daemon, name="demo", **fields):
    reply = daemon.post(f"/v1/graphs/{name}/evaluate", fields)
    assert reply.status == 202, reply.body
    return reply.headers["Location"]


def job_when(daemon, location, condition):
    return wait_for(lambda: condition(job := daemon.get(location).ok()) and job)


def hits(result):
    return [1000 * method["top1"]["mean"] for method in result["methods"]]


def test_figures_on_a_ring_of_certain_edges(daemon):
    """Everyone shares, and all five tie."""
    daemon.upload("ring", "".join(f"{i} {(i + 1) % 5}\n" for i in range(5))).ok()
    result = daemon.evaluate("ring", methods=["no-loops"], trials=100, min_size=5)
    assert (result["trials"], result["discarded"]) == \
        (100, {"too_small": 0, "too_large": 0, "certain": 0})
    [figures] = result["methods"]
    expected = {"top1": 0.2, "top3": 0.6, "top10": 1, "reciprocal_rank": 137 / 300, "hops": 1.2,
                "coverage": 1, "credible_size": 5, "top_score": 0.2}
    assert {name: figures[name]["mean"] for name in expected} == pytest.approx(expected)
    assert figures["top1"] == pytest.approx({"mean": 0.2, "low": 0.1334, "high": 0.2888}, abs=1e-4)
    single = daemon.evaluate("ring", methods=["no-loops"], trials=1, min_size=5)["methods"][0]
    assert single["hops"] == {"mean": pytest.approx(1.2)}


@pytest.mark.slow
def test_the_papers_conclusions_on_g7(daemon):
    matrix = graphs.paper_graph("G7", np.random.default_rng(0))
    daemon.upload("g7", graphs.edge_list(matrix)).ok()
    baselines = ["naive", "random", "max-out-degree", "min-in-degree", "max-degree-ratio",
                 "arborescence", {"method": "mcmc", "steps": 5000}]
    walks = [{"method": method, "solver": "random-walk", "steps": steps}
             for steps in (10, 100) for method in ("no-loops", "self-loops")]
    result = daemon.evaluate("g7", methods=["no-loops", *walks, *baselines], trials=3000)
    direct, plain_10, looped_10, plain_100, looped_100, *others = hits(result)
    # The paper has 131 in 1,000 trials; this is three standard deviations of the difference.
    assert direct == pytest.approx(131, abs=37)
    assert direct > max(others) and plain_10 > looped_10 and plain_100 > looped_100
    figures = result["methods"][0]
    assert figures["top_score"]["mean"] == pytest.approx(direct / 1000, abs=0.02)
    assert 0.88 < figures["coverage"]["mean"] < 0.94


@pytest.mark.parametrize("hidden", ["sharers", "edges"])
def test_hidden_evidence_stops_only_the_strict_methods(daemon, hidden):
    result = daemon.evaluate("demo", methods=["no-loops", "jordan", "auto"], trials=100,
                             completeness={hidden: 0.6})
    strict, *tolerant = result["methods"]
    assert strict["answered"] < 50 and strict["top10"]["mean"] <= strict["answered"] / 100
    assert [method["answered"] for method in tolerant] == [100, 100]
    [warning] = result["warnings"]
    assert warning["code"] == "unanswered_trials" and "no_single_source" in warning["message"]


@pytest.mark.threads
def test_results_depend_on_the_seed_and_not_the_workers(start):
    def figures(daemon, seed):
        result = daemon.evaluate("demo", trials=30, seed=seed, model="lt", methods=[
            "random", "influence", {"method": "posterior", "steps": 500}])
        return [{**method, "elapsed_ms": None} for method in result["methods"]], result["discarded"]

    one, four = start("--demo", "--workers", 1), start("--demo", "--workers", 4)
    assert figures(one, 3) == figures(four, 3) != figures(four, 4)


@pytest.mark.threads
def test_progress_and_cancellation(start):
    daemon = start("--demo", "--workers", 1)
    location = begin(daemon, **ENDLESS)
    first = job_when(daemon, location, lambda job: job["progress"] > 0)
    later = job_when(daemon, location, lambda job: job["progress"] > first["progress"])
    assert (later["state"], later["result"]) == ("running", None)
    daemon.delete(location).ok()
    # Another job can only finish if the first has given up its thread.
    after = job_when(daemon, begin(daemon, methods=["random"], trials=5), lambda job: job["result"])
    assert (after["state"], after["progress"]) == ("done", 1)
    assert daemon.get(location).ok()["state"] == "cancelled"


@pytest.mark.threads
def test_one_worker_still_detects_among_endless_jobs(start):
    daemon = start("--demo", "--workers", 1)
    locations = [begin(daemon, **ENDLESS) for _ in range(4)]
    job_when(daemon, locations[0], lambda job: job["state"] == "running")
    active = daemon.post("/v1/graphs/demo/simulate", {"min_size": 20}).ok()["active"]
    for _ in range(20):
        assert daemon.detect("demo", active).ok()["active_count"] == len(active)
    assert {daemon.get(location).ok()["state"] for location in locations} <= {"queued", "running"}


def test_a_method_that_passes_the_timeout_misses(start):
    result = start("--demo", "--timeout", 0.1).evaluate(
        "demo", methods=[{"method": "mcmc", "steps": 10**9}], trials=2)
    assert (result["methods"][0]["answered"], hits(result)) == (0, [0])
    assert "deadline_exceeded" in result["warnings"][0]["message"]


def test_a_graph_without_cycles_fails_and_says_what_to_do(daemon):
    daemon.upload("path", "a b\nb c\n").ok()
    job = job_when(daemon, begin(daemon, "path", min_size=2), lambda job: job["state"] == "failed")
    assert (job["error"]["code"], job["error"]["field"]) == ("no_cascade", "keep_certain")
    assert hits(daemon.evaluate("path", methods=["auto"], min_size=2, keep_certain=True)) == [1000]


@pytest.mark.parametrize("fields, status, code, field", [
    ({"methods": []}, 400, "invalid_field", "methods"),
    ({"methods": [{"method": "jordan", "steps": 5}]}, 400, "invalid_field", "methods"),
    ({"trials": 0}, 400, "invalid_field", "trials"),
    ({"min_size": 100_000}, 422, "no_cascade", "min_size"),
    ({"on": "history"}, 422, "no_history", "on"),
])
def test_hopeless_requests_start_no_job(daemon, fields, status, code, field):
    assert daemon.post("/v1/graphs/demo/evaluate", fields).problem(status, code)["field"] == field


@pytest.mark.parametrize("fields, rivals", [
    ({}, []),
    ({"times": True}, ["earliest"]),
])
def test_the_default_rivals_are_simple_rules_that_answer(daemon, fields, rivals):
    result = daemon.evaluate("demo", trials=20, completeness={"sharers": 0.6}, **fields)
    assert [method["method"] for method in result["methods"]] == \
        ["auto", "most-followers", "most-followers-among-sharers", *rivals]
    assert {(method["answered"], method["mostly_refused"]) for method in result["methods"]} == \
        {(20, False)}


@pytest.mark.parametrize("listed, share, within", [(True, 1, 0), (False, 0, 0), (0.7, 0.7, 0.06)])
def test_the_earliest_sharer_is_right_whenever_the_source_is_listed(daemon, listed, share, within):
    result = daemon.evaluate("demo", methods=["earliest"], trials=600, times=True,
                             source_listed=listed)
    assert result["methods"][0]["top1"]["mean"] == pytest.approx(share, abs=within)
    assert not {"confident_errors", "calibration"} & set(result["methods"][0])


def test_a_method_that_lacks_what_it_needs_is_marked(daemon):
    result = daemon.evaluate("demo", methods=["earliest", "most-started", "lpsi"], trials=5)
    assert [method["mostly_refused"] for method in result["methods"]] == [True, True, False]
    assert "no_times" in result["warnings"][0]["message"]


def test_past_cascades_keep_their_times_and_lose_their_source(daemon):
    """In each of 30 cascades `a` starts it, then two of its six followers share."""
    daemon.upload("past", "".join(f"a f{i}\n" for i in range(6))).ok()
    rows = "".join(f"c{i},a,100\nc{i},f{i % 6},110\nc{i},f{(i + 1) % 6},120\n" for i in range(30))
    daemon.post("/v1/graphs/past/cascades", "cascade,account,time\n" + rows).ok()
    rules = ["earliest", "most-started", "most-followers-among-sharers"]
    for listed, expected in (True, [1000, 1000, 1000]), (False, [0, 1000, 1000]):
        assert hits(daemon.evaluate("past", on="history", methods=rules, trials=30, times=True,
                                    source_listed=listed)) == expected


def test_a_report_says_what_was_told_and_what_was_taken_for_the_truth(daemon):
    """Told that the first post is gone, `auto` names no sharer. Untold, it names the earliest."""
    daemon.post("/v1/graphs/links/posts", "post_id,account,time,url\n" + "".join(
        f"{story}-{place},u{story}-{place},{10 ** 9 + 600 * place},https://news.example/{story}\n"
        for story in range(20) for place in range(4))).ok()
    told, untold = (daemon.evaluate("links", on="history", times=True, source_listed=False,
                                    methods=["auto"], told=said) for said in (True, False))
    assert (told["told"]["source_listed"], "source_listed" in untold["told"]) == (0, False)
    assert "told nothing" in untold["told"]["message"]
    assert (told["truth"]["earliest"], told["truth"]["recorded"]) == (20, 0)
    assert told["methods"][0]["top_probability"]["mean"] == 0
    assert untold["methods"][0]["top_probability"]["mean"] > 0.5
