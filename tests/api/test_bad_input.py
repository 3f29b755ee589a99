"""Each fault has its own code, and names what is to blame."""
import pytest

DETECT = "/v1/graphs/g/detect"


@pytest.fixture(scope="module", autouse=True)
def graph(daemon):
    daemon.upload("g", "Ann Bo 0.5\nBo Cy 0.5\nDi Cy 0.5\n").ok()


def test_empty_set(daemon):
    for body in {"active": []}, [], "", "\n\n":
        daemon.post(DETECT, body).problem(422, "empty_active")


def test_unknown_ids_are_listed_but_not_other_spellings(daemon):
    problem = daemon.detect("g", ["Bo", "@ann", "Zed"], method="no-loops").problem(
        422, "unknown_nodes")
    assert problem["unknown_nodes"] == ["Zed"]
    daemon.detect("g", ["Zed"]).problem(422, "unknown_nodes")


def test_no_single_source_shows_the_groups(daemon):
    problem = daemon.detect("g", ["Ann", "Bo", "Cy", "Di"], method="no-loops").problem(
        422, "no_single_source")
    assert sorted(origin["node"] for origin in problem["origins"]) == ["Ann", "Di"]


def test_weights(daemon):
    codes = [daemon.upload("w", f"a b 0.5\nb c {weight}\n").json for weight in ("-0.1", "NaN")]
    assert [problem["line"] for problem in codes] == [2, 2]
    assert codes[0]["code"] != codes[1]["code"]


@pytest.mark.parametrize("path, body, line", [
    ("detect", '{"active": ["Ann",]}', 1),
    ("detect", '{"active": ["Ann"', 1),
    ("detect", '{"active": [\n"Ann",\n"Bo"],\n"top_k": }', 4),
    ("detect", '{"active": ["Ann"]} trailing', 1),
    ("detect", "{'active': ['Ann']}", 1),
    ("detect", '{"active": [01]}', 1),
    ("detect", '{"active": ["a\\u0000"]}', 1),
    ("detect", '{"active": ["Ann"], "confidence": NaN}', 1),
    ("detect", '{"active": ["Ann"], "confidence": 1e999}', 1),
    pytest.param("detect", '{"active": ' + "[" * 100000, 1, id="deep"),
    ("detect/batch", '{"requests": [{"active": ["Ann"]},\n{"active": [Ann]}]}', 2),
    ("detect/batch", '{"requests": [{"active": ["Ann"]},]}', 1),
    ("detect/batch", '{"requests": [{"active": ["Ann"]} {}]}', 1),
    ("simulate", '{"seed": 1', 1),
    ("evaluate", "trials=5", 1),
])
def test_broken_json(daemon, path, body, line):
    assert daemon.post(f"/v1/graphs/g/{path}", body).problem(400, "invalid_json")["line"] == line


@pytest.mark.parametrize("fields, code, field", [
    ({"topk": 3}, "unknown_field", "topk"),
    ({"completeness": {"nodes": 1}}, "unknown_field", "completeness.nodes"),
    ({"active": [{"node": "Ann", "when": 1}]}, "unknown_field", "active[0].when"),
    ({"active": [{"time": 1}]}, "missing_field", "active[0].node"),
    ({"solver": "random-walk"}, "missing_field", "steps"),
    ({"method": "pagerank"}, "unknown_method", "method"),
    ({"method": 3}, "unknown_method", "method"),
    ({"active": "Ann"}, "invalid_field", "active"),
    ({"active": ["Ann", 1.5]}, "invalid_field", "active[1]"),
    ({"active": ["Ann", None]}, "invalid_field", "active[1]"),
    ({"active": ["Ann", " "]}, "invalid_field", "active[1]"),
    ({"active": ["x" * 4097]}, "invalid_field", "active[0]"),
    ({"active": [{"node": "Ann", "time": True}]}, "invalid_field", "active[0].time"),
    ({"top_k": -1}, "invalid_field", "top_k"),
    ({"top_k": 1.5}, "invalid_field", "top_k"),
    ({"top_k": "3"}, "invalid_field", "top_k"),
    ({"seed": 2**64}, "invalid_field", "seed"),
    ({"confidence": 90}, "invalid_field", "confidence"),
    ({"confidence": 1}, "invalid_field", "confidence"),
    ({"explain": "yes"}, "invalid_field", "explain"),
    ({"completeness": 0.8}, "invalid_field", "completeness"),
    ({"completeness": {"edges": 0}}, "invalid_field", "completeness.edges"),
    ({"prior": {"Ann": -1}}, "invalid_field", "prior.Ann"),
    ({"solver": "direct", "steps": 5}, "invalid_field", "steps"),
    ({"method": "jordan", "solver": "random-walk", "steps": 5}, "invalid_field", "solver"),
])
def test_fields(daemon, fields, code, field):
    assert daemon.post(DETECT, {"active": ["Ann"], **fields}).problem(400, code)["field"] == field


@pytest.mark.parametrize("path, body, code, field", [
    ("detect", {}, "missing_field", "active"),
    ("detect/batch", {}, "missing_field", "requests"),
    ("detect/batch", {"requests": {}}, "invalid_field", "requests"),
    ("detect/batch", {"requests": [], "top_k": 1}, "unknown_field", "top_k"),
    ("simulate", {"model": "seir"}, "invalid_field", "model"),
    ("simulate", {"min_size": 3, "max_size": 2}, "invalid_field", "max_size"),
    ("evaluate", {"methods": []}, "invalid_field", "methods"),
    ("evaluate", {"methods": ["auto", "best"]}, "unknown_method", "methods[1]"),
    ("evaluate", {"trials": 0}, "invalid_field", "trials"),
    ("detect?top_k=many", ["Ann"], "invalid_parameter", "top_k"),
    ("detect?seed=1&seed=2", ["Ann"], "invalid_parameter", "seed"),
    ("detect?topk=1", ["Ann"], "unknown_parameter", "topk"),
])
def test_other_routes(daemon, path, body, code, field):
    assert daemon.post(f"/v1/graphs/g/{path}", body).problem(400, code)["field"] == field


def test_repeated_field(daemon):
    problem = daemon.post(DETECT, '{"active": ["Ann"], "active": ["Bo"]}').problem(
        400, "invalid_field")
    assert "active" in problem["detail"]


def test_batch_limit(daemon):
    daemon.post(f"{DETECT}/batch", {"requests": [{}] * 100001}).problem(413, "batch_too_large")
