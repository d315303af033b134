"""CSV and text files with a point a row."""

import csv
import re
from typing import Any, NamedTuple

import numpy as np

from qttfem.errors import InputError
from qttfem.geometry import limits
from qttfem.geometry.reading.text import decode
from qttfem.geometry.values import as_number, drop_height, parse_number, quote

_AXES = {"x": 0, "y": 1, "z": 2, "easting": 0, "northing": 1, "east": 0, "north": 1}
_NAME_THE_COLUMNS = "add a header row that names the columns x and y"


class _Row(NamedTuple):
    line: int
    cells: list[str]
    numbers: list[float | None]


def read_table(content: bytes) -> dict[str, Any]:
    """Return the outline that the rows list. Titles, comments, blank rows and further columns are passed over."""
    text = decode(content, fallback="latin-1")  # Only digits matter, and every code page agrees on those.
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;|"')]
    limits.at_most(len(lines), limits.POINTS + 100, "rows", "simplify the outline")
    separator = _separator([line for _, line in lines[-50:] if not _is_comment(line)])
    titles: list[_Row] = []
    rows: list[_Row] = []
    for number, line in lines:
        row = _split(number, line.strip().lstrip("#%/") if _is_comment(line) else line, separator)
        if not rows and (_is_comment(line) or _is_title(row, titles)):
            titles.append(row)
        elif not _is_comment(line):
            rows.append(row)
    if not rows:
        raise InputError("found no rows of numbers; write one point a row, such as 1.5,2")
    header = next((title for title in reversed(titles) if _named_columns(title)), None)
    if header:
        rows = [row for row in rows if row.cells != header.cells]
    _check_decimal_marks(rows)
    columns = _columns_by_header(header, rows) if header else _columns_by_content(rows)
    points = np.zeros((len(rows), 3))
    for point, row in zip(points, rows, strict=True):
        for axis, column in enumerate(columns):
            if column >= len(row.cells) or not row.cells[column]:
                raise InputError(f"line {row.line}: {'xyz'[axis]} is missing; complete the row or remove it")
            value = row.numbers[column]
            point[axis] = as_number(row.cells[column] if value is None else value, f"line {row.line}")
    return {"vertices": drop_height(points, "the third column")}


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%", "//")) and not line.lstrip().upper().startswith("#N/A")


def _separator(lines: list[str]) -> str:
    """Return the separator under which most rows have two numbers; " " stands for any white space."""

    def score(separator: str) -> int:
        return sum(_count_numbers(_split(0, line, separator)) >= 2 for line in lines)

    # "1,5 2,5" has two numbers either way, and spaces are right. "1, 5" has a number that ends in a comma.
    return max((";", "\t", "|", " ", ","), key=score)


def _split(number: int, line: str, separator: str) -> _Row:
    """Split a line into cells. A comma that is left within a cell is a decimal comma."""
    line = line.split(" #")[0]
    line = " ".join(line.split()) if separator == " " else line.strip(" ")
    if line[:1] + line[-1:] in ("()", "[]"):
        line = line[1:-1].strip()
    try:
        cells = [
            cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        ]
    except csv.Error as error:
        raise InputError(
            f"line {number}: {error}; write one point a row" if number else f"{error}; write one point a row"
        ) from None
    while cells and not cells[-1]:
        cells.pop()
    return _Row(number, cells, [parse_number(re.sub(r"(?<=[0-9]),(?=[0-9])", ".", cell)) for cell in cells])


def _count_numbers(row: _Row) -> int:
    return sum(number is not None for number in row.numbers)


def _is_title(row: _Row, titles: list[_Row]) -> bool:
    """Tell a title or a header from a first point, which must not be skipped for a slip of the pen."""
    if _count_numbers(row) == 0:
        return not (
            row.cells and all(re.match(r"[+-]?\.?[0-9]", cell) for cell in row.cells) and len(row.cells) > 1
        )
    if any(_named_columns(title) for title in titles[-3:]):
        return False
    words = [cell for cell, number in zip(row.cells, row.numbers, strict=True) if number is None and cell]
    return (
        _count_numbers(row) == 1 and len(row.cells) > 1 and row.numbers[0] is None and len(words[0]) > 3
    ) or (len(words) > 1 and row.numbers[0] is None)


def _named_columns(row: _Row) -> list[int]:
    """Return the columns of x, y and perhaps z, if the row names them, as in "X", "x (mm)" or "x_coord"."""
    found: dict[int, list[int]] = {}
    cells = [cell for cell in row.cells if not re.fullmatch(r"[(\[].*[)\]]", cell)]
    for column, cell in enumerate(cells):
        words = re.findall(r"[^\W\d_]+", cell.lower())
        axes = {_AXES[word] for word in words if word in _AXES}
        if len(axes) == 1 and len(words) <= 3:
            found.setdefault(axes.pop(), []).append(column)
    if not {0, 1} <= found.keys() or _count_numbers(row):
        return []
    if any(len(columns) > 1 for columns in found.values()):
        raise InputError(f"line {row.line}: several columns could be x or y; keep one of each")
    return [found[axis][0] for axis in sorted(found)]


def _columns_by_header(header: _Row, rows: list[_Row]) -> list[int]:
    for row in rows:
        if len(row.cells) > len(header.cells):
            raise InputError(
                f"line {row.line} has {len(row.cells)} values but the header has {len(header.cells)} names; "
                "name every column, and separate columns with semicolons if the numbers have decimal commas"
            )
    columns = _named_columns(header)
    has_height = len(columns) == 3 and any(any(row.cells[columns[2] :][:1]) for row in rows)
    return columns if has_height else columns[:2]


def _columns_by_content(rows: list[_Row]) -> list[int]:
    """Find x and y among columns without names, passing over labels, a first that counts and a last that is constant."""
    width = len(rows[0].cells)
    for row in rows:
        if len(row.cells) != width:
            raise InputError(
                f"line {row.line} has {len(row.cells)} values but line {rows[0].line} has {width}; write one point a "
                "row, and separate columns with semicolons if the numbers have decimal commas"
            )
    values = {column: [row.numbers[column] for row in rows] for column in range(width)}
    columns = [column for column in values if any(value is not None for value in values[column])]
    if len(columns) < 2:
        raise InputError(
            f"line {rows[0].line}: expected two numbers, found {quote(rows[0].cells)}; write one point a row"
        )
    ids = values[columns[0]][: -1 if values[columns[0]][-1] == values[columns[0]][0] else None]
    counts = ids[0] is not None and ids == [ids[0] + step for step in range(len(ids))] and ids[0] % 1 == 0
    level = len(set(values[columns[-1]])) == 1
    if len(columns) > 2 and level:
        columns.pop()
    if len(columns) > 2 and counts:
        columns.pop(0)
    if len(columns) > 2:
        raise InputError(
            f"line {rows[0].line}: cannot tell which of {len(columns)} columns are x and y; {_NAME_THE_COLUMNS}, "
            "and separate columns with semicolons if the numbers have decimal commas"
        )
    return columns


def _check_decimal_marks(rows: list[_Row]) -> None:
    """Refuse numbers with commas beside numbers with points: one of the two may group thousands."""
    first: dict[str, tuple[int, str]] = {}
    for row in rows:
        for cell, number in zip(row.cells, row.numbers, strict=True):
            for mark in ",.":
                if number is not None and mark in cell:
                    first.setdefault(mark, (row.line, cell))
    if len(first) == 2:
        (line, comma), (other, point) = first[","], first["."]
        raise InputError(
            f"line {line} has {quote(comma)} but line {other} has {quote(point)}; "
            "use one decimal mark throughout, and no thousands separators"
        )
