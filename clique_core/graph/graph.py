"""The graph that every search takes."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from clique_core.arrays import Floats, Ints, Longs


class Graph:
    """A simple undirected graph with named vertices and optional edge weights. Do not change it.

    Vertex ``i`` is called ``names[i]``. Its neighbours, in rising order, are
    ``indices[indptr[i]:indptr[i + 1]]``, and `weights` runs beside `indices`.
    """

    def __init__(
        self,
        indptr: ArrayLike,
        indices: ArrayLike,
        weights: ArrayLike | None = None,
        names: Sequence[Any] | None = None,
    ) -> None:
        self.indptr: Longs = np.ascontiguousarray(indptr, np.int64)
        self.indices: Ints = np.ascontiguousarray(indices, np.int32)
        self.weights: Floats | None = (
            None if weights is None else np.ascontiguousarray(weights, np.float64)
        )
        self.names: Sequence[Any] = range(self.n_vertices) if names is None else names

    @classmethod
    def from_arrays(
        cls,
        n_vertices: int,
        first: ArrayLike,
        second: ArrayLike,
        weights: ArrayLike | None = None,
        names: Sequence[Any] | None = None,
    ) -> "Graph":
        """Join the vertices numbered ``first[k]`` and ``second[k]``; drop loops and repeats."""
        u, v = np.asarray(first, np.int64), np.asarray(second, np.int64)
        key = np.concatenate([u * n_vertices + v, v * n_vertices + u])
        key, source = np.unique(key, return_index=True)
        rows, columns = np.divmod(key, max(n_vertices, 1))
        proper = rows != columns
        indptr = np.searchsorted(rows[proper], np.arange(n_vertices + 1))
        if weights is not None:
            weights = np.tile(np.asarray(weights), 2)[source[proper]]
        return cls(indptr, columns[proper], weights, names)

    @property
    def n_vertices(self) -> int:
        return len(self.indptr) - 1

    @property
    def n_edges(self) -> int:
        return len(self.indices) // 2

    @property
    def degrees(self) -> Longs:
        return np.diff(self.indptr)

    def neighbours(self, vertex: int) -> Ints:
        """The numbers of the neighbours of the vertex with this number."""
        return self.indices[self.indptr[vertex] : self.indptr[vertex + 1]]

    def named(self, vertices: Iterable[Any]) -> list[Any]:
        """The names of the vertices with these numbers."""
        return [self.names[int(v)] for v in vertices]

    def edge_arrays(self) -> tuple[Ints, Ints, Floats | None]:
        """Each edge once, as its lower vertex number, its higher one and its weight."""
        rows = np.repeat(np.arange(self.n_vertices, dtype=np.int32), self.degrees)
        upper = rows < self.indices
        weights = None if self.weights is None else self.weights[upper]
        return rows[upper], self.indices[upper], weights

    def subgraph(self, vertices: ArrayLike) -> "Graph":
        """The graph induced by these vertex numbers, renumbered in the order given."""
        kept = np.asarray(vertices, np.int64)
        position = np.full(self.n_vertices, -1)
        position[kept] = np.arange(len(kept))
        u, v, weights = self.edge_arrays()
        inside = (position[u] >= 0) & (position[v] >= 0)
        weights = None if weights is None else weights[inside]
        return Graph.from_arrays(
            len(kept), position[u[inside]], position[v[inside]], weights, self.named(kept)
        )

    def __repr__(self) -> str:
        return f"Graph({self.n_vertices} vertices, {self.n_edges} edges)"
