"""The real daemon as a child process on loopback, and a client for it."""
import http.client
import json
import os
import re
import signal
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from urllib.parse import urlencode

from .data import ROOT

BINARY = Path(os.environ.get("HEADWATER_BINARY", ROOT / "build" / "headwater")).resolve()
PATIENCE = 120


def wait_for(condition, seconds=PATIENCE):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still waiting after {seconds} s"
        time.sleep(0.005)
    return value


def environment(extra=None):
    """Ours, without any setting that the daemon would take for its own."""
    plain = {name: value for name, value in os.environ.items() if not name.startswith("HEADWATER_")}
    return {**plain, **(extra or {})}


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @cached_property
    def json(self):
        return json.loads(self.body)

    @property
    def text(self):
        return self.body.decode()

    @property
    def warnings(self):
        return [warning["code"] for warning in self.json["warnings"]]

    def ok(self):
        """The JSON of a reply that must have succeeded."""
        assert self.status < 300, (self.status, self.body)
        return self.json if self.body else None

    def problem(self, status, code):
        """The JSON of a reply that must be that problem."""
        assert (self.status, self.json.get("code")) == (status, code), self.body
        return self.json


class Client:
    """Keeps one connection for each thread. `check(method, path, reply)` sees every reply."""

    def __init__(self, port, key=None, check=None, host="127.0.0.1"):
        self.host, self.port, self.key, self.check = host, port, key, check
        self.local = threading.local()

    @property
    def url(self):
        return f"http://{self.host}:{self.port}"

    def connection(self):
        kept = getattr(self.local, "connection", None)
        if kept and (kept.port != self.port or time.monotonic() - self.local.used > 0.5):
            kept.close()
            kept = None
        self.local.used = time.monotonic()
        self.local.connection = kept or http.client.HTTPConnection(self.host, self.port, 600)
        return self.local.connection

    def request(self, method, path, /, body=None, headers=None, **query):
        """A dict or list is sent as JSON; text, bytes, a file or a generator as it is."""
        if isinstance(body, (dict, list)):
            body = json.dumps(body)
        headers = {**({"Authorization": f"Bearer {self.key}"} if self.key else {}),
                   **(headers or {})}
        connection = self.connection()
        try:
            connection.request(method, f"{path}?{urlencode(query)}" if query else path,
                               body.encode() if isinstance(body, str) else body, headers)
            response = connection.getresponse()
            reply = Reply(response.status, response.headers, response.read())
        except BaseException:
            connection.close()
            raise
        if self.check:
            self.check(method, path, reply)
        return reply

    def get(self, path, **more):
        return self.request("GET", path, **more)

    def post(self, path, body=None, **more):
        return self.request("POST", path, body, **more)

    def delete(self, path, **more):
        return self.request("DELETE", path, **more)

    def upload(self, name, body, **more):
        return self.request("PUT", f"/v1/graphs/{name}", body, **more)

    def detect(self, name, active, **fields):
        return self.post(f"/v1/graphs/{name}/detect", {"active": list(active), **fields})

    def evaluate(self, name, progress=None, **fields):
        """Runs an evaluation to its end, and returns its result."""
        started = self.post(f"/v1/graphs/{name}/evaluate", fields)
        job = started.ok()
        while job["state"] in ("queued", "running"):
            time.sleep(0.02)
            job = self.get(started.headers["Location"]).ok()
            if progress:
                progress(job["progress"])
        assert job["state"] == "done", job
        return job["result"]

    def metrics(self):
        """Each sample's value by its name and labels, as they are written."""
        lines = self.get("/metrics").text.splitlines()
        return {name: float(value) for name, value in
                (line.rsplit(" ", 1) for line in lines if not line.startswith("#"))}


class Daemon(Client):
    """Starts at once, on a free port and with a store in memory unless `flags` say otherwise.
    As a context manager it stops the daemon and insists that it drained and exited cleanly."""

    def __init__(self, *flags, env=None, key=None, check=None, ready=True, **popen):
        super().__init__(None, key, check)
        self.flags, self.env, self.popen = [str(flag) for flag in flags], env, popen
        self.start(ready)

    def start(self, ready=True):
        self.log_file = tempfile.NamedTemporaryFile(prefix="headwater-", suffix=".log")
        self.local = threading.local()
        self.process = subprocess.Popen(
            [BINARY, "--listen", "127.0.0.1:0", "--store", ":memory:", *self.flags],
            env=environment(self.env), stderr=self.log_file, **self.popen)
        try:
            self.port = wait_for(self.listening_port)
            if ready:
                wait_for(self.is_ready)
        except BaseException:
            self.kill()
            raise

    def listening_port(self):
        """Read from the kernel's tables, since a quiet log level does not tell it."""
        assert self.process.poll() is None, self.log
        try:
            own = {os.readlink(link) for link in Path(f"/proc/{self.process.pid}/fd").iterdir()}
        except OSError:
            return None
        for table in Path("/proc/net").glob("tcp*"):
            for row in map(str.split, table.read_text().splitlines()):
                if row[3] == "0A" and f"socket:[{row[9]}]" in own:
                    return int(row[1].split(":")[1], 16)
        return None

    def is_ready(self):
        assert self.process.poll() is None, self.log
        try:
            return self.get("/readyz").status == 200
        except (OSError, http.client.HTTPException):
            return False

    @property
    def log(self):
        return Path(self.log_file.name).read_text()

    def memory(self, field="VmRSS"):
        """Bytes, from the kernel. VmHWM is the peak."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return 1024 * int(re.search(rf"{field}:\s*(\d+)", status)[1])

    def stop(self):
        self.process.send_signal(signal.SIGTERM)
        try:
            assert self.process.wait(PATIENCE) == 0, self.log[-6000:]
        finally:
            self.kill()

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        if self.process.returncode is None:
            self.stop()


def refusal(*flags, env=None):
    """What a daemon that must not start says."""
    run = subprocess.run([BINARY, "--listen", "127.0.0.1:0", "--store", ":memory:",
                          *map(str, flags)],
                         env=environment(env), capture_output=True, text=True, timeout=PATIENCE)
    assert run.returncode in (1, 2), (run.returncode, run.stderr)
    assert "Sanitizer" not in run.stderr, run.stderr
    return run.stderr
