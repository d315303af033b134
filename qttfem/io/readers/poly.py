"""Triangle's .poly files: vertices, the segments between them, and a point in each hole."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import shapely

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.plane import Points
from qttfem.geometry.values import as_number, quote, show
from qttfem.io.readers.curves import polyline
from qttfem.io.readers.degrees import notice_degrees
from qttfem.io.readers.rings import ONE_PIECE, outline_keys
from qttfem.progress import notice

SEGMENTS = 5_000
CROSSING_SEGMENTS = 300
"""The most segments of a file in which some cross or touch between their ends. Each pair may add a corner."""

type _Row = tuple[str, list[str]]
"""A line's place, for messages, and its words."""


def read_poly(text: str, node_text: Callable[[], str]) -> dict[str, Any]:
    """Return what Triangle would mesh: all that the segments enclose, but for the faces with a hole's point.

    A file that lists no vertices has them in a .node file, whose text `node_text` returns.
    """
    rows = _rows(text, "line")
    listed = _section(rows, "vertices") or _section(_rows(node_text(), "the .node file, line"), "vertices")
    vertices = {_whole(words[0], place): _point(place, words) for place, words in listed}
    if len(vertices) < len(listed):
        raise InputError("two vertices have the same number; number them in order")
    segments = [
        [_vertex(vertices, word, place) for word in words[1:3]] for place, words in _section(rows, "segments")
    ]
    hole_points = [_point(*row) for row in _section(rows, "holes", required=False)]
    _section(rows, "regions", required=False)
    for place, _ in rows:
        raise InputError(f"{place} follows the last section; check the counts")
    lines = shapely.multilinestrings(shapely.linestrings(np.reshape(segments, (-1, 2, 2))))
    shape = _enclosed(lines, np.reshape(hole_points, (-1, 2)))
    if shape.length < (1 - 1e-9) * shapely.union_all(lines).length:
        notice(
            "Segments that do not bound the domain were passed over. A ring is a hole only if the file lists "
            "a point in it; for materials or cracks, add `regions` or `slits` in a problem file."
        )
    rings = [polyline(shapely.get_coordinates(ring)) for ring in shapely.get_rings(shape)]
    notice_degrees(rings[0].points)
    return outline_keys(rings)


def _enclosed(lines: shapely.MultiLineString, hole_points: Points) -> shapely.Polygon:
    if not lines.is_simple:
        count = len(lines.geoms)
        limits.at_most(
            count, CROSSING_SEGMENTS, "segments, of which some cross,", "join them only at their ends"
        )
    try:
        faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(lines))))
        _, holes = shapely.STRtree(faces).query(shapely.points(hole_points), "within")
        pieces = shapely.get_parts(shapely.union_all(np.delete(faces, holes)))
    except shapely.errors.ShapelyError:
        raise InputError("some segments nearly coincide; join them only at their ends") from None
    if not len(pieces):
        raise InputError("the segments enclose no area outside the holes; close the outline")
    if len(pieces) > 1:
        place = show(shapely.get_coordinates(pieces[1])[0])
        raise InputError(f"the segments enclose {len(pieces):,} pieces, one of them at {place}; {ONE_PIECE}")
    return pieces[0]


def _rows(text: str, label: str) -> Iterator[_Row]:
    for number, line in enumerate(text.split("\n"), 1):
        if words := line.partition("#")[0].replace(", ", " ").split():
            yield f"{label} {number}", words


def _section(rows: Iterator[_Row], name: str, required: bool = True) -> list[_Row]:
    """Take a line that starts with a count, and that many lines of three or more words."""
    opening = next(rows, None)
    if opening is None:
        if required:
            raise InputError(f"the file ends before its {name}; it may be cut short")
        return []
    count = _whole(opening[1][0], opening[0])
    limits.at_most(count, limits.POINTS if name == "vertices" else SEGMENTS, name, "simplify the outline")
    if name != "vertices" and len(opening[1]) > 2:
        raise InputError(f"{opening[0]}: expected the number of {name}; check the count before it")
    section = [row for _, row in zip(range(count), rows, strict=False)]
    if len(section) < count or any(len(words) < 3 for _, words in section):
        raise InputError(
            f"{opening[0]} announces {count} {name}, but fewer whole lines follow; check the count"
        )
    return section


def _whole(word: str, place: str) -> int:
    number = as_number(word, place)
    if number < 0 or not number.is_integer():
        raise InputError(f"{place}: expected a whole number, found {quote(word)}")
    return int(number)


def _point(place: str, words: list[str]) -> list[float]:
    return [as_number(word, place) for word in words[1:3]]


def _vertex(vertices: dict[int, list[float]], word: str, place: str) -> list[float]:
    if (number := _whole(word, place)) not in vertices:
        raise InputError(f"{place}: there is no vertex {number}; check the segment")
    return vertices[number]
