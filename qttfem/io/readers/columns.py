"""Finding the columns of x, y and z in a table of points."""

import re
from itertools import groupby

from qttfem.errors import InputError
from qttfem.geometry.values import quote
from qttfem.io.readers.rows import Row

_AXES = {"x": 0, "y": 1, "z": 2, "easting": 0, "northing": 1, "east": 0, "north": 1}
_DEGREES = {"lon": 0, "long": 0, "lng": 0, "longitude": 0, "lat": 1, "latitude": 1}
_COMMAS = "separate the columns with semicolons if the numbers have decimal commas"


def named_columns(row: Row) -> list[int]:
    """Return the columns of x, y and perhaps z, if the row names them, as in "X", "x (mm)" or "x_coord"."""
    return _columns_named(row, _AXES) or _columns_named(row, _DEGREES)


def names_degrees(row: Row) -> bool:
    """Tell whether the columns of x and y are called longitude and latitude."""
    return not _columns_named(row, _AXES) and bool(_columns_named(row, _DEGREES))


def column_names(header: Row) -> list[str]:
    """Return the names in lower case, without a unit such as "(mm)" that stands on its own."""
    return [cell.lower() for cell in header.cells if not re.fullmatch(r"[(\[].*[)\]]", cell)]


def _columns_named(row: Row, axis_of: dict[str, int]) -> list[int]:
    found: dict[int, list[int]] = {}
    for column, name in enumerate(column_names(row)):
        words = re.findall(r"[^\W\d_]+", name)
        axes = {axis_of[word] for word in words if word in axis_of}
        if len(axes) == 1 and len(words) <= 3:
            found.setdefault(axes.pop(), []).append(column)
    if not {0, 1} <= found.keys() or row.numeric:
        return []
    if any(len(columns) > 1 for columns in found.values()):
        raise InputError(f"line {row.line}: several columns could be x or y; keep one of each")
    return [found[axis][0] for axis in sorted(found)]


def columns_by_header(header: Row, rows: list[Row]) -> list[int]:
    """Return the columns that the header names, with z only if it has values."""
    columns = named_columns(header)
    for row in rows:
        if len(row.cells) > len(header.cells):
            raise InputError(
                f"line {row.line} has {len(row.cells)} values but the header on line {header.line} has "
                f"{len(header.cells)} names; name every column, and {_COMMAS}"
            )
    has_height = len(columns) == 3 and any(row.cell(columns[2]) for row in rows)
    return columns if has_height else columns[:2]


def columns_by_content(rows: list[Row]) -> tuple[list[int], int | None]:
    """Find x and y without names, and perhaps a column that numbers the rings.

    Labels, a constant last column and a first that counts the rows are passed over.
    """
    first = rows[0]
    for row in rows:
        if len(row.cells) != len(first.cells):
            raise InputError(
                f"lines {first.line} and {row.line} have {len(first.cells)} and {len(row.cells)} values; "
                f"write one point a row, and {_COMMAS}"
            )
    values = list(zip(*(row.numbers for row in rows), strict=True))
    columns = [column for column, numbers in enumerate(values) if numbers.count(None) < len(numbers)]
    if len(columns) < 2:
        raise InputError(f"line {first.line}: expected x and y, found {quote(first.cells)}")
    if len(columns) > 2 and len(set(values[columns[-1]])) == 1:
        columns.pop()
    if len(columns) > 2 and _counts(values[columns[0]][: -1 if rows[-1].cells == first.cells else None]):
        columns.pop(0)
    ends = [column for column in (columns[0], columns[-1]) if _numbers_rings(values[column])]
    if len(columns) == 3 and len(ends) == 1:
        return [column for column in columns if column not in ends], ends[0]
    if len(columns) > 2:
        raise InputError(
            f"line {first.line}: cannot tell which of {len(columns)} columns are x and y; "
            f"add a header row that names them, and {_COMMAS}"
        )
    return columns, None


def _counts(numbers: tuple[float | None, ...]) -> bool:
    """Tell whether the numbers go up in ones."""
    start = numbers[0]
    if start is None or not start.is_integer():
        return False
    return numbers == tuple(start + step for step in range(len(numbers)))


def _numbers_rings(numbers: tuple[float | None, ...]) -> bool:
    """Tell whether a column counts from 0 or 1, and stays on each number for three rows or more."""
    values, lengths = zip(*((value, len(list(run))) for value, run in groupby(numbers)), strict=True)
    return len(values) > 1 and values[0] in (0, 1) and _counts(values) and min(lengths) >= 3
