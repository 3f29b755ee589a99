"""How often `auto` finds the source, listed or not, and whether its probabilities hold. Writes the
tables of docs/accuracy.md."""
import csv
import gzip
import io
from datetime import datetime
from functools import cache, partial
from typing import Any

import numpy as np

import coefficients
from support import data, graphs, public, report
from support.daemon import Daemon
from support.partial import network, thin
from support.scenarios import (CONFIDENT, Cascade, Case, best_rival, cut, marks, rivals, simulate,
                               without_wrong_leaders)

NETWORKS = ["Advogato", "G9"]
CASCADES = 1000
MIX = 0.8  # the share of the cases that list the source, where the request does not say
DELETED, LISTED = {"source_listed": False}, {"source_listed": True}
HONESTY = ["claimed", "wrong at 0.9", "set holds it", "set claimed"]
SECOND_TRY = ["source", "cases", "first", "claimed", "wrong at 0.9"]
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
    told = bool(fields)
    rival = best_rival(rules if told else {"earliest": rules["earliest"]}, cases)
    return cells(marks(daemon, "g", cases, **fields), rival, told or 0 < listed < 1)


def second_try(daemon: Daemon, cases: list[Case], fields: dict) -> list[str]:
    """How the next leader fares, in the cases whose first was wrong and has been ruled out."""
    again = without_wrong_leaders(daemon, "g", cases, **fields)
    found = marks(daemon, "g", again, **fields)
    return [str(len(again)),
            *(per_thousand(found[key]) for key in ("hit", "claim", "confident_error"))]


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
    "first tenth missed, with `late_start`": ({"source": 0, "missed": 0.1}, {"late_start": True}),
}


def timed() -> None:
    lines, again = [], []
    with Daemon() as daemon:
        for name in NETWORKS:
            matrix, cascades = draw(name)
            rules, rng = upload(daemon, matrix), np.random.default_rng(1)
            for label, (hidden, fields) in TIMED.items():
                cases = cut(cascades, rng, **hidden)
                lines.append([name, label, *row(daemon, rules, cases, fields)])
                print(lines[-1], flush=True)
                if label == "deleted, and said so":
                    again.append([name, label, *second_try(daemon, cases, fields)])
    table("ruled-out-simulated", ["network", *SECOND_TRY], again)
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
    lines, again = [], []
    with Daemon() as daemon:
        for name in public.SETS:
            past, cascades = public.cascades(name, "train"), public.cascades(name, "test")
            daemon.delete("/v1/graphs/g")
            daemon.upload("g", public.edge_list(name) or {"nodes": ["nobody"], "edges": []}).ok()
            daemon.post("/v1/graphs/g/cascades", public.as_csv(past)).ok()
            rules, rng = rivals(public.edges(name), past), np.random.default_rng(3)
            for label, (hidden, fields) in REAL.items():
                cases = cut(cascades, rng, **hidden)
                lines.append([f"{name} ({len(cascades)})", label,
                              *row(daemon, rules, cases, fields)])
                print(lines[-1], flush=True)
                if fields and name != "pheme":  # whose leaders are hardly ever wrong
                    again.append([name, label, *second_try(daemon, cases, fields)])
    table("ruled-out", ["set", *SECOND_TRY], again)
    lines.sort(key=lambda line: [*REAL].index(line[1]))
    table("learned", ["set (cascades)", "source", "first", "best simple rule", *HONESTY], lines)


def shipped() -> None:
    lines, held_out = [], coefficients.held_out_marks("test")
    with Daemon() as daemon:
        for name in public.WITH_GRAPH:
            daemon.upload("g", public.edge_list(name)).ok()
            rules, rng = rivals(public.edges(name), []), np.random.default_rng(4)
            cascades = public.cascades(name, "test")
            lines.append([name, "deleted, and said so", "all five",
                          *row(daemon, rules, cut(cascades, rng, source=0), DELETED)])
            cases = cut(cascades, rng, timed=False)
            lines.append([name, "listed, no times", "the other four",
                          *cells(held_out[name], best_rival(rules, cases))])
            lines.append([name, "listed, no times", "all five", *row(daemon, rules, cases, LISTED)])
    lines.sort(key=lambda line: line[1:3])
    table("shipped", ["set", "source", "fitted on", "first", "best simple rule", *HONESTY], lines)


def read_posts(path: str) -> list[dict[str, str]]:
    with gzip.open(data.DATA / "posts" / path, "rt", newline="") as file:
        return [*csv.DictReader(file)]


def import_posts(daemon: Daemon, posts: list[dict[str, str]], **query: str) -> list[dict]:
    """Imports them into a new graph, and gives the answer for each message."""
    out = io.StringIO()
    writer = csv.DictWriter(out, [*posts[0]])
    writer.writeheader()
    writer.writerows(posts)
    daemon.delete("/v1/graphs/g")
    daemon.post("/v1/graphs/g/posts", out.getvalue(), **query).ok()
    found, page = [], {"next": "0"}
    while page["next"]:
        page = daemon.get("/v1/graphs/g/cascades", format="summary", limit=100,
                          **({"after": page["next"]} if found else {})).ok()
        requests = [{"cascade": each["id"], "explain": True, "top_k": 1}
                    for each in page["cascades"]]
        found += daemon.post("/v1/graphs/g/detect/batch", {"requests": requests}).ok()["results"]
    return found


def first_share(answer: dict) -> tuple[str, float]:
    share = min(answer["sharers"], key=lambda each: each["time"])
    return share["node"], datetime.fromisoformat(share["time"]).timestamp()


def collection_row(judged: list[tuple[dict, str]]) -> list[str]:
    """From answers, each with the account that was really first."""
    leaders = [(answer["candidates"][0], truth) for answer, truth in judged]
    hit = np.array([leader["node"] == truth for leader, truth in leaders])
    claim = np.array([leader["probability"] for leader, _ in leaders])
    earliest = np.mean([first_share(answer)[0] == truth for answer, truth in judged])
    return [str(len(judged)), *map(per_thousand, (hit.mean(), earliest, claim.mean(),
                                                  np.mean(~hit & (claim >= CONFIDENT))))]


def facebook_alone(daemon: Daemon) -> list[tuple[dict, str]]:
    facebook, twitter = (read_posts(f"german-election/{name}.csv.gz")
                         for name in ("facebook", "twitter"))
    first = {post["link"]: post["account"]
             for post in sorted(facebook + twitter, key=lambda post: -float(post["time"]))}
    links = {(post["account"], float(post["time"])): post["link"] for post in facebook}
    return [(answer, first[links[first_share(answer)]])
            for answer in import_posts(daemon, facebook)]


def telegram_without_first_posts(daemon: Daemon) -> list[tuple[dict, str]]:
    """The stories are those that grouping by wording finds in three channels or more."""
    posts = read_posts("telegram/posts.csv.gz")
    stories = [sorted(answer["sharers"], key=lambda each: each["time"])
               for answer in import_posts(daemon, posts, group="text")
               if answer["active_count"] > 2]
    removed = {first_share({"sharers": story}) for story in stories}
    truth = {first_share({"sharers": story[1:]}): story[0]["node"] for story in stories}
    rest = [post for post in posts if (post["account"], float(post["time"])) not in removed]
    return [(answer, truth[first_share(answer)])
            for answer in import_posts(daemon, rest, group="text") if first_share(answer) in truth]


def collections() -> None:
    with Daemon() as daemon:
        lines = [["German election, Facebook alone", *collection_row(facebook_alone(daemon))],
                 ["Telegram, first posts removed",
                  *collection_row(telegram_without_first_posts(daemon))]]
    table("collections", ["collection", "messages", "first", "earliest collected", "claimed",
                          "wrong at 0.9"], lines)


if __name__ == "__main__":
    report.run(__doc__, timed, untimed, learned, shipped, collections)
