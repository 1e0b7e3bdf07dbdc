"""The graphs that the benchmarks run on, with their right answers where those are known.

A data folder holds ``expected/networks.tsv``, ``expected/dimacs.tsv`` and the files that they name.
Without one, the built-in example and seeded random graphs stand in.
"""

import csv
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path

import numpy as np

from clique_core.arrays import Floats
from clique_core.expression import PrepareOptions, prepare, read_expression
from clique_core.graph import Graph
from clique_core.network import Correlation, correlation_graphs
from clique_core.paths import bundled

EXAMPLE = bundled("resources", "example", "expression.tsv.gz")


@dataclass(frozen=True)
class Case:
    name: str
    make: Callable[[], Graph]
    known: Mapping[str, str] = field(default_factory=dict)  # a row of the table of right answers

    def check(self, solver: str, column: str, answer: int | None) -> None:
        if answer is not None and self.known.get(column) and answer != int(self.known[column]):
            raise SystemExit(f"{self.name}: {solver} gives {answer}, not {self.known[column]}")


def example(threshold: float) -> Case:
    return Case(f"example {threshold:.2f}", partial(_network, EXAMPLE, threshold, 0.5))


def networks(data: Path, column: str = "benchmark") -> list[Case]:
    """Co-expression graphs: the rows that have an entry in this column."""
    if not (data / "expected").is_dir():
        easy = column == "maximal_cliques"
        return [example(t) for t in ((0.93, 0.92) if easy else (0.88, 0.85, 0.8, 0.75))]
    cases = []
    for row in _rows(data / "expected" / "networks.tsv", column):
        source = Path(row["source"])
        name = source.name.split(".")[0].split("_")[0].replace("expression", "example")
        max_missing = float(row["settings"].removeprefix("max_missing=") or 0.5)
        make = partial(_network, data / source, float(row["threshold"]), max_missing)
        cases.append(Case(f"{name} {row['threshold']}", make, row))
    return cases


def dimacs(data: Path, column: str = "benchmark") -> list[Case]:
    """DIMACS graphs: the rows that have an entry in this column."""
    if not (data / "expected").is_dir():
        easy = column == "maximal_cliques"
        shapes = ((200, 0.5), (150, 0.7)) if easy else ((500, 0.5), (300, 0.7), (200, 0.9))
        return [Case(f"random {n}, {p}", partial(_random, n, p)) for n, p in shapes]
    return [
        Case(row["name"], partial(Graph.read, data / "dimacs" / f"{row['name']}.clq.gz"), row)
        for row in _rows(data / "expected" / "dimacs.tsv", column)
    ]


def _rows(path: Path, column: str) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return [row for row in csv.DictReader(file, delimiter="\t") if row[column]]


@lru_cache(1)
def _values(path: Path, max_missing: float) -> Floats:
    return prepare(read_expression(path), PrepareOptions(max_missing=max_missing)).values


def _network(path: Path, threshold: float, max_missing: float) -> Graph:
    return correlation_graphs(_values(path, max_missing), [threshold], Correlation())[0]


def _random(n: int, density: float) -> Graph:
    edges = np.triu(np.random.default_rng(0).random((n, n)) < density, 1)
    return Graph.from_matrix(edges | edges.T)
