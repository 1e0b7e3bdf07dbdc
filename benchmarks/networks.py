"""Counting all maximum cliques of co-expression graphs, beside solvers that find just one."""

from functools import partial

from benchmarks import cases, programs
from benchmarks.comparison import (
    Timing,
    best_of_three,
    chosen,
    parse_options,
    peer_cells,
    print_row,
    print_summary,
)
from clique_core import Graph, maximum_clique, maximum_cliques


def count_all(graph: Graph, threads: int = 1) -> Timing:
    result = maximum_cliques(graph, threads=threads)
    return Timing(result.count, result.seconds)


def find_one(graph: Graph, threads: int = 1) -> Timing:
    result = maximum_clique(graph, threads=threads)
    return Timing(result.size, result.seconds)


def main() -> None:
    options = parse_options(__doc__)
    offered = {"MC-BRB": (programs.mcbrb, options.mcbrb), "LMC": (programs.lmc, options.lmc)}
    peers = {name: partial(run, path) for name, (run, path) in offered.items() if path}
    columns = ["Graph", "Clique number", "Count", "All (s)", "One (s)"]
    print_row(columns + [f"{name} (s)" for name in peers] + ["Ratio"] * bool(peers), header=True)
    ratios: list[float] = []
    for case in chosen(cases.networks(options.data), options):
        graph = case.make()
        every, one = (
            best_of_three(partial(count_all, graph)),
            best_of_three(partial(find_one, graph)),
        )
        case.check("clique-core", "count", every.answer)
        case.check("clique-core", "clique_number", one.answer)
        others = {name: run(graph, options.limit) for name, run in peers.items()}
        cells = [case.name, one.answer, f"{every.answer:,}", every, one]
        print_row(cells + peer_cells(case, every, others, ratios))
    print_summary("The better peer's time for one clique over ours for all", ratios)


if __name__ == "__main__":
    main()
