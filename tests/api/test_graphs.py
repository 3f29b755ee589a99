"""The catalogue: PUT, GET, list and DELETE, with conditional headers."""
import gzip

import pytest

from support import data

RING = "a b 0.5\nb c 0.5\nc a 0.5\n"


def test_life_of_a_graph(start):
    daemon = start()
    assert daemon.get("/v1/graphs").ok() == {"graphs": []}
    created = daemon.upload("g", RING, direction="forward")
    assert (created.status, created.headers["ETag"]) == (201, '"1"')
    assert created.json.items() >= {"name": "g", "version": 1, "nodes": 3, "edges": 3,
                                    "weights": "probability", "direction": "forward",
                                    "cascades": 0, "warnings": []}.items()
    replaced = daemon.upload("g", RING + "c d 0.1\n")
    assert (replaced.status, replaced.json["version"], replaced.json["nodes"]) == (200, 2, 4)
    first = daemon.upload("a", RING).ok()
    assert daemon.get("/v1/graphs/g").ok() == replaced.json
    assert daemon.get("/v1/graphs").ok()["graphs"] == [first, replaced.json]
    assert daemon.delete("/v1/graphs/g").status == 204
    for reply in daemon.get("/v1/graphs/g"), daemon.delete("/v1/graphs/g"), daemon.detect("g", "a"):
        reply.problem(404, "graph_not_found")
    assert daemon.upload("g", RING).json["version"] == 3


@pytest.mark.parametrize("name, nodes, edges", [("congress.edgelist", 475, 13289),
                                                ("out.advogato", 6539, 47135)])
def test_public_network_answers(daemon, name, nodes, edges):
    graph = daemon.upload("real", data.require(f"networks/{name}").read_bytes()).ok()
    assert (graph["nodes"], graph["edges"]) == (nodes, edges)
    cascade = daemon.post("/v1/graphs/real/simulate", {"min_size": 3}).ok()
    answer = daemon.detect("real", cascade["active"], top_k=0).ok()
    assert cascade["source"] in [candidate["node"] for candidate in answer["candidates"]]


@pytest.mark.parametrize("body", ["a b -0.5\n", "a b NaN\n", '{"edges": [["a", "b"', "", "a\n"])
def test_failed_upload_leaves_the_old_graph(daemon, body):
    before = daemon.upload("kept", RING).ok()
    assert daemon.upload("kept", body).status in (400, 422)
    assert daemon.get("/v1/graphs/kept").ok() == before
    assert daemon.detect("kept", "abc").ok()["graph"]["version"] == before["version"]


def test_body_may_be_chunked_or_gzipped(daemon):
    pieces = (line.encode() for line in RING.splitlines(keepends=True))
    assert daemon.upload("chunked", pieces).ok()["edges"] == 3
    packed = gzip.compress(RING.encode())
    assert daemon.upload("packed", packed, headers={"Content-Encoding": "gzip"}).ok()["edges"] == 3
    daemon.upload("packed", packed, headers={"Content-Encoding": "br"}).problem(
        415, "unsupported_encoding")


def test_constant_weights_are_described_as_they_were_asked_for(daemon):
    assert daemon.upload("even", RING, weights="constant:0.25").ok()["weights"] == "constant:0.25"


def test_conditional_headers(daemon):
    path, only_new = "/v1/graphs/guarded", {"If-None-Match": "*"}
    daemon.upload("guarded", RING, headers={"If-Match": "*"}).problem(412, "precondition_failed")
    tag = daemon.upload("guarded", RING, headers=only_new).headers["ETag"]
    daemon.upload("guarded", RING, headers=only_new).problem(412, "precondition_failed")
    for where in path, f"{path}/edges", f"{path}/cascades":
        assert daemon.get(where, headers={"If-None-Match": f'"77", W/{tag}'}).status == 304
        assert daemon.get(where, headers={"If-None-Match": '"77"'}).headers["ETag"] == tag
    newer = daemon.upload("guarded", RING, headers={"If-Match": tag}).headers["ETag"]
    stale = {"If-Match": tag}
    for reply in (daemon.upload("guarded", RING, headers=stale),
                  daemon.request("PATCH", f"{path}/edges", {"remove": [["a", "b"]]}, stale),
                  daemon.post(f"{path}/cascades", {"cascades": [{"active": ["a"]}]}, headers=stale),
                  daemon.delete(f"{path}/cascades", headers=stale),
                  daemon.delete(path, headers=stale)):
        reply.problem(412, "precondition_failed")
    assert daemon.delete(path, headers={"If-Match": newer}).status == 204


@pytest.mark.parametrize("name", [".hidden", "a%20b", "demo%00x", "a%2Fb", "%C3%A9", "x" * 129])
def test_bad_names_are_refused(daemon, name):
    daemon.upload(name, RING).problem(400, "invalid_name")


def test_longest_name(daemon):
    name = "A1._-" + "x" * 123
    assert daemon.upload(name, RING).ok()["name"] == name


def test_unknown_parameter_is_named(daemon):
    problem = daemon.upload("g", RING, dirction="reverse").problem(400, "unknown_parameter")
    assert problem["field"] == "dirction" and "direction" in problem["detail"]


def test_graph_flag(start, tmp_path):
    (tmp_path / "ring.txt").write_text(RING)
    flags = "--store", tmp_path / "db", "--graph", f"ring={tmp_path}/ring.txt?direction=both"
    daemon = start(*flags)
    assert daemon.get("/v1/graphs/ring").ok()["edges"] == 6
    daemon.stop()
    assert start(*flags).get("/v1/graphs/ring").ok()["version"] == 1
