"""Text and tables as people save them. Every reader of a user's file starts here."""

from clique_core.text.files import decode, read_bytes
from clique_core.text.lines import Lines, read_text
from clique_core.text.numbers import MISSING, NumberFormat, is_missing, is_number, parse_number
from clique_core.text.rows import Table, read_rows

__all__ = [
    "MISSING",
    "Lines",
    "NumberFormat",
    "Table",
    "decode",
    "is_missing",
    "is_number",
    "parse_number",
    "read_bytes",
    "read_rows",
    "read_text",
]
