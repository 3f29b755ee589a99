"""Workers, the queue, deadlines and the drain."""
import json
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from support import wire
from support.daemon import wait_for

pytestmark = pytest.mark.threads


def test_every_reply_comes_from_one_whole_version(start):
    """Version n is a ring whose edge into node n % 20 is weakest, so that node wins."""
    daemon, done, nodes = start("--workers", 3), threading.Event(), list(range(20))

    def ring(version):
        return "".join(f"{v - 1 if v else 19} {v} {0.1 if v == version % 20 else 0.5}\n"
                       for v in nodes)

    def read(batched):
        versions = set()
        while not done.is_set():
            reply = (daemon.post("/v1/graphs/g/detect/batch", {"requests": [{"active": nodes}] * 8})
                     if batched else daemon.detect("g", nodes))
            if reply.status == 404:
                continue
            answers = reply.ok().get("results", [reply.json])
            (version,) = {answer["graph"]["version"] for answer in answers}
            for answer in answers:
                assert answer["candidates"][0]["node"] == str(version % 20)
                assert answer["candidates"][0]["score"] == pytest.approx(10 / (10 + 19 * 2))
            versions.add(version)
        return versions

    with ThreadPoolExecutor(4) as pool:
        readers = [pool.submit(read, batched) for batched in (False, False, False, True)]
        try:
            for version in range(1, 81):
                assert daemon.upload("g", ring(version)).ok()["version"] == version
                if version % 7 == 0:
                    daemon.delete("/v1/graphs/g").ok()
        finally:
            done.set()
        assert len(set.union(*(reader.result() for reader in readers))) > 5


def test_full_queue_is_refused_while_probes_and_uploads_go_on(start):
    daemon = start("--workers", 2, "--max-queue", 3, "--timeout", 600)
    held = wire.occupy(daemon, 5)
    assert daemon.get("/healthz").status == daemon.get("/readyz").status == 200
    daemon.detect("pair", "ab").problem(503, "overloaded")
    daemon.upload("other", "x y\n").ok()
    for connection in held:
        connection.close()
    wait_for(lambda: wire.lane(daemon, "workers_busy") + wire.lane(daemon, "queue_length") == 0)
    assert daemon.detect("pair", "ab").ok()["status"] == "ranked"
    wait_for(lambda: daemon.log.count("status=499") == 5)


def test_deadline_stops_the_work(start):
    daemon = start("--workers", 1, "--timeout", 0.3)
    daemon.upload("pair", "a b 0.5\nb a 0.25\n").ok()
    daemon.detect("pair", "ab", **wire.ENDLESS).problem(504, "deadline_exceeded")
    requests = [{"active": ["a", "b"], **wire.ENDLESS}, {"active": ["a"]}]
    results = daemon.post("/v1/graphs/pair/detect/batch", {"requests": requests}).ok()["results"]
    assert [result["code"] for result in results] == ["deadline_exceeded"] * 2
    assert wire.lane(daemon, "workers_busy") == 0


def test_a_batch_makes_way_for_single_requests(start):
    daemon = start("--workers", 1, "--timeout", 600)
    daemon.upload("pair", "a b 0.5\nb a 0.25\n").ok()
    body = json.dumps({"requests": [{"active": ["a", "b"], "steps": 10**6}] * 100000})
    batch = wire.send(daemon, wire.head("POST", "/v1/graphs/pair/detect/batch",
                                        f"Content-Length: {len(body)}") + body)
    wait_for(lambda: daemon.metrics().get('headwater_detections_total{method="no-loops"}'))
    daemon.detect("pair", "ab").ok()
    assert daemon.metrics()['headwater_detections_total{method="no-loops"}'] < 100000
    batch.close()


def test_stalled_uploads_take_no_worker(start):
    daemon = start("--workers", 1, "--demo")
    stalled = [wire.send(daemon,
                         wire.head("PUT", f"/v1/graphs/g{i}", "Content-Length: 99") + "a b\n")
               for i in range(4)]
    wait_for(lambda: wire.lane(daemon, "workers_busy", "write") == 4)
    daemon.post("/v1/graphs/demo/simulate").ok()
    for connection in stalled:
        connection.close()
    wait_for(lambda: wire.lane(daemon, "workers_busy", "write") == 0)
    assert [graph["name"] for graph in daemon.get("/v1/graphs").json["graphs"]] == ["demo"]


def test_drain_finishes_what_was_begun(start, tmp_path):
    daemon = start("--store", tmp_path / "db")
    idle = wire.send(daemon, "")
    upload = wire.send(daemon, wire.head("PUT", "/v1/graphs/g", "Content-Length: 8") + "a b\n")
    wait_for(lambda: wire.lane(daemon, "workers_busy", "write") == 1)
    daemon.process.send_signal(signal.SIGTERM)
    wait_for(lambda: "draining" in daemon.log)
    idle.sendall(wire.head("GET", "/readyz").encode())
    wire.receive(idle).problem(503, "not_ready")
    upload.sendall(b"b c\n")
    reply = wire.receive(upload)
    assert (reply.status, reply.headers["Connection"]) == (201, "close")
    assert daemon.process.wait(60) == 0
    assert start("--store", tmp_path / "db").get("/v1/graphs/g").ok()["edges"] == 2


def test_second_signal_cancels_what_is_left(start):
    daemon = start("--workers", 1, "--timeout", 600, "--demo")
    daemon.post("/v1/graphs/demo/evaluate", {"trials": 10**7}).ok()
    held = wire.occupy(daemon, 3)
    daemon.process.send_signal(signal.SIGTERM)
    wait_for(lambda: "draining" in daemon.log)
    daemon.stop()
    for connection in held:
        wire.receive(connection).problem(503, "cancelled")


def test_a_lone_request_gets_the_answer_that_a_worker_gives(start):
    """A batch always goes to the workers. The last request is too slow to end on the loop."""
    daemon = start("--demo", "--workers", 2, "--timeout", 300)  # fits are slow under a sanitizer
    active = daemon.post("/v1/graphs/demo/simulate", {"min_size": 20}).ok()["active"]
    requests = [{"active": active}, {"active": active[::2], "explain": True},
                {"active": active[::2], "method": "no-loops"},
                {"active": active, "method": "posterior", "steps": 200_000}]
    batched = daemon.post("/v1/graphs/demo/detect/batch", {"requests": requests}).ok()["results"]
    for request, expected in zip(requests, batched):
        answer = daemon.post("/v1/graphs/demo/detect", request).json
        assert {**answer, "elapsed_ms": 0} == {**expected, "elapsed_ms": 0}
