"""Rows of numbers that are no points: counts and numbered columns."""

import re

import numpy as np

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.plane import Points
from qttfem.geometry.values import quote
from qttfem.io.readers.rings import follows_axes, is_simple
from qttfem.io.readers.rows import Row
from qttfem.progress import notice

_NAME_THE_COLUMNS = "if it is a point, put the header x, y above it"


def counted_rings(rows: list[Row]) -> list[list[Row]] | None:
    """Split the rows at lines that count the points after them, if such counts account for every row.

    A first line may give the number of rings, or the dimension. A single count that has as many values as
    a point is left to `starts_with_header`.
    """
    for start in (0, 1):
        rings, position = [], start
        while position < len(rows) and (count := _count(rows[position], rows[-1])):
            rings.append(rows[position + 1 : position + 1 + count])
            position += 1 + count
        if position != len(rows) or not rings:
            continue
        if start == 1 and rows[0].numbers not in ([2], [len(rings)]):
            continue
        if len(rings) > 1 or len(rows[start].cells) != len(rows[-1].cells):
            return rings
    return None


def starts_with_header(rows: list[Row], separator: str) -> bool:
    """Tell whether the first row is a count such as `4 2`, or column numbers such as `0,1`, and no point.

    Where the other rows do not settle it, the file is refused.
    """
    first, rest = rows[0], rows[1:]
    if len(rest) < 3 or not all(re.fullmatch(r"\d*", cell) for cell in first.cells):
        return False
    if first.cells[:3] == ["", "0", "1"]:  # pandas, with its index.
        return True
    width, count = len(first.cells), len(rest) - (rest[0].numbers == rest[-1].numbers)
    is_count = first.numbers[0] in (count, len(rest)) or first.numbers == [2, len(rest)]
    is_numbering = first.numbers in (list(range(width)), list(range(1, width + 1)))
    if not (is_count or is_numbering) or any(row.numeric != width or len(row.cells) != width for row in rest):
        return False
    points = np.array([row.numbers for row in rows], dtype=float)
    is_usable = width >= 2 and (np.abs(points) <= limits.COORDINATE).all()
    if not is_usable or (points[0] == points[[1, -1]]).all(axis=1).any():
        return False
    meaning = "counts the points" if is_count else "numbers the columns"
    is_usual = first.numbers[1:] == [width] if is_count else first.numbers[0] == 0 and separator != " "
    if _is_header(rest, points, is_count, is_usual):
        notice(f"Line {first.line} was passed over, as it {meaning}; {_NAME_THE_COLUMNS}.")
        return True
    is_regular = width != 2 or follows_axes(points) or _is_symmetric(points)  # A stray row would spoil that.
    if is_usual and is_simple(points[1:]) and not is_regular:
        raise InputError(
            f"line {first.line}: {quote(separator.join(first.cells))} is ambiguous, as it may be a point "
            f"or a line that {meaning}; {_NAME_THE_COLUMNS}, and otherwise remove it"
        )
    return False


def _is_header(rest: list[Row], points: Points, is_count: bool, is_usual: bool) -> bool:
    cells = [cell for row in rest for cell in row.cells]
    if not any(cell.lstrip("+-").isdigit() for cell in cells) and (points[1:] % 1 == 0).any():
        return True  # The points were printed as 4.0, and this row was not.
    if points.shape[1] > 2:  # Only the first row is out of the plane, or out of the running numbers.
        is_flat, is_numbered = np.ptp(points[1:, -1]) == 0, (np.diff(points[1:, 0]) == 1).all()
        return bool(is_flat and points[0, -1] != points[1, -1]) or bool(
            is_numbered and points[1, 0] - points[0, 0] != 1
        )
    if not is_usual or not is_simple(points[1:]) or follows_axes(points):
        return False
    is_beyond = (points[0] > points[1:].max(axis=0)) | (points[0] < points[1:].min(axis=0))
    return not is_simple(points) or (is_count and bool(is_beyond.all()))


def _is_symmetric(points: Points) -> bool:
    """Tell whether the polygon is its own mirror image in the vertical through its first point."""
    mirrored = np.roll(points[::-1], 1, axis=0) * [-1, 1] + [2 * points[0, 0], 0]
    return bool(np.abs(mirrored - points).max() < 1e-3 * np.ptp(points, axis=0).max())


def _count(row: Row, point: Row) -> int:
    """Return the count of points that a row could be, or 0."""
    if not row.cells or not all(re.fullmatch(r"[0-9]{1,6}", cell) for cell in row.cells):
        return 0
    is_count = len(row.cells) != len(point.cells) or row.numbers[1:] == [len(point.cells)]
    return int(row.cells[0]) if is_count and int(row.cells[0]) >= 3 else 0
