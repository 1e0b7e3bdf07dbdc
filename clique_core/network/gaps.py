"""An upper bound on the correlations of a tile whose rows have missing values.

Six matrix products give, for every pair, the sums over its shared samples, and so the cosine of
the two rows' scores on those samples. For Pearson that is r. Ranks, medians and MADs, however,
change when samples are left out. A row's *drift* bounds how far that can move its unit scores,
which bounds the angle by which they turn, and so r. No pair that the bound rejects is an edge.
"""

import numpy as np
from numpy.typing import NDArray

from clique_core.arrays import Floats, Ints
from clique_core.jit import hot_kernel, inline
from clique_core.network.estimators import BIWEIGHT_MADS, PEARSON, SPEARMAN, Scores

Singles = NDArray[np.float32]

#: The sums over a pair's shared samples, as the powers of its two scores: n, xy, x, y, xx, yy.
POWERS = ((0, 0), (1, 1), (1, 0), (0, 1), (2, 0), (0, 2))

_UNBOUNDED = 2.0  # further than a unit vector is long
_ZERO, _ONE, _TINY = np.float32(0), np.float32(1), np.float32(1e-15)


def drift(scores: Scores, rows: Ints, lost: int) -> Singles:
    """How far each row's unit scores can lie from the line of those on `lost` fewer samples."""
    if scores.method == PEARSON or lost == 0:
        return np.zeros(len(rows), np.float32)
    present = scores.values.shape[1] - scores.gaps[rows]
    if scores.method == SPEARMAN:
        # An old rank is the new one plus a rising step function of height `lost` at most. The
        # part of that which is not linear in rank has a variance of at most lost^2 / 12.
        distance = lost * np.sqrt(present / 12)
    else:
        distance = _biweight_drift(np.sort(scores.values[rows], axis=1), present, lost)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.fmin(distance / scores.lengths[rows], _UNBOUNDED).astype(np.float32)


def _biweight_drift(rising: Floats, present: Ints, lost: int) -> Floats:
    low, median, high = _median_range(rising, present, lost)
    shift = np.maximum(median - low, high - median)
    deviations = np.sort(np.abs(rising - median), axis=1)
    least, mad, most = _median_range(deviations, present, lost)
    least, most = least - shift, most + shift
    # A score grows with the MAD, and moves no faster than the median does.
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        now = _biweight(deviations, mad)
        change = np.maximum(_biweight(deviations, most) - now, now - _biweight(deviations, least))
    distance = np.sqrt(np.nansum((change + shift) ** 2, axis=1))
    return np.where(least[:, 0] > 0, distance, np.inf)


def _median_range(rising: Floats, present: Ints, lost: int) -> tuple[Floats, Floats, Floats]:
    """Each row's median without its `lost` highest values, with all, and without its lowest."""
    whole = np.maximum(present, 1)[:, None]
    kept = np.maximum(whole - lost, 1)

    def median(start: Ints | int, n: Ints) -> Floats:
        middle = np.hstack([start + (n - 1) // 2, start + n // 2])
        return np.take_along_axis(rising, middle, axis=1).mean(axis=1, keepdims=True)

    return median(0, kept), median(0, whole), median(whole - kept, kept)


def _biweight(deviations: Floats, mad: Floats) -> Floats:
    return deviations * np.maximum(1 - (deviations / (BIWEIGHT_MADS * mad)) ** 2, 0) ** 2


@hot_kernel
def bound_tile(
    sums: Singles,
    row_drift: Singles,
    column_drift: Singles,
    centred: np.float32,
    opposite: np.float32,
    slack: np.float32,
    bounds: Singles,
) -> None:
    """Fill `bounds` (rows x columns) from `sums` (POWERS x rows x columns).

    `centred` is 1 where scores are centred on their mean, and `opposite` is 1 where negative
    correlations count; otherwise they are 0. `slack` covers the rounding of the sums.
    """
    for i in range(len(row_drift)):
        n, xy, x, y, xx, yy = sums[0, i], sums[1, i], sums[2, i], sums[3, i], sums[4, i], sums[5, i]
        out, dx = bounds[i], row_drift[i]
        for j in range(len(out)):
            share = centred / _larger(n[j], _ONE)
            product = xy[j] - x[j] * y[j] * share
            vx = _larger(xx[j] - x[j] * x[j] * share - slack, _TINY)
            vy = _larger(yy[j] - y[j] * y[j] * share - slack, _TINY)
            r = (_larger(product, -opposite * product) + slack) / np.sqrt(vx * vy)
            # The tangents of the two turns bound their sum, and cos(t - s) <= cos t + s sin t.
            dy = column_drift[j]
            turn = dx / np.sqrt(_larger(vx - dx * dx, _TINY))
            turn += dy / np.sqrt(_larger(vy - dy * dy, _TINY))
            out[j] = r + turn * np.sqrt(_larger(_ONE - r * r, _ZERO))


@inline
def _larger(a: np.float32, b: np.float32) -> np.float32:
    return a if a > b else b
