"""What a dataset's source is. The rules differ by it, so it is settled before any job starts."""

import os
import re
from itertools import islice

from clique_core.expression import is_accession
from clique_core.settings.schema import Settings
from clique_core.text import is_number, read_rows
from clique_core.text.files import read_head

NETWORK = "network"
EXPRESSION = "expression"

_GRAPH_FILE = re.compile(
    rb"\A%%MatrixMarket|^p[ \t]+\w+[ \t]+\d+[ \t]+\d+\s*$|\APK.{28,200}?names\.npy",
    re.IGNORECASE | re.MULTILINE | re.DOTALL,
)
_ROWS_TO_SEE = 200


def accession(source: str) -> str | None:
    """The source as a GEO accession, or None if it is a path."""
    return source.strip().upper() if is_accession(source) else None


def kind_of(settings: Settings) -> str:
    """`network` for a graph file or an edge list, and `expression` for anything else."""
    source = settings["source"]
    if settings["kind"] != "auto":
        return settings["kind"]
    if accession(source) or not os.path.isfile(source) or settings["sheet"]:
        return EXPRESSION
    head = read_head(source)
    if _GRAPH_FILE.search(head[:65536]):
        return NETWORK
    # Opening a workbook takes seconds, and GEO's files start with two columns of metadata.
    if head.startswith(b"PK") or head.lstrip()[:1] in (b"^", b"!"):
        return EXPRESSION
    rows = [row for _, row in islice(read_rows(source), _ROWS_TO_SEE) if row[0][:1] not in "#%!^"]
    return NETWORK if _is_edge_list(rows) else EXPRESSION


def _is_edge_list(rows: list[list[str]]) -> bool:
    """Two columns of the same sort of names, and at most a weight; expression needs more."""
    body = [row for row in rows[1:] or rows if len(row) > 1]
    if not body or max(map(len, body)) > 3:
        return False
    numbers = [row for row in body if is_number(row[1])]
    return len(numbers) < len(body) or all(row[0].isdigit() and row[1].isdigit() for row in body)
