"""Convex cells from straight cuts that start at the wide corners and run on to the boundary.

This is how one cuts by hand. It gives rectangles on rectilinear shapes, and trapezoids across thin walls and
around holes.
"""

from cmath import phase, rect
from math import radians, tau

import numpy as np
import shapely

from qttfem.geometry.cutting.shape import Cell, Edge, corners, edges, is_convex, position, rounded
from qttfem.geometry.topology import number_vertices

_SAME_POINT = 1e-7
_NARROWEST = radians(31)
"""A cut is not bent to a corner where its angle with a side or another cut would be smaller."""


def ray_cells(rings: list[Cell], snap: float, mitre: bool) -> list[Cell]:
    """Return the cells, or none if there would be far too many or one is not convex.

    A cut bends by up to `snap` radians to end at a corner. With `mitre`, a re-entrant corner of about 270°
    gets one cut along its bisector, where it would otherwise get two that prolong its sides.
    """
    sides = [edge for ring in rings for edge in edges(ring)]
    rays = [
        (corner, direction)
        for ring in rings
        for before, corner, after in corners(ring)
        for direction in _directions(before - corner, after - corner, mitre)
    ]
    starts, ends = np.array(sides).T
    hits = [_first_hit(corner, direction, starts, ends) for corner, direction in rays]
    cuts, free = _bend_to_corners(rays, [sides[side] for side, _ in hits], sides, snap)
    landings: list[list[complex]] = [[] for _ in sides]
    for index in free:
        side, point = hits[index]
        known = [other for other in (*sides[side], *landings[side]) if abs(other - point) < _SAME_POINT]
        if not known:
            landings[side].append(point)
        cuts.append((rays[index][0], known[0] if known else point))
    boundary: list[Edge] = []
    for (start, end), points in zip(sides, landings, strict=True):
        chain = (start, *sorted(points, key=lambda point: abs(point - start)), end)
        boundary += list(edges(chain))[:-1]
    return _faces(rings, boundary, cuts)


def _directions(back: complex, forward: complex, mitre: bool) -> list[complex]:
    """Return the directions that divide a corner into angles of about 90°."""
    angle = phase(back / forward) % tau
    parts = 1 + sum(angle > radians(limit) for limit in (137.3, 293.3 if mitre else 236.3, 317.3))
    if parts == 3 and not mitre:
        return [-back / abs(back), -forward / abs(forward)]
    return [rect(1, phase(forward) + angle * part / parts) for part in range(1, parts)]


def _first_hit(
    origin: complex, direction: complex, starts: np.ndarray, ends: np.ndarray
) -> tuple[int, complex]:
    """Return the side through which a ray first leaves the polygon, and the point where it does."""
    first, second = (
        (starts - origin) / direction,
        (ends - origin) / direction,
    )  # The ray is now the real axis.
    rise = second.imag - first.imag
    slack = _SAME_POINT / 2
    crossed = (
        (first.imag <= slack)
        & (second.imag >= -slack)
        & (rise > slack)
        & (starts != origin)
        & (ends != origin)
    )
    fraction = np.clip(-first.imag / np.where(crossed, rise, 1), 0, 1)
    distance = first.real + fraction * (second.real - first.real)
    distance[~crossed | (distance <= 0)] = np.inf
    side = int(np.argmax(distance <= distance.min() + slack))
    return side, complex(starts[side] + fraction[side] * (ends[side] - starts[side]))


def _bend_to_corners(
    rays: list[Edge], targets: list[Edge], sides: list[Edge], snap: float
) -> tuple[list[Edge], list[int]]:
    """Bend rays to an end of the side they hit, least bend first. Return those cuts and the other rays."""
    joined: dict[complex, list[complex]] = {start: [end] for start, end in sides}
    for start, end in sides:
        joined[end].append(start)

    def bend(index: int, end: complex) -> float:
        origin, direction = rays[index]
        return abs(phase((end - origin) / direction)) if end != origin else tau

    def has_room(start: complex, end: complex) -> bool:
        return all(abs(phase((other - start) / (end - start))) > _NARROWEST for other in joined[start])

    def is_served(index: int) -> bool:
        return any(bend(index, end) <= snap for end in joined[rays[index][0]][2:])

    inside = shapely.STRtree(_lines(sides))
    options = [
        (index, end) for index, target in enumerate(targets) for end in target if bend(index, end) <= snap
    ]
    cuts = []
    for index, end in sorted(options, key=lambda option: rounded(bend(*option))):
        start = rays[index][0]
        if is_served(index) or not (has_room(start, end) and has_room(end, start)):
            continue
        if len(inside.query(_lines([(start, end)])[0], "intersects")) == 4:  # Only the sides at its two ends.
            cuts.append((start, end))
            joined[start].append(end)
            joined[end].append(start)
    return cuts, [index for index in range(len(rays)) if not is_served(index)]


def _lines(segments: list[Edge]) -> np.ndarray:
    return np.asarray(shapely.linestrings(np.array(segments, dtype=complex).view(float).reshape(-1, 2, 2)))


def _faces(rings: list[Cell], boundary: list[Edge], cuts: list[Edge]) -> list[Cell]:
    """Return the cells between the cuts, with crossings that nearly coincide made one."""
    if not cuts:
        return rings if len(rings) == 1 and is_convex(rings[0]) else []
    lines = _lines(cuts)
    if shapely.STRtree(lines).query(lines, "crosses").shape[1] > 4 * len(boundary) + 40:
        return []
    network = shapely.union_all(_lines(boundary + cuts))
    faces = shapely.orient_polygons(shapely.get_parts(shapely.polygonize([network])))
    loops = [shapely.get_coordinates(face.exterior)[:-1] for face in faces]
    known = (
        np.array([start for start, _ in boundary]).view(float).reshape(-1, 2)
    )  # First, so that they stay put.
    points, vertex = number_vertices(np.concatenate([known, *loops]), _SAME_POINT)
    welded = iter(points.view(complex)[vertex[len(known) :], 0].tolist())
    outside = {(end, start) for start, end in boundary}
    cells = []
    for loop in loops:
        cell = tuple(dict.fromkeys(next(welded) for _ in loop))
        if len(cell) > 2 and outside.isdisjoint(edges(cell)):
            first = cell.index(min(cell, key=position))
            cells.append(cell[first:] + cell[:first])
    sides = [edge for cell in cells for edge in edges(cell)]
    unshared = set(sides) - {(end, start) for start, end in sides}
    if len(set(sides)) < len(sides) or unshared != set(boundary) or not all(map(is_convex, cells)):
        return []
    return sorted(cells, key=lambda cell: position(sum(cell) / len(cell)))
