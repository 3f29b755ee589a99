"""The detection routes as a client sees them."""
import gzip
import json
import random

import pytest

# The paper's second example. Its first lacks the last edge.
EDGES = [["v1", "v2", 0.1], ["v2", "v3", 0.3], ["v3", "v4", 0.6], ["v4", "v1", 0.2],
         ["v3", "v5", 0.5], ["v4", "v2", 0.4]]
ALL = ["v1", "v2", "v3", "v4", "v5"]
SCORES = {"v1": 1 / 8, "v2": 1 / 4, "v3": 5 / 12, "v4": 5 / 24}
DETECT = "/v1/graphs/paper/detect"


@pytest.fixture(scope="module", autouse=True)
def paper(daemon):
    daemon.upload("paper", {"edges": EDGES}).ok()


def column(answer, name):
    return {candidate["node"]: candidate[name] for candidate in answer["candidates"]}


def close_to(expected):
    return pytest.approx(expected, abs=1e-12, rel=0)


def untimed(answer):
    return {name: value for name, value in answer.items() if name != "elapsed_ms"}


def test_the_papers_first_example(daemon):
    daemon.upload("first", {"edges": EDGES[:-1]}).ok()
    assert column(daemon.detect("first", ALL).ok(), "score") == close_to(
        {"v1": 1 / 4, "v2": 1 / 2, "v3": 1 / 6, "v4": 1 / 12})


def test_the_papers_second_example(daemon):
    answer = daemon.detect("paper", ALL).ok()
    assert answer.items() >= {"graph": {"name": "paper", "version": 1}, "method": "no-loops",
                              "status": "ranked", "active_count": 5, "candidate_count": 4,
                              "credible_set": {"level": 0.9, "size": 4, "basis": "model",
                                               "probability": pytest.approx(0.8)},
                              "source": {"listed": 0.8, "unlisted": 0, "unknown": 0.2},
                              "warnings": []}.items()
    assert column(answer, "rank") == {"v3": 1, "v2": 2, "v4": 3, "v1": 4}
    assert column(answer, "score") == close_to(SCORES)
    assert column(answer, "stationary") == close_to(
        {"v1": 1 / 16, "v2": 5 / 16, "v3": 5 / 16, "v4": 5 / 16})
    assert column(answer, "in_weight") == {"v1": 0.2, "v2": 0.5, "v3": 0.3, "v4": 0.6}


def test_certain_and_tied(daemon):
    certain = daemon.detect("paper", ["v5", "v3"]).ok()
    assert (certain["status"], column(certain, "score")) == ("certain", {"v3": 1})
    daemon.upload("mutual", "b a 0.2\nc b 0.3\n", direction="both").ok()
    tied = daemon.detect("mutual", "cab")
    assert (tied.json["status"], tied.warnings) == ("tied", ["tied"])
    assert list(column(tied.json, "score")) == ["a", "b", "c"]


def test_top_k_and_confidence(daemon):
    answer = daemon.detect("paper", ALL, top_k=1, confidence=0.6).ok()
    assert column(answer, "score") == close_to({"v3": 5 / 12})
    assert answer["credible_set"] == {"level": 0.6, "size": 2, "basis": "model",
                                      "probability": pytest.approx(0.8 * (5 / 12 + 1 / 4))}


@pytest.mark.parametrize("body", [
    json.dumps({"active": ALL}, indent=2),
    json.dumps({"top_k": 10, "prior": None, "active": ALL[::-1] + ALL}),
    json.dumps({"active": [f" {node}\u00a0" for node in ALL]}, ensure_ascii=False),
    json.dumps({"active": [{"node": node, "time": None} for node in ALL]}),
    json.dumps({"active": ALL}).replace("v", "\\u0076"),
    json.dumps(ALL),
    json.dumps({"active": ALL}).encode("utf-8-sig"),
    json.dumps({"active": ALL}).encode("utf-16"),
    gzip.compress(json.dumps({"active": ALL}).encode(), mtime=0),
    "\r\n".join(ALL),
], ids=range(10))
@pytest.mark.parametrize("media", ["application/x-www-form-urlencoded", "text/plain"])
def test_one_set_of_sharers_however_it_is_written(daemon, body, media):
    answer = daemon.post(DETECT, body, headers={"Content-Type": media}).ok()
    assert (answer["active_count"], column(answer, "score")) == (5, close_to(SCORES))


def test_options_in_the_query(daemon):
    options = {"method": "forest", "top_k": 2, "confidence": 0.5, "explain": True, "seed": 4,
               "completeness": {"sharers": 0.8}, "prior": {"v3": 0}}
    expected = untimed(daemon.detect("paper", ALL, **options).ok())
    query = {name: value if name == "method" else json.dumps(value)
             for name, value in options.items()}
    assert untimed(daemon.post(DETECT, "\n".join(ALL), **query).ok()) == expected
    del query["completeness"]
    query["completeness.sharers"] = 0.8
    assert untimed(daemon.post(DETECT, {"active": ALL}, **query).ok()) == expected
    assert "v3" not in column(expected, "score") and expected["completeness"]["sharers"] == 0.8


@pytest.mark.parametrize("extra", ["", ', "\\u0037"'])
def test_integers_keep_every_digit(daemon, extra):
    ids = [2**64 - 1, 2**63, 2**53 + 1, 7]
    daemon.upload("long", "".join(f"{u} {v} 0.5\n" for u, v in zip(ids, ids[1:])) + "007 7 0.5\n")
    answer = daemon.post("/v1/graphs/long/detect", f'{{"active": [{str(ids)[1:-1]}{extra}]}}').ok()
    assert (answer["active_count"], column(answer, "score")) == (4, {str(2**64 - 1): 1})


def test_ids_come_back_as_they_were(daemon):
    odd = ['"quoted"', "back\\slash", "tab\there", "<b>&", "\U0001f30a é", "[bracketed]"]
    daemon.upload("odd", {"edges": [[u, v, 0.5] for u, v in zip(odd, odd[1:] + odd)]}).ok()
    assert set(column(daemon.detect("odd", odd).ok(), "score")) == set(odd)
    listed = daemon.post("/v1/graphs/odd/detect", "[bracketed]\n").ok()
    assert column(listed, "score") == {"[bracketed]": 1}


def test_timing_is_given_on_request(daemon):
    assert "Server-Timing" not in daemon.detect("paper", ALL).headers
    header = daemon.post(DETECT, ALL, headers={"X-Timing": "1"}).headers["Server-Timing"]
    assert [part.split(";dur=")[0] for part in header.split(", ")] == [
        "queue", "parse", "lookup", "subgraph", "solve", "reply"]


@pytest.mark.threads
def test_batch_equals_its_requests_one_by_one(daemon):
    rng = random.Random(1)
    kinds = [{"active": ALL}, {"active": ALL[1:4], "explain": True}, {"active": []},
             {"active": ["v1", "v3"], "method": "no-loops"}, {"active": ["]}\\\"", "v1"]},
             {"active": ALL, "topk": 1}, {"active": ALL, "method": "random", "seed": 9}]
    alone = [untimed(daemon.post(DETECT, kind).json) for kind in kinds]
    order = [rng.randrange(len(kinds)) for _ in range(600)]
    results = daemon.post(f"{DETECT}/batch", {"requests": [kinds[i] for i in order]}).ok()
    assert [untimed(result) for result in results["results"]] == [alone[i] for i in order]


def test_batch_empty_or_gzipped(daemon):
    assert daemon.post(f"{DETECT}/batch", '{"requests": [ ]}').ok() == {"results": []}
    body = gzip.compress(json.dumps({"requests": [{"active": ALL}] * 50}).encode())
    for result in daemon.post(f"{DETECT}/batch", body).ok()["results"]:
        assert column(result, "score") == close_to(SCORES)
