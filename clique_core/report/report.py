"""One dataset's page."""

import json
from pathlib import Path

from clique_core.report import limits, wording
from clique_core.report.files import result_links
from clique_core.report.heat import describe_heat
from clique_core.report.methods import methods_paragraph
from clique_core.report.modules import describe_modules
from clique_core.report.overview import describe_study, featured_modules
from clique_core.report.pages import write_page
from clique_core.report.probes import ProbeList
from clique_core.report.results import SIGNIFICANT, Dataset, Record, read_dataset, read_expression
from clique_core.report.samples import describe_samples
from clique_core.report.thresholds import describe_scan, describe_threshold, threshold_title

_MAIN_SET = ""


def write_report(dataset_dir: str | Path, output: str | Path) -> None:
    """Write the page for the result folder of one dataset, such as ``results/bladder``.

    The page is one file that needs no network, and the same results give the same bytes.
    Its size is bounded by `clique_core.report.limits`, whatever the size of the study.

    Raises:
        InputError: a result file is missing or damaged.
    """
    dataset, page = read_dataset(Path(dataset_dir)), Path(output)
    summary, blocks = dataset.summary, _data_blocks(dataset)
    sets = {found["label"]: found for found in blocks["modules"]}
    samples = blocks["samples"]
    content = {
        "blocks": blocks,
        "summary": summary,
        "settings": summary["settings"],
        "warnings": summary["warnings"],
        "study": describe_study(dataset),
        "network": dataset.is_network,
        "noun": dataset.noun,
        "significant": SIGNIFICANT,
        "term_fdr": min(SIGNIFICANT, summary["settings"]["enrichment_fdr"]),
        "has_symbols": dataset.is_network or any(dataset.probes["symbol"]),
        "trait_columns": len(dataset.samples.columns[1:]),
        "traits_tested": not dataset.modules.traits.empty,
        "decisions": _by_step(summary["decisions"]),
        "sets": sets,
        "main": sets[_MAIN_SET],
        "methods": wording.METHODS,
        "featured": featured_modules(dataset, sets[_MAIN_SET], samples),
        "thresholds": blocks["thresholds"],
        "paragraph": methods_paragraph(dataset, has_gaps=bool(samples and samples["has_gaps"])),
        "files": result_links(dataset, page),
        "setting_texts": [
            (name, json.dumps(value, ensure_ascii=False))
            for name, value in sorted(summary["settings"].items())
        ],
    }
    write_page("report.html", content, page)


def _by_step(decisions: list[Record]) -> dict[str, list[str]]:
    steps: dict[str, list[str]] = {}
    for decision in decisions:
        steps.setdefault(decision["step"], []).append(decision["text"])
    return steps


def _data_blocks(dataset: Dataset) -> Record:
    """What the page's scripts read. Each block is parsed only when a view needs it."""
    probes = ProbeList(dataset.probes)
    sets = _module_sets(dataset, probes)
    blocks: Record = {
        "flags": wording.FLAGS,
        "modules": sets,
        "thresholds": [describe_threshold(dataset, one, probes) for one in dataset.thresholds],
        "samples": None,
    }
    if not dataset.is_network:
        ids, values = read_expression(dataset)
        blocks["samples"] = describe_samples(dataset, values)
        blocks["heat"] = describe_heat(sets, probes, ids, values)
        blocks["scan"] = describe_scan(dataset)
    return {**blocks, "probes": probes.for_search()}


def _module_sets(dataset: Dataset, probes: ProbeList) -> list[Record]:
    """The main modules, then each threshold's. A network's only set is its main one."""
    sets = [{"label": _MAIN_SET, **describe_modules(dataset.modules, probes, limits.MAIN_MODULES)}]
    for threshold in [] if dataset.is_network else dataset.thresholds:
        limit = limits.THRESHOLD_MODULES.shared_by(len(dataset.thresholds))
        names = {"label": threshold.label, "title": threshold_title(dataset, threshold)}
        sets.append({**names, **describe_modules(threshold.modules, probes, limit)})
    return sets
