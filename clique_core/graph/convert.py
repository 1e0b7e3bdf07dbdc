"""Graphs from the objects that Python users have. No other graph library is imported."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from clique_core.errors import InputError
from clique_core.graph.graph import Graph


def as_graph(source: Any) -> Graph:
    """A `Graph` from a Graph, a path, a networkx or igraph graph, a matrix or a list of edges.

    A square array is an adjacency matrix, and any other array has an edge in each row. A data
    frame is a matrix when its rows and columns have the same labels. A dict maps each vertex to
    its neighbours.
    """
    if isinstance(source, Graph):
        return source
    if isinstance(source, str | os.PathLike):
        return Graph.read(os.fspath(source))
    if hasattr(source, "is_multigraph"):
        return from_networkx(source, "weight")
    if hasattr(source, "get_edgelist"):
        return from_igraph(source, "weight")
    if _is_matrix(source):
        return from_matrix(source, None)
    if isinstance(source, Mapping):
        return _from_neighbours(source)
    if _may_be_small_matrix(source):
        raise InputError(
            "These lists may be a matrix or edges. Use Graph.from_matrix or Graph.from_edges."
        )
    if isinstance(source, Iterable):
        return from_edges(source, ())
    raise InputError(
        f"Cannot make a graph from {type(source).__name__}. Give a file, a list of edges, "
        "a square matrix, or a networkx or igraph graph."
    )


def _is_matrix(source: Any) -> bool:
    if hasattr(source, "itertuples"):
        return source.index.equals(source.columns)
    if isinstance(source, np.ndarray):
        return source.ndim == 2 and source.shape[0] == source.shape[1]
    return hasattr(source, "tocoo")


def _may_be_small_matrix(source: Any) -> bool:
    """Whether these are 2 or 3 rows of a symmetric 0/1 matrix, which also read as edges."""
    if not (isinstance(source, list) and len(source) in (2, 3)):
        return False
    if not all(isinstance(row, list) and len(row) == len(source) for row in source):
        return False
    return all(x in (0, 1) for row in source for x in row) and np.array_equal(
        source, np.transpose(source)
    )


def _from_neighbours(neighbours: Mapping[Hashable, Any]) -> Graph:
    for name, others in neighbours.items():
        if isinstance(others, str) or not isinstance(others, Iterable):
            raise InputError(f"The neighbours of {name!r} must be a list or set, not {others!r}.")
    return from_edges(((a, b) for a in neighbours for b in neighbours[a]), neighbours)


def from_edges(edges: Any, vertices: Iterable[Hashable]) -> Graph:
    if hasattr(edges, "itertuples"):
        edges = edges.itertuples(index=False, name=None)
    elif isinstance(edges, np.ndarray):
        edges = edges.tolist()
    number = {name: k for k, name in enumerate(dict.fromkeys(vertices))}
    first, second, weights = [], [], []
    for place, edge in enumerate(edges, 1):
        if isinstance(edge, str | bytes):
            raise _not_an_edge(place, edge)
        try:
            a, b, *rest = edge
            first.append(number.setdefault(a, len(number)))
            second.append(number.setdefault(b, len(number)))
        except (TypeError, ValueError):
            raise _not_an_edge(place, edge) from None
        weights += rest
        if len(rest) > 1 or len(weights) not in (0, place) or a != a or b != b:
            raise _not_an_edge(place, edge)
    return Graph.from_arrays(len(number), first, second, weights or None, list(number))


def _not_an_edge(place: int, edge: object) -> InputError:
    return InputError(
        f"Edge {place} is {edge!r:.80}. Give every edge as (a, b), or every edge as "
        "(a, b, weight); for an adjacency matrix use Graph.from_matrix."
    )


def from_matrix(matrix: Any, names: Sequence[Hashable] | None) -> Graph:
    from scipy.sparse import csr_array, issparse, tril, triu

    if hasattr(matrix, "itertuples"):
        if not matrix.index.equals(matrix.columns):
            raise InputError("An adjacency matrix needs the same labels on its rows and columns.")
        names = list(matrix.index) if names is None else names
    try:
        matrix = matrix if issparse(matrix) else np.asarray(matrix)
    except ValueError as error:
        raise InputError("The rows of the adjacency matrix differ in length.") from error
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biuf":
        raise InputError(
            f"An adjacency matrix is square and holds numbers; this one has the shape "
            f"{matrix.shape} and the type {matrix.dtype}. For a list of edges use Graph.from_edges."
        )
    entries = csr_array(matrix.astype(np.float64))
    entries.eliminate_zeros()
    upper, lower = triu(entries, 1, "csr"), tril(entries, -1).T.tocsr()
    if not (np.isfinite(upper.data).all() and np.isfinite(lower.data).all()):
        raise InputError("The adjacency matrix holds NaN or infinity. Write 0 for no edge.")
    if upper.nnz and lower.nnz:
        _check_symmetry(upper, lower)
    edges = (upper if upper.nnz else lower).tocoo()
    weights = None if matrix.dtype.kind == "b" else edges.data
    return Graph.from_arrays(matrix.shape[0], edges.row, edges.col, weights, _distinct(names))


def _check_symmetry(upper: Any, lower: Any) -> None:
    # Matrices such as numpy's corrcoef are symmetric only up to rounding.
    excess = (abs(upper - lower) - 1e-6 * abs(upper)).tocoo()
    for place in np.flatnonzero(excess.data > 0)[:1]:
        i, j = excess.row[place], excess.col[place]
        raise InputError(
            f"The adjacency matrix is not symmetric: [{i}, {j}] is {upper[i, j]:g} and [{j}, {i}] "
            f"is {lower[i, j]:g}. Make it symmetric, or use Graph.from_edges if its rows are edges."
        )


def _distinct(names: Sequence[Hashable] | None) -> list[Hashable] | None:
    if names is None:
        return None
    listed = names.tolist() if isinstance(names, np.ndarray) else list(names)
    seen = set()
    for name in listed:
        if name in seen:
            raise InputError(f"Two vertices are called {name!r}. Give each its own name.")
        seen.add(name)
    return listed


def from_networkx(graph: Any, weight: str | None) -> Graph:
    number = {name: k for k, name in enumerate(graph)}
    ends = [(number[a], number[b]) for a, b in graph.edges()]
    weights = [] if weight is None else [w for _, _, w in graph.edges(data=weight)]
    return _from_library(len(number), ends, weights, list(number), graph.is_directed())


def from_igraph(graph: Any, weight: str | None) -> Graph:
    names = _distinct(graph.vs["name"]) if "name" in graph.vs.attributes() else None
    weights = graph.es[weight] if weight in graph.es.attributes() else []
    return _from_library(graph.vcount(), graph.get_edgelist(), weights, names, graph.is_directed())


def _from_library(
    n_vertices: int,
    ends: list[tuple[int, int]],
    weights: list[Any],
    names: list[Hashable] | None,
    directed: bool,
) -> Graph:
    first, second = np.array(ends, np.int32).reshape(-1, 2).T
    weighted = any(w is not None for w in weights)
    values = [1.0 if w is None else w for w in weights] if weighted else None
    graph = Graph.from_arrays(n_vertices, first, second, values, names)
    if directed:
        graph.notes.append("The graph is directed; an arc in either direction counts as an edge.")
    return graph
