"""Numbers and missing values as tables spell them."""

import math
import re
from collections.abc import Iterable

from clique_core.errors import InputError

#: The spellings of a missing value, in lower case. They count in value columns only.
MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "<na>", "nan", "-nan", "null", "none", "missing", "nd", "n.d."}
    | {".", "-", "--", "---", "?", "\N{EN DASH}", "\N{EM DASH}", "\\n"}
    | {"#n/a", "#na", "#nv", "#null!", "#num!", "#div/0!", "#value!"}
)

_OTHER = {".": ",", ",": "."}
_SPACERS = " '\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}\u2019"
_PLAIN = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d++(?:[{mark}]\d*+)?|[{mark}]\d++)(?:e[+-]?\d++)?|inf(?:inity)?)",
        re.ASCII | re.IGNORECASE,
    )
    for mark in _OTHER
}
_GROUPED = {
    mark: re.compile(
        rf"[+-]?[1-9]\d{{0,2}}([{other}{_SPACERS}])\d{{3}}(?:\1\d{{3}})*(?:[{mark}]\d+)?", re.ASCII
    )
    for mark, other in _OTHER.items()
}


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in MISSING


def is_number(cell: str) -> bool:
    """Whether the cell is a number with either decimal mark."""
    return any(_read(cell, mark) is not None for mark in _OTHER)


def parse_number(cell: str) -> float | None:
    """One cell on its own: NaN if it is missing, None if it is text.

    A lone point or comma is the decimal mark. To tell 1,234 from 1.234 by the rest of a column,
    use `NumberFormat`.
    """
    if is_missing(cell):
        return math.nan
    mark = "," if cell.rfind(",") > cell.rfind(".") else "."
    value = _read(cell, mark)
    return _read(cell, _OTHER[mark]) if value is None else value


def _read(cell: str, mark: str) -> float | None:
    cell = cell.strip().replace("\N{MINUS SIGN}", "-")
    if not _PLAIN[mark].fullmatch(cell):
        grouped = _GROUPED[mark].fullmatch(cell)
        if grouped is None:
            return None
        cell = cell.replace(grouped[1], "")
    return float(cell.replace(mark, "."))


class NumberFormat:
    """The decimal mark of one table, learnt from its cells unless it is given."""

    def __init__(self, mark: str | None = None, *, delimiter: str = "\t") -> None:
        self.mark = mark
        self._delimiter = delimiter
        # Without proof that the table groups thousands, a 7,572 among 7.572s is a typing slip.
        self._grouping = mark is not None

    def learn(self, cells: Iterable[str], name: object, remedy: str) -> None:
        """Settle the mark if `cells` show it; raise if they can be read in two ways."""
        if self.mark is not None and self._grouping:
            return
        votes = dict.fromkeys(_OTHER, 0)
        doubtful, whole = [], 0
        for cell in cells:
            point, comma = _read(cell, "."), _read(cell, ",")
            if point is None and comma is None:
                continue
            if point == comma:
                whole += 1
            elif point is None or comma is None:
                mark = "," if point is None else "."
                votes[mark] += 1
                self._grouping |= _OTHER[mark] in cell
            else:
                doubtful.append(cell)
        if self.mark is None and any(votes.values()):
            self.mark = max(votes, key=votes.__getitem__)
        elif self.mark is None and doubtful:
            self.mark = self._likely_mark(doubtful, whole, name, remedy)

    def _likely_mark(self, doubtful: list[str], whole: int, name: object, remedy: str) -> str:
        """The mark of a table whose only marked cells look like 1,234 or like 1.234."""
        mark = "," if "," in doubtful[0] else "."
        usual = "," if self._delimiter == ";" else "."
        # Grouped thousands would leave the numbers below 1000 without a mark.
        if mark == usual or (not whole and len(doubtful) >= 20):
            return mark
        cell = doubtful[0].strip()
        raise InputError(
            f"{name}: '{cell}' may mean {_read(cell, mark):g} or {cell.replace(mark, '')}, and no "
            f"other cell shows which. {remedy}"
        )

    def parse(self, cell: str) -> float | None:
        """The cell's value: NaN if it is missing, None if it is not a number in this format."""
        if is_missing(cell):
            return math.nan
        mark = self.mark or "."
        if not self._grouping and _OTHER[mark] in cell:
            if _read(cell, _OTHER[mark]) is not None or _read(cell, mark) is None:
                return None
            self._grouping = True
        return _read(cell, mark)
