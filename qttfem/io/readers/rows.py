"""Splitting delimited text into rows of cells and numbers."""

import csv
import re
from typing import NamedTuple

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.values import parse_number
from qttfem.io.decimals import with_decimal_point, without_grouping

_SEPARATORS = (";", "\t", "|", " ", ",")
"""In order of preference: "1,5 2,5" has two numbers under both of the last two. " " is any white space."""
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?]|##+[,;\t])|%|//|>)")
"""Spreadsheets' errors, such as #DIV/0!, are not comments."""
_TWO_COLUMNS = re.compile(r"\d[^;]{0,20}; ?[+-]?\d")
"""Such a cell shows that the row was split at its decimal commas, and not at its semicolons."""
LONGEST_LINE = 10_000


class Row(NamedTuple):
    """A line's cells, and the number in each or None."""

    line: int
    cells: list[str]
    numbers: list[float | None]
    comment: bool

    def cell(self, column: int) -> str:
        """Return a cell, which is empty beyond the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def numeric(self) -> int:
        """How many cells hold a number."""
        return len(self.numbers) - self.numbers.count(None)


def split_rows(text: str) -> tuple[list[Row], str]:
    """Return the rows that are not blank, and the separator under which most rows have two numbers."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;|"')]
    limits.at_most(len(lines), limits.POINTS + 100, "rows", "simplify the outline")
    for number, line in lines:
        if len(line) > LONGEST_LINE:
            raise InputError(f"line {number} is over {LONGEST_LINE:,} characters; write one point a row")
    sample = [(number, line) for number, line in lines if not _COMMENT.match(line)][-50:]

    def score(separator: str) -> tuple[int, int]:
        rows = [_split(number, line, separator) for number, line in sample]
        counts = [row.numeric for row in rows if not any(map(_TWO_COLUMNS.match, row.cells))]
        return sum(count >= 2 for count in counts), sum(count >= 1 for count in counts)

    separator = max(_SEPARATORS, key=score)
    return [_split(number, line, separator) for number, line in lines], separator


def _split(number: int, line: str, separator: str) -> Row:
    """Split a line into cells. A comma that is left between two digits is a decimal comma."""
    comment = bool(_COMMENT.match(line))
    line = line.strip().lstrip("#%/>") if comment else line.split(" # ")[0]
    line = " ".join(line.split()) if separator == " " else line.strip(" ")
    if line[:1] + line[-1:] in ("()", "[]"):
        line = line[1:-1].strip()
    cells = [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    if separator != "\t" or not any(" " in cell for cell in cells):  # Beside tabs, spaces divide columns too.
        cells = [without_grouping(cell) for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return Row(number, cells, [parse_number(with_decimal_point(cell)) for cell in cells], comment)
