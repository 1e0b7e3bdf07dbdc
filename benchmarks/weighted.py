"""The heaviest clique beside cliquer, on DIMACS graphs where vertex i weighs (i mod 200) + 1."""

import argparse
import shutil
from pathlib import Path
from statistics import geometric_mean

from benchmarks import programs
from clique_core.cliques.weighted import maximum_weight_clique
from clique_core.graph.graph import Graph

GRAPHS = [
    "brock200_1",
    "C125.9",
    "DSJC500.5",
    "DSJC1000.5",
    "gen200_p0.9_44",
    "p_hat300-3",
    "p_hat500-2",
    "p_hat700-2",
    "san200_0.9_2",
    "san1000",
    "sanr200_0.9",
    "sanr400_0.7",
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared"), help="holds dimacs/")
    parser.add_argument("--graphs", nargs="+", default=GRAPHS)
    parser.add_argument("--cliquer", default="cliquer", help="the program's name or path")
    parser.add_argument("--limit", type=float, default=30, help="seconds for each search")
    arguments = parser.parse_args()
    if not (arguments.data / "dimacs").is_dir():
        parser.error(f"{arguments.data} has no dimacs folder; name one that has with --data")
    if not shutil.which(arguments.cliquer):
        parser.error(f"{arguments.cliquer} is not installed; give its path with --cliquer")
    print("| Graph | Weight | clique-core (s) | cliquer (s) | Ratio |\n|---|--:|--:|--:|--:|")
    ratios = []
    for name in arguments.graphs:
        graph = Graph.read(arguments.data / "dimacs" / f"{name}.clq.gz")
        weights = [i % 200 + 1 for i in range(1, graph.n_vertices + 1)]
        ours = maximum_weight_clique(graph, weights, time_limit=arguments.limit)
        theirs = programs.cliquer(arguments.cliquer, graph, arguments.limit, weights)
        weight, seconds = theirs.answer, theirs.seconds
        if weight is not None and not ours.weight <= weight <= ours.upper_bound:
            raise SystemExit(f"{name}: cliquer found {weight}, and clique-core {ours.weight:g}")
        if seconds > 1:
            ratios.append(seconds / ours.seconds)
        ours_cut, theirs_cut = "" if ours.proven else "> ", "" if weight else "> "
        print(
            f"| {name} | {ours.weight:g} | {ours_cut}{ours.seconds:.2f} "
            f"| {theirs_cut}{seconds:.2f} | {seconds / ours.seconds:.1f} |",
            flush=True,
        )
    if ratios:
        print(
            f"\nGeometric mean on the {len(ratios)} graphs that take cliquer over a second: "
            f"{geometric_mean(ratios):.1f}. A search that was stopped (>) counts as its limit."
        )


if __name__ == "__main__":
    main()
