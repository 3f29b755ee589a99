"""Graphs whose scores are known. Choose a positive x and a flow f made of weighted cycles; with
p(u→v) in proportion to f(u, v) / x(v), the scores are in proportion to x."""
import numpy as np
import scipy.sparse as sparse


def cycles(first, count, degree, rng):
    """That many cycles, each through all the nodes in a random order: (sources, targets, flows)."""
    orders = first + np.array([rng.permutation(count) for _ in range(degree)])
    flows = np.repeat(0.5 + rng.random(degree), count)
    return orders.ravel(), np.roll(orders, 1, axis=1).ravel(), flows


def links(ones, others, flows):
    return np.r_[ones, others], np.r_[others, ones], np.r_[flows, flows]


def lattice(rows, columns, rng):
    nodes = np.arange(rows * columns).reshape(rows, columns)
    ones = np.r_[nodes[:-1].ravel(), nodes[:, :-1].ravel()]
    others = np.r_[nodes[1:].ravel(), nodes[:, 1:].ravel()]
    return links(ones, others, 0.5 + rng.random(len(ones)))


def clusters(count, size, link, rng):
    """Random graphs in a line."""
    firsts = size * np.arange(count)
    parts = [cycles(first, size, 6, rng) for first in firsts]
    parts.append(links(firsts[1:], firsts[1:] - 1, np.full(count - 1, link)))
    return tuple(map(np.concatenate, zip(*parts)))


SHAPES = {
    "ring of 200,000": lambda rng: cycles(0, 200_000, 1, rng),
    "two-way path of 50,000": lambda rng: lattice(1, 50_000, rng),
    "150×150 grid": lambda rng: lattice(150, 150, rng),
    "random graph of 50,000": lambda rng: cycles(0, 50_000, 6, rng),
    "two random graphs of 8,000 joined by 1e-9": lambda rng: clusters(2, 8000, 1e-9, rng),
    "line of 20 random graphs of 1,000 joined by 1e-30": lambda rng: clusters(20, 1000, 1e-30, rng),
}


def planted(shape):
    """The matrix of probabilities, and the scores. The first half of the nodes scores higher, so
    that settling each cluster by itself gives a wrong answer."""
    rng = np.random.default_rng(1)
    sources, targets, flows = SHAPES[shape](rng)
    count = sources.max() + 1
    scores = (0.1 + rng.random(count)) * np.where(np.arange(count) < count // 2, 3, 1)
    matrix = sparse.csr_matrix((flows / scores[targets], (sources, targets)))
    return matrix / matrix.max(), scores / scores.sum()
