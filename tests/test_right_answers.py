"""Real files, from reading to counts, beside answers from other programs."""

from pathlib import Path

import pytest

from benchmarks import cases
from clique_core import count_maximal_cliques, maximum_clique, maximum_cliques

MOST_MAXIMAL = 15_000_000
# These take from ten seconds to hours.
SLOW = ("brock800", "brock400_1", "brock400_2", "C250.9", "DSJC1000", "keller5", "MANN_a45")


def assert_maximal_count(graph, known):
    if known["maximal_cliques"] and int(known["maximal_cliques"]) <= MOST_MAXIMAL:
        counts = count_maximal_cliques(graph, min_size=2, threads=2)
        assert counts.count == int(known["maximal_cliques"])


def test_every_network(shared: Path):
    rows = cases.networks(shared, "count")
    assert len(rows) > 20
    for case in rows:
        graph = case.make()
        found = maximum_cliques(graph, threads=2)
        figures = {
            "vertices": graph.n_vertices,
            "edges": graph.n_edges,
            "clique_number": found.size,
            "count": found.count,
            "essential": len(found.essential),
            "union": len(found.union),
        }
        assert figures == {key: int(case.known[key]) for key in figures}, case.name
        assert_maximal_count(graph, case.known)


@pytest.mark.parametrize("column", ["count", "maximal_cliques", "clique_number"])
def test_dimacs(shared: Path, column):
    rows = [case for case in cases.dimacs(shared, column) if not case.name.startswith(SLOW)]
    assert len(rows) > 3
    for case in rows:
        graph = case.make()
        if column == "count":
            assert maximum_cliques(graph, threads=2).count == int(case.known[column]), case.name
        elif column == "maximal_cliques":
            assert_maximal_count(graph, case.known)
        else:
            found = maximum_clique(graph, threads=2)
            assert found.proven and found.size == int(case.known[column]), case.name
            assert graph.subgraph([v - 1 for v in found.clique]).n_edges == sum(range(found.size))
