"""Graphs, bitsets, vertex orders and graph files."""

from clique_core.graph.convert import as_graph
from clique_core.graph.graph import Graph

__all__ = ["Graph", "as_graph"]
