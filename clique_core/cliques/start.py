"""The first clique of an exact search. The larger it is, the less there is to search."""

import numpy as np

from clique_core.arrays import Flags, Words
from clique_core.cliques import local_search
from clique_core.cliques.control import Control
from clique_core.cliques.local_search import ALLOWED, BEST, BEST_SIZE, WORK
from clique_core.cliques.solver import SLICE


def walk(
    conflicts: Words, allowed: Flags, *, enough: int, work: int, seed: int, control: Control
) -> list[int]:
    """The best clique that a local search finds among the allowed first vertices of a matrix."""
    size = min(len(allowed), len(conflicts))
    enough = min(enough, int(np.count_nonzero(allowed[:size])))
    search = local_search.new_local_search(size, seed)
    packed = np.packbits(allowed[:size], bitorder="little")
    search.sets[ALLOWED].view(np.uint8)[: len(packed)] = packed
    while work > 0 and search.state[BEST_SIZE] < enough:
        search.state[WORK] = 0
        local_search.advance(search, conflicts, enough, min(work, SLICE))
        work -= int(search.state[WORK])
        if not control.proceed(int(search.state[WORK])):
            break
    members = np.unpackbits(search.sets[BEST].view(np.uint8), bitorder="little")
    return np.flatnonzero(members).tolist()
