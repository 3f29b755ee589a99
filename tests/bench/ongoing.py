"""Messages that are still spreading, and messages with several starters: docs/ongoing.md.

Constants in the daemon were chosen with other seeds than SEED.
"""
import numpy as np

from support import graphs, ongoing, partial, public, report, scenarios
from support.daemon import Daemon

SEED = 2024
GRAPHS, CASES = 4, 250
PAGE = "ongoing.md"
CLAIMS = ["`auto` claims", "90% set claims, holds", "confident errors"]


def per_mille(values: np.ndarray) -> str:
    return f"{1000 * np.mean(values):.0f}"


def cell(daemon: Daemon, name: str, cases: list, peers: list[str], **fields) -> list[dict]:
    return [ongoing.judge(daemon, name, cases, method=method, **fields)
            for method in ["auto", *peers]]


def row(label: str, parts: list[list[dict]]) -> list:
    auto, *peers = [{key: np.concatenate([part[key] for part in method]) for key in method[0]}
                    for method in zip(*parts)]
    return [label, per_mille(auto["hit"]), *(per_mille(peer["hit"]) for peer in peers),
            per_mille(auto["claim"]), f"{per_mille(auto['set_claim'])}, {per_mille(auto['held'])}",
            per_mille((auto["claim"] >= 0.9) * (1 - auto["hit"]))]


def compare(table: str, makers: dict, draws: dict, peers: list[str], listed: bool) -> None:
    """Each graph is uploaded with no weights, and no request states a rate, a law or an age."""
    rows = []
    with Daemon() as daemon:
        for kind, make in makers.items():
            parts: dict[str, list] = {label: [] for label in draws}
            for seed in range(SEED, SEED + GRAPHS):
                graph, rng = make(seed), np.random.default_rng(seed)
                daemon.upload("g", ongoing.edge_list(graph), direction="both").ok()
                for label, draw in draws.items():
                    cases = [draw(graph, rng) for _ in range(CASES)]
                    parts[label].append(
                        cell(daemon, "g", cases, peers, ongoing=True, source_listed=listed))
            rows += [row(f"{kind}, {label}", parts[label]) for label in draws]
    report.table(PAGE, table, ["per 1,000", "`auto`", *(f"`{peer}`" for peer in peers), *CLAIMS],
                 rows)


def snapshots() -> None:
    compare("snapshots", ongoing.SNAPSHOT_GRAPHS,
            {"SI": ongoing.snapshot, "SIR": lambda graph, rng: ongoing.snapshot(graph, rng, 0.2)},
            ["lisn", "lpsi", "netsleuth", "jordan"], True)


def sensors() -> None:
    compare("sensors", ongoing.SENSOR_GRAPHS,
            {delay: lambda graph, rng, delay=delay: ongoing.sensors(graph, rng, delay)
             for delay in ongoing.DELAYS},
            ["pearson", "most-followers-among-sharers"], False)


def real() -> None:
    """Each set is asked with its follower graph alone, and then with its history too."""
    kinds = {"deleted": ({"source": 0}, False), "listed, no times": ({"timed": False}, True)}
    rows = []
    with Daemon() as daemon:
        for name in "twitter", "pheme", "christianity":
            early = [dict([*shared.items()][:max(3, len(shared) // 3)])
                     for shared in public.cascades(name, "test")]
            cases = {label: scenarios.cut(early, np.random.default_rng(SEED), **hidden)
                     for label, (hidden, _) in kinds.items()}
            cells: dict[str, list] = {label: [] for label in kinds}
            daemon.upload(name, public.edge_list(name)).ok()
            for with_history in False, True:
                if with_history:
                    daemon.post(f"/v1/graphs/{name}/cascades",
                                public.as_csv(public.cascades(name, "train"))).ok()
                for label, (_, listed) in kinds.items():
                    found = scenarios.marks(daemon, name, cases[label], ongoing=True,
                                            source_listed=listed)
                    cells[label].append(", ".join(per_mille(found[key])
                                                  for key in ("hit", "claim", "confident_error")))
            rows += [[name, label, *cells[label]] for label in kinds]
    report.table(PAGE, "real", ["per 1,000", "source",
                                "graph alone: first, claimed, confident errors", "with history"],
                 rows)


def cost() -> None:
    """The same kinds of request in a graph of the usual size, and in one 100 times as large."""
    kinds = {"snapshot": (ongoing.SNAPSHOT_GRAPHS, 1000, ongoing.snapshot),
             "sensors": (ongoing.SENSOR_GRAPHS, 300,
                         lambda graph, rng: ongoing.sensors(graph, rng, "normal"))}
    rows = []
    with Daemon() as daemon:
        for label, (makers, nodes, draw) in kinds.items():
            for kind, make in makers.items():
                figures = []
                for graph in make(SEED, nodes), make(SEED, 100 * nodes):
                    rng = np.random.default_rng(SEED)
                    daemon.upload("g", ongoing.edge_list(graph), direction="both").ok()
                    marks = ongoing.judge(daemon, "g", [draw(graph, rng) for _ in range(200)],
                                          ongoing=True, source_listed=label == "snapshot")
                    figures += [f"{np.median(marks['ms']):.1f}", f"{marks['ms'][0]:.0f}"]
                rows.append([f"{kind}, {label}", *figures])
    report.table(PAGE, "cost", ["ms", "median", "first request", "median, graph × 100",
                                "first request, graph × 100"], rows)


def starters() -> None:
    """Unions of cascades of 20 to 100 sharers on Advogato, and single ones with gaps."""
    rng = np.random.default_rng(SEED)
    matrix = partial.network("Advogato", rng)
    drawn = graphs.cascades(matrix, rng, 20, 100)

    def union(count: int) -> tuple[set, set]:
        cascades = [next(drawn) for _ in range(count)]
        return {cascade[0] for cascade in cascades}, set().union(*cascades)

    def with_gaps(share: float, source: bool) -> tuple[set, set]:
        first, *rest = next(drawn)
        kept = {node for node in rest if rng.random() < share}
        return {first}, kept | ({first} if source else set())

    kinds = {"1 starter": lambda: union(1), "2 starters": lambda: union(2),
             "3 starters": lambda: union(3),
             "1, a fifth of the sharers missing": lambda: with_gaps(0.8, True),
             "1, half of the sharers missing": lambda: with_gaps(0.5, True),
             "1, itself missing": lambda: with_gaps(1, False)}
    rows = []
    with Daemon() as daemon:
        daemon.upload("g", graphs.edge_list(matrix), weights="probability").ok()

        def ask(active: set, sources: int | str) -> dict[int, float]:
            answer = daemon.detect("g", sorted(active), sources=sources).ok()
            return {int(each["node"]): each["probability"] for each in answer["starters"]}

        for label, draw in kinds.items():
            marks, named = [], []
            for truth, active in (draw() for _ in range(300)):
                found = ask(active, "auto")
                told = ongoing.f1(set(ask(active, len(truth))), truth) if len(truth) > 1 else np.nan
                marks.append((ongoing.f1(set(found), truth), len(found) == len(truth),
                              len(found) > 1, told))
                named += [(claim, node in truth) for node, claim in found.items()]
            figures = [*np.mean(marks, axis=0), *np.mean(named, axis=0)]
            rows.append([label, *("" if np.isnan(each) else f"{each:.2f}" for each in figures)])
    report.table(PAGE, "starters", ["cascades", "F1", "right count", "several reported",
                                    "F1 when told the count", "a starter's mean probability",
                                    "how often it was one"], rows)


if __name__ == "__main__":
    report.run(__doc__, snapshots, sensors, real, cost, starters)
