"""Two threads beside one, on every search that takes one thread over a second."""

from functools import partial

from benchmarks import cases, maximal
from benchmarks.comparison import best_of_three, chosen, parse_options, print_row
from benchmarks.networks import count_all, find_one


def main() -> None:
    options = parse_options(__doc__)
    counted = [kind(options.data, maximal.COLUMN) for kind in (cases.networks, cases.dimacs)]
    print_row(["Graph", "Search", "One thread (s)", "Two (s)", "Ratio"], header=True)
    for task, search, rows in (
        ("all maximum", count_all, cases.networks(options.data)),
        ("one maximum", find_one, cases.dimacs(options.data)),
        ("maximal", maximal.count, counted[0] + counted[1]),
    ):
        for case in chosen(rows, options):
            graph = case.make()
            one = best_of_three(partial(search, graph, 1))
            if one.seconds > 1:
                two = best_of_three(partial(search, graph, 2))
                if two.answer != one.answer:
                    raise SystemExit(f"{case.name}: {one.answer} became {two.answer}")
                print_row([case.name, task, one, two, f"{one.seconds / two.seconds:.2f}"])


if __name__ == "__main__":
    main()
