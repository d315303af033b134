"""CSV and text files with a point a row."""

import re
from itertools import takewhile
from typing import Any

import numpy as np

from qttfem.errors import InputError
from qttfem.geometry.values import as_number, drop_height, quote
from qttfem.io.rows import Row, check_decimal_marks, split_rows
from qttfem.io.text import plain_text

_AXES = {"x": 0, "y": 1, "z": 2, "easting": 0, "northing": 1, "east": 0, "north": 1}
_MEANT_AS_NUMBER = re.compile(r"[+−-]?\.?\d|#\S+[!?]$|(#?n/?a|nan|[+-]?inf|none|null)$", re.IGNORECASE)
_COMMAS = "separate the columns with semicolons if the numbers have decimal commas"


def read_points(content: bytes) -> dict[str, Any]:
    """Return the outline that the rows list, passing over titles, comments and further columns."""
    everything, separator = split_rows(plain_text(content))
    header, rows = _header_and_points(everything, separator)
    check_decimal_marks(rows, separator)
    columns = _columns_by_header(header, rows) if header else _columns_by_content(rows)
    points = np.zeros((len(rows), 3))
    for point, row in zip(points, rows, strict=True):
        for axis, column in enumerate(columns):
            if column >= len(row.cells) or not row.cells[column]:
                raise InputError(f"line {row.line}: {'xyz'[axis]} is missing; complete the row or remove it")
            value = row.numbers[column]
            point[axis] = as_number(row.cells[column] if value is None else value, f"line {row.line}")
    return {"vertices": drop_height(points, "the third column")}


def _header_and_points(rows: list[Row], separator: str) -> tuple[Row | None, list[Row]]:
    """Tell the points from what stands above them. A mistyped first point must not pass as a title."""
    width = next((len(row.cells) for row in rows if row.numeric >= 2 and not row.comment), None)
    if width is None:
        raise InputError("no row has two numbers; write one point a row, such as 1.5,2")

    def is_title(row: Row) -> bool:
        if row.comment or not any(map(_MEANT_AS_NUMBER.match, row.cells)):
            return True
        if len(row.cells) == 1:
            return len(re.findall(r"[^\W\d]", row.cells[0])) > 2 or row.numbers[0] == len(rows) - 1
        words = [cell for cell in row.cells if cell.isalpha() and not _MEANT_AS_NUMBER.match(cell)]
        if separator == " " and words and row.cells[0] == words[0]:  # Such as "NACA 0012".
            return len(words) > 1 or (row.numeric < 2 and len(words[0]) > 3)
        return row.numeric < 2 and len(row.cells) != width and bool(words)

    titles = list(takewhile(is_title, rows))
    header = next((title for title in reversed(titles) if _named_columns(title)), None)
    points = [
        row
        for row in rows[len(titles) :]
        if not row.comment
        and not (header and row.cells == header.cells)
        and [cell.lower() for cell in row.cells[:1]] not in (["total"], ["sum"])
    ]
    if len(points) < 3:
        raise InputError(f"a polygon needs at least 3 points, found {len(points)}; write one point a row")
    return header, points


def _named_columns(row: Row) -> list[int]:
    """Return the columns of x, y and perhaps z, if the row names them, as in "X", "x (mm)" or "x_coord"."""
    found: dict[int, list[int]] = {}
    names = [cell for cell in row.cells if not re.fullmatch(r"[(\[].*[)\]]", cell)]  # Not "(mm)" on its own.
    for column, name in enumerate(names):
        words = re.findall(r"[^\W\d_]+", name.lower())
        axes = {_AXES[word] for word in words if word in _AXES}
        if len(axes) == 1 and len(words) <= 3:
            found.setdefault(axes.pop(), []).append(column)
    if not {0, 1} <= found.keys() or row.numeric:
        return []
    if any(len(columns) > 1 for columns in found.values()):
        raise InputError(f"line {row.line}: several columns could be x or y; keep one of each")
    return [found[axis][0] for axis in sorted(found)]


def _columns_by_header(header: Row, rows: list[Row]) -> list[int]:
    columns = _named_columns(header)
    if header.comment and len(header.cells) != len(rows[0].cells):  # A remark that mentions x and y.
        return _columns_by_content(rows)
    for row in rows:
        if len(row.cells) > len(header.cells):
            raise InputError(
                f"line {row.line} has {len(row.cells)} values but the header on line {header.line} has "
                f"{len(header.cells)} names; name every column, and {_COMMAS}"
            )
    has_height = len(columns) == 3 and any(any(row.cells[columns[2] :][:1]) for row in rows)
    return columns if has_height else columns[:2]


def _columns_by_content(rows: list[Row]) -> list[int]:
    """Find x and y without names: pass over labels, a constant last column and a first that counts."""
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
    if len(columns) > 2:
        raise InputError(
            f"line {first.line}: cannot tell which of {len(columns)} columns are x and y; "
            f"add a header row that names them, and {_COMMAS}"
        )
    return columns


def _counts(numbers: tuple[float | None, ...]) -> bool:
    """Tell whether a column numbers its rows."""
    start = numbers[0]
    if start is None or not start.is_integer():
        return False
    return numbers == tuple(start + step for step in range(len(numbers)))
