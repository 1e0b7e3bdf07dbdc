"""Co-expression graphs, all their maximum cliques, and gene modules."""

__version__ = "0.1.0"
