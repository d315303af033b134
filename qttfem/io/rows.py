"""Splitting delimited text into rows of cells and numbers."""

import csv
import re
from typing import NamedTuple

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.values import parse_number, quote

_SEPARATORS = (";", "\t", "|", " ", ",")
"""In order of preference: "1,5 2,5" has two numbers under both of the last two. " " is any white space."""
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?]|##+[,;\t])|%|//)")
"""Spreadsheets' errors, such as #DIV/0!, are not comments."""
_LONGEST_LINE = 10_000


class Row(NamedTuple):
    """A line's cells, and the number in each or None."""

    line: int
    cells: list[str]
    numbers: list[float | None]
    comment: bool

    @property
    def numeric(self) -> int:
        """How many cells hold a number."""
        return len(self.numbers) - self.numbers.count(None)


def split_rows(text: str) -> tuple[list[Row], str]:
    """Return the rows that are not blank, and the separator under which most rows have two numbers."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;|"')]
    limits.at_most(len(lines), limits.POINTS + 100, "rows", "simplify the outline")
    for number, line in lines:
        if len(line) > _LONGEST_LINE:
            raise InputError(f"line {number} is over {_LONGEST_LINE:,} characters; write one point a row")
    sample = [(number, line) for number, line in lines if not _COMMENT.match(line)][-50:]

    def score(separator: str) -> tuple[int, int]:
        counts = [_split(number, line, separator).numeric for number, line in sample]
        return sum(count >= 2 for count in counts), sum(count >= 1 for count in counts)

    separator = max(_SEPARATORS, key=score)
    return [_split(number, line, separator) for number, line in lines], separator


def check_decimal_marks(rows: list[Row], separator: str) -> None:
    """Refuse numbers in which a comma or a point may group thousands."""
    numbers = [
        (row.line, cell)
        for row in rows
        for cell, number in zip(row.cells, row.numbers, strict=True)
        if number is not None
    ]
    commas, points = ([(line, cell) for line, cell in numbers if mark in cell] for mark in ",.")
    if commas and points:
        raise InputError(
            f"line {commas[0][0]} has {quote(commas[0][1])} but line {points[0][0]} has "
            f"{quote(points[0][1])}; use one decimal mark throughout, and no thousands separators"
        )
    if commas and separator != ";" and all(re.fullmatch(r"\W?[1-9]\d?\d?,\d{3}", cell) for _, cell in commas):
        raise InputError(
            f"line {commas[0][0]}: the comma in {quote(commas[0][1])} could be a decimal mark or group "
            "thousands; use decimal points, and no thousands separators"
        )


def _split(number: int, line: str, separator: str) -> Row:
    """Split a line into cells. A comma that is left between two digits is a decimal comma."""
    comment = bool(_COMMENT.match(line))
    line = line.strip().lstrip("#%/") if comment else line.split(" # ")[0]
    line = " ".join(line.split()) if separator == " " else line.strip(" ")
    if line[:1] + line[-1:] in ("()", "[]"):
        line = line[1:-1].strip()
    cells = [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    while cells and not cells[-1]:
        cells.pop()
    return Row(number, cells, [parse_number(re.sub(r"(?<=\d),(?=\d)", ".", cell)) for cell in cells], comment)
