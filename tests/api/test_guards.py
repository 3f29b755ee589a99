"""Keys, origins and host names."""
import signal

import pytest

from support import contract
from support.daemon import Client, refusal, wait_for

WRITE, READ = "write-key-4f1c", "read-key-9a77"
PAGE = "https://desk.example"
READS = [("GET", "/v1/graphs", None), ("GET", "/v1/graphs/g", None), ("GET", "/metrics", None),
         ("GET", "/v1/graphs/g/edges", None), ("GET", "/v1/graphs/g/cascades", None),
         ("POST", "/v1/graphs/g/detect", ["a"]), ("POST", "/v1/graphs/g/simulate", {}),
         ("POST", "/v1/graphs/g/detect/batch", {"requests": []})]
WRITES = [("PUT", "/v1/graphs/g", "x y\n"), ("DELETE", "/v1/graphs/g", None),
          ("PATCH", "/v1/graphs/g/edges", {"remove": [["a", "b"]]}),
          ("POST", "/v1/graphs/g/cascades", {"cascades": [{"active": ["a", "b"]}]}),
          ("DELETE", "/v1/graphs/g/cascades", None), ("POST", "/v1/graphs/g/evaluate", {}),
          ("DELETE", "/v1/jobs/0", None)]


def holder(daemon, key):
    return Client(daemon.port, key, contract.check)


@pytest.mark.parametrize("source", ["files", "environment"])
def test_what_each_key_may_do(start, tmp_path, source):
    (tmp_path / "write").write_text(f"\ufeff# the desk\r\nanother\r\n {WRITE} \r\n\r\n")
    (tmp_path / "read").write_text(READ)
    files = "--api-key-file", tmp_path / "write", "--read-key-file", tmp_path / "read"
    variables = {"HEADWATER_API_KEY": f"another,{WRITE}", "HEADWATER_READ_KEY": READ}
    daemon = start("--log-level", "debug", *files * (source == "files"), key=WRITE,
                   env=variables if source == "environment" else None)
    daemon.upload("g", "a b 0.5\n").ok()
    for key in None, "wrong", WRITE[:-1], WRITE + "x", "# the desk":
        for request in READS + WRITES:
            reply = holder(daemon, key).request(*request)
            reply.problem(401, "unauthorized")
            assert reply.headers["WWW-Authenticate"] == "Bearer"
    for request in WRITES:
        holder(daemon, READ).request(*request).problem(403, "forbidden")
    for request in READS:
        assert holder(daemon, READ).request(*request).status == 200
    for path in "/healthz", "/readyz", "/openapi.yaml":
        assert holder(daemon, None).get(path).status == 200
    assert daemon.get("/v1/graphs/g").ok()["version"] == 1
    assert WRITE[:-1] not in daemon.log and READ not in daemon.log


def test_keys_are_reloaded_on_sighup(start, tmp_path):
    keys = tmp_path / "keys"
    keys.write_text("old\n")
    daemon = start("--api-key-file", keys)
    for content, logged in ("new\n", "keys reloaded"), ("", "old keys stay"):
        keys.write_text(content)
        daemon.process.send_signal(signal.SIGHUP)
        wait_for(lambda: logged in daemon.log)
        assert [holder(daemon, key).get("/v1/graphs").status
                for key in ("new", "old", None)] == [200, 401, 401]


def test_no_start_without_a_guard(tmp_path):
    for address in "0.0.0.0:0", "[::]:0":
        assert "--allow-anonymous" in refusal("--listen", address)
    (tmp_path / "empty").touch()
    assert "holds no key" in refusal("--api-key-file", tmp_path / "empty")
    assert "absent" in refusal("--read-key-file", tmp_path / "absent")
    assert "--cors-origin" in refusal("--cors-origin", PAGE + "/")


def test_listed_origin(start):
    daemon = start("--cors-origin", "https://other.example", "--cors-origin", PAGE,
                   env={"HEADWATER_API_KEY": WRITE})
    asked = {"Origin": PAGE, "Access-Control-Request-Method": "PUT"}
    preflight = daemon.request("OPTIONS", "/v1/graphs/g", headers=asked)
    assert (preflight.status, preflight.headers["Access-Control-Allow-Origin"]) == (204, PAGE)
    assert "PUT" in preflight.headers["Access-Control-Allow-Methods"]
    assert "Authorization" in preflight.headers["Access-Control-Allow-Headers"]
    refused = daemon.get("/v1/graphs", headers={"Origin": PAGE})
    assert (refused.status, refused.headers["Access-Control-Allow-Origin"]) == (401, PAGE)
    assert refused.headers["Vary"] == "Origin"
    other = daemon.request("OPTIONS", "/v1/graphs/g", headers={**asked, "Origin": PAGE + ".test"})
    assert other.status == 403 and "Access-Control-Allow-Origin" not in other.headers


@pytest.mark.parametrize("headers, code", [
    ({"Origin": PAGE}, "origin_not_allowed"),
    ({"Origin": "null"}, "origin_not_allowed"),
    ({"Origin": "http://127.0.0.1:1"}, "origin_not_allowed"),
    ({"Sec-Fetch-Site": "cross-site"}, "origin_not_allowed"),
    ({"Host": "rebound.example:8080", "Sec-Fetch-Site": "same-origin"}, "host_not_allowed"),
    ({"Host": "localhost.example"}, "host_not_allowed"),
    ({"Host": "127.0.0.1.example"}, "host_not_allowed"),
])
def test_with_no_key_foreign_pages_get_nothing(daemon, headers, code):
    version = daemon.upload("g", "a b 0.5\n").ok()["version"]
    for request in READS + WRITES:
        reply = daemon.request(*request, headers)
        reply.problem(403, code)
        assert "Access-Control-Allow-Origin" not in reply.headers
    assert daemon.get("/v1/graphs/g").ok()["version"] == version


def test_with_no_key_our_own_pages_and_names_work(start):
    daemon = start("--allow-host", "trace.example", "--cors-origin", PAGE)
    for headers in ({"Origin": daemon.url}, {"Host": "localhost:1"}, {"Host": "[::1]:1"},
                    {"Host": "Trace.Example"}, {"Origin": PAGE, "Sec-Fetch-Site": "cross-site"},
                    {"Origin": "https://proxy.example", "Sec-Fetch-Site": "same-origin"}):
        assert daemon.get("/v1/graphs", headers=headers).status == 200
