"""Counting maximal cliques of two or more vertices, beside igraph, quick-cliques and Graptor."""

from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks import cases, libraries, programs
from benchmarks.comparison import (
    Timing,
    best_of_three,
    chosen,
    parse_options,
    print_row,
    print_summary,
    speed_up,
)
from clique_core import Graph, count_maximal_cliques

COLUMN = "maximal_cliques"


def count(graph: Graph, threads: int = 1) -> Timing:
    result = count_maximal_cliques(graph, min_size=2, threads=threads)
    return Timing(result.count, result.seconds)


def main() -> None:
    options = parse_options(__doc__)
    peers: dict[str, Callable[[Graph], Timing]] = {
        "igraph": partial(libraries.timed, libraries.igraph_maximal, limit=options.limit)
    }
    for name, run, path in (
        ("quick-cliques", programs.quick_cliques, options.quick_cliques),
        ("Graptor", programs.graptor, options.graptor),
    ):
        if path:
            peers[name] = partial(run, path, limit=options.limit)
    for name, call in libraries.MAXIMAL.items():
        peers[name] = partial(libraries.timed, call, limit=options.library_limit)
    print_row(["Graph", "Cliques", "Seconds", *peers], header=True)
    ratios: dict[str, list[float]] = {name: [] for name in peers}
    rows = cases.networks(options.data, COLUMN) + cases.dimacs(options.data, COLUMN)
    for case in chosen(rows, options):
        graph = case.make()
        graph = graph.subgraph(np.flatnonzero(graph.degrees))  # so that all count alike
        ours = best_of_three(partial(count, graph))
        case.check("clique-core", COLUMN, ours.answer)
        cells = [case.name, f"{ours.answer:,}", ours]
        for name, peer in peers.items():
            timing = peer(graph)
            case.check(name, COLUMN, timing.answer or None)
            ratio, cell = speed_up(ours, [timing])
            ratios[name].append(ratio)
            cells.append(cell)
        print_row(cells)
    print("\nA peer's column gives its time over ours.")
    for name, column in ratios.items():
        print_summary(name, column)


if __name__ == "__main__":
    main()
