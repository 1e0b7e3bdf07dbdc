"""Small inputs with a known structure."""

import numpy as np

from clique_core.expression import Expression
from clique_core.graph.graph import Graph


def planted(groups, n_probes=600, n_samples=40, seed=0):
    """Noise whose first rows are groups of (size, r), each with a factor of its own."""
    generator = np.random.default_rng(seed)
    data = Expression(generator.normal(size=(n_probes, n_samples)))
    truth, start = [], 0
    for size, r in groups:
        factor = generator.normal(size=n_samples)
        factor = (factor - factor.mean()) / factor.std()
        rows = slice(start, start + size)
        data.values[rows] = np.sqrt(r) * factor + np.sqrt(1 - r) * data.values[rows]
        truth.append(set(data.probes[rows]))
        start += size
    return data, truth


def rows_of(data, probes):
    return data.values[[data.probes.index(probe) for probe in probes]]


def random_graph(n, p, seed):
    first, second = np.triu_indices(n, 1)
    kept = np.random.default_rng(seed).random(len(first)) < p
    return Graph.from_arrays(n, first[kept], second[kept])
