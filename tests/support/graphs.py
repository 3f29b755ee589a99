"""Graphs and cascades made with NumPy alone, independently of the daemon."""
import gzip

import numpy as np
import scipy.sparse as sparse

from .peers import candidate_set

# The paper's random graphs: nodes, density, and the top of the range of probabilities.
PAPER_GRAPHS = {
    "G1": (500, 0.1, 0.0416), "G2": (1000, 0.1, 0.0204), "G3": (2000, 0.1, 0.0101),
    "G4": (3000, 0.1, 0.0071), "G5": (4000, 0.1, 0.0052), "G6": (5000, 0.1, 0.0041),
    "G7": (500, 0.0416, 0.1), "G8": (1000, 0.02, 0.1), "G9": (2000, 0.0101, 0.1),
    "G10": (3000, 0.0067, 0.1), "G11": (4000, 0.0052, 0.1), "G12": (5000, 0.0041, 0.1),
    "G13": (10000, 0.002, 0.1), "G14": (15000, 0.0013, 0.1),
}


def pattern(nodes, sources, targets):
    """A CSR matrix of ones, without self-loops or repeats. Row u, column v is the edge u→v."""
    keep = sources != targets
    matrix = sparse.csr_matrix((np.ones(keep.sum()), (sources[keep], targets[keep])),
                               shape=(nodes, nodes))
    matrix.data[:] = 1
    return matrix


def random_graph(nodes, edges, top, rng):
    """That many distinct edges, uniformly, with probabilities uniform in (0, top]."""
    sources, offsets = np.divmod(rng.choice(nodes * (nodes - 1), edges, replace=False), nodes - 1)
    matrix = pattern(nodes, sources, (sources + 1 + offsets) % nodes)
    matrix.data = top * (1 - rng.random(matrix.nnz))
    return matrix


def paper_graph(name, rng):
    nodes, density, top = PAPER_GRAPHS[name]
    return random_graph(nodes, rng.binomial(nodes * (nodes - 1), density), top, rng)


def real_graph(path, excess, rng):
    """A KONECT or SNAP network weighted as the paper's authors do: the row `u v` is v→u, and
    p = min(1, U(0, 2) (1 + excess) / out-degree)."""
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as file:
        rows = np.array([line.split()[:2] for line in file if line[0] not in "%#"], dtype=int)
    matrix = pattern(rows.max() + 1, rows[:, 1], rows[:, 0])
    degrees = np.diff(matrix.indptr)
    draws = 2 * (1 - rng.random(matrix.nnz))
    matrix.data = np.minimum(1, draws * (1 + excess) / np.repeat(degrees, degrees))
    return matrix


def edge_list(matrix):
    """The matrix as a file to upload with weights=probability. A node's id is its index."""
    edges = matrix.tocoo()
    rows = zip(edges.row.tolist(), edges.col.tolist(), edges.data.tolist())
    return "".join(f"{u} {v} {p!r}\n" for u, v, p in rows).encode()


def cascade(matrix, source, rng, most=None):
    """An Independent Cascade in order of sharing, abandoned once it has passed `most` sharers."""
    active, seen = [source], {source}
    for node in active:
        row = slice(matrix.indptr[node], matrix.indptr[node + 1])
        live = matrix.indices[row][rng.random(row.stop - row.start) < matrix.data[row]]
        fresh = [other for other in live.tolist() if other not in seen]
        seen.update(fresh)
        active.extend(fresh)
        if most and len(active) > most:
            break
    return active


def cascades(matrix, rng, least=20, most=None):
    """Cascades from uniform sources, without end, that have `least` to `most` sharers."""
    while True:
        active = cascade(matrix, int(rng.integers(matrix.shape[0])), rng, most)
        if least <= len(active) <= (most or len(active)):
            yield active


def contested_cascades(matrix, rng, count):
    """Cascades with more than one candidate, which are those that the paper scores."""
    contested = (active for active in cascades(matrix, rng)
                 if len(candidate_set(matrix, active)[0]) > 1)
    return [rng.permutation(next(contested)).tolist() for _ in range(count)]
