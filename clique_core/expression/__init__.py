"""Expression data: fetched from GEO or read from a file, and prepared for correlation."""

from clique_core.expression.gene_lists import read_gene_sets, read_weights
from clique_core.expression.geo import Download, fetch, is_accession
from clique_core.expression.model import Expression, GeneSet, is_control
from clique_core.expression.options import FetchOptions, PrepareOptions, ReadOptions
from clique_core.expression.preparation import prepare
from clique_core.expression.read import read_expression

__all__ = [
    "Download",
    "Expression",
    "FetchOptions",
    "GeneSet",
    "PrepareOptions",
    "ReadOptions",
    "fetch",
    "is_accession",
    "is_control",
    "prepare",
    "read_expression",
    "read_gene_sets",
    "read_weights",
]
