"""Convex cells from straight cuts that start at the wide corners and run on to the boundary.

This is how one cuts by hand. It gives rectangles on rectilinear shapes, and trapezoids across thin walls and
around holes. A cut that lands on an inner line goes on beyond it.
"""

from cmath import phase, rect
from collections import defaultdict
from itertools import pairwise
from math import radians, tau

import shapely

from qttfem.geometry.curves import Curve
from qttfem.geometry.cutting.faces import SAME_POINT, faces, linestrings
from qttfem.geometry.cutting.guides import Guides
from qttfem.geometry.cutting.shape import Cell, Edge, cross, is_convex, rounded
from qttfem.geometry.cutting.sketch import Sketch, Wedge, opening
from qttfem.geometry.cutting.targets import Targets

Ray = tuple[complex, complex]
"""(origin, direction)."""

_NARROWEST = radians(31)
"""A cut is not bent to a corner where its angle with a side or another cut would be smaller."""


def ray_cells(sketch: Sketch, snap: float, mitre: bool, hollow: bool = False) -> list[Cell]:
    """Return the cells, or none if there would be far too many or one is not convex.

    A cut bends by up to `snap` radians to end at a corner. With `mitre`, a re-entrant corner of about 270°
    gets one cut along its bisector, where it would otherwise get two that prolong its sides. With `hollow`,
    no cut starts on the inside of a round curve, which is left to a collar.
    """
    sides, guides = sketch.sides, sketch.guides
    rays = [
        (wedge[1], direction)
        for side, wedge in zip(sides, sketch.wedges, strict=True)
        if not (hollow and guides.half_turn(side) > 0 and side[0] not in sketch.fixed)
        for direction in _directions(wedge, mitre)
    ]
    cuts: list[Edge] = []
    allowance = len(rays) + 8 * len(sides) + 40
    while rays:
        allowance -= len(rays)
        if allowance < 0:
            return []
        new, sides, rays = _shoot(rays, sides, guides, snap)
        cuts += new
    if not cuts and not sketch.inner:
        return sketch.rings if len(sketch.rings) == 1 and is_convex(sketch.rings[0]) else []
    directed = set(sides)
    boundary = [side for side in sides if side[::-1] not in directed]
    return faces(boundary, [side for side in sides if side[::-1] in directed], cuts)


def _shoot(
    rays: list[Ray], sides: list[Edge], guides: Guides, snap: float
) -> tuple[list[Edge], list[Edge], list[Ray]]:
    """Return the rays' cuts, the sides as divided by them, and the rays that go on beyond inner lines."""
    targets = Targets(sides, guides)
    hits = [targets.first_hit(*ray) for ray in rays]
    cuts, free = _bend_to_corners(rays, [side for side, _ in hits], sides, snap)
    landings: dict[Edge, list[complex]] = {}
    for side in sides:
        landings[side] = landings.get(side[::-1], [])
    onward: dict[complex, complex] = {}
    for index in free:
        (origin, direction), (side, point) = rays[index], hits[index]
        known = [other for other in (*side, *landings[side]) if abs(other - point) < SAME_POINT]
        if not known:
            landings[side].append(point)
            if side[::-1] in landings:
                onward[point] = _beyond(guides.curve(side), point, direction)
        elif known[0] in onward and cross(side[1] - side[0], onward[known[0]]) > 0:
            del onward[known[0]]  # This ray comes from where that one would go.
        cuts.append((origin, known[0] if known else point))
    divided: list[Edge] = []
    for side, points in landings.items():
        in_order = sorted(points, key=lambda point: abs(point - side[0]))
        guides.divide(side, in_order)
        divided += pairwise([side[0], *in_order, side[1]])
    return cuts, divided, list(onward.items())


def _beyond(side: Curve, point: complex, direction: complex) -> complex:
    """Return the direction in which a ray leaves an inner line: its own, unless that is too slanted."""
    tangent = side.tangent(side.fraction(point))
    normal = -1j * tangent / abs(tangent)
    return direction if abs(phase(direction / normal)) < radians(47) else normal


def _directions(wedge: Wedge, mitre: bool) -> list[complex]:
    """Return the directions that divide a corner into angles of about 90°."""
    back, _, forward = wedge
    angle = opening(wedge)
    parts = 1 + sum(angle > radians(limit) for limit in (137.3, 293.3 if mitre else 236.3, 317.3))
    if parts == 3 and not mitre:
        return [-back / abs(back), -forward / abs(forward)]
    return [rect(1, phase(forward) + angle * part / parts) for part in range(1, parts)]


def _bend_to_corners(
    rays: list[Ray], targets: list[Edge], sides: list[Edge], snap: float
) -> tuple[list[Edge], list[int]]:
    """Bend rays to an end of the side they hit, least bend first. Return those cuts and the other rays."""
    joined: dict[complex, list[complex]] = defaultdict(list)
    for start, end in sides:
        joined[start].append(end)
        joined[end].append(start)
    given = {point: len(others) for point, others in joined.items()}

    def bend(index: int, end: complex) -> float:
        origin, direction = rays[index]
        return abs(phase((end - origin) / direction)) if end != origin else tau

    def has_room(start: complex, end: complex) -> bool:
        return all(abs(phase((other - start) / (end - start))) > _NARROWEST for other in joined[start])

    def is_served(index: int) -> bool:
        origin = rays[index][0]
        return any(bend(index, end) <= snap for end in joined[origin][given[origin] :])

    inside = shapely.STRtree(linestrings(sides))
    options = [
        (index, end) for index, target in enumerate(targets) for end in target if bend(index, end) <= snap
    ]
    cuts = []
    for index, end in sorted(options, key=lambda option: rounded(bend(*option))):
        start = rays[index][0]
        if is_served(index) or not (has_room(start, end) and has_room(end, start)):
            continue
        met = inside.query(linestrings([(start, end)])[0], "intersects")
        if len(met) == given[start] + given[end]:  # Only the sides at its two ends.
            cuts.append((start, end))
            joined[start].append(end)
            joined[end].append(start)
    return cuts, [index for index in range(len(rays)) if not is_served(index)]
