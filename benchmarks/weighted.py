"""The heaviest clique beside cliquer, on DIMACS graphs where vertex i weighs (i mod 200) + 1."""

from functools import partial

from benchmarks import cases, programs
from benchmarks.comparison import (
    Timing,
    best_of_three,
    chosen,
    parse_options,
    print_row,
    print_summary,
    speed_up,
)
from clique_core import Graph, maximum_weight_clique

GRAPHS = (
    "brock200_1 C125.9 DSJC500.5 DSJC1000.5 gen200_p0.9_44 p_hat300-3 p_hat500-2 p_hat700-2 "
    "san200_0.9_2 san1000 sanr200_0.9 sanr400_0.7"
)


def heaviest(graph: Graph, weights: list[int]) -> Timing:
    result = maximum_weight_clique(graph, weights)
    return Timing(round(result.weight), result.seconds)


def main() -> None:
    options = parse_options(__doc__)
    if not options.cliquer:
        raise SystemExit("cliquer is not installed; give its path with --cliquer.")
    rows = cases.dimacs(options.data, "name")
    print_row(["Graph", "Weight", "clique-core (s)", "cliquer (s)", "Ratio"], header=True)
    ratios = []
    for case in chosen([c for c in rows if c.name in GRAPHS.split() or not c.known], options):
        graph = case.make()
        weights = [v % 200 + 1 for v in range(1, graph.n_vertices + 1)]
        ours = best_of_three(partial(heaviest, graph, weights))
        theirs = programs.cliquer(options.cliquer, graph, options.limit, weights)
        if theirs.answer not in (None, ours.answer):
            raise SystemExit(f"{case.name}: cliquer gives {theirs.answer}, not {ours.answer}")
        ratio, cell = speed_up(ours, [theirs])
        if theirs.seconds > 1:
            ratios.append(ratio)
        print_row([case.name, ours.answer, ours, theirs, cell])
    print_summary(f"The {len(ratios)} graphs that take cliquer over a second", ratios)


if __name__ == "__main__":
    main()
