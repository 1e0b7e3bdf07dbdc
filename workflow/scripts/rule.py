"""Turns the object that Snakemake gives a script into the library's `Job`."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

# A rule's conda environment has the dependencies, but not this checkout's library.
sys.path.append(str(Path(__file__).resolve().parents[2]))

# Importing numba and pandas makes many objects and no garbage; frequent collections slow it down.
gc.set_threshold(200_000)

COMPILE_LOCK = Path(".snakemake", "compile.lock")


@contextmanager
def running_rule(*, kernels: bool = True) -> Iterator[tuple[Any, Any]]:
    """Run the block as the script's job. Give the `Job`, and Snakemake's view of the rule."""
    from clique_core.machine import usable_cpus
    from clique_core.pipeline.jobs import Job, running

    rule = sys.modules["__main__"].snakemake
    job = Job(
        dataset=rule.wildcards.get("dataset", "index.html"),
        label=rule.wildcards.get("label", ""),
        settings=rule.params.get("stage", {}).get("settings", {}),
        threads=min(rule.threads, usable_cpus()),
        log=Path(rule.log[0]),
    )
    with running(job, rule.output, COMPILE_LOCK if kernels else None):
        yield job, rule
    gc.freeze()  # spares the last collection, which takes longer than some jobs' work
