"""Small graphs for the tests of the named, weighted and relaxed searches."""

from itertools import combinations

import networkx as nx
import numpy as np

from clique_core.graph.graph import Graph


def random_graphs(count, largest):
    """Seeded networkx graphs of every density, after the empty, edgeless and complete ones."""
    yield from (nx.empty_graph(0), nx.empty_graph(1), nx.empty_graph(5), nx.complete_graph(6))
    for seed in range(count):
        rng = np.random.default_rng(seed)
        yield nx.gnp_random_graph(int(rng.integers(2, largest + 1)), rng.uniform(0.1, 0.95), seed)


def correlated(n, threshold, seed):
    """One dense region with ragged edges, as thresholded correlations give."""
    rng = np.random.default_rng(seed)
    r = np.corrcoef(rng.normal(size=30) + rng.uniform(0.2, 0.9, (n, 1)) * rng.normal(size=(n, 30)))
    return Graph.from_matrix(np.triu(r * (r >= threshold), 1))


def sparse_with_clique(n, size, seed):
    """A sparse graph with edges of weight 1, and the vertices of the clique planted in it."""
    rng = np.random.default_rng(seed)
    planted = sorted(rng.choice(n, size, replace=False).tolist())
    first, second = np.r_[rng.integers(n, size=(3 * n, 2)), list(combinations(planted, 2))].T
    return Graph.from_arrays(n, first, second, np.ones(len(first))), planted


def is_clique(graph, vertices):
    return all(graph.has_edge(u, v) for u, v in combinations(vertices, 2))
