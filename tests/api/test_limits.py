"""Sizes, slow senders, connections and the memory budget."""
import gzip
import select
from concurrent.futures import ThreadPoolExecutor

import pytest

from support import wire
from support.daemon import wait_for


def chain(edges):
    return "".join(f"n{i} n{i + 1} 0.5\n" for i in range(edges)).encode()


def test_sizes_however_the_body_comes(start):
    daemon = start("--max-upload", "64K", "--max-request", "4K")
    kept = daemon.upload("g", chain(1000)).ok()
    graph, sharers = chain(8000), b"n1\n" * 2000
    for wrap in bytes, lambda body: iter([body]), gzip.compress:
        assert daemon.upload("g", wrap(graph)).status == 413
        assert daemon.post("/v1/graphs/g/detect", wrap(sharers)).status == 413
    assert "--max-upload" in daemon.upload("g", graph).problem(413, "body_too_large")["detail"]
    assert daemon.get("/v1/graphs/g").ok() == kept


def test_a_client_that_asks_first_is_spared_sending(daemon):
    asking = wire.send(daemon, wire.head("PUT", "/v1/graphs/g", f"Content-Length: {9 << 30}",
                                         "Expect: 100-continue"))
    assert asking.recv(12) == b"HTTP/1.1 413"


def test_an_early_fault_is_told_before_the_upload_ends(daemon):
    upload = wire.send(daemon, wire.head("PUT", "/v1/graphs/g", f"Content-Length: {4 << 30}"))
    upload.sendall(b"a b 0.5\nb c -1\n" + chain(200000))
    assert wire.receive(upload).json["line"] == 2


def test_slow_senders_are_dropped(start):
    daemon = start("--client-timeout", 0.5)
    silent = wire.send(daemon, "")
    headers = wire.send(daemon, "GET /healthz HTTP/1.1\r\nX-Slow: ")
    body = wire.send(daemon, wire.head("PUT", "/v1/graphs/g", "Content-Length: 100000"))
    for connection in headers, body:
        for _ in range(600):
            if select.select([connection], [], [], 0.1)[0]:
                break
            connection.send(b"a")
        else:
            pytest.fail("a byte now and then kept the connection open")
    wire.receive(body).problem(408, "request_timeout")
    assert wire.is_closed(silent) and wire.is_closed(headers)
    daemon.get("/v1/graphs/g").problem(404, "graph_not_found")


def test_idle_connections_make_way(start):
    daemon = start("--max-connections", 20, "--client-timeout", 600)
    idle = [wire.send(daemon, "") for _ in range(40)]
    assert wire.receive(wire.send(daemon, wire.head("GET", "/healthz"))).status == 200
    assert wire.is_closed(idle[0])


def test_memory_budget_refuses_and_recovers(start):
    daemon = start("--max-memory", "16M", "--workers", 1)
    kept = daemon.upload("g", chain(100)).ok()
    refused = daemon.upload("g", chain(1000000)).problem(507, "out_of_memory")
    assert "--max-memory" in refused["detail"]
    daemon.detect("g", range(900000)).problem(503, "out_of_memory")
    assert daemon.get("/v1/graphs/g").ok() == kept
    assert daemon.detect("g", ["n1", "n2"]).ok()["status"] == "certain"
    wait_for(lambda: daemon.metrics()["headwater_memory_used_bytes"] < 2 << 20)


@pytest.mark.slow
def test_memory_budget_bounds_the_process(start):
    daemon = start("--max-memory", "32M")
    before = daemon.memory("VmHWM")
    daemon.upload("g", chain(3000000)).problem(507, "out_of_memory")
    assert daemon.memory("VmHWM") - before < 40 << 20


@pytest.mark.slow
def test_evicted_graphs_do_not_stay_resident(start, sqlite_store):
    """Small graphs live in the allocator's heaps, and each thread has a heap of its own."""
    budget = 64 << 20
    daemon = start("--max-memory", budget, "--store", sqlite_store.location)
    before, names = daemon.memory("VmHWM"), [f"g{i}" for i in range(80)]
    graph = "".join(f"n{i % 3001} n{i % 3011} 0.01\n" for i in range(1, 80000))
    with ThreadPoolExecutor(3) as threads:
        list(threads.map(lambda name: daemon.upload(name, graph).ok(), names))
        list(threads.map(lambda name: daemon.detect(name, ["n1"], method="jordan").ok(), names * 2))
    assert daemon.metrics()["headwater_graph_evictions_total"] > len(names)
    assert daemon.memory("VmHWM") - before < 1.3 * budget
