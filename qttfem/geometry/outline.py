"""Checking an outline with holes, and bringing it to a form that does not depend on how it was written."""

import numpy as np
import shapely

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.plane import Points, distance_to_segment, length, resolution, signed_area
from qttfem.geometry.values import as_list, as_points, check_extent, show


def clean_rings(vertices: object, holes: object) -> list[Points]:
    """Return the outline, counter-clockwise, and then the holes, clockwise, from left to right.

    Each ring starts at its leftmost corner and has no repeated or collinear points.
    """
    given = [
        vertices,
        *as_list(holes, "holes", "a list of holes, each a list of points", limits.CORNERS // 3),
    ]
    places = ["vertices", *(f"hole {index}" for index in range(1, len(given)))]
    rings: list[Points] = []
    for ring, place in zip(given, places, strict=True):
        rings.append(as_points(ring, place))
        limits.at_most(sum(map(len, rings)), limits.POINTS, "points", "simplify the outline")
        if len(rings[-1]) < 3:
            raise InputError(f"{place}: a polygon needs at least 3 points, found {len(rings[-1])}")
    check_extent(rings[0], "vertices")
    tolerance = resolution(rings[0])
    rings = [_corners_of(ring, place, tolerance) for ring, place in zip(rings, places, strict=True)]
    limits.at_most(sum(map(len, rings)), limits.CORNERS, "corners", "simplify the outline")
    origin, extent = rings[0].min(axis=0), np.ptp(rings[0], axis=0).max()
    _check_apart(rings, places, max(1e-8 * extent, 20 * tolerance))
    _check_holes([shapely.Polygon(ring - origin) for ring in rings])
    outline, *inner = (
        _from_leftmost(ring if (signed_area(ring) > 0) == (index == 0) else ring[::-1], 10 * tolerance)
        for index, ring in enumerate(rings)
    )
    return [
        outline,
        *sorted(inner, key=lambda ring: np.round((ring[0] - origin) / extent * 1e4 * np.pi).tolist()),
    ]


def _from_leftmost(ring: Points, tolerance: float) -> Points:
    """Start the ring at the lowest of its leftmost points."""
    leftmost = ring[:, 0] <= ring[:, 0].min() + tolerance
    return np.roll(ring, -np.argmin(np.where(leftmost, ring[:, 1], np.inf)), axis=0)


def _corners_of(ring: Points, place: str, tolerance: float) -> Points:
    """Drop the points that lie on the segment between their neighbours.

    Collinear points that were saved with six digits miss it by up to 1e-6 of the extent, so that much is
    allowed, unless the ring is thin enough for it to matter.
    """
    area = float(signed_area(ring))
    ring = _from_leftmost(ring if area > 0 else ring[::-1], tolerance)
    sides = length(np.roll(ring, -1, axis=0) - ring)
    slack = min(1e-6 * float(np.ptp(ring, axis=0).max()), 1e-4 * abs(area) / (float(sides.sum()) + tolerance))
    ring = ring[np.roll(sides, 1) > tolerance]
    while len(ring) >= 3:
        straight = (
            distance_to_segment(ring, np.roll(ring, 1, axis=0), np.roll(ring, -1, axis=0))
            <= tolerance + slack
        )
        if not straight.any():
            return ring
        # Never drop two neighbours at once: each was judged with the other in place.
        index = np.arange(len(ring))
        priority = np.where(straight, index % 2 * len(ring) + index, -1)
        ring = ring[priority <= np.maximum(np.roll(priority, 1), np.roll(priority, -1))]
    raise InputError(
        f"{place}: the points lie on one line and enclose no area; give the corners of a polygon"
    )


def _check_apart(rings: list[Points], places: list[str], clearance: float) -> None:
    """Refuse sides that cross, touch or come within `clearance`, unless they just follow one another."""
    starts = np.concatenate(rings)
    owner = np.repeat(np.arange(len(rings)), [len(ring) for ring in rings])
    following = np.concatenate([np.roll(np.flatnonzero(owner == index), -1) for index in range(len(rings))])
    ends = starts[following]
    lines = np.asarray(shapely.linestrings(np.stack([starts, ends], axis=1) - starts[0]))
    tree = shapely.STRtree(lines)
    for side, line in enumerate(lines):
        for other in np.sort(tree.query(line, "dwithin", distance=clearance)):
            if other == side:
                continue
            if side == following[other] or other == following[side]:
                point = ends[other] if other == following[side] else starts[other]
                if distance_to_segment(point, starts[side], ends[side]) > clearance:
                    continue
            else:
                point = starts[0] + shapely.shortest_line(line, lines[other]).coords[0]
            if owner[side] == owner[other]:
                raise InputError(
                    f"{places[owner[side]]}: the boundary crosses or touches itself at {show(point)}, on "
                    f"the side from {show(starts[side])} to {show(ends[side])}; list the points in order, "
                    "once around"
                )
            met = "the outline" if owner[side] == 0 else places[owner[side]]
            raise InputError(
                f"{places[owner[other]]} touches or crosses {met} at {show(point)}; "
                "leave some material between them, or join them into one boundary"
            )


def _check_holes(polygons: list[shapely.Polygon]) -> None:
    """Refuse holes that lie outside the outline or in one another."""
    outline, *holes = polygons
    for index, hole in enumerate(holes, 1):
        if not outline.contains(hole):
            raise InputError(f"hole {index} is not inside the outline; move it inside or remove it")
    if holes:
        for inner, outer in shapely.STRtree(holes).query(holes, "within").T:
            if inner != outer:
                raise InputError(f"hole {inner + 1} lies inside hole {outer + 1}; remove one of them")
