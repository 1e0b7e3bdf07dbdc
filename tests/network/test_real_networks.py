import pandas as pd
import pytest

from clique_core.expression import prepare, read_expression
from clique_core.network import correlation_graphs


# The first is complete, and float32 alone gets its edges wrong; the others have missing values.
@pytest.mark.parametrize(
    "source",
    ["example/expression.tsv.gz", "geo/GSE1_series_matrix.txt.gz", "lab/LiverMale3600.csv"],
)
def test_the_edges_of_real_data(shared, source):
    expected = pd.read_csv(shared / "expected" / "networks.tsv", sep="\t")
    rows = expected[expected.source == source]
    values = prepare(read_expression(shared / source)).values
    graphs = correlation_graphs(values, rows.threshold.tolist())
    assert len(rows) > 0
    found = [(graph.n_vertices, graph.n_edges) for graph in graphs]
    assert found == list(zip(rows.vertices, rows.edges, strict=True))
