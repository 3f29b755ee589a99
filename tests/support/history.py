"""Past cascades for tests and benchmarks: the public sets, simulated ones, and how to score."""
import heapq
from collections import Counter

import numpy as np

from .graphs import pattern

# How each public set's graph.txt is to be read.
PUBLIC = {"twitter": {"direction": "reverse"},
          "christianity": {"direction": "forward", "skip_rows": 1}}


def read_public(path):
    """Each line `first u1 t1 u2 t2 …` as its `active`. The first sharer has no time."""
    lines = (line.split() for line in path.read_text().splitlines() if line.strip())
    return [[words[0], *({"node": node, "time": float(time)}
                         for node, time in zip(words[1::2], words[2::2]))] for words in lines]


def in_order(cascades):
    """The sharers of those, once each and without times."""
    return [list(dict.fromkeys([first, *(share["node"] for share in rest)]))
            for first, *rest in cascades]


def teach(daemon, name, cascades):
    """Posts cascades, each given as its `active`."""
    return daemon.post(f"/v1/graphs/{name}/cascades",
                       {"cascades": [{"active": active} for active in cascades]})


def ask(daemon, name, requests):
    """The answers to many detections."""
    return daemon.post(f"/v1/graphs/{name}/detect/batch", {"requests": requests}).ok()["results"]


def ask_blind(daemon, name, cascades, **fields):
    """Whole rankings for cascades whose order is hidden."""
    rng = np.random.default_rng(0)
    return ask(daemon, name, [{"active": rng.permutation(active).tolist(), "top_k": 0, **fields}
                              for active in cascades])


def column(answer, field="score"):
    """One field of each candidate, by its id. A refusal has none."""
    return {candidate["node"]: candidate[field] for candidate in answer.get("candidates", [])}


def credit(scores, source, places=1):
    """The chance that the source is within so many places, ties being broken at random."""
    if source not in scores:
        return 0
    values = np.array(list(scores.values()))
    level = np.isclose(values, scores[source], rtol=1e-9, atol=0)
    return np.clip((places - np.sum(~level & (values > scores[source]))) / level.sum(), 0, 1)


def is_covered(answer, source):
    return source in list(column(answer))[:answer.get("credible_set", {}).get("size", 0)]


def counted_prior(cascades):
    """A function from sharers to their (times first + 0.05) / (times seen + 1)."""
    first = Counter(active[0] for active in cascades)
    seen = Counter(node for active in cascades for node in active)
    return lambda active: {node: (first[node] + 0.05) / (seen[node] + 1) for node in active}


def neighbourhood(nodes, rng):
    """Each account passes to four of the twelve nearest on a ring, so that most shares have several
    possible senders. Probabilities are uniform in [0.05, 0.55]."""
    near = [*range(-6, 0), *range(1, 7)]
    sources = np.repeat(np.arange(nodes), 4)
    steps = np.concatenate([rng.choice(near, 4, replace=False) for _ in range(nodes)])
    matrix = pattern(nodes, sources, (sources + steps) % nodes)
    matrix.data = rng.uniform(0.05, 0.55, matrix.nnz)
    return matrix


def timed_cascade(matrix, source, rng):
    """An Independent Cascade as {id: seconds}, in order. Delays are exponential, of mean 60."""
    shared, pending = {}, [(0.0, source)]
    while pending:
        time, node = heapq.heappop(pending)
        if str(node) in shared:
            continue
        shared[str(node)] = time
        row = slice(matrix.indptr[node], matrix.indptr[node + 1])
        for other in matrix.indices[row][rng.random(row.stop - row.start) < matrix.data[row]]:
            heapq.heappush(pending, (time + rng.exponential(60), int(other)))
    return shared


def with_times(shared):
    return [{"node": node, "time": round(time, 3)} for node, time in shared.items()]


def learned_probabilities(daemon, name, pairs):
    """The probability that `auto` gives each edge, read from the tree that explains its ends."""
    requests = [{"active": with_times({str(source): 0, str(target): 1}), "explain": True,
                 "completeness": {"sharers": 1}} for source, target in pairs]
    return np.array([answer["tree"][0]["weight"] for answer in ask(daemon, name, requests)])
