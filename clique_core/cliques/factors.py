"""A family of cliques, stored as a tree of sums and products."""

import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from math import prod

import numpy as np

from clique_core.arrays import Flags, Ints, Longs


@dataclass(frozen=True)
class Factors:
    """A set of cliques in factored form, which may be far smaller than their list.

    Each node stands for a set of cliques, and all of them hold the node's own vertices. To those,
    a *sum* adds a clique of any one child; a *product* adds one clique of each child, and with no
    children stands for a single clique. No clique arises twice, and those of one node are equal in
    size. Children come before their parent, so the root is the last node.
    """

    is_sum: Flags
    child_starts: Longs
    child_nodes: Ints
    vertex_starts: Longs
    own_vertices: Ints

    @classmethod
    def of(cls, cliques: Iterable[Sequence[int]]) -> "Factors":
        """The flat form of a plain list of cliques."""
        listed = list(cliques)
        n = len(listed)
        return cls(
            is_sum=np.arange(n + 1) == n,
            child_starts=np.array([0] * (n + 1) + [n], np.int64),
            child_nodes=np.arange(n, dtype=np.int32),
            vertex_starts=np.cumsum([0, *map(len, listed), 0]),
            own_vertices=np.fromiter(chain.from_iterable(listed), np.int32),
        )

    @property
    def root(self) -> int:
        return len(self.is_sum) - 1

    def children(self, node: int) -> list[int]:
        return self.child_nodes[self.child_starts[node] : self.child_starts[node + 1]].tolist()

    def vertices(self, node: int) -> list[int]:
        return self.own_vertices[self.vertex_starts[node] : self.vertex_starts[node + 1]].tolist()

    @cached_property
    def counts(self) -> list[int]:
        """The number of cliques that each node stands for."""
        counts: list[int] = []
        starts, nodes = self.child_starts.tolist(), self.child_nodes.tolist()
        for node, is_sum in enumerate(self.is_sum.tolist()):
            below = (counts[child] for child in nodes[starts[node] : starts[node + 1]])
            counts.append(sum(below) if is_sum else prod(below))
        return counts

    @property
    def count(self) -> int:
        return self.counts[self.root]

    def frequencies(self) -> dict[int, int]:
        """In how many of the cliques each vertex lies, for those in any, by vertex number."""
        counts = self.counts
        through = [0] * len(counts)  # the cliques of the root that draw on each node
        through[self.root] = self.count
        frequency: dict[int, int] = {}
        for node in range(self.root, -1, -1):
            if not through[node]:
                continue
            for vertex in self.vertices(node):
                frequency[vertex] = frequency.get(vertex, 0) + through[node]
            completions = through[node] // counts[node]
            for child in self.children(node):
                through[child] += completions * counts[child if self.is_sum[node] else node]
        return dict(sorted(frequency.items()))

    def clique(self, rank: int) -> list[int]:
        """The clique at this place, from 0 to ``count - 1``, as rising vertex numbers."""
        clique: list[int] = []
        pending = [(self.root, rank)]
        while pending:
            node, rank = pending.pop()
            clique += self.vertices(node)
            for child in self.children(node):
                if not self.is_sum[node]:
                    rank, digit = divmod(rank, self.counts[child])
                    pending.append((child, digit))
                elif rank < self.counts[child]:
                    pending.append((child, rank))
                    break
                else:
                    rank -= self.counts[child]
        return sorted(clique)

    def __iter__(self) -> Iterator[list[int]]:
        return map(self.clique, range(self.count))

    def sample(self, size: int, seed: int) -> list[list[int]]:
        """Draw cliques uniformly and independently, so with replacement."""
        generator = random.Random(seed)
        return [self.clique(generator.randrange(self.count)) for _ in range(size)]
