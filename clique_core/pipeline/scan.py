"""The scan of thresholds, and the choice of `auto`."""

from pathlib import Path

from clique_core import storage
from clique_core.errors import LimitError
from clique_core.modules.threshold_scan import scan_thresholds
from clique_core.network import Correlation, ScanOptions, choose_threshold
from clique_core.network.correlator import Correlator
from clique_core.pipeline.jobs import Job
from clique_core.pipeline.records import write_record


def scan(job: Job, folder: Path) -> None:
    """Write `scan.tsv`. `auto` is chosen even if not asked for, so that asking reruns no scan."""
    values = storage.read_arrays(folder / "expression.npz")["values"]
    correlator = Correlator(values, job.options(Correlation))
    result = scan_thresholds(correlator, job.options(ScanOptions), threads=job.threads)
    storage.write_table(folder / "scan.tsv", result.table)
    try:
        choice = choose_threshold(result)._asdict()
    except LimitError as error:  # it concerns only a dataset that asks for `auto`
        choice = {"threshold": None, "rule": None, "reason": str(error)}
    write_record(folder, "scan", {"chance_threshold": result.chance_threshold, "auto": choice})
    job.note(f"auto: {choice['reason']}")
    job.say(f"scanned {len(result.table)} thresholds")
