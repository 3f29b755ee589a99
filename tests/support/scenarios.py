"""Messages whose source is known, cut as requests come, and how well answers to them do."""
import heapq
import itertools
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from typing import Any, Callable, Iterable, Iterator

import numpy as np

from .history import credit

Cascade = dict[str, float]  # each sharer's time in seconds, in order of sharing
MEAN_DELAY = 600
EPOCH = 1e9
BATCH = 50
CONFIDENT = 0.9


@dataclass
class Case:
    source: str
    listed: Cascade
    timed: bool
    ruled_out: tuple[str, ...] = ()

    def active(self) -> list[Any]:
        return [{"node": node, "time": round(self.listed[node], 3)} if self.timed else node
                for node in sorted(self.listed)]


def timed_cascade(matrix: Any, source: int, rng: np.random.Generator, most: int) -> Cascade:
    """An Independent Cascade with exponential delays, abandoned once it has passed `most`."""
    shared: Cascade = {}
    pending = [(EPOCH, source)]
    while pending and len(shared) <= most:
        time, node = heapq.heappop(pending)
        if str(node) not in shared:
            shared[str(node)] = time
            row = slice(matrix.indptr[node], matrix.indptr[node + 1])
            for other in matrix.indices[row][rng.random(row.stop - row.start) < matrix.data[row]]:
                heapq.heappush(pending, (time + rng.exponential(MEAN_DELAY), int(other)))
    return shared


def simulate(matrix: Any, count: int, rng: np.random.Generator, most: int = 600) -> list[Cascade]:
    """Cascades of 20 to `most` sharers, from uniform sources."""
    drawn = (timed_cascade(matrix, int(rng.integers(matrix.shape[0])), rng, most)
             for _ in itertools.count())
    return [*itertools.islice((shared for shared in drawn if 20 <= len(shared) <= most), count)]


def cut(cascades: list[Cascade], rng: np.random.Generator, source: float = 1, sharers: float = 1,
        missed: float = 0, timed: bool = True, wrong_clock: bool = False) -> list[Case]:
    """Lists the source of that share of the cascades, and each other sharer by the chance
    `sharers`, after the first share `missed`. A wrong clock puts the sixth sharer five mean delays
    early."""
    cases = []
    for number, shared in enumerate(cascades):
        first, *rest = shared
        rest = rest[int(missed * len(rest)):]
        kept = [node for node in rest if rng.random() < sharers] or rest[-1:]
        with_source = int((number + 1) * source) > int(number * source)
        listed = {node: shared[node] for node in [first] * with_source + kept}
        if wrong_clock:
            listed[[*listed][5]] -= 5 * MEAN_DELAY
        cases.append(Case(first, listed, timed))
    return cases


def answers(daemon: Any, graph: str, cases: list[Case], **fields: Any) -> Iterator[dict]:
    """Each case's answer, with all its candidates, or its refusal. A timeout is an error."""
    for first in range(0, len(cases), BATCH):
        requests = [{"active": case.active(), "inactive": case.ruled_out, "top_k": 0, **fields}
                    for case in cases[first:first + BATCH]]
        for result in daemon.post(f"/v1/graphs/{graph}/detect/batch",
                                  {"requests": requests}).ok()["results"]:
            assert "candidates" in result or result["status"] == 422, result
            yield result


def without_wrong_leaders(daemon: Any, graph: str, cases: list[Case], **fields: Any) -> list[Case]:
    """The cases whose leader is wrong, each with that leader ruled out."""
    leaders = (answer.get("candidates") for answer in
               answers(daemon, graph, cases, **fields, top_k=1))
    return [replace(case, ruled_out=(first[0]["node"],)) for case, first in zip(cases, leaders)
            if first and first[0]["node"] != case.source]


def judge(case: Case, answer: dict) -> dict[str, float]:
    """What one answer got right and what it claimed. A refusal is a miss that claims nothing."""
    scores = {each["node"]: each["score"] for each in answer.get("candidates", [])}
    claim = answer["candidates"][0].get("probability", 0) if scores else 0
    hit, credible = credit(scores, case.source), answer.get("credible_set", {})
    return {"hit": hit, "claim": claim, "confident_error": (1 - hit) * (claim >= CONFIDENT),
            "top_ten": credit(scores, case.source, 10), "size": credible.get("size", 0),
            "held": case.source in [*scores][:credible.get("size", 0)],
            "set_claim": credible.get("probability", 0)}


def marks(daemon: Any, graph: str, cases: list[Case], **fields: Any) -> dict[str, float]:
    """The means of judge() over the cases."""
    found = [*map(judge, cases, answers(daemon, graph, cases, **fields))]
    return {key: float(np.mean([mark[key] for mark in found])) for key in found[0]}


def rivals(edges: Iterable[tuple[str, str]], past: list[Cascade]
           ) -> dict[str, Callable[[Case], dict[str, float]]]:
    """Simple rules, worked out apart from the daemon. Each is told whether the source is listed,
    and scores the listed accounts if so, and the others if not."""
    followees, followers = defaultdict(set), Counter()
    for source, target in set(edges):
        followees[target].add(source)
        followers[source] += 1
    started, seen = Counter(next(iter(shared)) for shared in past), Counter()
    sources = defaultdict(set)
    for shared in past:
        first, *rest = shared
        seen.update(shared.keys())
        for node in rest:
            sources[node].add(first)

    def among(case: Case, counts: dict[str, float]) -> dict[str, float]:
        if case.source in case.listed:
            return {node: counts.get(node, 0) for node in case.listed}
        return {node: count for node, count in counts.items() if node not in case.listed}

    def votes(links: dict[str, set[str]], voters: Iterable[str]) -> Counter:
        return Counter(other for node in voters for other in links[node])

    def earliest(case: Case, count: int) -> list[str]:
        return sorted(case.listed, key=case.listed.__getitem__)[:count] if case.timed else []

    return {
        "a random pick": lambda case: among(case, {}),
        "earliest": lambda case: dict.fromkeys(earliest(case, 1), 1),
        "most followers": lambda case: among(
            case, {node: followers[node]
                   for node in {*case.listed, *votes(followees, case.listed)}}),
        "most followed by sharers": lambda case: among(case, votes(followees, case.listed)),
        "most followed by the first 3": lambda case: among(
            case, votes(followees, earliest(case, 3))),
        "most started": lambda case: among(case, started),
        "most often first when seen": lambda case: among(
            case, {node: (started[node] + 0.05) / (seen[node] + 1)
                   for node in {*case.listed, *started}} if past else {}),
        "most joined by sharers": lambda case: among(case, votes(sources, case.listed)),
    }


def best_rival(rules: dict[str, Callable[[Case], dict[str, float]]], cases: list[Case]
               ) -> tuple[float, str]:
    """The share of first places of the rule that has most, and its name."""
    return max((float(np.mean([credit(rule(case), case.source) for case in cases])), name)
               for name, rule in rules.items())
