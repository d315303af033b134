"""Well-known text. shapely reads the straight types, and has no classes for the curved ones."""

import re
import warnings
from itertools import accumulate
from typing import Any

import numpy as np
import shapely

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.plane import Points, cross, dot, length
from qttfem.geometry.values import as_points
from qttfem.io.formats import WKT_START
from qttfem.io.readers.curves import CURVES, Polyline, arc, join_by_position, polyline
from qttfem.io.readers.geojson import DEGREES, polygon_keys
from qttfem.io.readers.rings import ONE_PIECE, outline_keys


def read_wkt(text: str) -> dict[str, Any]:
    """Return the one polygon in the text, which may stand in quotes, after an SRID or in a table's cell."""
    text = re.sub(r"(?m)^ *(#|--|//).*", "", text).upper().replace("−", "-")
    start = WKT_START.search(text)
    if start is None:
        raise InputError("it holds no polygon in well-known text, such as POLYGON ((0 0, 1 0, 0 1, 0 0))")
    shape, rest = _first_shape(text[start.start() :])
    if WKT_START.search(rest):
        raise InputError(f"the file holds several shapes; {ONE_PIECE}")
    if re.match(r"\s*(,\s*\(|[()])", rest):
        raise InputError("the brackets close before the last ring; check them")
    if "CURVE" in shape or "CIRCULARSTRING" in shape:
        return outline_keys(join_by_position(_curves(shape)))
    try:
        with warnings.catch_warnings(action="ignore"):
            geometry = shapely.from_wkt(shape, on_invalid="fix") or shapely.from_wkt(shape)
            flat = shapely.force_2d(geometry) if geometry.has_m else geometry
    except (shapely.errors.ShapelyError, NotImplementedError, UnicodeError) as error:
        raise InputError(f"not valid well-known text ({' '.join(str(error).split())[:100]})") from None
    stated = bool(DEGREES.search(text[: start.start()]))
    return polygon_keys(flat.__geo_interface__, likely_degrees=False, stated_degrees=stated)


def _first_shape(text: str) -> tuple[str, str]:
    """Split the text after the bracket that closes the first."""
    brackets = list(re.finditer(r"[()]", text))
    depths = accumulate(1 if bracket[0] == "(" else -1 for bracket in brackets)
    for bracket, depth in zip(brackets, depths, strict=True):
        limits.at_most(depth, limits.NESTING, "open brackets", "check them")
        if depth == 0:
            return text[: bracket.end()], text[bracket.end() :]
    raise InputError("a bracket is never closed; the file may be cut short")


def _curves(shape: str) -> list[Polyline]:
    """Return each innermost list of points as a path of lines or, after CIRCULARSTRING, of arcs."""
    lists = re.compile(r"(CIRCULARSTRING\s*(?:Z\s*)?)?\(([^()]*)\)")
    if re.search(r"\d", lists.sub("", shape)):
        raise InputError("some numbers stand outside a list of points; check the brackets")
    if re.search(r"\bZ?M\b", shape):
        raise InputError("curves with M values are not read; export x and y only")
    limits.at_most(shape.count(","), CURVES, "points on curves", "simplify the outline")
    curves = []
    for index, (circular, listed) in enumerate(lists.findall(shape), 1):
        points = as_points([point.split() for point in listed.split(",")], f"curve {index}")
        if not circular:
            curves.append(polyline(points))
        elif len(points) < 3 or len(points) % 2 == 0:
            raise InputError(f"curve {index}: a CIRCULARSTRING has 3, 5, 7, ... points, not {len(points)}")
        else:
            curves += [_arc_through(*points[k : k + 3]) for k in range(0, len(points) - 1, 2)]
    return curves


def _arc_through(start: Points, middle: Points, end: Points) -> Polyline:
    if (start == end).all():  # A whole circle, with the middle point opposite.
        return arc((start + middle) / 2, float(length(middle - start)) / 2)
    half_angle = np.arctan2(cross(middle - start, end - middle), dot(middle - start, end - middle))
    return Polyline(np.array([start, end]), np.tan([half_angle / 2]))
