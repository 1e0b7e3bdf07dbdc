"""The five methods of Eblen et al. (2012) for all maximum cliques, and `auto`, on real graphs."""

from benchmarks import cases
from benchmarks.comparison import Timing, chosen, parse_options, print_row
from clique_core import LimitError, maximum_cliques

METHODS = {
    "Backtracking": ("backtracking", False),
    "Intelligent": ("intelligent", False),
    "Parameterized": ("parameterized", False),
    "ES + Intelligent": ("intelligent", True),
    "ES + Parameterized": ("parameterized", True),
    "auto": ("auto", False),
}


def main() -> None:
    options = parse_options(__doc__)
    limit = options.library_limit
    print_row(["Graph", "Count", *METHODS], header=True)
    rows = cases.networks(options.data, "count")
    for case in chosen([case for case in rows if "GDS" in case.name] or rows, options):
        graph = case.make()
        cells: list[object] = []
        for name, (algorithm, reduce) in METHODS.items():
            try:
                found = maximum_cliques(graph, algorithm, essential_set=reduce, time_limit=limit)
            except LimitError:
                cells.append("out of room")
                continue
            timing = Timing(found.count, found.seconds) if found.complete else Timing(None, limit)
            case.check(name, "count", timing.answer)
            cells.append(timing)
        print_row([case.name, f"{found.count:,}", *cells])


if __name__ == "__main__":
    main()
