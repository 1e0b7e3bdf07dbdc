"""Links from a report to the result files beside it."""

from collections.abc import Mapping
from pathlib import Path

from clique_core.report.pages import link
from clique_core.report.results import Dataset, Record

_DATASET_FILES = {
    "modules.tsv": "Each module's members, with role, rung and kME",
    "modules.gmt": "The modules as gene sets, for other tools",
    "module_summary.tsv": "A row for each module: size, tightness, hubs and flags",
    "eigengenes.tsv": "Each module's level in each sample",
    "traits.tsv": "The tests of modules against traits",
    "enrichment.tsv": "The gene sets over-represented in each module",
    "scan.tsv": "The graph's figures at each scanned threshold",
    "probes.tsv": "Everything that was read, with its symbol and any reason for dropping it",
    "samples.tsv": "The samples used, with their traits",
    "summary.json": "Settings, versions, decisions and warnings",
}
# Optional exports are left out: the page must not depend on whether their jobs ran before it.
_THRESHOLD_FILES = (
    "maximum.json",
    "maximum_genes.tsv",
    "maximum_cliques.tsv",
    "maximal.json",
    "maximal_cliques.*",
    "modules.tsv",
    "modules.gmt",
    "module_summary.tsv",
    "eigengenes.tsv",
    "traits.tsv",
    "enrichment.tsv",
)


def result_links(dataset: Dataset, page: Path) -> Record:
    in_threshold = dict.fromkeys(_THRESHOLD_FILES, "")
    return {
        "dataset": _links(dataset.folder, _DATASET_FILES, page),
        "thresholds": {
            threshold.label: _links(dataset.folder / threshold.label, in_threshold, page)
            for threshold in dataset.thresholds
        },
    }


def _links(folder: Path, meanings: Mapping[str, str], page: Path) -> list[Record]:
    return [
        {"name": path.name, "href": link(path, page), "meaning": meaning}
        for pattern, meaning in meanings.items()
        for path in sorted(folder.glob(pattern))
    ]
