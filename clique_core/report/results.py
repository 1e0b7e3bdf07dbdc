"""Reads a dataset's result folder. No other part of the report knows the files' layout."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from clique_core.arrays import Floats
from clique_core.errors import InputError
from clique_core.storage import read_arrays, read_json, read_table

Record: TypeAlias = dict[str, Any]

#: A term or a trait counts as a finding below this false discovery rate.
SIGNIFICANT = 0.05

_MODULE_NUMBERS = "size seed_size rung density mean_r variance_explained"
_TERM_NUMBERS = "overlap module_genes term_genes fold p fdr"
_TRAIT_TEXT = "module trait kind highest"
_TRAIT_NUMBERS = "n effect p fdr"
_SCAN_NUMBERS = (
    "threshold edges connected components clique_number scale_free_r2 maximal_cliques chance_edges"
)


@dataclass(frozen=True)
class ModuleFiles:
    """One set of modules: the ladder's, or those of one threshold."""

    folder: Path
    summary: pd.DataFrame
    members: pd.DataFrame
    edges: pd.DataFrame
    #: Best first.
    enrichment: pd.DataFrame
    #: Best first. This and `eigengenes` (NaN where missing) are empty for a network.
    traits: pd.DataFrame
    eigengenes: dict[str, Floats]
    #: Keys `method`, `complete` and `message`.
    status: Record


@dataclass(frozen=True)
class Threshold:
    """One graph and what was found in it."""

    label: str
    #: The entry in summary.json: `threshold`, `p`, `requested`, `rule` and `reason`.
    choice: Record
    #: The dataset's settings, with this threshold's own in their place.
    settings: Record
    maximum: Record
    maximal: Record
    union: pd.DataFrame
    ranked: pd.DataFrame
    modules: ModuleFiles


@dataclass(frozen=True)
class Dataset:
    folder: Path
    summary: Record
    probes: pd.DataFrame
    #: This and `scan` are empty for a network.
    samples: pd.DataFrame
    scan: pd.DataFrame
    modules: ModuleFiles
    thresholds: list[Threshold]

    @property
    def is_network(self) -> bool:
        return self.summary["kind"] == "network"

    @property
    def noun(self) -> str:
        """What the pages call a vertex."""
        return "node" if self.is_network else "probe"


def read_dataset(folder: Path) -> Dataset:
    summary = read_json(folder / "summary.json")
    thresholds = [_read_threshold(folder, summary, choice) for choice in summary["thresholds"]]
    probes = read_columns(folder / "probes.tsv", text="probe symbol dropped")
    if summary["kind"] == "network":
        nothing = pd.DataFrame()
        return Dataset(folder, summary, probes, nothing, nothing, thresholds[0].modules, thresholds)
    samples = read_table(folder / "samples.tsv")
    scan = read_columns(folder / "scan.tsv", text="clique_proven", numbers=_SCAN_NUMBERS)
    ladder = _read_modules(folder, summary["ladder"], has_samples=True)
    return Dataset(folder, summary, probes, samples, scan, ladder, thresholds)


def read_expression(dataset: Dataset) -> tuple[list[str], Floats]:
    """The kept probes and their values, a row for each."""
    arrays = read_arrays(dataset.folder / "expression.npz")
    return arrays["probes"].tolist(), arrays["values"]


def read_columns(path: Path, *, text: str = "", numbers: str = "") -> pd.DataFrame:
    """The columns that `text` and `numbers` name, with spaces between; empty numbers are NaN."""
    table = read_table(path, numbers.split())
    absent = [name for name in text.split() if name not in table]
    if absent:
        raise InputError(f"{path} has no column '{absent[0]}'. Delete it and run again.")
    return table[text.split() + numbers.split()]


def records(table: pd.DataFrame) -> list[Record]:
    """The rows as dictionaries, with None for a missing number."""
    columns = [column(table, name) for name in table.columns]
    return [dict(zip(table.columns, row, strict=True)) for row in zip(*columns, strict=True)]


def column(table: pd.DataFrame, name: str) -> list[Any]:
    """The column as a list, with None for a missing number."""
    cells = table[name]
    return (cells.astype(object).where(cells.notna(), None) if cells.hasnans else cells).tolist()


def is_true(cell: str) -> bool:
    return cell.lower() in ("true", "1")


def _read_threshold(dataset_folder: Path, summary: Record, choice: Record) -> Threshold:
    folder = dataset_folder / choice["label"]
    settings = summary["settings"]
    own = {entry["threshold"]: entry for entry in settings["thresholds"]}
    return Threshold(
        label=choice["label"],
        choice=choice,
        settings=settings | own.get(choice["label"], {}),
        maximum=read_json(folder / "maximum.json"),
        maximal=read_json(folder / "maximal.json"),
        union=read_columns(
            folder / "maximum_genes.tsv", text="probe symbol cliques essential", numbers="share"
        ),
        ranked=read_columns(folder / "maximum_cliques.tsv", text="symbols", numbers="rank mean_r"),
        modules=_read_modules(
            folder, read_json(folder / "modules.json"), has_samples=summary["kind"] != "network"
        ),
    )


def _read_eigengenes(path: Path) -> dict[str, Floats]:
    table = read_table(path).iloc[:, 1:]
    cells = table.to_numpy(dtype=object).T
    try:
        levels = np.where(cells == "", np.nan, cells).astype(np.float64)
    except ValueError as error:
        raise InputError(f"{path} is damaged ({error}). Delete it and run again.") from error
    return dict(zip(table.columns, levels, strict=True))


def _read_modules(folder: Path, status: Record, *, has_samples: bool) -> ModuleFiles:
    traits = pd.DataFrame(columns=f"{_TRAIT_TEXT} {_TRAIT_NUMBERS}".split())
    if has_samples:
        traits = read_columns(folder / "traits.tsv", text=_TRAIT_TEXT, numbers=_TRAIT_NUMBERS)
    return ModuleFiles(
        folder=folder,
        summary=read_columns(
            folder / "module_summary.tsv",
            text="module hubs flags driving_sample",
            numbers=_MODULE_NUMBERS,
        ),
        members=read_columns(
            folder / "modules.tsv", text="module probe symbol role", numbers="rung kme"
        ),
        edges=read_columns(folder / "module_edges.tsv", text="module probe_a probe_b"),
        enrichment=read_columns(
            folder / "enrichment.tsv", text="module collection term id genes", numbers=_TERM_NUMBERS
        ).sort_values("p", kind="stable"),
        traits=traits.sort_values("p", kind="stable"),
        eigengenes=_read_eigengenes(folder / "eigengenes.tsv") if has_samples else {},
        status=status,
    )
