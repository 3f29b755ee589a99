"""The networks on which incomplete evidence is simulated, and parts of them."""
from . import data, graphs

REAL = {"Advogato": ("out.advogato", 0.3), "Epinions": ("soc-Epinions1.txt.gz", 0.05)}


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
