"""CSV and text files with a point a row."""

import re
from itertools import takewhile
from typing import Any

import numpy as np

from qttfem.errors import InputError
from qttfem.geometry.plane import Points
from qttfem.geometry.values import as_number, drop_height
from qttfem.io.decimals import check_decimal_marks
from qttfem.io.readers import divisions, headers, summaries
from qttfem.io.readers.airfoil import airfoil_outline
from qttfem.io.readers.columns import columns_by_content, columns_by_header, named_columns, names_degrees
from qttfem.io.readers.curves import polygon
from qttfem.io.readers.degrees import notice_degrees
from qttfem.io.readers.rings import are_nested, outline_keys
from qttfem.io.readers.rows import Row, split_rows

_MEANT_AS_NUMBER = re.compile(r"[+−-]?\.?\d|#\S+[!?]$|(#?n/?a|nan|[+-]?inf|none|null)$", re.IGNORECASE)
_HEADING = re.compile(
    r"\W*(hole|ring|loop|inner|outer|interior|exterior|outline)[a-z ]{0,20}\d*\W*", re.IGNORECASE
)


def read_points(text: str) -> dict[str, Any]:
    """Return the outline and holes that the rows list, passing over titles, comments and further columns."""
    if (airfoil := airfoil_outline(text)) is not None:
        return {"vertices": airfoil}
    everything, separator = split_rows(text)
    header, rows = _header_and_body(everything, separator)
    counted = headers.counted_rings(rows)
    has_count = any(row.numbers == [len(rows)] for row in everything[:10])
    if counted:
        rows = [row for ring in counted for row in ring]
    elif rows and not (header or has_count) and headers.starts_with_header(rows, separator):
        rows = rows[1:]
    if len(rows) < 3:
        raise InputError(f"a polygon needs at least 3 points, found {len(rows)}; write one point a row")
    if header and not (header.comment and len(header.cells) != len(rows[0].cells)):  # Not just a remark.
        columns, ring_column = columns_by_header(header, rows), divisions.ring_column(header)
    else:
        header, (columns, ring_column) = None, columns_by_content(rows)
    points = _points(rows, columns, separator)
    if summaries.ends_with_summary(rows, points):
        rows, points = rows[:-1], points[:-1]
    if counted:
        rings = np.split(points, np.cumsum([len(ring) for ring in counted])[:-1])
    elif ring_column is not None:
        rings = divisions.by_column(rows, points, ring_column)
        if header is None and not are_nested(rings):
            raise InputError("cannot tell which of 3 columns are x and y; add a header row that names them")
    else:
        remarks = {row.line for row in everything} - {row.line for row in rows}
        rings = divisions.by_layout(rows, points, columns, remarks)
    notice_degrees(points, stated=header is not None and names_degrees(header))
    return {"vertices": points} if len(rings) == 1 else outline_keys([polygon(ring) for ring in rings])


def _header_and_body(rows: list[Row], separator: str) -> tuple[Row | None, list[Row]]:
    """Tell the points from the text among them. A mistyped first point must not pass as a title."""
    width = next((len(row.cells) for row in rows if row.numeric >= 2 and not row.comment), None)
    if width is None:
        raise InputError("no row has two numbers; write one point a row, such as 1.5,2")

    def is_heading(row: Row) -> bool:
        could_be_point = row.numeric >= 2 or (separator != " " and len(row.cells) >= width)
        return row.comment or (not could_be_point and bool(_HEADING.fullmatch(" ".join(row.cells))))

    def is_title(row: Row) -> bool:
        if is_heading(row) or not any(map(_MEANT_AS_NUMBER.match, row.cells)):
            return True
        if len(row.cells) == 1:
            return len(re.findall(r"[^\W\d]", row.cells[0])) > 2 or row.numbers[0] == len(rows) - 1
        words = [cell for cell in row.cells if cell.isalpha() and not _MEANT_AS_NUMBER.match(cell)]
        if separator == " " and words and row.cells[0] == words[0]:  # Such as "NACA 0012".
            return len(words) > 1 or (row.numeric < 2 and len(words[0]) > 3)
        return row.numeric < 2 and len(row.cells) != width and bool(words)

    titles = list(takewhile(is_title, rows))
    header = next((title for title in reversed(titles) if named_columns(title)), None)
    body = [
        row for row in rows[len(titles) :] if not (is_heading(row) or (header and row.cells == header.cells))
    ]
    return header, summaries.without_summaries(body)


def _points(rows: list[Row], columns: list[int], separator: str) -> Points:
    points = np.zeros((len(rows), 3))
    for point, row in zip(points, rows, strict=True):
        for axis, column in enumerate(columns):
            if not row.cell(column):
                raise InputError(f"line {row.line}: {'xyz'[axis]} is missing; complete the row or remove it")
            value = row.numbers[column]
            point[axis] = as_number(row.cells[column] if value is None else value, f"line {row.line}")
    check_decimal_marks([(row.line, row.cells[column]) for row in rows for column in columns], separator)
    return drop_height(points, "the third column")
