"""The speed of detection, beside SciPy and NetworkX. Writes the tables of docs/performance.md."""
import itertools
import json
import os
import re
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from pathlib import Path

import networkx as nx
import numpy as np
import scipy

import learning
from support import data, graphs, history, peers, planted, report
from support.daemon import BINARY, Daemon
from support.timing import Wire, message, node_id, query, rows, wait_until_idle, wrk

DETECT = "/v1/graphs/g/detect"
EPINIONS = data.DATA / "networks" / "soc-Epinions1.txt.gz"
CASCADES, TURNS = 60, 5
STAGES = ["parse", "lookup", "subgraph", "solve", "reply", "queue"]
table = partial(report.table, "performance.md")


def ms(seconds):
    return f"{seconds * 1e3:,.{3 if seconds < 1e-3 else 2 if seconds < 0.1 else 0}f}"


def stopwatch(work, *arguments):
    started = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - started


def typical(timer, items, passes=5):
    """The mean over the items of each one's median over the passes."""
    return np.median([[timer(item) for item in items] for _ in range(passes)], axis=0).mean(axis=0)


def time_requests(daemon, requests, passes=5):
    with Wire(daemon) as wire:
        return typical(wire.time, requests, passes)


def time_stages(daemon, requests):
    """The stages, then what remains, then the whole, in microseconds."""
    with Wire(daemon) as wire:
        def split(request):
            spans = wire.stages(request)
            known = [spans.get(stage, 0) for stage in STAGES]
            return [*known, spans["whole"] - sum(known), spans["whole"]]
        return [f"{seconds * 1e6:,.0f}" for seconds in typical(split, requests)]


def no_loops(active):
    return {**query(active), "method": "no-loops"}


def load(daemon, body, name="g"):
    return daemon.upload(name, body, weights="probability").ok()


@cache
def workload(name):
    rng = np.random.default_rng(1)
    matrix = (graphs.paper_graph(name, rng) if name in graphs.PAPER_GRAPHS else
              graphs.real_graph(EPINIONS, 0.05, rng))
    return matrix, graphs.contested_cascades(matrix, rng, CASCADES)


def random_edges(nodes, edges, rng):
    """A ring and random edges, as sources, targets and weights in millionths."""
    ring = rng.permutation(nodes)
    sources, targets = rng.integers(nodes, size=(2, edges - nodes))
    matrix = graphs.pattern(nodes, np.r_[ring, sources], np.r_[np.roll(ring, 1), targets]).tocoo()
    return matrix.row, matrix.col, rng.integers(1, 200_000, matrix.nnz)


def as_matrix(sources, targets, millionths):
    return scipy.sparse.csr_matrix((millionths / 1e6, (sources, targets)))


def machine():
    model = re.search(r"model name\s*: (.*)|$", Path("/proc/cpuinfo").read_text())[1]
    table("machine", ["processor", "cores", "SciPy", "NetworkX"],
          [[model, len(os.sched_getaffinity(0)), scipy.__version__, nx.__version__]])


def cascades():
    speeds, autos, stages = [], [], []
    with Daemon("--workers", 2) as daemon:
        for name in ["G2", "G6", "G12", "G14"] + ["Epinions"] * EPINIONS.exists():
            matrix, sets = workload(name)
            load(daemon, graphs.edge_list(matrix))
            kinds = [[message(DETECT, {**query(active), **fields}) for active in sets]
                     for fields in ({"method": "no-loops"}, {"source_listed": True}, {})]
            wait_until_idle(daemon)
            # In turns, so that a slow moment of the machine cannot fall on one side alone.
            ours, listed, unsaid, theirs = np.median([
                [*(time_requests(daemon, requests) for requests in kinds),
                 typical(partial(stopwatch, peers.scipy_direct, matrix), sets, 1)]
                for _ in range(TURNS)], axis=0)
            worst = max(peers.distance(daemon.detect("g", active, method="no-loops", top_k=0).ok(),
                                       *peers.scipy_direct(matrix, active)) for active in sets)
            graph = nx.from_scipy_sparse_array(matrix, create_using=nx.DiGraph)
            slowest = typical(partial(stopwatch, peers.networkx_eigenvector, graph), sets[:5], 1)
            lead = slowest / time_requests(daemon, kinds[0][:5])
            speeds.append([name, f"{np.mean(list(map(len, sets))):.0f}", ms(ours), ms(theirs),
                           f"{theirs / ours:.1f}×", ms(slowest), f"{lead:,.0f}×", f"{worst:.0e}"])
            autos.append([name, f"{listed / ours:.2f}", f"{unsaid / ours:.2f}"])
            stages.append([name, *time_stages(
                daemon, [message(DETECT, no_loops(active), timing=True) for active in sets])])
        lone = message(DETECT, no_loops(sets[0][:1]), timing=True)
        stages.append(["one sharer", *time_stages(daemon, [lone] * 200)])
        stages.append(["`GET /healthz`", *time_stages(daemon, [message("/healthz")] * 200)])
    table("cascades", ["graph", "mean sharers", "`no-loops`, ms", "SciPy, ms", "ratio",
                       "NetworkX, ms", "ratio", "largest L1 distance from SciPy"], speeds)
    table("auto", ["graph", "`source_listed: true`", "not said"], autos)
    table("stages", ["request", *STAGES, "HTTP and return", "whole"], stages)


def first():
    """The first question after an upload: asked at once, and once the daemon has fitted ahead."""
    matrix, rng = workload("G12")[0], np.random.default_rng(5)
    body, results, timed = graphs.edge_list(matrix), [], []
    while not 20 <= len(timed) <= 300:
        source = int(rng.integers(matrix.shape[0]))
        timed = history.with_times(history.timed_cascade(matrix, source, rng))
    for kind, active in ("with times", timed), ("with times, source deleted", timed[1:]):
        request, seconds = message(DETECT, {"active": active}), []
        for waits in False, True:
            with Daemon() as daemon, Wire(daemon) as wire:
                upload = stopwatch(load, daemon, body)
                busy = wait_until_idle(daemon) if waits else 0
                seconds.append(wire.time(request))
                later = typical(wire.time, [request])
        results.append([kind, *map(ms, [upload, busy, *seconds, later])])
    table("first", ["question on G12", "upload, ms", "fitting after it, ms", "asked at once, ms",
                    "asked after the fitting, ms", "later ones, ms"], results)


def ranked():
    """`auto` on lists of 250 to 350 sharers that lack their source."""
    rng, results = np.random.default_rng(6), []
    matrix = workload("G12")[0]
    drawn = (history.timed_cascade(matrix, int(rng.integers(matrix.shape[0])), rng)
             for _ in itertools.count())
    sample = [*itertools.islice((shared for shared in drawn if 250 <= len(shared) <= 350), 30)]
    timed = [{"active": history.with_times(shared)[1:]} for shared in sample]
    untimed = [query([*shared][1:]) | {"source_listed": False} for shared in sample]
    hub = "".join(f"hub {node} 0.001\n{node} hub 0.001\n" for node in range(1_000_000)).encode()

    def measure(label):
        wait_until_idle(daemon)
        with Wire(daemon) as wire:
            results.append([label, *(ms(np.median([wire.time(message(DETECT, body))
                                                   for body in bodies * 3]))
                                     for bodies in (timed, untimed))])

    with Daemon() as daemon:
        load(daemon, graphs.edge_list(matrix) + hub)
        measure("G12 and a hub, tied both ways to all of it and to a million accounts")
        load(daemon, graphs.edge_list(matrix))
        measure("G12")
        past = itertools.islice((shared for shared in drawn if len(shared) > 1), 2000)
        history.teach(daemon, "g", map(history.with_times, past)).ok()
        measure("G12 with 2,000 past cascades")
    table("ranked", ["graph", "with times, ms", "without, ms"], results)


def large():
    results = []
    for nodes in 100_000, 200_000, 1_000_000:
        rng = np.random.default_rng(2)
        edges, active = random_edges(nodes, 10 * nodes, rng), rng.permutation(nodes)
        matrix, request = as_matrix(*edges), message(DETECT, no_loops(node_id(active)))
        with Daemon() as daemon, Wire(daemon) as wire:
            load(daemon, rows(*edges))
            wait_until_idle(daemon)
            cold = wire.time(request)
            ours, theirs = np.median([
                (wire.time(request), stopwatch(peers.scipy_power, matrix, active))
                for _ in range(TURNS if nodes < 1_000_000 else 3)], axis=0)
        best = json.loads(wire.reply.split(b"\r\n\r\n")[1])["candidates"][0]
        scores = peers.scipy_power(matrix, np.arange(nodes))[1]
        assert best["node"] == str(node_id(scores.argmax()))
        assert abs(best["score"] / scores.max() - 1) < 1e-8
        results.append((nodes, matrix.nnz, cold, ours, theirs))
    *_, our_least, their_least = results[0]
    table("large", ["sharers", "edges", "first request, ms", "later ones, ms", "SciPy, ms", "ratio",
                    "our growth", "SciPy's"],
          [[f"{nodes:,}", f"{edges:,}", ms(cold), ms(ours), ms(theirs), f"{theirs / ours:.1f}×",
            f"{ours / our_least:.1f}", f"{theirs / their_least:.1f}"]
           for nodes, edges, cold, ours, theirs in results])


def surroundings():
    """The same cascades, with the rest of the graph grown around them."""
    rng, spacing, million = np.random.default_rng(3), 100, 1_000_000
    sources, targets, weights = random_edges(20_000, 200_000, rng)
    matrix = as_matrix(sources, targets, weights)
    sets = [active for active in graphs.contested_cascades(matrix, rng, 300) if len(active) < 300]
    own = rows(sources * spacing, targets * spacing, weights).splitlines(keepends=True)
    hubs = spacing * np.array(sets[0][:5])

    def strangers(count):
        return spacing * rng.integers(20_000, size=count) + rng.integers(1, spacing, count)

    def crowd():
        """Mixed in with the small graph's rows, which scatters its nodes through memory."""
        for part in range(200):
            others = strangers(99_000)
            yield b"".join(own[part::200])
            yield rows(others, strangers(len(others)), np.full(len(others), 50_000))

    def followers():
        yield b"".join(own)
        for hub in hubs:
            yield rows(np.full(million, hub), 2 * million + np.arange(million), np.ones(million))

    results = []
    with Daemon() as daemon:
        load(daemon, b"".join(own), "small")
        for label, body, chosen in [("a hundred times the edges", crowd(), sets),
                                    ("five sharers gain a million followers each", followers(),
                                     sets[:1] * 100)]:
            size = load(daemon, body)["edges"]
            wait_until_idle(daemon)
            before, after = (time_requests(daemon, [
                message(f"/v1/graphs/{name}/detect",
                        no_loops(node_id(spacing * np.array(active))))
                for active in chosen], 9) for name in ("small", "g"))
            results.append([label, f"{size:,}", ms(before), ms(after), f"{after / before:.2f}"])
    table("surroundings", ["change", "edges after", "before, ms", "after, ms", "ratio"], results)


def throughput():
    matrix, sets = workload("G12")
    bodies, results = [no_loops(active) for active in sets], []
    for workers in 1, 2:
        with Daemon("--workers", workers) as daemon:
            load(daemon, graphs.edge_list(matrix))
            wait_until_idle(daemon)
            rate, p99 = wrk(daemon, DETECT, bodies, 8)
            batches, batch_p99 = wrk(daemon, DETECT + "/batch", [{"requests": bodies}], 1)
        alone = results[0][3] if results else batches * len(bodies)
        results.append([workers, rate, p99, batches * len(bodies), batch_p99, alone])
    table("throughput", ["workers", "requests a second", "p99, ms", "batch items a second",
                         "batch p99, ms", "batch gain"],
          [[workers, f"{rate:,.0f}", ms(p99), f"{items:,.0f}", ms(batch_p99), f"{items / one:.2f}×"]
           for workers, rate, p99, items, batch_p99, one in results])


def interference():
    matrix, sets = workload("G12")
    with Daemon("--workers", 2) as daemon, tempfile.NamedTemporaryFile() as file, \
            ThreadPoolExecutor() as pool:
        load(daemon, graphs.edge_list(matrix))
        file.write(rows(*random_edges(500_000, 5_000_000, np.random.default_rng(4))))
        file.flush()
        measure = partial(wrk, daemon, DETECT, [no_loops(active) for active in sets], 1)
        wait_until_idle(daemon)
        results = {"nothing": measure()}
        measuring = pool.submit(measure)
        while not measuring.done():
            subprocess.run(["curl", "-fsS", "-o", os.devnull, "--noproxy", "*", "-T", file.name,
                            daemon.url + "/v1/graphs/large"], check=True)
        results["uploads of 5 million edges"] = measuring.result()
        daemon.delete("/v1/graphs/large").ok()
        world = learning.World()
        load(daemon, world.graph, "taught")
        job = daemon.post("/v1/graphs/taught/cascades",
                          learning.HEADER + world.shares(learning.CASCADES),
                          headers={"Prefer": "respond-async"}).headers["Location"]
        results["learning from 700,000 shares"] = measure(2)
        assert daemon.get(job).ok()["state"] == "running"
        daemon.delete(job).ok()
        job = daemon.post("/v1/graphs/g/evaluate", {"trials": 10_000_000}).headers["Location"]
        results["an evaluation"] = measure()
        assert daemon.get(job).ok()["state"] == "running"
        daemon.delete(job).ok()
    table("interference", ["also running", "requests a second", "p99, ms", "ratio"],
          [[label, f"{rate:,.0f}", ms(p99), f"{p99 / results['nothing'][1]:.1f}"]
           for label, (rate, p99) in results.items()])


def made_up_export(posts):
    """Messages of 2 to 500 shares, a tenth without their first post, in words of Zipf's law."""
    rng = np.random.default_rng(4)
    words = ["".join(letters) for letters in rng.choice(list("abcdefghiklmnoprstu"), (20_000, 6))]
    lines, first = ["post_id,account,time,retweeted_id,text"], 0
    while first < posts:
        size = min(2 + int(rng.pareto(1.3)), 500)
        text = " ".join(words[int(len(words) ** draw) - 1] for draw in rng.random(14))
        lines += [f"{first + place},u{int(posts // 5 * rng.random() ** 2)},"
                  f"{1_700_000_000 + 30 * first + 60 * place},"
                  + (f"{first}," if place else f",{text}")
                  for place in range(int(rng.random() < 0.1), size)]
        first += size
    return "\n".join(lines)


def trace():
    results = []
    for posts in 10_000, 40_000, 160_000:
        export, before = made_up_export(posts), sum(os.times()[2:4])
        printed = subprocess.run([BINARY, "trace", "-"], input=export, capture_output=True,
                                 text=True, check=True).stdout
        seconds, messages = sum(os.times()[2:4]) - before, printed.count("\n") - 1
        results.append([f"{posts:,}", f"{messages:,}", f"{seconds:.1f}",
                        f"{1e6 * seconds / posts:.0f}"])
    table("trace", ["posts", "messages", "processor seconds", "µs a post"], results)


def shapes():
    results = []
    with Daemon() as daemon:
        for shape in planted.SHAPES:
            matrix, scores = planted.planted(shape)
            nodes = np.arange(len(scores))
            load(daemon, graphs.edge_list(matrix))
            wait_until_idle(daemon)
            seconds = time_requests(daemon, [message(DETECT, no_loops(nodes))], 3)
            answer = daemon.detect("g", nodes.tolist(), method="no-loops", top_k=0).ok()
            results.append([shape, f"`{answer['solver']['name']}`", ms(seconds),
                            f"{peers.distance(answer, nodes, scores):.0e}"])
    table("shapes", ["graph", "solver", "request, ms", "L1 error"], results)


if __name__ == "__main__":
    report.run(__doc__, machine, cascades, first, ranked, large, surroundings, throughput,
               interference, trace, shapes)
