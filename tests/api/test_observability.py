"""Metrics and the log."""
import json
import shutil
import subprocess

import pytest

from support.daemon import wait_for

ROUTE = 'method="POST",route="/v1/graphs/{name}/detect"'


def test_metrics_count_what_happened(start):
    daemon = start("--workers", 3, "--max-memory", "1G")
    graph = daemon.upload("g", "a b 0.5\nb a 0.25\n").ok()
    solver = [daemon.detect("g", "ab").ok() for _ in range(3)][0]["solver"]["name"]
    daemon.detect("g", [])
    assert daemon.metrics().items() >= {
        f'headwater_requests_total{{{ROUTE},status="200"}}': 3,
        f'headwater_requests_total{{{ROUTE},status="422"}}': 1,
        f'headwater_request_duration_seconds_bucket{{{ROUTE},le="+Inf"}}': 4,
        f'headwater_solves_total{{solver="{solver}"}}': 3,
        'headwater_workers{lane="compute"}': 3, 'headwater_queue_length{lane="compute"}': 0,
        "headwater_graphs": 1, "headwater_graphs_resident_bytes": graph["bytes"],
        "headwater_memory_limit_bytes": 2**30}.items()


def test_labels_are_bounded(daemon):
    def series_after(numbers):
        for number in numbers:
            daemon.detect(f"absent{number}", "a")
            daemon.get(f"/nowhere/{number}")
            daemon.request(f"VERB{number}", "/healthz")
        daemon.metrics()
        return set(daemon.metrics())

    assert series_after([0]) == series_after(range(1, 20))


@pytest.mark.skipif(not shutil.which("promtool"), reason="no promtool")
def test_promtool_accepts_the_metrics(daemon):
    daemon.detect("demo", daemon.post("/v1/graphs/demo/simulate", {"min_size": 9}).ok()["active"])
    subprocess.run(["promtool", "check", "metrics"], input=daemon.get("/metrics").body, check=True)


def test_one_line_a_request_and_no_sharers(start):
    daemon = start("--log-format", "json", "--log-level", "debug")
    replies = [daemon.upload("g", "secret1 secret2 0.5\n"),
               daemon.detect("g", ["secret1", "secret2"]),
               daemon.detect("g", ["secret3"]),
               daemon.post("/v1/graphs/g/detect", "secret1", prior='{"secret2": -1}'),
               daemon.get("/secret4%0Aforged", headers={"X-Request-Id": "mine-1"}),
               daemon.get("/healthz", headers={"X-Request-Id": 'not "fit" for a log'})]
    ids = [reply.headers["X-Request-Id"] for reply in replies]
    assert ids[4] == "mine-1" and "fit" not in ids[5]
    wait_for(lambda: ids[-1] in daemon.log)
    lines = [json.loads(line) for line in daemon.log.splitlines()]
    assert [(line["request_id"], line["status"]) for line in lines if line.get("request_id") in ids
            ] == [(id, reply.status) for id, reply in zip(ids, replies)]
    assert "secret" not in daemon.log


def test_log_level(start):
    daemon = start("--log-level", "warn", "--demo")
    daemon.get("/v1/graphs/demo").ok()
    daemon.stop()
    assert daemon.log == ""
