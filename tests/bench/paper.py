"""Repeats the experiments of Sabato, Azaria and Hazon through the daemon, for docs/paper.md."""
import sys
import time

import numpy as np
from tqdm import tqdm

from bench import paper_tables, published
from support import graphs, report
from support.daemon import Daemon
from support.data import DATA

TRIALS = 1000
# The paper's methods, then those that it lacks. A number is `steps`.
METHODS = [*published.RANDOM, "mcmc", "posterior", "forest", "jordan", "rumor-centrality"]
# The file, the excess of the mean out-weight over 1, and the place in the published rows.
NETWORKS = {
    "Advogato": ("out.advogato", 0.05, 0), "Advogato, e = 0.4": ("out.advogato", 0.4, 0),
    "Epinions": ("soc-Epinions1.txt.gz", 0.05, 1), "Google+": ("out.ego-gplus", 0.5, 2),
    "Twitter": ("out.ego-twitter", 0.5, 3),
}


def contender(label):
    method, _, steps = label.partition(" ")
    return {"method": method, "solver": "random-walk", "steps": int(steps)} if steps else method


def random_graphs(kind):
    """Ten graphs of that type, or as many as make about a million edges."""
    nodes, density, _ = graphs.PAPER_GRAPHS[kind]
    count = next((count for count in (10, 5, 2) if count * nodes**2 * density < 1.1e6), 1)
    rng = np.random.default_rng(int(kind[1:]))
    return [graphs.paper_graph(kind, rng) for _ in range(count)]


def upload(daemon, matrix):
    daemon.upload("paper", graphs.edge_list(matrix), weights="probability").ok()


def measure(kinds, make, methods, trials=TRIALS, **fields):
    """For each kind, the results of equal shares of the trials on the graphs that `make` gives."""
    results = {kind: [] for kind in kinds}
    with Daemon() as daemon, tqdm(total=trials * len(kinds), unit="trial") as bar:
        for kind in kinds:
            bar.set_description(kind)
            matrices = make(kind)
            share = trials // len(matrices)
            for seed, matrix in enumerate(matrices):
                upload(daemon, matrix)
                done, started = bar.n, time.monotonic()
                result = daemon.evaluate(
                    "paper", lambda progress: bar.update(done + int(progress * share) - bar.n),
                    methods=[contender(label) for label in methods], trials=share, seed=seed,
                    **fields)
                assert result["trials"] == share and not result["warnings"], result["warnings"]
                bar.update(done + share - bar.n)
                results[kind].append({**result, "seconds": time.monotonic() - started,
                                      "methods": dict(zip(methods, result["methods"]))})
    return results


def synthetic():
    results = measure(graphs.PAPER_GRAPHS, random_graphs, METHODS)
    paper_tables.summary(results, published.RANDOM)
    paper_tables.by_graph("random", results, published.RANDOM, published.RANDOM_DISCARDS)
    paper_tables.walks("random", results, published.RANDOM)
    if not paper_tables.claims(results, published.RANDOM):
        sys.exit("A result of the paper was not reproduced.")


def real():
    def make(name):
        file, excess, _ = NETWORKS[name]
        return [graphs.real_graph(DATA / "networks" / file, excess, np.random.default_rng(0))]

    def spread_out(rows):
        return {label: [row[place] for _, _, place in NETWORKS.values()]
                for label, row in rows.items()}

    if not all((DATA / "networks" / file).exists() for file, _, _ in NETWORKS.values()):
        print("Skipped the real networks: they are not under HEADWATER_TEST_DATA.")
        return
    results = measure(NETWORKS, make, METHODS)
    paper_tables.by_graph("real", results, spread_out(published.REAL),
                          spread_out(published.REAL_DISCARDS))
    del results["Advogato, e = 0.4"]
    paper_tables.walks("real", results, published.REAL)


def column():
    started = time.monotonic()
    results = measure(graphs.PAPER_GRAPHS, random_graphs, ["no-loops"])
    seconds = sum(run["seconds"] for runs in results.values() for run in runs)
    report.table(paper_tables.PAGE, "column",
                 ["trials of `no-loops`", "simulating and detecting",
                  "with making and uploading the graphs"],
                 [[f"{TRIALS * len(results):,}", f"{seconds:.1f} s",
                   f"{time.monotonic() - started:.1f} s"]])


def ceiling():
    methods = ["exact", "posterior", "no-loops", "arborescence", "random"]
    results = measure(["G7"], random_graphs, methods, trials=5000, min_size=5, max_size=12)
    report.table(paper_tables.PAGE, "ceiling", ["method", "hits", "top score"],
                 [[f"`{label}`", f"{paper_tables.hits(results, label):.0f}",
                   f"{paper_tables.mean(results, label, 'top_score'):.3f}"] for label in methods])


def first_place(answer, source):
    leaders = [candidate["node"] for candidate in answer["candidates"]
               if candidate["score"] == answer["candidates"][0]["score"]]
    return (source in leaders) / len(leaders)


def degrees():
    """The same cascades, asked about on the graph and on a copy whose weights are all equal."""
    methods = ["max-out-degree", "min-in-degree", "max-degree-ratio"]
    hits = {(label, name): [] for label in methods for name in ("paper", "counted")}
    with Daemon() as daemon:
        for matrix in tqdm(random_graphs("G7"), unit="graph"):
            upload(daemon, matrix)
            daemon.upload("counted", graphs.edge_list(matrix), weights="constant:0.5").ok()
            for seed in range(TRIALS // 5):
                cascade = daemon.post("/v1/graphs/paper/simulate",
                                      {"min_size": 20, "seed": seed}).ok()
                for (label, name), found in hits.items():
                    answer = daemon.detect(name, cascade["active"], method=label, top_k=0).ok()
                    if answer["status"] != "certain":
                        found.append(TRIALS * first_place(answer, cascade["source"]))
    report.table(paper_tables.PAGE, "degrees", ["hits on G7", "weighted", "counted", "paper"],
                 [[f"`{label}`", f"{np.mean(hits[label, 'paper']):.0f}",
                   f"{np.mean(hits[label, 'counted']):.0f}", published.RANDOM[label][6]]
                  for label in methods])


if __name__ == "__main__":
    report.run(__doc__, column, ceiling, degrees, real, synthetic)
