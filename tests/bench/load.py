"""Uploads: time against igraph's Read_Ncol, memory in each format, growth with size, restart."""
import gzip
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import igraph
import numpy as np

from support import report
from support.daemon import Daemon

PAGE = "performance.md"
EDGES = 2_000_000
DEGREE = 10
RUNS = 3
MB = 1e6
GRAPHML = '<graphml><key id="w" for="edge" attr.name="weight"/><graph edgedefault="directed">\n'
# What comes before the edges, one edge, and what comes after. S, T and W stand for its numbers.
FORMATS = {
    "edge list": ("", "S T\n", ""),
    "edge list, weighted": ("", "S T 0.W\n", ""),
    "edge list, named ids": ("", "account_S account_T 0.W\n", ""),
    "CSV, gzipped": ("source,target,weight\n", "S,T,0.W\n", ""),
    "JSON form": ('{"edges":[', '["S","T",0.W],\n', '["1","2",0.5]]}'),
    "node-link JSON": ('{"links":[', '{"source":S,"target":T,"weight":0.W},\n',
                       '{"source":1,"target":2,"weight":0.5}]}'),
    "GraphML": (GRAPHML, '<edge source="S" target="T"><data key="w">0.W</data></edge>\n',
                "</graph></graphml>"),
    "GEXF": ('<gexf><graph defaultedgetype="directed"><edges>\n',
             '<edge source="S" target="T" weight="0.W"/>\n', "</edges></graph></gexf>"),
    "Matrix Market": ("%%MatrixMarket matrix coordinate real general\nNODES NODES EDGES\n",
                      "S T 0.W\n", ""),
}


def spell(numbers):
    """A row of digits for each number, with 0 bytes in place of leading zeros."""
    powers = 10 ** np.arange(len(str(numbers.max())) - 1, -1, -1, dtype=np.int32)
    leading = numbers[:, None] // powers
    return np.where(leading > 0, leading % 10 + ord("0"), 0).astype(np.uint8)


def make_file(name, edges):
    """Edges between random nodes, in no order: the worst case for the processor's caches."""
    before, edge, after = FORMATS[name]
    nodes, random, count = edges // DEGREE, np.random.default_rng(0), 250_000
    pieces = [before.replace("NODES", str(nodes)).replace("EDGES", str(edges)).encode()]
    limits = {"S": (1, nodes + 1), "T": (1, nodes + 1), "W": (1000, 10000)}
    for _ in range(edges // count):
        rows = np.hstack([spell(random.integers(*limits[mark], count, np.int32)) if mark in limits
                          else np.full((count, 1), ord(mark), np.uint8) for mark in edge])
        pieces.append(rows[rows > 0].tobytes())
    body = b"".join([*pieces, after.encode()])
    return gzip.compress(body, 1) if "gzipped" in name else body


def allowance(name, graph):
    """20 bytes an edge, 64 a node, and the text of the ids."""
    prefix = len("account_") if "named" in name else 0
    digits = sum(max(graph["nodes"] + 1 - 10 ** place, 0) for place in range(10))
    return 20 * graph["edges"] + (64 + prefix) * graph["nodes"] + digits


@contextmanager
def stopwatch(times):
    start = time.perf_counter()
    yield
    times.append(time.perf_counter() - start)


def measure(name, body, runs=1, restart=False):
    """Each run uploads to a new daemon with an SQLite file. The best time and the worst memory."""
    uploads, restarts, resident, peak = [], [], 0, 0
    for _ in range(runs):
        with tempfile.TemporaryDirectory() as folder, \
                Daemon("--store", Path(folder, "graphs.db")) as daemon:
            idle = daemon.memory()
            with stopwatch(uploads):
                graph = daemon.upload("g", body).ok()
            resident = max(resident, daemon.memory() - idle)
            peak = max(peak, daemon.memory("VmHWM") - idle)
            if restart:
                daemon.stop()
                with stopwatch(restarts):
                    daemon.start()
                assert daemon.get("/v1/graphs/g").ok() == graph
    allowed = allowance(name, graph)
    return min(uploads), min(restarts, default=None), [
        f"{resident / MB:.0f} MB ({resident / allowed:.2f})",
        f"{peak / MB:.0f} MB ({peak / allowed:.2f})"]


def speed():
    rows = []
    for name in list(FORMATS)[:3]:
        body, peer = make_file(name, EDGES), []
        with tempfile.NamedTemporaryFile() as file:
            file.write(body)
            file.flush()
            with stopwatch(peer):
                read = igraph.Graph.Read_Ncol(file.name)
            assert read.ecount() == EDGES
        ours = np.median([measure(name, body)[0] for _ in range(RUNS)])
        rows.append([name, f"{ours:.2f} s", f"{peer[0]:.2f} s", f"{peer[0] / ours:.1f}×"])
    report.table(PAGE, "load-speed",
                 ["file", "loaded and stored", "igraph reads it", "ratio"], rows)


def memory():
    rows = []
    for name in FORMATS:
        body = make_file(name, EDGES)
        seconds, _, sizes = measure(name, body)
        rows.append([name, f"{len(body) / MB:.0f} MB", f"{seconds:.2f} s", *sizes])
    report.table(PAGE, "load-memory", ["format", "file", "upload", "resident", "peak"], rows)


def scale():
    name, rows = "edge list, weighted", []
    for millions in 2, 5, 20:
        seconds, restart, sizes = measure(name, make_file(name, millions * 10 ** 6), 2, True)
        rows.append([f"{millions} million", f"{seconds:.2f} s",
                     f"{seconds / millions * 1e3:.0f} ns", *sizes,
                     f"{restart:.2f} s ({restart / seconds:.2f})"])
    report.table(PAGE, "load-scale",
                 ["edges", "upload", "an edge", "resident", "peak", "restart (of upload)"], rows)


if __name__ == "__main__":
    report.run(__doc__, speed, memory, scale)
