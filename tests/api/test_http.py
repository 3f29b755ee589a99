"""The protocol: routing, framing, and clients that misbehave."""
import shutil
import signal
import socket
import subprocess

import pytest

from support import wire
from support.daemon import wait_for


def test_unknown_routes_and_methods(daemon):
    for path in "/v2/graphs", "/v1/graphs/", "/v1/graphs/demo/nodes", "/console/absent.js":
        daemon.get(path).problem(404, "not_found")
    reply = daemon.get("/v1/graphs/demo/detect")
    reply.problem(405, "method_not_allowed")
    assert reply.headers["Allow"] == "POST"


@pytest.mark.parametrize("path", ["/healthz", "/v1/graphs/demo", "/v1/graphs/demo/edges"])
def test_head(daemon, path):
    head, whole = daemon.request("HEAD", path), daemon.get(path)
    assert (head.status, head.body) == (200, b"")
    assert head.headers["Content-Type"] == whole.headers["Content-Type"] and whole.body


def test_errors_keep_the_connection(daemon):
    connection = wire.send(daemon, "")
    for request, status in [(wire.head("GET", "/absent"), 404),
                            (wire.head("PUT", "/v1/graphs/g?x=1", "Content-Length: 4") + "a b\n",
                             400),
                            (wire.head("GET", "/healthz"), 200)]:
        connection.sendall(request.encode())
        assert wire.receive(connection).status == status


def test_pipelined_requests(daemon):
    request = wire.head("POST", "/v1/graphs/demo/simulate", "Content-Length: 2") + "{}"
    last = wire.head("GET", "/healthz", "Connection: close")
    replies = wire.send(daemon, request * 20 + last).makefile("rb").read()
    assert replies.count(b"HTTP/1.1 200 OK") == 21


@pytest.mark.parametrize("headers", [("Content-Length: 4", "Content-Length: 8"),
                                     ("Transfer-Encoding: gzip",),
                                     ("Transfer-Encoding: chunked", "Content-Length: 4")])
def test_unclear_framing_is_refused(daemon, headers):
    connection = wire.send(daemon, wire.head("PUT", "/v1/graphs/g", *headers))
    wire.receive(connection).problem(400, "invalid_request")
    assert wire.is_closed(connection)


@pytest.mark.threads
@pytest.mark.parametrize("framing, body", [("Content-Length: 100", "a b\n"),
                                           ("Transfer-Encoding: chunked", "4\r\na b\n\r\n")])
def test_half_an_upload_is_not_a_graph(daemon, framing, body):
    gone = daemon.log.count("status=499")
    # Paused, it finds the bytes and their end waiting together.
    daemon.process.send_signal(signal.SIGSTOP)
    wire.send(daemon, wire.head("PUT", "/v1/graphs/half", framing) + body).close()
    daemon.process.send_signal(signal.SIGCONT)
    wait_for(lambda: daemon.log.count("status=499") > gone)
    daemon.get("/v1/graphs/half").problem(404, "graph_not_found")


@pytest.mark.threads
def test_export_outlives_its_graph_and_its_client(daemon):
    daemon.upload("big", "".join(f"{'u' * 200}{i} v{i}\n" for i in range(60000))).ok()
    slow, gone = (wire.send(daemon, wire.head("GET", "/v1/graphs/big/edges")) for _ in range(2))
    assert slow.recv(1, socket.MSG_PEEK) and gone.recv(1, socket.MSG_PEEK)
    daemon.delete("/v1/graphs/big").ok()
    gone.close()
    assert wire.receive(slow).body.count(b"\n") == 60001


@pytest.mark.skipif(not shutil.which("curl"), reason="no curl")
def test_plain_curl(daemon, tmp_path):
    def curl(*arguments):
        return subprocess.run(["curl", "-sS", "--noproxy", "*", *arguments], cwd=tmp_path,
                              capture_output=True, text=True, check=True).stdout

    (tmp_path / "edges").write_text("".join(f"{i} {i + 1} 0.5\n" for i in range(100000)))
    assert '"edges":100000' in curl("-T", "edges", f"{daemon.url}/v1/graphs/line")
    assert '"node":"1"' in curl("-d", '{"active":[2,1]}', f"{daemon.url}/v1/graphs/line/detect")
