"""A dataset's `summary.json` and its report."""

import platform
from collections.abc import Iterator
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import Any

from clique_core import __version__, storage
from clique_core.notice import Caution
from clique_core.pipeline.jobs import Job
from clique_core.pipeline.records import read_record
from clique_core.report import write_report
from clique_core.settings.config import with_paths
from clique_core.settings.sources import NETWORK

_PACKAGES = ("numba", "numpy", "pandas", "scipy", "snakemake")
_CHOICE = ("threshold", "p", "requested", "rule", "reason")


def write_summary_and_report(job: Job, folder: Path, labels: list[str]) -> None:
    storage.write_json(folder / "summary.json", _summary(job, folder, labels))
    write_report(folder, folder / "report.html")
    job.say("wrote the report")


def _summary(job: Job, folder: Path, labels: list[str]) -> dict[str, Any]:
    is_network = job.settings["kind"] == NETWORK
    source = read_record(folder, "source")
    main = read_record(folder / NETWORK, "modules") if is_network else read_record(folder, "ladder")
    scan = {} if is_network else read_record(folder, "scan")
    choices = {label: read_record(folder / label, "graph") for label in labels}
    cautions = [asdict(caution) for label in labels for caution in _cautions(folder / label)]
    return {
        "name": job.dataset,
        "kind": job.settings["kind"],
        **{key: source[key] for key in ("source", "info", "probes_read", "probes", "samples")},
        # Without their folders, paths say nothing about the machine to whoever gets the report.
        "settings": with_paths(job.settings, lambda _, path: Path(path).name),
        "versions": _versions(),
        "decisions": source["decisions"] + main["decisions"],
        "warnings": source["warnings"] + main["warnings"] + cautions,
        "gene_sets": main["gene_sets"],
        "ladder": main.get("ladder"),
        "chance_threshold": scan.get("chance_threshold"),
        "thresholds": [
            {"label": label, **{key: choice[key] for key in _CHOICE}}
            for label, choice in choices.items()
        ],
    }


def _versions() -> dict[str, str]:
    own = {"clique-core": __version__, "python": platform.python_version()}
    return own | {package: version(package) for package in _PACKAGES}


def _cautions(folder: Path) -> Iterator[Caution]:
    """What the reader must know about one graph: that it is empty, or that a budget ran out."""
    maximum = storage.read_json(folder / "maximum.json")
    graph = "The network" if folder.name == NETWORK else f"The graph {folder.name}"
    if not maximum["edges"]:
        remedy = (
            "Check the source." if folder.name == NETWORK else "Use a lower threshold, or auto."
        )
        yield Caution(f"{graph} has no edges.", remedy)
    if not maximum["complete"]:
        yield Caution(
            f"{graph} was not searched to the end, so its maximum cliques are not all known.",
            "Raise `time_limit` or the threshold, or spread the search over jobs with `shards`.",
        )
    if maximum["heaviest"] and not maximum["heaviest"]["proven"]:
        yield Caution(
            f"{graph} may have a heavier clique than the one that was found.",
            "Raise `time_limit` or the threshold.",
        )
