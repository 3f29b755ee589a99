"""Cascades of which a part is hidden, and how well answers to them do."""
from dataclasses import dataclass

import numpy as np

from . import data, graphs

REAL = {"Advogato": ("out.advogato", 0.3), "Epinions": ("soc-Epinions1.txt.gz", 0.05)}
BATCH = 50


@dataclass
class Case:
    source: str
    active: list


def network(name, rng):
    if name not in REAL:
        return graphs.paper_graph(name, rng)
    file, excess = REAL[name]
    return graphs.real_graph(data.DATA / "networks" / file, excess, rng)


def thin(matrix, share, rng):
    """The matrix with each edge kept by that chance."""
    kept = matrix.copy()
    kept.data[rng.random(kept.nnz) >= share] = 0
    kept.eliminate_zeros()
    return kept


def conceal(cascade, share, rng, keep_source=True):
    """Lists each sharer by that chance, in a random order."""
    while True:
        listed = rng.random(len(cascade)) < share
        listed[0] |= keep_source
        if listed.any():
            return Case(str(cascade[0]), [*map(str, rng.permutation(np.array(cascade)[listed]))])


def recorded(name, part, rng):
    """The real cascades of a file, shuffled and without their times."""
    lines = map(str.split, (data.DATA / "cascades" / name / part).read_text().splitlines())
    return [Case(row[0], rng.permutation([*dict.fromkeys(row[:1] + row[1::2])]).tolist())
            for row in lines]


def answers(daemon, graph, cases, **fields):
    """Each case's answer, with all its candidates, or its refusal. A timeout is an error."""
    for first in range(0, len(cases), BATCH):
        requests = [{"active": case.active, "top_k": 0, **fields}
                    for case in cases[first:first + BATCH]]
        for result in daemon.post(f"/v1/graphs/{graph}/detect/batch",
                                  {"requests": requests}).ok()["results"]:
            assert "candidates" in result or result["status"] == 422, result
            yield result


def credit(scores, source):
    """The chance that the source is first when ties are broken at random."""
    best = max(scores.values())
    return (scores.get(source) == best) / sum(score == best for score in scores.values())


def judge(case, answer):
    """What one answer got right and what it claimed. A refusal is a miss that claims nothing."""
    if "candidates" not in answer:
        return dict.fromkeys(["hit", "claim", "listed_hit", "listed_claim", "held", "size"], 0)
    scores = {each["node"]: each["score"] for each in answer["candidates"]}
    listed = {each["node"]: each["score"] for each in answer["candidates"]
              if each.get("observed", True)}
    size = answer["credible_set"]["size"]
    return {"hit": credit(scores, case.source), "claim": max(scores.values()),
            "listed_hit": credit(listed, case.source),
            "listed_claim": max(listed.values()) / sum(listed.values()),
            "held": case.source in [*scores][:size], "size": size}


def mean(marks):
    return {key: np.mean([mark[key] for mark in marks]) for key in marks[0]}


def degree_hits(matrix, case):
    """The paper's degree baselines, over all listed sharers since no candidate set exists, and the
    account with the most followers."""
    nodes = np.array(case.active, dtype=int)
    among = matrix[nodes][:, nodes]
    out, into = among.sum(axis=1).A1, among.sum(axis=0).A1
    rules = {"out": out, "in": -into, "ratio": out / (into + 1e-9),
             "followers": np.diff(matrix.indptr)[nodes]}
    return {rule: credit(dict(zip(case.active, values.tolist())), case.source)
            for rule, values in rules.items()}
