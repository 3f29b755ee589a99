"""How often `auto` finds the source, listed or not, and whether its probabilities hold. Writes the
tables of docs/accuracy.md."""
from functools import cache, partial
from typing import Any

import numpy as np

import coefficients
from support import graphs, public, report
from support.daemon import Daemon
from support.partial import network, thin
from support.scenarios import Cascade, Case, best_rival, cut, marks, rivals, simulate

NETWORKS = ["Advogato", "G9"]
CASCADES = 1000
MIX = 0.8  # the share of the cases that list the source, where the request does not say
DELETED, LISTED = {"source_listed": False}, {"source_listed": True}
HONESTY = ["claimed", "wrong at 0.9", "set holds it", "set claimed"]
table = partial(report.table, "accuracy.md")


def per_thousand(share: float) -> str:
    return f"{1000 * share:.0f}"


def cells(found: dict[str, float], rival: tuple[float, str], honest: bool = True) -> list[str]:
    """Claims can be held against the truth only if the request's chance beforehand is right."""
    return [per_thousand(found["hit"]),
            f"{per_thousand(rival[0])}, {rival[1]}" if rival[0] else "0",
            *(per_thousand(found[key]) if honest or key == "confident_error" else ""
              for key in ("claim", "confident_error", "held", "set_claim"))]


def row(daemon: Daemon, rules: Any, cases: list[Case], fields: dict) -> list[str]:
    listed = np.mean([case.source in case.listed for case in cases])
    told = "source_listed" in fields
    rival = best_rival(rules if told else {"earliest": rules["earliest"]}, cases)
    return cells(marks(daemon, "g", cases, **fields), rival, told or 0 < listed < 1)


@cache
def draw(name: str) -> tuple[Any, list[Cascade]]:
    rng = np.random.default_rng([2024, len(name)])
    matrix = network(name, rng)
    return matrix, simulate(matrix, CASCADES, rng)


def upload(daemon: Daemon, matrix: Any) -> Any:
    """Returns the simple rules on that graph."""
    daemon.upload("g", graphs.edge_list(matrix), weights="probability").ok()
    return rivals(zip(*(map(str, ends) for ends in matrix.nonzero())), [])


TIMED = {
    "deleted, and said so": ({"source": 0}, DELETED),
    "deleted, not said": ({"source": 0}, {}),
    "listed, not said": ({}, {}),
    "listed, one wrong clock": ({"wrong_clock": True}, {}),
    "mix": ({"source": MIX}, {}),
    "mix, 30% of the sharers": ({"source": MIX, "sharers": 0.3}, {}),
    "mix, first tenth missed": ({"source": MIX, "missed": 0.1}, {}),
    "deleted and said so, 30% of the sharers": ({"source": 0, "sharers": 0.3}, DELETED),
    "deleted and said so, first tenth missed": ({"source": 0, "missed": 0.1}, DELETED),
}


def timed() -> None:
    lines = []
    with Daemon() as daemon:
        for name in NETWORKS:
            matrix, cascades = draw(name)
            rules, rng = upload(daemon, matrix), np.random.default_rng(1)
            for label, (hidden, fields) in TIMED.items():
                cases = cut(cascades, rng, **hidden)
                lines.append([name, label, *row(daemon, rules, cases, fields)])
                print(lines[-1], flush=True)
    table("timed", ["network", "source", "first", "best simple rule", *HONESTY], lines)


def weight_ratio(matrix: Any, case: Case) -> dict[str, float]:
    """The best of the paper's degree baselines, over all the listed sharers."""
    nodes = np.array([*case.listed], dtype=int)
    among = matrix[nodes][:, nodes]
    return dict(zip(case.listed, among.sum(axis=1).A1 / (among.sum(axis=0).A1 + 1e-9)))


def untimed() -> None:
    lines = []
    with Daemon() as daemon:
        for name in NETWORKS:
            matrix, cascades = draw(name)
            rng = np.random.default_rng(2)
            for sharers, edges in (0.8, 1), (0.5, 1), (1, 0.8), (1, 0.5):
                known = thin(matrix, edges, rng)
                if sharers != 0.5:  # the graph of the row before, with its fits
                    rules = upload(daemon, known)
                cases = cut(cascades, rng, sharers=sharers, timed=False)
                rival = best_rival({"most followed by sharers": rules["most followed by sharers"],
                                    "weight out over in": partial(weight_ratio, known)}, cases)
                gap = f"{1 - sharers * edges:.0%} of the {'sharers' if edges == 1 else 'edges'}"
                for label, stated in ("stated", {"sharers": sharers, "edges": edges}), ("not", {}):
                    found = marks(daemon, "g", cases, completeness=stated, **LISTED)
                    lines.append([name, gap, label, *cells(found, rival)])
                    print(lines[-1], flush=True)
    table("untimed", ["network", "missing", "stated", "first", "best simple rule", *HONESTY], lines)


REAL = {
    "deleted, and said so": ({"source": 0}, DELETED),
    "deleted, not said": ({"source": 0}, {}),
    "mix": ({"source": MIX}, {}),
    "mix, 30% of the sharers": ({"source": MIX, "sharers": 0.3}, {}),
    "listed, no times": ({"timed": False}, LISTED),
}


def learned() -> None:
    lines = []
    with Daemon() as daemon:
        for name in public.SETS:
            past, cascades = public.cascades(name, "train"), public.cascades(name, "test")
            daemon.delete("/v1/graphs/g")
            daemon.upload("g", public.edge_list(name) or {"nodes": ["nobody"], "edges": []}).ok()
            daemon.post("/v1/graphs/g/cascades", public.as_csv(past)).ok()
            rules, rng = rivals(public.edges(name), past), np.random.default_rng(3)
            for label, (hidden, fields) in REAL.items():
                lines.append([f"{name} ({len(cascades)})", label,
                              *row(daemon, rules, cut(cascades, rng, **hidden), fields)])
                print(lines[-1], flush=True)
    lines.sort(key=lambda line: [*REAL].index(line[1]))
    table("learned", ["set (cascades)", "source", "first", "best simple rule", *HONESTY], lines)


def shipped() -> None:
    lines, held_out = [], coefficients.held_out_marks("test")
    with Daemon() as daemon:
        for name in public.WITH_GRAPH:
            daemon.upload("g", public.edge_list(name)).ok()
            rules, rng = rivals(public.edges(name), []), np.random.default_rng(4)
            cascades = public.cascades(name, "test")
            lines.append([name, "deleted, and said so", "all four",
                          *row(daemon, rules, cut(cascades, rng, source=0), DELETED)])
            cases = cut(cascades, rng, timed=False)
            lines.append([name, "listed, no times", "the other three",
                          *cells(held_out[name], best_rival(rules, cases))])
            lines.append([name, "listed, no times", "all four", *row(daemon, rules, cases, LISTED)])
    lines.sort(key=lambda line: line[1:3])
    table("shipped", ["set", "source", "fitted on", "first", "best simple rule", *HONESTY], lines)


if __name__ == "__main__":
    report.run(__doc__, timed, untimed, learned, shipped)
