"""Compile, ahead of time, the variants of the searches that co-expression graphs call for."""

import numpy as np

from clique_core.cliques import colour_search, exact
from clique_core.cliques.maximal import count_maximal_cliques
from clique_core.cliques.reductions import colour_preprocessing
from clique_core.graph.bitvector import width_for
from clique_core.graph.graph import Graph


def compile_searches() -> None:
    """Fill numba's cache. Wider variants than these are rare, and compile when first needed."""
    exact.compile_kernels()
    for size in (128, 256, 512):
        width = width_for(size)
        colour_search.advance(colour_search.new_colour_search(width), width, True, 0)
    complete = Graph.from_arrays(520, *np.triu_indices(520, 1))
    count_maximal_cliques(complete)
    colour_preprocessing(complete, 2)
