"""Accuracy, calibration and speed on incomplete evidence. Writes docs/incomplete.md's tables."""
import itertools
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial

import numpy as np

from support import data, graphs, report
from support.daemon import Daemon
from support.partial import (answers, conceal, credit, degree_hits, judge, mean, network, recorded,
                             thin)
from support.timing import Wire, message, node_id, query, rows

NETWORKS = ["Advogato", "G9", "Epinions"]
GAPS = {"20% of sharers": (0.8, 1), "20% of edges": (1, 0.8),
        "50% of sharers": (0.5, 1), "50% of edges": (1, 0.5)}
DRAWS, CASCADES = 4, 1000
DETECT = "/v1/graphs/g/detect"
table = partial(report.table, "incomplete.md")


@cache
def draw(name, number):
    rng = np.random.default_rng([NETWORKS.index(name), number])
    matrix = network(name, rng)
    return matrix, [*itertools.islice(graphs.cascades(matrix, rng, 20, 600), CASCADES)]


def stage(daemon, name, number, sharers, edges, keep_source=True):
    """Uploads what is known of one draw of the weights. Returns that, and the cases."""
    matrix, cascades = draw(name, number)
    rng = np.random.default_rng([number, round(100 * sharers), round(100 * edges)])
    known = thin(matrix, edges, rng)
    daemon.upload("g", graphs.edge_list(known), weights="probability").ok()
    return known, [conceal(cascade, sharers, rng, keep_source) for cascade in cascades]


def modes(sharers, edges):
    return {"stated": {"completeness": {"sharers": sharers, "edges": edges}}, "estimated": {}}


def measure(daemon, name, sharers, edges):
    """The mean marks of `auto` in each mode, and of the baselines."""
    marks = defaultdict(list)
    for number in range(DRAWS):
        known, cases = stage(daemon, name, number, sharers, edges)
        for mode, fields in {**modes(sharers, edges), "jordan": {"method": "jordan"}}.items():
            marks[mode] += map(judge, cases, answers(daemon, "g", cases, **fields))
        marks["degrees"] += [degree_hits(known, case) for case in cases]
    return {mode: mean(found) for mode, found in marks.items()}


def measure_gaps(name):
    with Daemon() as daemon:
        return {(name, gap): measure(daemon, name, *GAPS[gap]) for gap in GAPS}


def hits(share):
    return f"{1000 * share:.0f}"


def percent(share):
    return f"{100 * share:.1f}%"


HONESTY = ["top score", "right", "90% set holds it", "set size"]


def honesty(marks):
    return [*(percent(marks[key]) for key in ("claim", "hit", "held")), f"{marks['size']:.1f}"]


def simulated():
    with ProcessPoolExecutor(len(NETWORKS)) as pool:
        found = {key: marks for part in pool.map(measure_gaps, NETWORKS)
                 for key, marks in part.items()}
    table("hits", ["network", "missing", "stated", "estimated", "`jordan`", "out-degree",
                   "in-degree", "degree ratio", "followers"],
          [[*key, *(hits(marks[mode]["listed_hit"]) for mode in ("stated", "estimated", "jordan")),
            *map(hits, marks["degrees"].values())] for key, marks in found.items()])
    table("calibration", ["network", "missing", "completeness", *HONESTY,
                          "top score among the listed", "right"],
          [[*key, mode, *honesty(marks[mode]), percent(marks[mode]["listed_claim"]),
            percent(marks[mode]["listed_hit"])]
           for key, marks in found.items() for mode in ("stated", "estimated")])


def unlisted():
    lines = []
    with Daemon() as daemon:
        for name, sharers in itertools.product(NETWORKS, (0.8, 0.5)):
            cases = stage(daemon, name, 0, sharers, 1, keep_source=False)[1]
            marks = mean([*map(judge, cases,
                               answers(daemon, "g", cases, **modes(sharers, 1)["stated"]))])
            lines.append([name, f"{1 - sharers:.0%} of sharers", *honesty(marks),
                          percent(sharers * marks["claim"]), percent(sharers * 0.9)])
    table("unlisted", ["network", "missing", *HONESTY, "corrected top score", "corrected level"],
          lines)


def real():
    lines = []
    with Daemon() as daemon:
        for name, options in ("twitter", {"direction": "reverse"}), \
                ("christianity", {"skip_rows": 1}):
            daemon.upload("g", (data.DATA / "cascades" / name / "graph.txt").read_bytes(),
                          **options).ok()
            cases = recorded(name, "test.txt", np.random.default_rng(0))
            auto, jordan = (mean([*map(judge, cases, answers(daemon, "g", cases, method=method))])
                            for method in ("auto", "jordan"))
            chance = np.mean([credit(dict.fromkeys(case.active, 1), case.source) for case in cases])
            lines.append([f"`{name}`", len(cases), hits(auto["hit"]), hits(jordan["hit"]),
                          hits(chance), *honesty(auto)])
    table("real", ["set", "cascades", "`auto`", "`jordan`", "a guess", *HONESTY], lines)


def timed(daemon, bodies):
    """The first request, which calibrates, then the median and 99th percentile of all, in ms."""
    with Wire(daemon) as wire:
        first = wire.time(message(DETECT, bodies[0]))
        times = np.median([[wire.time(message(DETECT, body)) for body in bodies]
                           for _ in range(3)], axis=0)
    return [f"{1e3 * seconds:.2f}" for seconds in np.percentile(times, [50, 99])] + \
        [f"{1e3 * first:.0f}"]


def speed():
    lines = []
    with Daemon() as daemon:
        for name, gap in itertools.product(NETWORKS, GAPS):
            cases = stage(daemon, name, 0, *GAPS[gap])[1][:300]
            lines.append([name, gap, *itertools.chain.from_iterable(
                timed(daemon, [{"active": case.active, **fields} for case in cases])
                for fields in modes(*GAPS[gap]).values())])
    table("speed", ["network", "missing", "stated: median", "99%", "first",
                    "estimated: median", "99%", "first"], lines)


def surroundings():
    """The same cases on G9, alone and as part of far larger graphs."""
    matrix, cascades = draw("G9", 0)
    rng = np.random.default_rng(0)
    edges, hub = matrix.tocoo(), matrix.shape[0]
    crowd = np.arange(hub + 1, hub + 1_000_001)
    both = np.concatenate([crowd, np.arange(hub)])

    def weighing(millionths, sources, targets):
        sources, targets = np.broadcast_arrays(sources, targets)
        return rows(sources, targets, np.full(len(sources), millionths))

    alone = rows(edges.row, edges.col, np.ceil(edges.data * 1e6))
    star = weighing(10, hub, both) + weighing(10, both, hub)
    others = weighing(200_000, np.tile(crowd, 5), rng.choice(crowd, 5 * len(crowd)))
    cases = [np.array(conceal(cascade, 0.8, rng).active, dtype=int) for cascade in cascades[:200]]
    lines = []
    with Daemon() as daemon:
        for label, more, extra in [("G9 alone", b"", []),
                                   ("beside a million other accounts", others, []),
                                   ("with an unlisted hub", star, []),
                                   ("with a hub among the sharers", star, [hub])]:
            graph = daemon.upload("g", alone + more, weights="probability").ok()
            bodies = [{**query(node_id([*active, *extra])), **modes(0.8, 1)["stated"]}
                      for active in cases]
            lines.append([label, f"{graph['edges']:,}", *timed(daemon, bodies)])
    table("surroundings", ["graph", "edges", "median", "99%", "first"], lines)


if __name__ == "__main__":
    report.run(__doc__, simulated, unlisted, real, speed, surroundings)
