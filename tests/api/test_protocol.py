"""Where HTTP's own rules, or the kernel's buffers, decide what the daemon must do."""
import http.client
import socket
import time

import pytest

from support import contract, wire
from support.daemon import Client, wait_for
from support.stored import RING, bulky, csv_of, served

KEY = "a-key"
USED = "headwater_memory_used_bytes"


def until_closed(daemon, request):
    with wire.send(daemon, request) as connection:
        return connection.makefile("rb").read()


@pytest.mark.parametrize("method, path, key", [
    ("GET", "/healthz", ""), ("GET", "/", ""), ("OPTIONS", "/v1/graphs/g", ""),
    ("POST", "/v1/graphs/g/detect", ""), ("POST", "/absent", ""), ("GET", "/v1/graphs/g", KEY)])
def test_a_body_that_nobody_will_read_takes_no_memory(start, method, path, key):
    daemon = start("--max-memory", "16M", env={"HEADWATER_API_KEY": KEY}, key=KEY)
    daemon.upload("g", RING).ok()
    used = daemon.metrics()[USED]
    with wire.send(daemon, wire.head(method, path, f"Content-Length: {13 << 20}",
                                     f"Authorization: Bearer {key}")) as connection:
        connection.sendall(bytes(12 << 20))  # more than the kernel's buffers hold
        assert daemon.metrics()[USED] < used + (2 << 20)
    assert daemon.metrics()["headwater_graph_evictions_total"] == 0


def test_a_get_with_a_body_is_still_answered(daemon):
    assert daemon.request("GET", "/v1/graphs/demo", "{}").ok()["name"] == "demo"


def test_part_of_a_body_is_not_taken_for_the_whole(daemon):
    daemon.upload("whole", RING).ok()
    before = served(daemon, "whole")
    takers = [(method.upper(), path.replace("{name}", "whole").replace("{id}", "1"))
              for path, item in contract.PATHS.items() for method in ("put", "post", "patch")
              if "requestBody" in item.get(method, {})]
    assert ("PUT", "/v1/graphs/whole") in takers
    for method, path in takers:
        reply = daemon.request(method, path, RING[16:], {"Content-Range": "bytes 16-23/24"})
        assert "Content-Range" in reply.problem(400, "invalid_request")["detail"]
    assert served(daemon, "whole") == before


def test_no_content_encoding_is_passed_over(daemon):
    request = wire.head("PUT", "/v1/graphs/coded", "Content-Length: 4", "Content-Encoding: br",
                        "Content-Encoding: identity") + "a b\n"
    wire.receive(wire.send(daemon, request)).problem(415, "unsupported_encoding")


@pytest.mark.parametrize("path", ["edges", "edges?format=json", "cascades", "cascades?format=csv"])
def test_head_of_an_export_has_its_length_and_no_body(daemon, path):
    daemon.upload("long", csv_of(bulky(0))).ok()
    sharers = [f"{number:0400}" for number in range(3000)]
    daemon.post("/v1/graphs/long/cascades", {"cascades": [
        {"id": str(at), "active": sharers[at:at + 30]} for at in range(0, 3000, 30)]}).ok()
    whole = daemon.get(f"/v1/graphs/long/{path}")
    assert whole.headers["Transfer-Encoding"] == "chunked"
    head, _, rest = until_closed(daemon, wire.head("HEAD", f"/v1/graphs/long/{path}") + wire.head(
        "GET", "/healthz", "Connection: close")).partition(b"\r\n\r\n")
    assert rest.startswith(b"HTTP/1.1 200 OK")
    assert f"Content-Length: {len(whole.body)}" in head.decode().split("\r\n")


@pytest.fixture(scope="module")
def huge_export():
    """A small file whose export has 24 MB, since each row spells out two long ids."""
    names = [f"{number:01000}" for number in range(110)]
    return {"edges": [[one, other, 0.5] for one in names for other in names if one != other]}


def test_head_of_an_export_too_long_to_measure_ends_the_connection(daemon, huge_export):
    daemon.upload("huge", huge_export).ok()
    reply = until_closed(daemon, wire.head("HEAD", "/v1/graphs/huge/edges"))
    head, _, rest = reply.partition(b"\r\n\r\n")
    assert b" 200 OK" in head and b"Connection: close" in head and rest == b""
    assert b"Content-Length" not in head


def begin_export(daemon):
    """With a small receive buffer, as a slow link has."""
    connection = socket.socket()
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 8192)
    connection.connect((daemon.host, daemon.port))
    connection.sendall(wire.head("GET", "/v1/graphs/g/edges").encode())
    response = http.client.HTTPResponse(connection)
    response.begin()
    return connection, response


@pytest.mark.slow
@pytest.mark.parametrize("rows", [1000, None], ids=["within the send buffer", "beyond it"])
def test_a_slow_reader_is_kept_and_one_that_stops_is_not(start, huge_export, rows):
    daemon, edges = start("--client-timeout", 1.5), huge_export["edges"][:rows]
    daemon.upload("g", {"edges": edges}).ok()
    (kept, slow), (dropped, _) = begin_export(daemon), begin_export(daemon)
    body = b""
    for _ in range(50):
        body += slow.read(3000)
        time.sleep(0.1)
    assert (body + slow.read()).count(b"\n") == 1 + len(edges)
    kept.sendall(wire.head("GET", "/healthz", "Connection: close").encode())
    assert wire.receive(kept).status == 200
    wait_for(lambda: daemon.metrics()["headwater_connections"] == 1)
    dropped.close()


def test_a_target_may_be_a_whole_url(daemon):
    def get(target, host="localhost"):
        return wire.receive(wire.send(daemon, f"GET {target} HTTP/1.1\r\nHost: {host}\r\n\r\n"))

    assert get(f"{daemon.url}/v1/graphs/demo").ok()["name"] == "demo"
    assert "edges" in get("HTTPS://localhost/v1/graphs/demo/edges?format=json").ok()
    assert get(daemon.url).body == daemon.get("/").body
    get("http://rebound.example/v1/graphs").problem(403, "host_not_allowed")
    get("http://[::1]:1/v1/graphs", host="rebound.example").ok()


@pytest.mark.parametrize("request_, status", [
    (wire.head("GET", "/v1/graphs/" + "a" * 40_000), 414),
    (wire.head("GET", "/healthz", "Cookie: " + "a" * 40_000), 431),
    (wire.head("PUT", "/v1/graphs/broken", "Content-Length: many"), 400),
    (wire.head("PUT", "/v1/graphs/broken", "Transfer-Encoding: chunked") + "4\r\na b\n\r\nzz\r\n",
     400)], ids=["target", "headers", "length", "chunk"])
def test_what_the_library_refuses_has_its_status_and_changes_nothing(daemon, request_, status):
    assert wire.receive(wire.send(daemon, request_)).status == status
    daemon.get("/v1/graphs/broken").problem(404, "graph_not_found")


@pytest.mark.parametrize("prefer, applied", [
    ("respond-async", True), ("wait=5, Respond-Async; note", True), ("return=minimal", False),
    ("respond-async-later", False), ('note="a, respond-async, \\", b"', False)])
def test_only_a_preference_that_was_given_is_said_to_be_applied(daemon, prefer, applied):
    reply = daemon.post("/v1/graphs/demo/evaluate", {"trials": 1}, headers={"Prefer": prefer})
    assert reply.status == 202
    assert reply.headers["Preference-Applied"] == ("respond-async" if applied else None)


def test_pages_of_other_origins_may_use_prefer(start):
    client, page = Client(start("--cors-origin", "*").port), {"Origin": "https://desk.example"}
    preflight = client.request("OPTIONS", "/v1/graphs/g", headers=page)
    assert "Prefer" in preflight.headers["Access-Control-Allow-Headers"].split(", ")
    exposed = client.get("/v1/graphs", headers=page).headers["Access-Control-Expose-Headers"]
    assert "Preference-Applied" in exposed.split(", ")
