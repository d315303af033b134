"""Rows of numbers that are no points: counts and numbered columns."""

import re
from typing import NamedTuple

import numpy as np

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.plane import Points, length
from qttfem.geometry.values import quote
from qttfem.io.readers.rings import follows_axes, is_simple
from qttfem.io.readers.rows import Row
from qttfem.progress import notice

_NAME_THE_COLUMNS = "if it is a point, put the header x, y above it"


class _Role(NamedTuple):
    """What a first row of whole numbers may be, other than a point."""

    is_count: bool
    is_usual: bool
    """Whether programs write just such a row: the count and then the dimension, or pandas' 0,1."""

    @property
    def meaning(self) -> str:
        return "counts the points" if self.is_count else "numbers the columns"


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

    It is a point unless the other rows speak against that. If they only raise a doubt, the file is refused.
    """
    first, rest = rows[0], rows[1:]
    if len(rest) < 3 or not all(re.fullmatch(r"\d*", cell) for cell in first.cells):
        return False
    if first.cells[:3] == ["", "0", "1"]:  # pandas, with its index.
        return True
    role, points = _possible_role(first, rest, separator), _as_points(rows)
    if role is None or points is None or (points[0] == points[[1, -1]]).all(axis=1).any():
        return False
    could_be_either = role.is_usual and points.shape[1] == 2 and is_simple(points[1:])
    if _differs_from_points(rest, points) or (could_be_either and _is_no_corner(points, role)):
        notice(f"Line {first.line} was passed over, as it {role.meaning}; {_NAME_THE_COLUMNS}.")
        return True
    if could_be_either and _is_doubtful(rest, points, role, separator):
        raise InputError(
            f"line {first.line}: {quote(separator.join(first.cells))} is ambiguous, as it may be a point "
            f"or a line that {role.meaning}; {_NAME_THE_COLUMNS}, and otherwise remove it"
        )
    if could_be_either:
        notice(
            f"Line {first.line} was read as a point. Remove it if it only {role.meaning}; "
            f"{_NAME_THE_COLUMNS}."
        )
    return False


def _possible_role(first: Row, rest: list[Row], separator: str) -> _Role | None:
    width, count = len(first.cells), len(rest) - (rest[0].numbers == rest[-1].numbers)
    if first.numbers[0] in (count, len(rest)) or first.numbers == [2, len(rest)]:
        return _Role(is_count=True, is_usual=first.numbers[1:] == [width])
    if first.numbers in (list(range(width)), list(range(1, width + 1))):
        return _Role(is_count=False, is_usual=first.numbers[0] == 0 and separator != " ")
    return None


def _as_points(rows: list[Row]) -> Points | None:
    """Return the rows' numbers, if they fill two or more columns."""
    width = len(rows[0].cells)
    if width < 2 or any(row.numeric != width or len(row.cells) != width for row in rows):
        return None
    points = np.array([row.numbers for row in rows], dtype=float)
    return points if (np.abs(points) <= limits.COORDINATE).all() else None


def _differs_from_points(rest: list[Row], points: Points) -> bool:
    """Tell whether the first row alone lacks decimals, leaves the plane or breaks the running numbers."""
    if _all_have_decimals(rest) and (points[1:] % 1 == 0).any():
        return True
    if points.shape[1] == 2:
        return False
    leaves_plane = np.ptp(points[1:, -1]) == 0 and points[0, -1] != points[1, -1]
    steps = np.diff(points[:, 0])
    return bool(leaves_plane or (steps[0] != 1 and (steps[1:] == 1).all()))


def _is_no_corner(points: Points, role: _Role) -> bool:
    """Tell whether the first point makes the outline cross itself, or is a count astray of a drawn shape."""
    return not is_simple(points) or (role.is_count and _lies_beyond(points) and follows_axes(points[1:]))


def _is_doubtful(rest: list[Row], points: Points, role: _Role, separator: str) -> bool:
    """Tell whether a first row that would do as a corner is as likely to be none."""
    if follows_axes(points) or _is_symmetric(points):  # A stray row would spoil either.
        return False
    is_count_line = role.is_count and separator in " \t"  # Programs that count the points write no commas.
    return is_count_line or follows_axes(points[1:]) or _all_have_decimals(rest) or _lies_far(points)


def _all_have_decimals(rows: list[Row]) -> bool:
    return not any(cell.lstrip("+-").isdigit() for row in rows for cell in row.cells)


def _lies_beyond(points: Points) -> bool:
    """Tell whether the first point is outside the others' range in both x and y."""
    return bool(((points[0] > points[1:].max(axis=0)) | (points[0] < points[1:].min(axis=0))).all())


def _lies_far(points: Points) -> bool:
    """Tell whether the first point is twice as far from the others as they are across."""
    return bool(length(points[1:] - points[0]).min() > 2 * length(np.ptp(points[1:], axis=0)))


def _is_symmetric(points: Points) -> bool:
    """Tell whether the polygon is its own mirror image in a line through its first point."""
    sides, spokes = length(np.roll(points, -1, axis=0) - points), length(points[1:] - points[0])
    return all(np.abs(lengths - lengths[::-1]).max() < 1e-3 * spokes.max() for lengths in (sides, spokes))


def _count(row: Row, point: Row) -> int:
    """Return the count of points that a row could be, or 0."""
    if not row.cells or not all(re.fullmatch(r"[0-9]{1,6}", cell) for cell in row.cells):
        return 0
    is_count = len(row.cells) != len(point.cells) or row.numbers[1:] == [len(point.cells)]
    return int(row.cells[0]) if is_count and int(row.cells[0]) >= 3 else 0
