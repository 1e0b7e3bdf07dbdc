"""All paracliques of the example at 0.85, beside the Langston lab's code."""

import time

from benchmarks import cases, programs
from benchmarks.comparison import Timing, best_of_three, parse_options, print_row, speed_up
from clique_core.modules import paracliques

GLOM, SIZE = 0.9, 10


def main() -> None:
    options = parse_options(__doc__)
    graph = cases.example(0.85).make()

    def extract() -> Timing:
        started = time.perf_counter()
        found = paracliques(graph, glom=GLOM, min_size=SIZE)
        return Timing(len(found), time.perf_counter() - started)

    extract()  # compiles
    ours = best_of_three(extract)
    print_row(["Program", "Paracliques", "Seconds", "Ratio"], header=True)
    print_row(["clique-core", ours.answer, ours, 1])
    if options.paraclique:
        theirs = programs.paraclique(options.paraclique, graph, GLOM, SIZE, options.limit)
        print_row(["Langston lab", theirs.answer, theirs, speed_up(ours, [theirs])[1]])


if __name__ == "__main__":
    main()
