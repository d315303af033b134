"""GeoJSON: one polygon with its holes, bare or inside features and collections."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.plane import Points
from qttfem.geometry.values import as_list, as_points, quote
from qttfem.io.readers.curves import CURVES, join_by_position, polygon, polyline
from qttfem.io.readers.degrees import notice_degrees
from qttfem.io.readers.rings import ONE_PIECE, RINGS, outline_keys
from qttfem.progress import notice

DEGREES = re.compile(r"\b(4326|4258|4269|CRS84)\b")
"""The usual reference systems whose coordinates are longitude and latitude."""
_MEMBERS = {"featurecollection": "features", "geometrycollection": "geometries"}


def read_geojson(data: Any) -> dict[str, Any]:
    """Return the outline and holes of a parsed GeoJSON file."""
    system = _lower_keys(data).get("crs")
    stated = bool(DEGREES.search(str(system)))
    return polygon_keys(data, likely_degrees=system is None, stated_degrees=stated)


def polygon_keys(data: Any, likely_degrees: bool, stated_degrees: bool) -> dict[str, Any]:
    """Return the one polygon in a GeoJSON object or, if it has none, the rings that its lines form."""
    shapes = [(kind, coordinates) for kind, coordinates in _shapes(data) if coordinates]
    polygons = [coordinates for kind, coordinates in shapes if kind == "polygon"]
    lines = [coordinates for kind, coordinates in shapes if kind == "linestring"]
    if len(polygons) > 1:
        raise InputError(f"the file holds {len(polygons):,} polygons; {ONE_PIECE}")
    if polygons:
        listed = as_list(polygons[0], "the polygon", "a list of rings", RINGS)
        rings = [polygon(_points(ring, f"ring {index}")) for index, ring in enumerate(listed, 1)]
        if lines:
            notice(
                "The lines beside the polygon were passed over. To make cracks of them, list them as `slits`."
            )
    elif lines:
        limits.at_most(len(lines), CURVES, "lines", "simplify the outline")
        rings = join_by_position([polyline(_points(line, f"line {n}")) for n, line in enumerate(lines, 1)])
    else:
        raise InputError("the file holds no polygon; export the outline as one")
    notice_degrees(rings[0].points, likely_degrees, stated_degrees)
    return outline_keys(rings)


def _points(value: Any, place: str) -> Points:
    points = as_points(value, place)
    if len(points) < 2:
        raise InputError(f"{place} has fewer than two points; remove it")
    return points


def _lower_keys(data: Any) -> dict[str, Any]:
    if not isinstance(data, Mapping):
        raise InputError(f'expected a GeoJSON object such as {{"type": "Polygon", ...}}, found {quote(data)}')
    return {key.strip().lower(): value for key, value in data.items()}


def _shapes(data: Any, depth: int = 0) -> Iterator[tuple[str, Any]]:
    """Yield the type and the coordinates of each single point, line and polygon."""
    limits.at_most(depth, limits.NESTING, "collections within one another", "export the polygon alone")
    entries = _lower_keys(data)
    kind = str(entries.get("type")).strip().lower()
    if kind == "feature":
        if entries.get("geometry") is not None:
            yield from _shapes(entries["geometry"], depth + 1)
    elif kind in _MEMBERS:
        for member in as_list(entries.get(_MEMBERS[kind]), _MEMBERS[kind], "a list"):
            yield from _shapes(member, depth + 1)
    elif kind.removeprefix("multi") in ("point", "linestring", "polygon"):
        coordinates = as_list(entries.get("coordinates"), "coordinates", "a list")
        for part in coordinates if kind.startswith("multi") else [coordinates]:
            yield kind.removeprefix("multi"), part
    else:
        raise InputError(
            f"{quote(entries.get('type'))} is not a GeoJSON type; export the outline as a Polygon"
        )
