"""What the shipped nginx configuration does to requests."""
import json
import re
import signal
from contextlib import closing
from urllib.parse import quote, urljoin

import pytest

from support.daemon import Client, wait_for
from support.stored import CASCADES, RING, bulky, csv_of, served

WRITERS = 'headwater_workers_busy{lane="write"}'


def test_the_api_works_under_a_prefix_over_tls(start_cluster):
    nginx = start_cluster()
    created = nginx.upload("other", RING)
    assert (created.status, created.headers["Location"]) == (201, "/headwater/v1/graphs/other")
    assert nginx.detect("other", "ab").ok()["candidates"][0]["node"] == "a"
    assert len(nginx.post("/v1/graphs/g/detect", "a\nb\nc", top_k=2).ok()["candidates"]) == 2
    assert nginx.evaluate("g", trials=5, min_size=2)
    assert nginx.get("/openapi.yaml").text.startswith("openapi:")
    assert nginx.get("").headers["Location"] == "/headwater/"
    assert nginx.get("/metrics").status == 404
    nginx.get("/v1/graphs", headers={"Authorization": ""}).problem(401, "unauthorized")
    assert Client(nginx.port).get("/headwater/healthz").status == 400


@pytest.mark.parametrize("page", ["/", "/reference"])
def test_a_page_finds_its_files_under_the_prefix(start_cluster, page):
    nginx = start_cluster()
    links = re.findall(r'<(?:script|link)[^>]* (?:src|href)="([^"]+)"', nginx.get(page).text)
    assert links
    for path in (urljoin("/headwater/", link) for link in links):
        assert path.startswith("/headwater/") and nginx.get(path).status == 200, path


def test_an_escaped_slash_stays_part_of_the_name(start_cluster):
    nginx = start_cluster()
    nginx.post("/v1/graphs/g/cascades", CASCADES).ok()
    nginx.delete("/v1/graphs/g%2Fcascades").problem(400, "invalid_name")


def test_any_id_in_a_path_arrives_as_it_was_sent(start_cluster):
    nginx = start_cluster(hashing=True)
    ids = ["https://example.org//a/../b?c=d&e=%2F#f", "a/detect", "50% + more", "я" * 2048]
    nginx.upload("ids", {"edges": [["hub", each, 0.5] for each in ids]}).ok()
    for each in ids:
        assert nginx.get(f"/v1/graphs/ids/accounts/{quote(each, safe='')}").ok()["id"] == each
    for each in "a%00b", "a" * 4097:
        assert nginx.get(f"/v1/graphs/ids/accounts/{each}").status == 400


def test_posts_are_previewed_and_stream_through(start_cluster):
    nginx = start_cluster()
    body = "post_id,account,time,parent_id\n1,a,2025-01-01T10:00:00Z,\n" + "".join(
        f"{number},u{number},2025-01-01T11:00:00Z,1\n" for number in range(2, 200))
    nginx.post("/v1/preview", body).ok()
    with closing(nginx.begin("POST", "/v1/graphs/posts/posts", body[:100], len(body))) as upload:
        wait_for(lambda: nginx.total(WRITERS) == 1)
        upload.send(body[100:].encode())
        assert upload.getresponse().status == 201


def test_a_read_leaves_a_frozen_replica_as_soon_as_a_question_does(start_cluster):
    nginx = start_cluster(changes={"proxy_read_timeout 90s": "proxy_read_timeout 1s"}, hashing=True)
    mark = nginx.get("/v1/graphs/g").headers["X-Request-Id"]
    chosen, = wait_for(lambda: [each for each in nginx.replicas if mark in each.log])
    chosen.process.send_signal(signal.SIGSTOP)
    try:
        nginx.detect("g", "abc").ok()
        for _ in nginx.replicas:  # with no graph to hash, they take turns
            nginx.post("/v1/preview", RING).ok()
        assert nginx.get("/v1/graphs/g/edges").status == 200
        assert nginx.request("HEAD", "/v1/graphs/g").status == 200
    finally:
        chosen.process.send_signal(signal.SIGCONT)


def test_an_export_need_not_wait_for_its_reader(start_cluster):
    nginx, names = start_cluster(hashing=True), [f"{number:01000}" for number in range(110)]
    edges = [[one, other, 0.5] for one in names for other in names if one != other]
    nginx.upload("g", {"edges": edges}).ok()
    with closing(nginx.begin("GET", "/v1/graphs/g/edges", "")) as export:
        wait_for(lambda: any("/edges status=200" in each.log for each in nginx.replicas))
        assert export.getresponse().read().count(b"\n") == 1 + len(edges)


@pytest.mark.parametrize("path, headers", [
    ("/v1/graphs/" + "a" * 20_000, {}), ("/healthz", {"Cookie": "a" * 20_000}),
    ("/v1/graphs/%zz", {}), ("/healthz", {"Content-Length": "many"})],
    ids=["target", "header", "escape", "length"])
def test_what_nginx_refuses_is_a_problem(start_cluster, path, headers):
    reply = start_cluster().get(path, headers=headers)
    reply.problem(400, "invalid_request")
    assert reply.headers["Content-Type"] == "application/problem+json"


def test_uploads_stream_through(start_cluster):
    nginx, rows = start_cluster(), bulky(0, 10_000)
    body = csv_of(rows).encode()
    with closing(nginx.begin("PUT", "/v1/graphs/big", body[:1000], len(body))) as upload:
        wait_for(lambda: nginx.total(WRITERS) == 1)
        upload.send(body[1000:])
        assert upload.getresponse().status == 201
    assert served(nginx, "big") == (1, rows)
    assert nginx.upload("chunked", iter([body[:1000], body[1000:]])).ok()["edges"] == len(rows)


def test_an_abandoned_upload_changes_nothing(start_cluster):
    nginx = start_cluster()
    with closing(nginx.begin("PUT", "/v1/graphs/g", "x y 0.5\n", 1000)):
        wait_for(lambda: nginx.total(WRITERS) == 1)
    wait_for(lambda: nginx.total(WRITERS) == 0)
    assert [served(replica, "g")[0] for replica in nginx.replicas] == [1, 1]


@pytest.mark.parametrize("method, path", [("PUT", "/v1/graphs/g"), ("POST", "/v1/graphs/g/detect")])
def test_too_large_a_body_is_refused_before_it_has_come(start_cluster, method, path):
    with closing(start_cluster().begin(method, path, RING, 9 << 30)) as request:
        reply = request.getresponse()
        assert (reply.status, json.load(reply)["code"]) == (413, "body_too_large")


def test_a_large_upload_with_a_wrong_key_is_told_so(start_cluster):
    nginx = start_cluster()
    for _ in range(5):
        nginx.upload("g", bytes(20 << 20), headers={"Authorization": "Bearer wrong"}) \
            .problem(401, "unauthorized")


def test_logs_share_an_id_and_name_no_sharer(start_cluster):
    nginx = start_cluster()
    for headers in {}, {"X-Request-Id": "mine.1"}:
        reply = nginx.post("/v1/graphs/g/detect", "a\nb", headers=headers, prior='{"zelda": 2}')
        mark = reply.headers["X-Request-Id"]
        wait_for(lambda: mark in nginx.log and any(mark in each.log for each in nginx.replicas))
    assert mark == "mine.1"
    for kind in "accounts", "cascades":
        mark = nginx.get(f"/v1/graphs/g/{kind}/zelda").headers["X-Request-Id"]
        wait_for(lambda: mark in nginx.log and any(mark in each.log for each in nginx.replicas))
    assert not any("zelda" in each.log for each in (nginx, *nginx.replicas))


def test_with_no_replica_the_error_is_still_a_problem(start_cluster):
    nginx = start_cluster()
    for replica in nginx.replicas:
        replica.stop()
    for reply in nginx.detect("g", "abc"), nginx.upload("g", RING), nginx.get("/console/a.gif"):
        reply.problem(502, "no_answer")
        assert reply.headers["Content-Type"] == "application/problem+json"
    nginx.replicas[1].start()
    nginx.detect("g", "abc").ok()


def test_hashing_serves_more_graphs_than_one_replica_holds(start_cluster):
    nginx = start_cluster("--max-memory", "32M", "--workers", 1, hashing=True)
    names, body = [f"part{number}" for number in range(100)], csv_of(bulky(0, 1100))
    sharers = body.splitlines()[1].split(",")[:2]
    assert sum(nginx.upload(name, body).ok()["bytes"] for name in names) > 32 << 20

    def ask_all():
        for name in names:
            assert nginx.detect(name, sharers).ok()["candidates"][0]["node"] == sharers[0]

    for _ in range(3):
        ask_all()
    loads = nginx.total("headwater_graph_loads_total")
    ask_all()
    assert nginx.total("headwater_graph_loads_total") == loads
    one, other = (set(re.findall(r"name=(part\d+)", each.log)) for each in nginx.replicas)
    assert one ^ other == set(names)
    nginx.replicas[0].kill()
    ask_all()
    assert nginx.replicas[1].metrics()["headwater_graph_evictions_total"] > 0
