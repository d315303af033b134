"""Dividing a table's points into rings."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np

from qttfem.geometry.plane import Points
from qttfem.io.readers.columns import column_names
from qttfem.io.readers.rings import are_nested, is_simple
from qttfem.io.readers.rows import Row
from qttfem.progress import notice

_RING_COLUMN = re.compile(r"(\w*[_ ])?(ring|loop|contour|polygon)[_ ]?(id|no|nr|number|index)?")
_OTHER_COLUMNS = 20
"""How many of the first columns may turn out to name the rings."""


def ring_column(header: Row) -> int | None:
    """Return the column that is called ring, loop, contour or polygon, if there is just one."""
    found = [column for column, name in enumerate(column_names(header)) if _RING_COLUMN.fullmatch(name)]
    return found[0] if len(found) == 1 else None


def by_column(rows: list[Row], points: Points, column: int) -> list[Points]:
    """Group the points by their cell in the column. An empty cell continues the ring above."""
    rings: dict[float | str, list[Points]] = {}
    name: float | str = ""
    for row, point in zip(rows, points, strict=True):
        if row.cell(column):
            number = row.numbers[column]
            name = row.cell(column).lower() if number is None else number
        rings.setdefault(name, []).append(point)
    return [np.array(ring) for ring in rings.values()]


def by_layout(rows: list[Row], points: Points, coordinates: list[int], remarks: set[int]) -> list[Points]:
    """Divide the points where the file's layout suggests it, if that gives an outline with holes inside it.

    Blank rows and comments also stand within one outline. So the points otherwise stay one ring, unless the
    parts are closed or that ring would cross itself. `remarks` has the lines of comments and headings.
    """
    apart = None
    for starts in _possible_starts(rows, points, coordinates, remarks):
        parts = np.split(points, starts) if 0 < 3 * len(starts) < len(points) else []
        if are_nested(parts):
            return parts
        if apart is None and parts and all(map(is_simple, parts)):
            apart = parts, rows[starts[0]].line
    if apart is None:
        return [points]
    parts, line = apart
    if all((part[0] == part[-1]).all() for part in parts) or not is_simple(points):
        return parts
    notice(f"The points from line {line} on form no hole in those before, so all were read as one outline.")
    return [points]


def _possible_starts(
    rows: list[Row], points: Points, coordinates: list[int], remarks: set[int]
) -> Iterator[list[int]]:
    """Yield, for each way of marking a new ring, the indices of the points that would start one."""
    gaps = [range(above.line + 1, row.line) for above, row in pairwise(rows)]
    blanks = np.array([0] + [sum(line not in remarks for line in gap) for gap in gaps])
    comments = np.array([0, *map(len, gaps)]) - blanks
    yield _after_closing(points)
    for is_start in (blanks + comments > 0, blanks > 0, blanks > 1, comments > 0):
        yield np.flatnonzero(is_start).tolist()
    for column in range(min(max(len(row.cells) for row in rows), _OTHER_COLUMNS)):
        if column not in coordinates:
            lengths = [len(list(run)) for _, run in groupby(row.cell(column) for row in rows)]
            yield np.cumsum(lengths)[:-1].tolist()


def _after_closing(points: Points) -> list[int]:
    """Return the indices that follow a return to a ring's first point."""
    listed, starts = points.tolist(), [0]
    for index in range(len(listed) - 1):
        if index >= starts[-1] + 3 and listed[index] == listed[starts[-1]]:
            starts.append(index + 1)
    return starts[1:]
