"""Expression data: fetched from GEO or read from a file, and prepared for correlation."""

from clique_core.expression.model import Expression, GeneSet, is_control
from clique_core.expression.options import FetchOptions, PrepareOptions, ReadOptions

__all__ = ["Expression", "FetchOptions", "GeneSet", "PrepareOptions", "ReadOptions", "is_control"]
