"""From probes to genes, for tests that must count each gene once."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from clique_core.expression.model import SYMBOL_SEPARATOR


def gene_key(symbol: str) -> str:
    """The form in which symbols are compared: without case, and "" unless it names one gene.

    A probe of several genes is one measurement, and would make their family look enriched.
    """
    genes = {part.strip().upper() for part in symbol.split(SYMBOL_SEPARATOR)} - {""}
    return genes.pop() if len(genes) == 1 else ""


def spellings(symbols: Iterable[str]) -> dict[str, str]:
    """Each gene's key, in sorted order, with its symbol as the data writes it."""
    written = {gene_key(symbol): symbol for symbol in sorted(set(symbols))}
    return {key: written[key] for key in sorted(written) if key}


def incidence(groups: Sequence[Iterable[str]], number: Mapping[str, int]) -> Any:
    """A sparse matrix with a row per group, which holds 1 for each key that is in `number`."""
    from scipy.sparse import csr_array

    rows = [sorted({number[key] for key in group if key in number}) for group in groups]
    columns = np.array([column for row in rows for column in row], np.int32)
    starts = np.cumsum([0, *map(len, rows)])
    return csr_array((np.ones(len(columns), np.int32), columns, starts), (len(rows), len(number)))


def shared_columns(left: Any, i: int, right: Any, j: int) -> list[int]:
    """The genes in row `i` of one incidence matrix and in row `j` of another."""
    own = left.indices[left.indptr[i] : left.indptr[i + 1]]
    other = right.indices[right.indptr[j] : right.indptr[j + 1]]
    return np.intersect1d(own, other, assume_unique=True).tolist()
