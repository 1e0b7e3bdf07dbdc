"""Correlation and thresholding beside the bare float32 products of the upper triangle.

Run ``python -m benchmarks.correlation``. Each time is the best of several runs, from the matrix of
values to the finished graph, with the kernels compiled.
"""

import argparse
import time
from collections.abc import Callable, Iterator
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


def best_seconds(run: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        run()
        times.append(time.perf_counter() - started)
    return min(times)


def table(values: Floats, threshold: float, repeats: int) -> Iterator[str]:
    yield "| Correlation | Probes with gaps | Threads | Edges | Seconds | / bare | / complete |"
    yield "|---|--:|--:|--:|--:|--:|--:|"
    with threadpool_limits(1):
        bare = best_seconds(bare_products(values), repeats)
    yield f"| bare float32 products | | 1 | | {bare:.3f} | 1.00 | |"
    for kind in CORRELATIONS:
        times = []
        for share, threads in ((0, 1), (0, 2), (0.01, 1), (1, 1)):
            data, correlation = with_gaps(values, share), Correlation(correlation=kind)
            run = partial(correlation_graphs, data, [threshold], correlation, threads=threads)
            edges = run()[0].n_edges
            times.append(best_seconds(run, repeats))
            yield (
                f"| {kind} | {share:.0%} | {threads} | {edges:,} | {times[-1]:.3f} "
                f"| {times[-1] / bare:.2f} | {times[-1] / times[0]:.2f} |"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    example = bundled("resources", "example", "expression.tsv.gz")
    parser.add_argument("source", nargs="?", default=example, help="an expression table")
    parser.add_argument("--threshold", type=float, default=0.85)
    parser.add_argument("--probes", type=int, help="use only the first so many")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    values = prepare(read_expression(arguments.source)).values
    values = values[~np.isnan(values).any(axis=1)][: arguments.probes]
    print(f"{len(values):,} probes, {values.shape[1]} samples, r >= {arguments.threshold}\n")
    for line in table(values, arguments.threshold, arguments.repeats):
        print(line, flush=True)


if __name__ == "__main__":
    main()
