"""A dataset's `summary.json` and its report."""

import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any

from clique_core import __version__, storage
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
    records = [source, main, *(read_record(folder / label, "cliques") for label in labels)]
    warnings = {one["message"]: one for record in records for one in record["warnings"]}
    return {
        "name": job.dataset,
        "kind": job.settings["kind"],
        **{key: source[key] for key in ("source", "probes_read", "probes", "samples")},
        "info": source["info"] | ({"title": title} if (title := job.settings["title"]) else {}),
        # Without their folders, paths say nothing about the machine to whoever gets the report.
        "settings": with_paths(job.settings, lambda _, path: Path(path).name),
        "versions": _versions(),
        "decisions": source["decisions"] + main["decisions"],
        "warnings": list(warnings.values()),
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
