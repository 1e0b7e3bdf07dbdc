"""The Python libraries that offer cliques, each in a process that can be stopped at a limit."""

import multiprocessing
import time
from collections.abc import Callable
from multiprocessing.connection import Connection

import igraph
import networkit
import networkx
import numpy as np

from benchmarks.comparison import Timing
from clique_core.graph import Graph

# Takes the graph into the library's own form, and returns the search that is to be timed.
Library = Callable[[Graph], Callable[[], int]]


def igraph_maximum(graph: Graph) -> Callable[[], int]:
    return igraph.Graph(graph.n_vertices, _edges(graph)).clique_number


def igraph_maximal(graph: Graph) -> Callable[[], int]:
    """python-igraph has no call that only counts, and its lists would cost more than its search.

    With `min` above every size it searches as ever but reports nothing, so its answer is 0.
    """
    converted = igraph.Graph(graph.n_vertices, _edges(graph))
    return lambda: len(converted.maximal_cliques(min=graph.n_vertices + 1))


def networkx_maximum(graph: Graph) -> Callable[[], int]:
    converted = networkx.Graph(_edges(graph))
    return lambda: networkx.max_weight_clique(converted, weight=None)[1]


def networkx_maximal(graph: Graph) -> Callable[[], int]:
    converted = networkx.Graph(_edges(graph))
    return lambda: sum(1 for _ in networkx.find_cliques(converted))


def networkit_maximum(graph: Graph) -> Callable[[], int]:
    search = networkit.clique.MaximalCliques(_networkit(graph), maximumOnly=True)
    return lambda: len(search.run().getCliques()[0])


def networkit_maximal(graph: Graph) -> Callable[[], int]:
    sizes: list[bool] = []
    search = networkit.clique.MaximalCliques(
        _networkit(graph), callback=lambda clique: sizes.append(len(clique) > 1)
    )

    def run() -> int:
        search.run()
        return sum(sizes)

    return run


MAXIMUM: dict[str, Library] = {
    "igraph": igraph_maximum,
    "networkx": networkx_maximum,
    "NetworKit": networkit_maximum,
}


MAXIMAL: dict[str, Library] = {"NetworKit": networkit_maximal, "networkx": networkx_maximal}


def timed(library: Library, graph: Graph, limit: float) -> Timing:
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    process = context.Process(target=_child, args=(library, graph, theirs))
    process.start()
    theirs.close()
    try:
        ours.recv()
        return ours.recv() if ours.poll(limit) else Timing(None, limit)
    finally:
        process.kill()
        process.join()


def _child(library: Library, graph: Graph, pipe: Connection) -> None:
    search = library(graph)
    pipe.send("ready")
    started = time.perf_counter()
    answer = search()
    pipe.send(Timing(answer, time.perf_counter() - started))


def _edges(graph: Graph) -> list[list[int]]:
    return np.column_stack(graph.edge_arrays()[:2]).tolist()


def _networkit(graph: Graph) -> networkit.Graph:
    networkit.setNumberOfThreads(1)
    converted = networkit.Graph(graph.n_vertices)
    for first, second in _edges(graph):
        converted.addEdge(first, second)
    return converted
