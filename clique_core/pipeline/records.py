"""What the stages hand to each other beside the result files."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from clique_core import storage
from clique_core.notice import Caution, Decision


def write_record(
    folder: Path,
    stage: str,
    facts: Mapping[str, Any],
    decisions: Iterable[Decision] = (),
    cautions: Iterable[Caution] = (),
) -> None:
    """Keep a stage's share of summary.json."""
    notes = {"decisions": [*map(asdict, decisions)], "warnings": [*map(asdict, cautions)]}
    storage.write_json(folder / ".stages" / f"{stage}.json", {**facts, **notes})


def read_record(folder: Path, stage: str) -> dict[str, Any]:
    return storage.read_json(folder / ".stages" / f"{stage}.json")


def read_symbols(folder: Path) -> dict[str, str]:
    """The symbol of each probe that was kept, "" where it has none."""
    table = storage.read_table(folder / "probes.tsv")
    kept = table[table["dropped"] == ""]
    return dict(zip(kept["probe"].tolist(), kept["symbol"].tolist(), strict=True))
