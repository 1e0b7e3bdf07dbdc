"""One maximum clique, beside what Python users pick today: igraph, networkx, NetworKit, cliquer."""

from functools import partial

from benchmarks import cases, libraries, programs
from benchmarks.comparison import best_of_three, chosen, parse_options, print_row, speed_up
from benchmarks.networks import find_one

DIMACS = ("brock200_1", "DSJC500.5", "p_hat1500-1", "san1000")


def main() -> None:
    options = parse_options(__doc__)
    peers = {name: partial(libraries.timed, call) for name, call in libraries.MAXIMUM.items()}
    if options.cliquer:
        peers["cliquer"] = partial(programs.cliquer, options.cliquer)
    print_row(["Graph", "auto (s)", *(f"{name} (s)" for name in peers), "Ratio"], header=True)
    dense = [case for case in cases.dimacs(options.data) if case.name in DIMACS or not case.known]
    for case in chosen([*map(cases.example, (0.93, 0.92, 0.88)), *dense], options):
        graph = case.make()
        ours = best_of_three(partial(find_one, graph))
        others = [run(graph, options.library_limit) for run in peers.values()]
        if any(timing.answer not in (None, ours.answer) for timing in others):
            raise SystemExit(f"{case.name}: the answers differ: {ours!r}, {others!r}")
        print_row([case.name, ours, *others, speed_up(ours, others)[1]])


if __name__ == "__main__":
    main()
