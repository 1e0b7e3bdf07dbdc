"""The factored form of the maximum cliques, laid out for the ranking search."""

from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

import numpy as np

from clique_core.arrays import Ints, Longs
from clique_core.cliques.factors import Factors


class Tree(NamedTuple):
    """Options and choices in turn, numbered in preorder from the root option.

    An *option* holds some vertices and leaves its children to be decided. Each of those is a
    *choice* of one among two or more options, the first of which leads to the clique that comes
    first by vertex numbers.
    """

    end: Ints  #: a node's subtree is ``node .. end[node] - 1``
    choice: Ints  #: a choice's number among the choices; -1 for an option
    least: Ints  #: the smallest vertex in the subtree
    starts: Longs  #: an option holds ``vertices[starts[node]:starts[node + 1]]``
    vertices: Ints  #: places in the list of varying vertices


@dataclass(slots=True)
class _Node:
    is_choice: bool
    vertices: list[int] = field(default_factory=list)
    children: list["_Node"] = field(default_factory=list)
    first: list[int] = field(default_factory=list)  # its first clique by vertex numbers
    size: int = 1  # of its subtree


def lay_out(factors: Factors) -> tuple[Tree, Ints, Ints]:
    """The tree, the vertices that its root holds, and the varying ones in rising order."""
    nodes = _alternate(factors)
    root = nodes[0]
    common, root.vertices = np.array(root.vertices, np.int32), []
    for node in reversed(nodes):
        node.size += sum(child.size for child in node.children)
        if node.is_choice:
            node.children.sort(key=lambda option: option.first)
            node.first = node.children[0].first
        else:
            node.first = sorted(chain(node.vertices, *(child.first for child in node.children)))
    preorder, pending = [], [root]
    while pending:
        preorder.append(pending.pop())
        pending += reversed(preorder[-1].children)
    held = np.fromiter(chain.from_iterable(node.vertices for node in preorder), np.int32)
    varying, places = np.unique(held, return_inverse=True)
    is_choice = np.array([node.is_choice for node in preorder])
    tree = Tree(
        end=np.array([at + node.size for at, node in enumerate(preorder)], np.int32),
        choice=np.where(is_choice, np.cumsum(is_choice) - 1, -1).astype(np.int32),
        least=np.array([node.first[0] if node.first else 0 for node in preorder], np.int32),
        starts=np.cumsum([0, *(len(node.vertices) for node in preorder)], dtype=np.int64),
        vertices=places.astype(np.int32),
    )
    return tree, common, varying


def _alternate(factors: Factors) -> list[_Node]:
    """Merge all that involves no decision into the option above it. Parents come first."""
    nodes = [_Node(is_choice=False)]
    pending = [(factors.root, nodes[0])]
    while pending:
        factor, option = pending.pop()
        option.vertices += factors.vertices(factor)
        children = [child for child in factors.children(factor) if factors.counts[child]]
        if factors.is_sum[factor] and len(children) > 1:
            choice = _Node(is_choice=True, children=[_Node(is_choice=False) for _ in children])
            option.children.append(choice)
            nodes += [choice, *choice.children]
            pending += zip(children, choice.children, strict=True)
        else:
            pending += [(child, option) for child in children]
    return nodes
