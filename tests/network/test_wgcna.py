"""Values from R's WGCNA 1.72.1: `cor` and `bicor` with use = "p" and otherwise their defaults."""

import numpy as np
import pytest

from clique_core.network import Correlation, Correlator

NA = np.nan
# A plain row, one with an outlier, one with gaps, one whose MAD is zero, and gap and outlier both.
VALUES = [
    [5.1, 6.3, 4.8, 7.7, 6.1, 5.5, 8.2, 4.4, 6.9, 7.1, 5.9, 6.6, 7.4, 5.0, 6.2],
    [4.9, 6.0, 5.2, 7.1, 6.0, 5.2, 7.9, 4.1, 7.3, 6.8, 31.0, 6.4, 7.7, 4.6, 6.0],
    [8.1, NA, 8.4, 5.2, 6.6, 7.9, 4.7, 8.8, NA, 6.1, 7.0, 6.3, 5.5, 8.0, 6.9],
    [2.0, 2.0, 2.0, 3.5, 2.0, 2.0, 4.1, 2.0, 2.7, 3.0, 2.0, 2.0, 3.3, 2.0, 2.0],
    [1.2, 2.9, 0.7, 3.8, NA, 1.9, 4.6, -9.0, 3.1, 3.1, 2.2, 2.5, 4.0, 1.1, 2.6],
]
# Each row's correlations with the rows below it.
EXPECTED = {
    "pearson": [
        [0.091873491504, -0.991636220920, 0.842878536265, 0.722571234533],
        [-0.135685440039, -0.030570501707, 0.166250790082],
        [-0.833458839073, -0.712766321769],
        [0.460142399038],
    ],
    "spearman": [
        [0.801801783726, -0.989010989011, 0.839855429736, 0.981298723618],
        [-0.809920428636, 0.662089429795, 0.800441500836],
        [-0.818736630627, -0.979020979021],
        [0.851310036950],
    ],
    "bicor": [
        [0.966241911999, -0.990728618075, 0.837181618041, 0.884069829907],
        [-0.972011846131, 0.801029667058, 0.831437932831],
        [-0.826631898490, -0.891764457693],
        [0.826915848840],
    ],
}


@pytest.mark.parametrize("kind", EXPECTED)
def test_values_match_wgcna(kind):
    r = Correlator(VALUES, Correlation(correlation=kind)).block(range(5))
    np.testing.assert_allclose(r[np.triu_indices(5, 1)], np.concatenate(EXPECTED[kind]), atol=1e-11)
