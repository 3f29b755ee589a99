"""Recomputes the printed probabilities from the equations of docs/model.md and the shipped
coefficients, for timed lists on a follower graph. The letters are those of that page."""
import re
from collections import defaultdict

import numpy as np
import pytest

from support.data import ROOT
from support.history import column

NODES = 30
CASCADES = 100  # that the shipped fit counts as
TIMED, TIMED_AND_LATE = 3, 5  # places in a row of the coefficients


def coefficients(fit):
    table = (ROOT / "core/model/ranker/public_coefficients.c").read_text()
    found = defaultdict(dict)
    for name, part, values in re.findall(r'\{"(\w+)", HW_(\w+), \{(.*?)\}', table):
        found[part][name] = float(values.split(", ")[fit].rstrip("F"))
    return found


def dot(weights, signals):
    return sum(weights.get(name, 0) * value for name, value in signals.items())


def softmax(values):
    return np.exp(values - values.max()) / np.exp(values - values.max()).sum()


def logistic(value):
    return 1 / (1 + np.exp(-value))


def first_chances(count):
    """Of sharers with exact and distinct times, earliest first."""
    return np.r_[0.975, 0.02, np.zeros(count - 2)] + 0.005 / count


def timed_signals(p, listed, others, time, unexplained):
    """The signals of the timed likelihood: those of the listed, the unlisted and the case."""
    n, among = len(listed), p[np.ix_(listed, listed)]
    lag = time[None, :] - time[:, None]
    waits = np.where((among > 0) & (lag > 0), lag, np.inf).min(axis=0)
    lag = np.maximum(lag, 0) / (np.median(waits[np.isfinite(waits)]) / np.log(2))

    def survival(chance, d):
        return 1 - chance + chance * (1 + d / 3) ** -3

    def density(chance, d):
        return chance * (1 + d / 3) ** -4

    heard = np.triu(density(among, lag) / survival(among, lag)).sum(axis=0)
    typical = np.exp(np.log(heard[heard > 0]).mean())
    x, u, z = {}, {}, {}
    for way, part, noticed in ("strict", 1e-3, 0.97), ("loose", (unexplained.sum() + 1) / n, 0.7):
        h = heard + part * typical
        clock = np.prod(1 + np.tril(among) / (2 * h), axis=1) / 2
        clock[:2] = 1, max(clock[1], (among[:, 0].sum() + part * typical) / (2 * h[0]))
        to_listed, silent = p[np.ix_(others, listed)], np.delete(p[others], listed, axis=1)
        unlisted = sum(
            width * np.prod(survival(to_listed, lag[0] + lead) +
                            density(to_listed, lag[0] + lead) / h, axis=1)
            for lead, width in [(0.15, 0.35), (0.65, 0.65), (1.6, 1.3), (3.7, 3.2)])
        unlisted *= (np.prod(1 - noticed * silent, axis=1) /
                     np.prod(1 - noticed * p[np.ix_(listed, others)], axis=0))
        for signals, likelihood in (x, clock / h), (u, unlisted):
            signals[f"timed_likelihood_{way}"] = np.log(likelihood / likelihood.sum() +
                                                        1e-3 / len(likelihood))
        if way == "strict":
            first = first_chances(n)
            odds = np.log((clock / h).sum() * (first @ np.exp(x["timed_likelihood_strict"])) /
                          first.max() / unlisted.sum())
            z = {"timed_odds_strict": np.clip(odds, -10, 10),
                 "timed_odds_near_even": 2 * np.tanh(odds / 2)}
    return x, u, z


def all_signals(p, listed, time):
    """The unlisted candidates, and the signals of the listed, the unlisted and the case."""
    n, edge = len(listed), p > 0
    others = [j for j in range(NODES) if j not in listed and edge[j, listed].any()]
    among, rank, first = edge[np.ix_(listed, listed)], np.arange(1, n + 1), first_chances(n)
    unexplained = ~np.triu(among).any(axis=0)
    followers, followees = edge.sum(axis=1), edge.sum(axis=0)
    expected = (followers[listed].sum() * followees[listed].sum() -
                followers[listed] @ followees[listed]) / edge.sum()
    relevance = min(1, max(np.exp(1.5 - np.log1p(followers[listed]).mean()),
                           np.log((1 + among.sum()) / (1 + expected)) / 3))
    x, u, z = timed_signals(p, listed, others, time, unexplained)
    for signals, nodes, g in (x, listed, relevance), (u, others, 1):
        follow = edge[np.ix_(nodes, listed)].astype(int)
        left = unexplained.sum() - follow @ unexplained
        if signals is x:
            left -= unexplained
            left[1] -= unexplained[1] and among[:, 0].any() and not among[1, 0]
            x["first_by_time"] = np.log(n * first)
        else:
            u["early_followers"] = np.log1p(follow @ (1 / rank))
            u["followed_by_first"] = follow @ first
            z["fewest_unexplained_left"] = np.log1p(left.min())
        signals.update(listed_followers=g * np.log1p(follow.sum(axis=1)),
                       unexplained_left=g * (np.log1p(left) - np.log1p(unexplained.sum())),
                       none_unexplained_left=g * (left == 0),
                       followers=g * np.log1p(followers[nodes]),
                       followees=g * np.log1p(followees[nodes]),
                       weight_out=g * np.log1p(10 * p[nodes].sum(axis=1)))
    z.update(constant=1, list_size=np.log(n / 20), list_unlisted_candidates=np.log1p(len(others)),
             late_unexplained=np.log1p((unexplained & (rank > max(0.35 * n, 1))).sum()))
    return others, x, u, z


def probabilities(p, rows, q, fit):
    """Each account's, with None for nobody known. `rows` is {id: time}, earliest first."""
    listed = [node for node in rows if node != "stranger"]
    others, x, u, z = all_signals(p, listed, np.array([rows[node] for node in listed]))
    c = coefficients(fit)
    a = softmax(dot(c["AMONG_LISTED"], x))
    b = softmax(np.r_[dot(c["AMONG_UNLISTED"], z), dot(c["AMONG_UNLISTED"], u)])
    y = {**z, **{name: a @ values for name, values in x.items()},
         "log_unknown": max(np.log(b[0]), -10)}
    s = 0
    if "stranger" in rows:
        f = first_chances(len(rows))[[*rows].index("stranger")]
        s = logistic(dot(c["WHETHER_STRANGER"], {**y, "strangers_first": np.log(f / (1 - f))}))
    v = dot(c["WHETHER_LISTED"], y) + dot(
        c["WHETHER_BY_UNLISTED"], {name: b[1:] @ values for name, values in u.items()})
    doubt = 1 / (CASCADES + 2)

    def factor(log_odds):
        chance = doubt + (1 - 2 * doubt) * logistic(log_odds)
        odds = chance / (1 - chance)
        return max(0.7 * odds, 1) if odds > 1 else odds

    b = (1 - doubt) * b + doubt * (np.arange(len(b)) == 0)
    weights = {**dict(zip(listed, q * factor(v) * (1 - s) * a)),
               **dict(zip([None, *others], (1 - q) * b)),
               "stranger": q * s * factor(v + s * max(c["WHETHER_LISTED"]["strangers_share"], 0))}
    return {node: weight / sum(weights.values()) for node, weight in weights.items()}


@pytest.mark.parametrize("seed", range(12))
def test_the_page_gives_the_printed_probability(daemon, seed):
    rng = np.random.default_rng(seed)
    edge = (rng.random((NODES, NODES)) < rng.choice([0.1, 0.3])) & ~np.eye(NODES, dtype=bool)
    edge[np.arange(NODES), np.roll(np.arange(NODES), -1)] = True
    daemon.upload("g", "".join(f"{u} {v}\n" for u, v in zip(*edge.nonzero()))).ok()
    nodes = [*map(int, rng.permutation(np.arange(3, NODES))[:6]), 0, 1]
    if seed % 2:
        nodes.insert(seed % 3, "stranger")
    rows = dict(zip(nodes, 1e9 + np.cumsum(rng.integers(60, 600, len(nodes)))))
    late, odds = rng.choice([0, 0.3]), {nodes[2]: 0, nodes[3]: 5}

    on_time, begun_late = (probabilities(edge / edge.sum(axis=0), rows, q, fit)
                           for q, fit in ((0.8, TIMED), (0, TIMED_AND_LATE)))
    mixed = {node: ((1 - late) * chance + late * begun_late[node]) * odds.get(node, 1)
             for node, chance in on_time.items()}
    expected = {str(node): chance / sum(mixed.values()) for node, chance in mixed.items() if chance}

    answer = daemon.detect("g", [{"node": node, "time": time} for node, time in rows.items()],
                           inactive=[nodes[2]], prior={str(nodes[3]): 5}, late_start=late,
                           top_k=0).ok()
    assert {**column(answer, "probability"), "None": answer["source"]["unknown"]} == \
        pytest.approx(expected, rel=1e-4)
