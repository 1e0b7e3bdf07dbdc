"""What the searches for one clique return."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, kw_only=True)
class MaximumClique:
    """The largest clique that a search found, and how far from the best it can be."""

    clique: list[Any]  #: vertex names, in the graph's order
    upper_bound: int  #: no clique of the graph is larger
    nodes: int  #: branches of the search tree, or moves of a heuristic
    seconds: float  #: the search with its preprocessing, without reading and compiling

    @property
    def size(self) -> int:
        return len(self.clique)

    @property
    def proven(self) -> bool:
        """Whether `size` is known to be the clique number."""
        return self.size == self.upper_bound
