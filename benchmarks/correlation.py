"""Correlation and thresholding beside the bare float32 products of the upper triangle.

Run ``python -m benchmarks.correlation``. Each time is the best of several runs, from the matrix of
values to the finished graph, with the kernels compiled.
"""

import argparse
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from clique_core.arrays import Floats
from clique_core.expression import prepare, read_expression
from clique_core.network import Correlation, correlation_graphs
from clique_core.network.options import CORRELATIONS
from clique_core.network.tiles import TILE
from clique_core.paths import bundled

MISSING_SHARE = 0.05
LONG = 10  # seconds; such a run is not repeated


def bare_products(values: Floats) -> Callable[[], None]:
    """The tiles' products on one thread, into one buffer, with the rows prepared beforehand."""
    unit = values - values.mean(axis=1, keepdims=True)
    unit = (unit / np.linalg.norm(unit, axis=1, keepdims=True)).astype(np.float32)
    blocks = [unit[start : start + TILE] for start in range(0, len(unit), TILE)]
    buffer = np.empty(TILE * TILE, np.float32)

    def run() -> None:
        for k, left in enumerate(blocks):
            for right in blocks[k:]:
                out = buffer[: len(left) * len(right)].reshape(len(left), len(right))
                np.matmul(left, right.T, out=out)

    return run


def with_gaps(values: Floats, share_of_rows: float) -> Floats:
    """A copy in which this share of the rows lacks a value, and 5% of the others at random."""
    generator = np.random.default_rng(0)
    missing = generator.random(values.shape) < MISSING_SHARE
    missing[np.arange(len(values)), generator.integers(values.shape[1], size=len(values))] = True
    missing[generator.random(len(values)) >= share_of_rows] = False
    return np.where(missing, np.nan, values)


def best_seconds(runs: Sequence[Callable[[], object]], repeats: int) -> list[float]:
    """Each run's best time. They take turns, so that a busy spell of the machine hits all alike."""
    best = [np.inf] * len(runs)
    for repeat in range(repeats):
        for k, run in enumerate(runs):
            if repeat == 0 or best[k] < LONG:
                started = time.perf_counter()
                run()
                best[k] = min(best[k], time.perf_counter() - started)
    return best


def table(values: Floats, threshold: float, repeats: int) -> Iterator[str]:
    yield "| Correlation | Probes with gaps | Seconds | / bare products | / complete data |"
    yield "|---|--:|--:|--:|--:|"
    shares = (0, 0.01, 1)
    for kind in CORRELATIONS:
        correlate = partial(
            correlation_graphs, thresholds=[threshold], correlation=Correlation(correlation=kind)
        )
        correlate(with_gaps(values[:600], 0.5))  # compiles
        runs = [partial(correlate, with_gaps(values, share)) for share in shares]
        with threadpool_limits(1):
            bare, *times = best_seconds([bare_products(values), *runs], repeats)
        for share, seconds in zip(shares, times, strict=True):
            ratios = f"{seconds / bare:.2f} | {seconds / times[0]:.2f}"
            yield f"| {kind} | {share:.0%} | {seconds:.2f} | {ratios} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    example = bundled("resources", "example", "expression.tsv.gz")
    parser.add_argument("source", nargs="?", default=example, help="an expression table")
    parser.add_argument("--threshold", type=float, default=0.85)
    parser.add_argument("--probes", type=int, help="use only the first so many")
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    values = prepare(read_expression(arguments.source)).values
    values = values[~np.isnan(values).any(axis=1)][: arguments.probes]
    print(f"{len(values):,} probes, {values.shape[1]} samples, r >= {arguments.threshold}\n")
    for line in table(values, arguments.threshold, arguments.repeats):
        print(line, flush=True)


if __name__ == "__main__":
    main()
