"""An upper bound on the correlations of a tile whose rows have missing values.

Six matrix products give, for every pair, the sums over its shared samples, and so Pearson's r of
the two rows' scores on those samples. Ranks, medians and MADs, however, change when samples are
left out. A row's *drift* bounds how far that can move its unit scores, apart from adding a constant
to all; this bounds the angle by which they turn, and so r. Bicor does not centre its scores, so
there the constant, the *lift*, counts too. No pair that the bound rejects is an edge.
"""

import numpy as np
from numpy.typing import NDArray

from clique_core.arrays import Floats, Ints
from clique_core.jit import hot_kernel, inline
from clique_core.network.estimators import (
    BICOR,
    BIWEIGHT_MADS,
    SPEARMAN,
    Scores,
    add_in_any_order,
    biweight,
    middle,
    middle_deviation,
)

Singles = NDArray[np.float32]

#: The sums over a pair's shared samples, as the powers of its two scores: n, xy, x, y, xx, yy.
POWERS = ((0, 0), (1, 1), (1, 0), (0, 1), (2, 0), (0, 2))

_UNBOUNDED = 2.0  # further than a unit vector is long
_MEDIAN_CELLS = 8
_MEAN_SLOPE = 0.85  # of the biweight score on normal data; any value would give a valid bound
_ZERO, _ONE, _TINY = np.float32(0), np.float32(1), np.float32(1e-15)


def drift(scores: Scores, rows: Ints, lost: int) -> Singles:
    """The rows' drifts and, below them, their lifts, when up to `lost` samples are left out."""
    moves = np.zeros((2, len(rows)))
    present = scores.values.shape[1] - scores.gaps[rows]
    if scores.method == SPEARMAN:
        # An old rank is the new one plus a rising step function of height `lost` at most. The
        # part of that which is not linear in rank has a variance of at most lost^2 / 12.
        moves[0] = lost * np.sqrt(present / 12)
    elif scores.method == BICOR and lost > 0:
        _biweight_drift(np.sort(scores.values[rows], axis=1), present, lost, moves)
    return np.fmin(moves / scores.lengths[rows], _UNBOUNDED).astype(np.float32)


@hot_kernel
def _biweight_drift(sorted_rows: Floats, present: Ints, lost: int, moves: Floats) -> None:
    """Cut the range of the new median into cells, and take the worst MAD in each.

    A score grows with the MAD, and neither moves faster than the median does.
    """
    for row in range(len(present)):
        rising, n = sorted_rows[row], int(present[row])
        kept = max(n - lost, 1)
        median = middle(rising, 0, n)
        scale = 1 / (BIWEIGHT_MADS * middle_deviation(rising, n, median, 0, n))
        lowest, highest = middle(rising, 0, kept), middle(rising, n - kept, kept)
        radius = (highest - lowest) / (2 * _MEDIAN_CELLS)
        for cell in range(_MEDIAN_CELLS):
            centre = lowest + (2 * cell + 1) * radius
            least = middle_deviation(rising, n, centre, 0, kept) - radius
            most = middle_deviation(rising, n, centre, n - kept, kept) + radius
            narrow, wide = 1 / (BIWEIGHT_MADS * least), 1 / (BIWEIGHT_MADS * most)
            constant, total = _MEAN_SLOPE * (median - centre), 0.0
            for s in range(n):
                old = biweight(rising[s] - median, scale) + constant
                a = abs(biweight(rising[s] - centre, narrow) - old)
                b = abs(biweight(rising[s] - centre, wide) - old)
                change = (a if a > b else b) + radius
                total = add_in_any_order(total, change * change)
            # A MAD of zero brings in Pearson's scores, which may be anything.
            distance = np.sqrt(total) if least > 0 and scale < np.inf else np.inf
            moves[0, row] = max(moves[0, row], distance)
            moves[1, row] = max(moves[1, row], distance + abs(constant) * np.sqrt(n))


@hot_kernel
def sum_by_subtraction(present: Singles, columns: Singles, totals: Singles, sums: Singles) -> None:
    """Fill `sums` (rows x columns) with ``present @ columns``, given the columns' `totals`.

    Taking a row's few missing samples off the totals is much less work than the product.
    """
    for i in range(len(present)):
        out = sums[i]
        for j in range(len(out)):
            out[j] = totals[j]
        for s in range(present.shape[1]):
            if present[i, s] == 0:
                lost = columns[s]
                for j in range(len(out)):
                    out[j] -= lost[j]


@inline
def _larger(a: np.float32, b: np.float32) -> np.float32:
    return a if a > b else b


@hot_kernel
def bound_tile(
    sums: Singles,
    row_moves: Singles,
    column_moves: Singles,
    uncentred: np.float32,
    opposite: np.float32,
    slack: np.float32,
    bounds: Singles,
) -> None:
    """Fill `bounds` (rows x columns) from `sums` (POWERS x rows x columns) and two `drift`s.

    `uncentred` is 1 for bicor, and `opposite` is 1 where negative correlations count; otherwise
    they are 0. `slack` covers the rounding of the sums.
    """
    column_drift, column_lift = column_moves[0], column_moves[1]
    for i in range(len(bounds)):
        n, xy, x, y, xx, yy = sums[0, i], sums[1, i], sums[2, i], sums[3, i], sums[4, i], sums[5, i]
        out, dx, lift_x = bounds[i], row_moves[0, i], row_moves[1, i]
        for j in range(len(out)):
            share = _ONE / _larger(n[j], _ONE)
            mx, my = x[j] * x[j] * share, y[j] * y[j] * share
            product = xy[j] - x[j] * y[j] * share
            vx, vy = _larger(xx[j] - mx - slack, _TINY), _larger(yy[j] - my - slack, _TINY)
            r = (_larger(product, -opposite * product) + slack) / np.sqrt(vx * vy)
            # The tangents of the two turns bound their sum, and cos(t - s) <= cos t + s sin t.
            dy, lift_y = column_drift[j], column_lift[j]
            turn = dx / np.sqrt(_larger(vx - dx * dx, _TINY))
            turn += dy / np.sqrt(_larger(vy - dy * dy, _TINY))
            r += turn * np.sqrt(_larger(_ONE - r * r, _ZERO))
            # Scores that tilt out of the centred plane by a and b have a cosine of at most
            # r + (1 - r) sin a sin b, and the mean of the two squared tangents is larger still.
            wx, wy = _larger(vx - dx - dx, _TINY), _larger(vy - dy - dy, _TINY)
            tilt = ((mx + lift_x * lift_x) * wy + (my + lift_y * lift_y) * wx) / (wx * wy)
            out[j] = r + uncentred * tilt * _larger(_ONE - r, _ZERO)
