import subprocess
import sys

import numpy as np
import pytest
from scipy import integrate, special, stats

from clique_core.errors import SettingsError
from clique_core.network import correlation_graphs, p_of_r, parse_threshold, r_of_p
from clique_core.network.significance import cutoff_table
from tests.network.reference import coexpressed, edge_set


@pytest.mark.parametrize(
    ("written", "label"),
    [
        (0.85, "r0.85"),
        (np.float64(0.9), "r0.9"),
        ("0,90", "r0.9"),
        ("r >= .855", "r0.855"),
        (1, "r1"),
        (" Auto", "auto"),
        ("p=1e-8", "p1e-08"),
        ("P < 0.001", "p0.001"),
    ],
)
def test_labels(written, label):
    assert parse_threshold(written).label == label
    assert parse_threshold(label) == parse_threshold(written)


@pytest.mark.parametrize(
    ("written", "message"),
    [
        (85, "mean 0.85"),
        (-0.8, "sign: absolute"),
        (0, "above 0"),
        ("p=2", "p-value"),
        *((bad, "not a threshold") for bad in ("high", "r<0.5", "p>0.1", True, None, np.nan)),
    ],
)
def test_bad_thresholds(written, message):
    with pytest.raises(SettingsError, match=message):
        parse_threshold(written)


def test_p_values_match_scipy():
    x, y = coexpressed(2, 25, seed=0, factors=1)
    r, p = stats.pearsonr(x, y)
    assert p_of_r(r, 25) == pytest.approx(p, rel=1e-9)
    assert r_of_p(p, 25) == pytest.approx(abs(r), rel=1e-9)


def test_a_p_value_threshold_keeps_the_significant_pairs():
    values = coexpressed(25, 20, seed=1, missing=0.08)
    expected = set()
    for i, j in zip(*np.triu_indices(25, 1), strict=True):
        both = ~np.isnan(values[i] + values[j])
        r, p = stats.pearsonr(values[i, both], values[j, both])
        if r > 0 and p <= 1e-4 and both.sum() >= 12:
            expected.add((i, j))
    assert edge_set(correlation_graphs(values, ["p=1e-4"])[0]) == expected != set()


def log_tail(r, n):
    """The logarithm of the p-value, by integrating r's density relative to its value at r."""
    power = (n - 4) / 2
    area, _ = integrate.quad(lambda x: ((1 - x * x) / (1 - r * r)) ** power, r, 1, epsabs=0)
    return np.log(2 * area) + power * np.log(1 - r * r) - special.betaln(0.5, (n - 2) / 2)


def test_the_rule_holds_where_p_values_underflow():
    assert p_of_r(0.9, 1000) == 0
    cutoffs = cutoff_table([0.9], 1000, 12)[:, 0]
    for n in (999, 900, 500):
        assert log_tail(cutoffs[n], n) == pytest.approx(log_tail(0.9, 1000), abs=1e-6)
    assert (np.diff(cutoffs[12:]) <= 0).all() and np.isinf(cutoffs[:12]).all()


def test_reading_a_threshold_does_not_import_numba():
    code = "import sys, clique_core.network; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code]) == b"False\n"
