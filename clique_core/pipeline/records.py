"""What the stages hand to each other beside the result files."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from logging.handlers import BufferingHandler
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


@contextmanager
def logged_cautions(setting: str, path: str | None) -> Iterator[list[Caution]]:
    """A list that, after the block, holds what the reader of this setting's file logged."""
    cautions: list[Caution] = []
    handler, logger = BufferingHandler(capacity=10_000), logging.getLogger("clique_core")
    handler.setLevel(logging.WARNING)
    logger.addHandler(handler)
    try:
        yield cautions
    finally:
        logger.removeHandler(handler)
    for record in handler.buffer:
        message = record.getMessage().replace(str(path), Path(str(path)).name)
        cautions.append(Caution(message, f"It is the file in `{setting}`."))
