"""The cells of a result table as numbers, text, or true and false."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from qttfem.errors import InputError
from qttfem.geometry.values import parse_number, quote
from qttfem.io.decimals import check_decimal_marks, with_decimal_point

GUARDED = ("=", "+", "-", "@", "\t", "\r", "'")
"""Text that starts like this is stored after a `'`."""

_TRUE_AND_FALSE = (
    "true/false 1/0 1.0/0.0 yes/no wahr/falsch vrai/faux verdadero/falso verdadeiro/falso vero/falso "
    "waar/onwaar sant/falskt sand/falsk sann/usann tosi/epätosi prawda/fałsz pravda/nepravda igaz/hamis "
    "истина/ложь"
)
"""A spreadsheet writes these in its user's language."""
_TRUTH = {"": False} | {
    word: truth
    for pair in _TRUE_AND_FALSE.split()
    for word, truth in zip(pair.split("/"), (True, False), strict=True)
}


class Column(NamedTuple):
    """A column as text, with the line of each cell. `kind` is `bool`, `str`, `float` or, if unknown, None."""

    name: str
    kind: type | None
    lines: list[int]
    cells: list[str]

    def refuse(self, index: int, cause: str) -> InputError:
        return InputError(f"line {self.lines[index]}, column {self.name}: {quote(self.cells[index])} {cause}")


def typed_columns(columns: list[Column], separator: str) -> dict[str, pd.Series]:
    """Return the columns by name. An empty cell is false, empty text or NaN."""
    typed = {column.name: _typed(column, separator) for column in columns}
    known_numbers = [column for column in columns if column.kind is float]
    if any("," in cell for column in known_numbers for cell in column.cells):
        check_decimal_marks(list(_cells_with_lines(known_numbers)), separator)
    elif separator == ";":  # Points, which group thousands in the countries that use semicolons.
        for column in known_numbers:
            check_decimal_marks(list(_cells_with_lines([column])), separator, strict=True)
    return typed


def _cells_with_lines(columns: list[Column]) -> Iterator[tuple[int, str]]:
    for column in columns:
        yield from zip(column.lines, column.cells, strict=True)


def _typed(column: Column, separator: str) -> pd.Series:
    if column.kind is bool:
        truths = [_TRUTH.get(cell.strip().lower()) for cell in column.cells]
        if None in truths:
            raise column.refuse(truths.index(None), "is neither true nor false; write True or False")
        return pd.Series(truths, dtype=bool)
    if column.kind is not str:
        if column.cells and all(re.fullmatch(r" *-?[0-9]{1,18} *", cell) for cell in column.cells):
            return pd.Series(map(int, column.cells), dtype="int64")
        decimal_commas = column.kind is float or separator != ","
        numbers = [_number(cell, decimal_commas) for cell in column.cells]
        if None not in numbers:
            return pd.Series(numbers, dtype=float)
        if column.kind is float:
            raise column.refuse(numbers.index(None), "is not a number; write it like 1.5 or 2e-3")
    return pd.Series([cell.removeprefix("'") for cell in column.cells], dtype=str)


def _number(cell: str, decimal_commas: bool) -> float | None:
    try:
        return float(cell.strip() or "nan")  # Exact to the last bit, which pandas' own parser is not.
    except ValueError:
        return parse_number(with_decimal_point(cell) if decimal_commas else cell)
