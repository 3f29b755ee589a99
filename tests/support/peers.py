"""The no-loops method as a user of SciPy or NetworkX would write it. Each function takes a graph
that is already in memory and the sharers' indices, and returns the candidates and their scores."""
import numpy as np
import scipy.sparse as sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve


def candidate_set(matrix, active):
    """The sharers that reach all the others, and the edges among them."""
    active = np.asarray(active)
    among = matrix[active][:, active]
    count, component = connected_components(among, connection="strong")
    if count == 1:
        return active, among
    sources, targets = np.repeat(component, np.diff(among.indptr)), component[among.indices]
    entered = np.zeros(count, bool)
    entered[targets[sources != targets]] = True
    (root,) = np.flatnonzero(~entered)
    kept = np.flatnonzero(component == root)
    return active[kept], among[kept][:, kept]


def scipy_direct(matrix, active):
    """Solves the balance equations with the last score held at 1."""
    nodes, among = candidate_set(matrix, active)
    balance = (sparse.diags(among.sum(axis=0).A1) - among).tocsc()
    scores = np.append(spsolve(balance[:-1, :-1], -balance[:-1, -1].toarray()), 1)
    return nodes, scores / scores.sum()


def scipy_power(matrix, active):
    """Iterates until a step moves the stationary vector by less than 1e-10."""
    nodes, among = candidate_set(matrix, active)
    in_weights = among.sum(axis=0).A1
    stationary, moved = np.full(len(nodes), 1 / len(nodes)), 1
    while moved > 1e-10:
        following = among @ (stationary / in_weights)
        stationary, moved = following, np.abs(following - stationary).sum()
    scores = stationary / in_weights
    return nodes, scores / scores.sum()


def networkx_eigenvector(graph, active):
    import networkx as nx

    among = graph.subgraph(active).copy()
    groups = nx.condensation(among)
    (root,) = [group for group, entering in groups.in_degree if not entering]
    nodes = list(groups.nodes[root]["members"])
    weights = nx.to_numpy_array(among.subgraph(nodes), nodelist=nodes)
    in_weights = weights.sum(axis=0)
    values, vectors = np.linalg.eig(weights / in_weights)
    scores = vectors[:, values.real.argmax()].real / in_weights
    return np.array(nodes), scores / scores.sum()


def distance(answer, nodes, scores):
    """The L1 distance from the daemon's answer, which must list exactly those candidates."""
    found = {int(candidate["node"]): candidate["score"] for candidate in answer["candidates"]}
    assert found.keys() == set(nodes.tolist())
    return np.abs([found[node] for node in nodes.tolist()] - scores).sum()
