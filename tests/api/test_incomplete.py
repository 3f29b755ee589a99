"""What a client sees when sharers or edges are missing."""
import itertools

import numpy as np
import pytest

from support import graphs
from support.timing import node_id, rows

RING = [["a", "b", 0.1], ["b", "c", 0.3], ["c", "d", 0.6], ["d", "a", 0.2]]
PAIR = [["m", "n", 0.5], ["n", "m", 0.4]]
CROWD = [[f"x{i}", f"x{(i + step) % 200}", 0.3] for i in range(200) for step in (1, 7, 31)]
FANS = [f"fan{i}" for i in range(6)]
MOMENT = 1539202764
SPELLINGS = ["2018-10-10T20:19:24Z", "2018-10-10t20:19:24z", "2018-10-10 20:19:24Z",
             "2018-10-10T20:19:24.000Z", "2018-10-11T01:49:24+05:30", "2018-10-10 12:19:24-08:00",
             "2018-10-10 20:19:24", "Wed Oct 10 20:19:24 +0000 2018",
             MOMENT, str(MOMENT), MOMENT * 1000, str(MOMENT * 1000)]


@pytest.fixture(scope="module")
def ask(daemon):
    """Asks about a graph of small shapes, set among a crowd that shares nothing with them."""
    star = [["star", fan, 0.5] for fan in FANS]
    bridge = [["p", "q", 0.5], ["q", "bridge", 0.5], ["bridge", "r", 0.5], ["r", "s", 0.5]]
    daemon.upload("shapes", {"edges": RING + PAIR + star + bridge + CROWD}).ok()
    return lambda active, **fields: daemon.detect("shapes", active, top_k=0, **fields)


def scores(reply):
    return {each["node"]: each["score"] for each in reply.ok()["candidates"]}


def timed(**times):
    return [{"node": node, "time": time} for node, time in times.items()]


def steady(reply):
    return {key: value for key, value in reply.ok().items()
            if key not in ("elapsed_ms", "sharers", "finding")}


@pytest.mark.parametrize("fields", [{}, {"completeness": {"sharers": 1, "edges": 1}}])
def test_auto_is_no_loops_on_complete_evidence(daemon, fields):
    rng = np.random.default_rng(1)
    matrix = graphs.paper_graph("G7", rng)
    daemon.upload("g", graphs.edge_list(matrix), weights="probability").ok()
    for active in itertools.islice(graphs.cascades(matrix, rng), 25):
        auto = steady(daemon.detect("g", active, explain=True, **fields))
        listed = 1 if fields else 0.8
        assert auto.pop("source") == pytest.approx(
            {"listed": listed, "unlisted": 0, "unknown": 1 - listed})
        for each in auto["candidates"]:
            assert each.pop("probability") == pytest.approx(listed * each["score"])
            each["reasons"] = []
        del auto["source_listed"], auto["credible_set"]["probability"]
        assert auto == steady(daemon.detect("g", active, explain=True, method="no-loops"))


def test_forest_gives_the_papers_scores_when_nothing_is_missing(ask):
    reply = ask("abcd", method="forest")
    assert scores(reply) == pytest.approx({"a": 1 / 4, "b": 1 / 2, "c": 1 / 6, "d": 1 / 12})
    assert reply.json["credible_set"] == {"level": 0.9, "size": 3, "basis": "model",
                                          "probability": pytest.approx(0.8 * 11 / 12)}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_each_spelling_of_a_time_is_that_very_second(ask, spelling):
    answer = ask(timed(m=spelling), explain=True).ok()
    offset = "" if spelling == "2018-10-10 20:19:24" else "Z"
    assert [each["time"] for each in answer["sharers"]] == ["2018-10-10T20:19:24" + offset]


@pytest.mark.parametrize("time, cause", [("03/04/2025", "day"), ("2025-02-30", "2025-02-30"),
                                         ("yesterday", "yesterday"), (1e30, "range")])
def test_a_doubtful_time_is_refused_with_its_cause(ask, time, cause):
    problem = ask(["b", *timed(a=time)]).problem(400, "invalid_time")
    assert cause in problem["detail"] and problem["field"] == "active[1].time"


def test_times_come_in_a_csv_list_too(daemon, ask):
    body = "node,time\nb,2018-10-10 20:19:25Z\na,Wed Oct 10 20:19:24 +0000 2018\nc,\nd,\n"
    assert scores(daemon.post("/v1/graphs/shapes/detect", body, top_k=0)) == \
        scores(ask([*timed(a=MOMENT, b=MOMENT + 1), "c", "d"]))


def test_times_on_some_sharers_weigh_against_the_later_and_spare_the_untimed(ask):
    found = scores(ask([*timed(a=MOMENT, b=MOMENT + 1), "c", "d"], source_listed=True))
    assert 0 < found["b"] < found["a"] / 5 and min(found["c"], found["d"]) > found["b"]


@pytest.mark.parametrize("active", ["abcd", [*"abcd", *FANS]])
def test_a_prior_multiplies_the_scores(ask, active):
    prior = {"a": 5, "c": 0.5, "d": 0, "star": 3}
    weighed = {node: score * prior.get(node, 1) for node, score in scores(ask(active)).items()}
    assert scores(ask(active, prior=prior)) == pytest.approx(
        {node: score / sum(weighed.values()) for node, score in weighed.items() if score})


def test_a_prior_may_rule_out_the_only_account_that_reaches_all(ask):
    assert ask("pq", prior={"p": 0}).ok()["candidates"][0]["node"] == "q"
    ask("pq", prior={"p": 0, "q": 0}).problem(422, "all_ruled_out")


def test_separate_groups_are_origins(ask):
    answer = ask([*"abcd", "p", "q", "nobody"]).ok()
    assert (answer["method"], answer["status"]) == ("forest", "fragmented")
    assert [(each["node"], each["size"]) for each in answer["origins"]] == \
        [("b", 4), ("p", 2), ("nobody", 1)]
    assert [each["share"] for each in answer["origins"]] == pytest.approx([4 / 7, 2 / 7, 1 / 7])


def test_an_unlisted_account_that_explains_everyone_comes_first(ask):
    answer = ask(FANS, explain=True).ok()
    first, *rest = answer["candidates"]
    assert (first["node"], first["observed"]) == ("star", False)
    assert all(each.get("observed", True) for each in rest)
    assert answer["tree"] == [{"source": "star", "target": fan, "weight": 0.5, "inferred": True}
                              for fan in FANS]


def test_no_unlisted_account_is_named_when_all_sharers_are_said_to_be_listed(ask):
    assert scores(ask(FANS, completeness={"sharers": 1})) == pytest.approx(
        dict.fromkeys(FANS, 1 / len(FANS)))


def test_the_tree_crosses_an_unseen_sharer_and_marks_it(ask):
    tree = ask("pqrs", explain=True, completeness={"sharers": 0.8, "edges": 1}).ok()["tree"]
    assert [(edge["source"], edge["target"], edge["inferred"]) for edge in tree] == \
        [("p", "q", False), ("q", "bridge", True), ("bridge", "r", True), ("r", "s", False)]


def test_an_unknown_id_is_a_sharer_with_no_edges(ask):
    reply = ask(["star", *FANS, "stra"], explain=True)
    answer = reply.ok()
    assert (answer["active_count"], answer["unknown_nodes"]) == (8, ["stra"])
    assert answer["candidates"][0]["node"] == "star" and "stra" in scores(reply)
    assert [edge["target"] for edge in answer["tree"] if edge["inferred"]] == ["stra"]
    ask(["nobody", "no one"]).problem(422, "unknown_nodes")


def test_the_reply_tells_what_was_assumed(ask):
    stated = ask("pqrs", completeness={"sharers": 0.7, "edges": 0.9})
    assert stated.json["completeness"] == {"sharers": 0.7, "edges": 0.9, "estimated": False}
    assert "completeness_estimated" not in stated.warnings
    half = ask("pqrs", completeness={"edges": 0.9})
    assert half.json["completeness"]["edges"] == 0.9 and half.json["completeness"]["sharers"] < 1
    assert half.json["completeness"]["estimated"] and "completeness_estimated" in half.warnings
    assert "completeness_contradicted" in ask("pqrs",
                                              completeness={"sharers": 1, "edges": 1}).warnings


def test_weights_that_promise_far_more_sharing_are_not_called_calibrated(daemon):
    edges = [[f"u{i}", f"u{(i + step) % 500}", 0.9] for i in range(500) for step in range(1, 21)]
    daemon.upload("g", {"edges": edges}).ok()
    reply = daemon.detect("g", [f"u{i}" for i in range(0, 500, 50)], completeness={"sharers": 1})
    assert reply.ok()["credible_set"]["basis"] == "uncalibrated"
    assert "weights_overstated" in reply.warnings


def test_the_answer_depends_on_neither_order_nor_earlier_requests(start):
    rng = np.random.default_rng(3)
    matrix = graphs.paper_graph("G7", rng)
    lists = [[*timed(**{str(active[1]): MOMENT, str(active[3]): MOMENT + 1}), "stranger",
              *map(str, active[4::2])]
             for active in itertools.islice(graphs.cascades(matrix, rng), 6)]
    found = []
    for order in 1, -1:
        daemon = start()
        daemon.upload("g", graphs.edge_list(matrix), weights="probability").ok()
        found.append([steady(daemon.detect("g", active[::order], top_k=0, explain=True))
                      for active in lists[::order]][::order])
    assert found[0] == found[1]


@pytest.mark.slow
def test_a_hub_with_a_million_followers(daemon):
    """Its followers stay out of the answer unless they are listed. The benchmark times it."""
    crowd = np.arange(1, 1_000_001)
    daemon.upload("g", rows(0 * crowd, crowd, 0 * crowd + 20), weights="probability").ok()
    hub, *fans = map(str, node_id([0, *crowd[::50_000]]))
    for active in fans, [hub, *fans]:
        answer = daemon.detect("g", active, completeness={"sharers": 0.8}).ok()
        assert answer["candidates"][0]["node"] == hub
        assert answer["candidate_count"] == len(fans) + 1
