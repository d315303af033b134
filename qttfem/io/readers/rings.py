"""Telling the outline from its holes, and writing both as a problem file would."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.plane import Points, signed_area
from qttfem.geometry.values import show
from qttfem.io.readers.curves import Polyline

RINGS = 1_000
ONE_PIECE = "a domain is one piece, so keep one outline to a file"
_STRAIGHT = 1e-9
"""A smaller bulge is round-off."""


def outline_keys(rings: Sequence[Polyline]) -> dict[str, Any]:
    """Return `vertices`, which is the largest ring, and the `holes` in it."""
    limits.at_most(len(rings), RINGS, "rings", "simplify the outline")
    limits.at_most(sum(len(ring.bulges) for ring in rings), limits.POINTS, "points", "simplify the outline")
    if len(rings) == 1:
        return {"vertices": _as_written(rings[0])}
    for ring in rings:
        if len(ring.bulges) < (2 if ring.bulges.any() else 3):
            place = f" at {show(ring.points[0])}" if len(ring.points) else ""
            raise InputError(f"the ring{place} has too few points to enclose an area; remove it")
    sampled = [_sampled(ring) for ring in rings]
    largest = _largest(sampled)
    outline = shapely.Polygon(sampled[largest])
    shapely.prepare(outline)
    for points in sampled:
        if not shapely.intersects_xy(outline, points).any():
            raise InputError(
                f"the ring through {show(points[0])} lies outside the one through "
                f"{show(sampled[largest][0])}; {ONE_PIECE}"
            )
    written = [_as_written(ring) for ring in rings]
    return {"vertices": written.pop(largest), "holes": written}


def is_simple(points: Points) -> bool:
    """Tell whether points (n, 2) go once around some area."""
    return len(points) >= 3 and bool(shapely.is_simple(shapely.linearrings(points)) and signed_area(points))


def follows_axes(points: Points) -> bool:
    """Tell whether every side of a polygon (n, 2) is horizontal or vertical."""
    return bool((points == np.roll(points, 1, axis=0)).any(axis=1).all())


def are_nested(rings: Sequence[Points]) -> bool:
    """Tell whether polygons (n, 2) are an outline with one or more holes strictly inside it."""
    if not 2 <= len(rings) <= RINGS or any(len(ring) < 3 for ring in rings):
        return False
    holes = list(rings)
    outline = shapely.Polygon(holes.pop(_largest(rings)))
    shapely.prepare(outline)
    return all(signed_area(hole) and shapely.contains_xy(outline, hole).all() for hole in holes)


def _largest(rings: Sequence[Points]) -> int:
    return int(np.argmax([abs(signed_area(ring)) for ring in rings]))


def _sampled(ring: Polyline) -> Points:
    while ring.bulges.any() and len(ring.bulges) < 500:
        ring = ring.halved()
    return ring.points


def _as_written(ring: Polyline) -> Any:
    if ring.bulges.tolist() in ([1, 1], [-1, -1]):
        first, opposite = ring.points[:2]
        return {
            "centre": ((first + opposite) / 2).tolist(),
            "radius": float(np.hypot(*(opposite - first)) / 2),
        }
    starts = ring.points[:-1].tolist()
    middles = ring.halved().points[1::2].tolist() if ring.bulges.any() else starts
    items: list[Any] = []
    for start, middle, bulge in zip(starts, middles, ring.bulges, strict=True):
        items += [start, {"through": middle}] if abs(bulge) > _STRAIGHT and middle != start else [start]
    return items
