"""Plain twins of the correlation code, and data to try them on."""

from itertools import combinations

import numpy as np
from scipy import special, stats


def biweight_scores(x):
    deviation = x - np.median(x)
    mad = np.median(np.abs(deviation))
    if mad == 0:
        return x - x.mean()
    u = deviation / (9 * mad)
    return deviation * (1 - u**2) ** 2 * (np.abs(u) < 1)


def plain_r(x, y, kind):
    if np.ptp(x) == 0 or np.ptp(y) == 0:
        return np.nan
    if kind == "spearman":
        x, y = stats.rankdata(x), stats.rankdata(y)
    a, b = (biweight_scores(v) if kind == "bicor" else v - v.mean() for v in (x, y))
    return a @ b / np.sqrt((a @ a) * (b @ b))


def plain_matrix(values, kind, min_samples):
    """Each pair's r on its shared samples (upper triangle), and their number."""
    r = np.full((len(values), len(values)), np.nan)
    present = ~np.isnan(values)
    for i, j in combinations(range(len(values)), 2):
        both = present[i] & present[j]
        if both.sum() >= min_samples:
            r[i, j] = plain_r(values[i, both], values[j, both], kind)
    return r, present.astype(int) @ present.T


def p_value(r, n):
    with np.errstate(divide="ignore", invalid="ignore"):
        return 2 * special.stdtr(n - 2, -np.abs(r) * np.sqrt((n - 2) / np.maximum(1 - r**2, 0)))


def plain_edges(r, shared, n_samples, threshold, sign):
    edge = p_value(r, shared) <= p_value(np.float64(threshold), n_samples) * (1 + 1e-9)
    return set(map(tuple, np.argwhere(edge & ((r > 0) | (sign == "absolute"))).tolist()))


def edge_set(graph):
    lower, higher, _ = graph.edge_arrays()
    return set(zip(lower.tolist(), higher.tolist(), strict=True))


def coexpressed(n_rows, n_samples, seed, missing=0.0, factors=3):
    """Rows that follow one of a few signals, up or down, more or less closely."""
    generator = np.random.default_rng(seed)
    signals = generator.normal(size=(factors, n_samples))
    loading = generator.choice([-1, 1, 1], (n_rows, 1)) * generator.uniform(0, 4, (n_rows, 1))
    values = loading * signals[generator.integers(factors, size=n_rows)]
    values += generator.normal(size=values.shape) + 8
    values[generator.random(values.shape) < missing] = np.nan
    return values


def awkward(n_rows, n_samples, seed, missing):
    """The same with ties, outliers, two humps, constant, nearly constant and duplicate rows."""
    values = coexpressed(n_rows, n_samples, seed)
    generator = np.random.default_rng(seed)
    values[0::7] = np.round(values[0::7])
    values[1::7, generator.integers(n_samples)] *= 1e4
    values[2::7] += 20 * (values[2::7] > 8)
    values[3::14] = np.maximum(values[3::14], 8.5)
    values[4], values[5], values[6] = 0.1, 0.1, values[11]
    values[5, 0] = 0.3
    gapped = generator.random((n_rows, 1)) < 0.7
    values[gapped & (generator.random(values.shape) < missing)] = np.nan
    return values
