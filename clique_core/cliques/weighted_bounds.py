"""Colouring bounds for the searches by vertex weight and by edge weight.

Each function takes a node's candidates and the weight that they must exceed. It lists the vertices
to branch on, last first, each with a bound on its cliques among the candidates not branched on
before it, and returns the steps spent.
"""

from typing import NamedTuple

import numpy as np

from clique_core.arrays import Ints, Longs, Words
from clique_core.graph import bitset
from clique_core.jit import helper, inline

HEAVIER_THAN_ALL = 2**62


class Scratch(NamedTuple):
    left: Words  #: candidates not yet coloured
    free: Words  #: those of them that the current class can still take
    listed: Ints
    class_ends: Ints
    residual: Longs


@inline
def _independent_set(matrix: Words, left: Words, free: Words, out: Ints, size: int) -> int:
    """Append a greedy maximal independent set within `left` to `out`, and return its new size."""
    bitset.copy(free, left)
    for w in range(len(free)):
        word = free[w]
        while word:
            v = (w << 6) + bitset.lowest(word)
            out[np.uint64(size)] = v
            size += 1
            row = matrix[np.uint64(v)]
            word = bitset.without_lowest(word) & ~row[w]
            for later in range(np.uint64(w + 1), np.uint64(len(free))):
                free[later] &= ~row[later]
    return size


@helper
def split_colouring(
    matrix: Words,
    weights: Longs,
    candidates: Words,
    needed: int,
    scratch: Scratch,
    branches: Ints,
    bounds: Longs,
) -> tuple[int, int]:
    """Cover the vertices' weights by weighted independent sets, of which a clique meets each once.

    A set costs the least weight left on any of its vertices and pays that much of each, so a heavy
    vertex is split over several sets.
    """
    words, listed, residual = len(candidates), scratch.listed, scratch.residual
    left, free = scratch.left[:words], scratch.free[:words]
    bitset.copy(left, candidates)
    remaining = bitset.members(left, listed)
    for i in range(remaining):
        residual[np.uint64(listed[i])] = weights[np.uint64(listed[i])]
    count, total, steps = 0, 0, 30
    while remaining:
        size = _independent_set(matrix, left, free, listed, np.int64(0))
        cost = HEAVIER_THAN_ALL
        for i in range(size):
            cost = min(cost, residual[np.uint64(listed[i])])
        total += cost
        for i in range(size):
            v = np.uint64(listed[i])
            residual[v] -= cost
            if residual[v] == 0:
                bitset.discard(left, np.int64(v))
                remaining -= 1
                if total > needed:
                    branches[count], bounds[count] = v, total
                    count += 1
        steps += (size + 1) * (6 + (words >> 1))
    return count, steps


@helper
def edge_colouring(
    matrix: Words,
    pairs: Longs,
    gains: Longs,
    candidates: Words,
    needed: int,
    scratch: Scratch,
    branches: Ints,
    bounds: Longs,
) -> tuple[int, int]:
    """Charge each edge to its end in the later colour class, and bound the charges.

    A vertex is worth at most its `gains` (its edges to the clique so far) and its heaviest edge
    into each earlier class. A clique is worth at most its last vertex and that vertex's best
    neighbour in each earlier class. Anything negative can be left out, and so counts as 0.
    """
    words, listed, worth = len(candidates), scratch.listed, scratch.residual
    left, free = scratch.left[:words], scratch.free[:words]
    bitset.copy(left, candidates)
    count, classes, end, steps = 0, 0, 0, 30
    while bitset.first(left) >= 0:
        start, end = end, _independent_set(matrix, left, free, listed, np.int64(end))
        for i in range(start, end):
            v = np.int64(listed[i])
            bitset.discard(left, v)
            own, others, at = gains[v], 0, 0
            for colour in range(classes):
                heaviest_edge, best_neighbour = 0, 0
                while at < scratch.class_ends[colour]:
                    u = np.uint64(listed[at])
                    heaviest_edge = max(heaviest_edge, pairs[v, u])
                    best_neighbour = max(
                        best_neighbour, worth[u] * bitset.has(matrix[v], np.int64(u))
                    )
                    at += 1
                own += heaviest_edge
                others += best_neighbour
            worth[v] = own
            if own + others > needed:
                branches[count], bounds[count] = v, own + others
                count += 1
            steps += 10 + words + 3 * start
        scratch.class_ends[classes] = end
        classes += 1
    return count, steps
