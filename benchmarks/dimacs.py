"""One maximum clique of DIMACS graphs by `auto`, beside MoMC and the Glasgow solver."""

from functools import partial

from benchmarks import cases, programs
from benchmarks.comparison import (
    best_of_three,
    chosen,
    parse_options,
    peer_cells,
    print_row,
    print_summary,
)
from benchmarks.networks import find_one


def main() -> None:
    options = parse_options(__doc__)
    offered = {
        "MoMC": (programs.momc, options.momc),
        "Glasgow": (programs.glasgow, options.glasgow),
    }
    peers = {name: partial(run, path) for name, (run, path) in offered.items() if path}
    columns = ["Graph", "Clique number", "auto (s)", *(f"{name} (s)" for name in peers)]
    print_row(columns + ["Ratio"] * bool(peers), header=True)
    ratios: list[float] = []
    for case in chosen(cases.dimacs(options.data), options):
        graph = case.make()
        ours = best_of_three(partial(find_one, graph))
        case.check("auto", "clique_number", ours.answer)
        others = {name: run(graph, options.limit) for name, run in peers.items()}
        cells = [case.name, ours.answer, ours]
        print_row(cells + peer_cells(case, ours, others, ratios))
    print_summary("The better peer's time over ours", ratios)


if __name__ == "__main__":
    main()
