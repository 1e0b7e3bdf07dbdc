import igraph
import numpy as np
import pandas as pd
import pytest

from clique_core.errors import LimitError, SettingsError
from clique_core.modules import scan_thresholds, threshold_scan
from clique_core.network import Correlator, ScanOptions, auto, choose_threshold, p_of_r, scan
from tests.network.reference import coexpressed


@pytest.fixture(autouse=True)
def small_budgets(monkeypatch):
    monkeypatch.setattr(threshold_scan, "COUNT_WORK", 1_000_000)
    monkeypatch.setattr(threshold_scan, "CLIQUE_WORK", 1_000_000)
    monkeypatch.setattr(scan, "SCAN_EDGES", 2_500)


@pytest.fixture(scope="module")
def data():
    return Correlator(coexpressed(300, 40, seed=0, factors=6))


def choose(correlator, **options):
    return choose_threshold(scan_thresholds(correlator, ScanOptions(**options)))


def test_the_table_matches_igraph(data):
    table = scan_thresholds(data).table
    assert table.threshold.tolist() == [k / 100 for k in range(100, 100 - len(table), -1)]
    assert table.edges.iloc[-1] <= 2_500 < data.graphs([table.threshold.iloc[-1] - 0.01])[0].n_edges
    rows = table[table.edges > 0].dropna().iloc[::6]
    assert len(rows) >= 3
    for row in rows.itertuples():
        graph = igraph.Graph.Adjacency(np.triu(np.corrcoef(data.values) >= row.threshold, 1), "max")
        assert (row.edges, row.connected) == (graph.ecount(), np.count_nonzero(graph.degree()))
        assert row.components == sum(size > 1 for size in graph.connected_components().sizes())
        assert row.clique_proven and row.clique_number == graph.clique_number()
        assert row.maximal_cliques == len(graph.maximal_cliques(min=5))
        assert row.chance_edges == data.shuffled(0).graphs([row.threshold])[0].n_edges


def test_threads_change_nothing(data):
    pd.testing.assert_frame_equal(
        scan_thresholds(data).table, scan_thresholds(data, threads=2).table
    )


def test_searches_over_their_budget_are_marked_and_given_up(monkeypatch):
    monkeypatch.setattr(scan, "SCAN_EDGES", 60_000)
    monkeypatch.setattr(threshold_scan, "CLIQUE_WORK", 1)
    result = scan_thresholds(Correlator(coexpressed(1000, 12, seed=0, factors=1)))
    last = result.table.iloc[-1]
    assert pd.isna(last.maximal_cliques) and pd.isna(last.clique_number)
    assert result.table.clique_proven.dropna().tolist()[-2:] == [True, False]
    assert [complete for _, complete in result.maximal_found.values()][-2:] == [True, False]


def test_scale_free_fit():
    degrees = np.arange(1, 11)
    assert scan.scale_free_fit(np.repeat(degrees, 2520 // degrees)) == pytest.approx(1)
    assert scan.scale_free_fit(np.repeat(degrees, degrees)) == pytest.approx(-1)
    assert np.isnan(scan.scale_free_fit(np.array([3, 3, 3])))


def test_the_clique_ratio_takes_the_first_doubling_past_its_floor(data, monkeypatch):
    monkeypatch.setattr(auto, "RATIO_FLOOR", 8)
    result = scan_thresholds(data)
    counts = result.table.set_index("threshold").maximal_cliques.dropna()
    doubled = counts[(counts >= 8) & (counts >= 2 * counts.shift(fill_value=0))]
    assert choose_threshold(result)[:2] == (doubled.index[0], "clique_ratio")


def test_top_share_and_the_fall_back_on_it(data):
    choice = choose(data)
    fits, lower = data.graphs([choice.threshold, choice.threshold - 0.01])
    assert fits.n_edges <= 0.01 * 300 * 299 / 2 < lower.n_edges
    assert choice.rule == "top_share" and "not seen to double" in choice.reason
    assert choose(data, auto_rule="top_share", top_share=0.05).threshold < choice.threshold


def test_bonferroni_and_the_edge_limit(data):
    threshold = choose(data, auto_rule="bonferroni").threshold
    assert p_of_r(threshold, 40) <= 0.05 / (300 * 299 / 2) < p_of_r(threshold - 0.01, 40)
    limited = choose(data, auto_rule="bonferroni", max_edges=500)
    assert 0 < data.graphs([limited.threshold])[0].n_edges <= 500
    assert "max_edges" in limited.reason


@pytest.mark.parametrize("n_samples", [12, 60])
def test_noise_gets_a_threshold_above_chance(n_samples):
    noise = Correlator(np.random.default_rng(n_samples).normal(size=(1000, n_samples)))
    result = scan_thresholds(noise)
    choice = choose_threshold(result)
    assert choice.threshold > result.chance_threshold and "chance" in choice.reason
    assert noise.graphs([choice.threshold])[0].n_edges == 0


def test_probes_with_one_spike_are_all_chance():
    spikes = Correlator(np.eye(12)[np.random.default_rng(0).integers(12, size=100)])
    assert "Chance explains every threshold" in choose(spikes).reason
    with pytest.raises(LimitError, match="duplicate"):
        choose(spikes, max_edges=10)


@pytest.mark.parametrize("n_rows", [0, 1, 2])
def test_next_to_no_probes(n_rows):
    assert 0 < choose(Correlator(coexpressed(n_rows, 12, seed=0))).threshold <= 1


@pytest.mark.parametrize("bad", [{"auto_rule": "best"}, {"top_share": 5}, {"max_edges": 0}])
def test_bad_options(bad):
    with pytest.raises(SettingsError, match=next(iter(bad))):
        ScanOptions(**bad)
