"""For timing the daemon: a client that costs next to nothing, wrk, and huge edge lists."""
import json
import re
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

WRK_SCRIPT = """
local requests, turn = {}, 0
function init(args)
  for body in io.lines(args[1]) do
    requests[#requests + 1] = wrk.format("POST", nil, nil, body)
  end
end
function request()
  turn = turn % #requests + 1
  return requests[turn]
end
function done(summary, latency)
  local errors = summary.errors
  io.write(string.format("RESULT %f %f %d\\n", summary.requests / summary.duration * 1e6,
    latency:percentile(99) / 1e6, errors.status + errors.read + errors.write + errors.timeout))
end
"""


def query(active):
    return {"active": [str(node) for node in active]}


def compact(value):
    return json.dumps(value, separators=(",", ":"))


def message(path, body=None, timing=False):
    """A whole request, ready to send."""
    content = compact(body).encode() if body else b""
    lines = [f"{'POST' if body else 'GET'} {path} HTTP/1.1", "Host: 127.0.0.1",
             f"Content-Length: {len(content)}", *["X-Timing: 1"] * timing, "", ""]
    return "\r\n".join(lines).encode() + content


class Wire:
    """One keep-alive connection. `reply` is the last one received, headers and all."""

    def __init__(self, daemon):
        self.socket = socket.create_connection((daemon.host, daemon.port))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.reply = b""

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.socket.close()

    def time(self, request):
        """Seconds from the first byte sent to the last byte received."""
        started = time.perf_counter()
        self.socket.sendall(request)
        reply = self.socket.recv(65536)
        ended = time.perf_counter()
        head = re.search(rb"Content-Length: (\d+)\r\n.*?(?<=\n)\r\n", reply, re.S)
        while len(reply) < head.end() + int(head[1]):
            piece = self.socket.recv(1 << 20)
            ended = time.perf_counter()
            assert piece, "the daemon closed the connection"
            reply += piece
        assert reply.startswith(b"HTTP/1.1 200"), reply[:2000]
        self.reply = reply
        return ended - started

    def stages(self, request):
        """Seconds by stage of a request that asks for its timing, and under "whole", in all."""
        whole = self.time(request)
        spans = re.findall(rb"(\w+);dur=([\d.]+)", self.reply)
        return {"whole": whole, **{name.decode(): float(ms) / 1e3 for name, ms in spans}}


def wait_until_idle(daemon, pause=0.1):
    """The seconds until the daemon stops using the processor, as when it has fitted ahead."""
    def ticks():
        return Path(f"/proc/{daemon.process.pid}/stat").read_text().split()[13:15]

    started, before = time.perf_counter(), None
    while (now := ticks()) != before:
        before = now
        time.sleep(pause)
    return time.perf_counter() - started - pause


def wrk(daemon, path, bodies, connections, seconds=4):
    """Requests a second, and the 99th percentile of their seconds, posting the bodies in turn."""
    with tempfile.TemporaryDirectory() as folder:
        script, listing = Path(folder, "script.lua"), Path(folder, "bodies")
        script.write_text(WRK_SCRIPT)
        listing.write_text("".join(compact(body) + "\n" for body in bodies))
        output = subprocess.check_output(
            ["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "-s", script, daemon.url + path,
             "--", listing], text=True)
    rate, p99, errors = map(float, output.split("RESULT")[1].split())
    assert not errors, output
    return rate, p99


def rows(sources, targets, millionths):
    """An edge list in fixed columns, many times faster than formatting each row. Node n has the id
    `node_id(n)`, and weights are given in millionths."""
    text = np.tile(np.frombuffer(b"0000000 0000000 0.000000\n", np.uint8), (len(sources), 1))
    for values, end, digits in (node_id(sources), 7, 7), (node_id(targets), 15, 7), \
            (millionths, 24, 6):
        values = values.astype(np.uint32)
        for column in range(end - 1, end - 1 - digits, -1):
            values, digit = np.divmod(values, np.uint32(10))
            text[:, column] += digit.astype(np.uint8)
    return text.tobytes()


def node_id(node):
    return 1_000_000 + np.asarray(node)
