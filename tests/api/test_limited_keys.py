"""Keys limited to some graphs, over every route in openapi.yaml."""
import signal

import pytest

from support import contract
from support.daemon import Client, refusal, wait_for
from support.stored import CASCADES, RING, served, start_long_job

SCOPE = "graphs=news-*,desk"
OPERATIONS = [(method.upper(), path, operation) for path, item in contract.PATHS.items()
              for method, operation in item.items()
              if method != "parameters" and operation.get("security") != []]
ON_GRAPHS = [each[:2] for each in OPERATIONS if each[1].startswith("/v1/graphs/{name}")]
ON_JOBS = [each[:2] for each in OPERATIONS if each[1].startswith("/v1/jobs/{id}")]
OTHERS = [each[:2] for each in OPERATIONS if each[:2] not in ON_GRAPHS + ON_JOBS]


@pytest.fixture
def admin(start, tmp_path):
    """Has a key for everything. Its `writer` and `reader` have limited ones."""
    (tmp_path / "write").write_text(f"admin\nwriter \t{SCOPE}\r\n")
    (tmp_path / "read").write_text(f"reader {SCOPE}")
    daemon = start("--api-key-file", tmp_path / "write", "--read-key-file", tmp_path / "read",
                   "--workers", 1, key="admin")
    daemon.writer, daemon.reader = (Client(daemon.port, key, contract.check)
                                    for key in ("writer", "reader"))
    daemon.upload("desk", RING).ok()
    return daemon


def call(client, method, template, name="", item="one"):
    body = None if method in ("GET", "DELETE") else "x,y\ny,z\n"
    reply = client.request(method, template.format(name=name, id=item, key=item), body)
    return reply.status, reply.headers["ETag"], reply.text


def make_secret(admin):
    """A graph with a history and a running job, whose id this gives."""
    admin.upload("secret", RING).ok()
    admin.post("/v1/graphs/secret/cascades", CASCADES).ok()
    return start_long_job(admin, "secret").rpartition("/")[2]


def test_nothing_tells_whether_another_graph_exists(admin):
    def replies():
        return {(client.key, *route): call(client, *route, name="secret")
                for client in (admin.writer, admin.reader) for route in ON_GRAPHS + OTHERS}

    assert not any("{" in path for _, path in OTHERS), "what does this route's parameter name?"
    before = replies()
    make_secret(admin)
    stored = served(admin, "secret")
    assert replies() == before
    assert served(admin, "secret") == stored
    assert admin.get("/v1/graphs/secret").ok()["cascades"] == 2
    for method, path in ON_GRAPHS:
        status, _, text = before["writer", method, path]
        assert status == 404 and "graph_not_found" in text, (method, path)
    for route in OTHERS:
        assert before[("writer", *route)][0] == 200, route


def test_the_refusal_is_that_of_an_absent_graph(admin):
    absent = admin.get("/v1/graphs/secret").body
    make_secret(admin)
    assert admin.reader.get("/v1/graphs/secret").body == absent
    assert admin.reader.request("HEAD", "/v1/graphs/secret/edges").status == 404
    assert admin.reader.get("/v1/graphs/s%65cret").status == 404
    assert admin.reader.get("/v1/graphs/secret", headers={"If-None-Match": "*"}).status == 404


def test_jobs_go_with_their_graphs(admin):
    job = make_secret(admin)
    assert ON_JOBS
    for route in ON_JOBS:
        refused = call(admin.writer, *route, item=job)
        assert refused[0] == 404 and refused == call(admin, *route, item="0" * len(job))
    assert admin.get(f"/v1/jobs/{job}").ok()["state"] in ("queued", "running")
    own = start_long_job(admin.writer, "desk")
    for query in {}, {"limit": 1}, {"graph": "desk"}:
        listed = admin.reader.get("/v1/jobs", **query).ok()
        assert [f"/v1/jobs/{each['id']}" for each in listed["jobs"]] == [own]
        assert not listed.get("next")
    assert job not in admin.reader.get("/v1/jobs", graph="secret").text
    admin.reader.get(own).ok()
    admin.writer.delete(own).ok()


def test_its_own_graphs_answer_as_to_any_key(admin):
    for route in ON_GRAPHS:
        outcomes = []
        for client in admin, admin.writer:
            admin.delete("/v1/graphs/news-1")
            admin.upload("news-1", RING).ok()
            outcomes.append(call(client, *route, name="news-1")[0])
        assert outcomes[0] == outcomes[1], route
    admin.reader.upload("desk", RING).problem(403, "forbidden")


def test_patterns_match_whole_names(admin):
    allowed = ["desk", "news-", "news-a.b"]
    for name in *allowed, "Desk", "desk2", "des", "my-desk", "news", "old-news-1":
        assert (admin.writer.upload(name, RING).status < 300) == (name in allowed), name
        admin.upload(name, RING).ok()
    assert [graph["name"] for graph in admin.reader.get("/v1/graphs").ok()["graphs"]] == allowed
    assert admin.reader.metrics()["headwater_graphs"] == 3
    assert admin.metrics()["headwater_graphs"] == 9
    assert "news-*,desk" in admin.writer.upload("other", RING).json["detail"]


def test_a_reload_changes_the_limit(admin, tmp_path):
    admin.upload("secret", RING).ok()
    (tmp_path / "read").write_text("reader graphs=*cr*t\n")
    admin.process.send_signal(signal.SIGHUP)
    wait_for(lambda: "keys reloaded" in admin.log)
    assert [admin.reader.get(f"/v1/graphs/{name}").status
            for name in ("secret", "desk")] == [200, 404]


@pytest.mark.parametrize("lines", [
    "k3y graphs=", "k3y graphs=a,", "k3y graphs=a,,b", "k3y graphs=a, b", "k3y graph=a",
    "k3y graphs=[ab]", "k3y graphs=a graphs=b", "k3y,graphs=a", "k3y\ngraphs=a",
    "k3y\0 graphs=a", "k3y\nk3y graphs=a", "k3y graphs=a\nk3y graphs=b", f"k3y graphs={'a' * 300}"],
    ids=lambda lines: ascii(lines[:30]))
def test_a_slip_never_widens_a_key(tmp_path, lines):
    (tmp_path / "keys").write_text(f"# first\n{lines}\n")
    said = refusal("--read-key-file", tmp_path / "keys")
    assert f"line {2 + lines.count(chr(10))}:" in said
    assert "k3y" not in said.replace(str(tmp_path), "")


def test_a_variable_cannot_hold_a_limit():
    assert "key file" in refusal(env={"HEADWATER_READ_KEY": "k3y graphs=a,b"})
