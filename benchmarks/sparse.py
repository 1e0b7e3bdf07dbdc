"""Time and peak memory of the commands on a million vertices and ten million edges."""

import multiprocessing
import sys
import tempfile
from itertools import combinations
from pathlib import Path

import numpy as np

from benchmarks.comparison import parse_options, print_row
from benchmarks.processes import measure
from clique_core.graph import Graph, write_dimacs, write_edge_list

VERTICES, EDGES, PLANTED = 1_000_000, 10_000_000, 12


def write_graph(folder: Path) -> None:
    """Degrees with a heavy tail, as in real networks, and one planted clique."""
    generator = np.random.default_rng(0)
    ends = (VERTICES * generator.random((EDGES, 2)) ** 2).astype(np.int64)
    planted = list(combinations(generator.choice(VERTICES, PLANTED, replace=False), 2))
    graph = Graph.from_arrays(VERTICES, *np.concatenate([ends, planted]).T)
    write_dimacs(Graph(graph.indptr, graph.indices, names=range(1, VERTICES + 1)), folder / "g.clq")
    names = [f"v{v}" for v in range(VERTICES)]
    write_edge_list(Graph(graph.indptr, graph.indices, names=names), folder / "g.tsv")


def main() -> None:
    parse_options(__doc__)
    print_row(["Command", "Seconds, with reading", "Peak MB"], header=True)
    with tempfile.TemporaryDirectory() as name:
        # In a process of its own, since a command's peak includes that of its parent.
        writer = multiprocessing.Process(target=write_graph, args=(Path(name),))
        writer.start()
        writer.join()
        for words in ("maximum g.clq", "maximum g.tsv --all", "maximal g.clq --count"):
            command = [sys.executable, "-m", "clique_core", *words.split()]
            usage = measure(command, Path(name))
            print_row([f"`{words}`", f"{usage.seconds:.1f}", f"{usage.megabytes:.0f}"])


if __name__ == "__main__":
    main()
