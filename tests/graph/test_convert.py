import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from clique_core.errors import InputError
from clique_core.graph import Graph, as_graph

MATRIX = np.array([[0, 2, 0, 0], [2, 0, -1, 0], [0, -1, 0, 0], [0, 0, 0, 0]])


def dense(graph):
    values = np.ones(len(graph.indices)) if graph.weights is None else graph.weights
    shape = (graph.n_vertices, graph.n_vertices)
    matrix = sparse.csr_array((values, graph.indices, graph.indptr), shape=shape)
    assert matrix.has_canonical_format
    return matrix.toarray()


@pytest.mark.parametrize(
    "source",
    [
        MATRIX,
        np.triu(MATRIX),
        np.tril(MATRIX) + np.eye(4),
        sparse.csr_matrix(MATRIX),
        sparse.coo_array(MATRIX),
        pd.DataFrame(MATRIX),
        nx.from_numpy_array(MATRIX),
        nx.from_numpy_array(MATRIX, create_using=nx.MultiDiGraph),
        igraph.Graph(4, [(0, 1), (2, 1)], edge_attrs={"weight": [2, -1]}),
    ],
)
def test_every_kind_of_source_gives_the_same_graph(source):
    graph = as_graph(source)
    assert np.array_equal(dense(graph), MATRIX)
    assert list(graph.names) == [0, 1, 2, 3]


@pytest.mark.parametrize(
    "source",
    [
        [("a", "b"), ("b", "c"), ("c", "d")],
        np.array([["a", "b"], ["b", "c"], ["c", "d"]]),
        pd.DataFrame({"from": list("abc"), "to": list("bcd")}),
        {"a": ["b"], "b": {"c"}, "c": ["b", "d"], "d": []},
        nx.path_graph("abcd"),
        igraph.Graph.TupleList(["ab", "bc", "cd"]),
    ],
)
def test_names_are_kept(source):
    graph = as_graph(source)
    assert (graph.names, graph.weights) == (list("abcd"), None)
    assert np.array_equal(dense(graph), np.eye(4, k=1) + np.eye(4, k=-1))


def test_a_path_is_read_and_a_graph_is_left_alone(tmp_path):
    (tmp_path / "g.txt").write_text("a b\n")
    graph = as_graph(tmp_path / "g.txt")
    assert graph.names == ["a", "b"]
    assert as_graph(graph) is graph


@pytest.mark.parametrize("seed", range(5))
def test_from_arrays_and_subgraph_match_a_dense_matrix(seed):
    generator = np.random.default_rng(seed)
    first, second = generator.integers(30, size=(2, 300))
    weights = generator.random(300)
    expected = np.zeros((30, 30))
    np.maximum.at(expected, (first, second), weights)
    expected = np.maximum(expected, expected.T) * (1 - np.eye(30))
    graph = Graph.from_arrays(30, first, second, weights)
    assert np.array_equal(dense(graph), expected)
    chosen = generator.permutation(30)[: 5 * seed]
    for kept in (chosen, np.sort(chosen)):
        assert np.array_equal(dense(graph.subgraph(kept)), expected[np.ix_(kept, kept)])
        assert graph.subgraph(kept).names == kept.tolist()


def test_a_weight_of_zero_is_still_an_edge():
    assert Graph.from_edges([(0, 1, 0.0), (1, 2, 1.0)]).subgraph([1, 0]).n_edges == 1


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: as_graph(5), "from int"),
        (lambda: as_graph(["ab"]), "Edge 1"),
        (lambda: as_graph([(1, 2), (2, 3, 0.5)]), "Edge 2"),
        (lambda: as_graph([(1, np.nan)]), "Edge 1"),
        (lambda: as_graph([(1, 2, "heavy")]), "numbers"),
        (lambda: as_graph([(1, 2, np.nan)]), "finite"),
        (lambda: as_graph([[0, 1, 1], [1, 0, 1], [1, 1, 0]]), "from_matrix"),
        (lambda: as_graph(np.array([[0, 1], [2, 0]])), "not symmetric"),
        (lambda: as_graph(np.full((2, 2), np.nan)), "NaN"),
        (lambda: Graph.from_matrix(np.ones((2, 3))), "square"),
        (lambda: Graph.from_matrix(np.ones((2, 2)), names="aa"), "called 'a'"),
        (lambda: Graph.from_matrix(np.ones((2, 2)), names="a"), "1 names"),
        (lambda: Graph.from_arrays(2, [0], [2]), "no vertex 2"),
        (lambda: Graph.from_arrays(2, [0.5], [1]), "integers"),
        (lambda: Graph.from_arrays(2, [0], [1]).subgraph([1, 1]), "repeats"),
    ],
)
def test_bad_sources(make, message):
    with pytest.raises(InputError, match=message):
        make()
