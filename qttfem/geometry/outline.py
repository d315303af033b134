"""Checking an outline with holes, and bringing it to a form that does not depend on how it was written."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.arcs import arc_lengths, as_complex
from qttfem.geometry.contacts import Nearness
from qttfem.geometry.curves import Curve, encloses
from qttfem.geometry.plane import distance_to_segment, length, resolution
from qttfem.geometry.rings import Ring, read_ring
from qttfem.geometry.topology import number_vertices
from qttfem.geometry.values import as_lines, check_extent, show

NARROWEST_NECK = 1e-8
"""Relative to the extent."""


class Outline(NamedTuple):
    """An outline with holes. Its rings start at their leftmost points, and repeat none."""

    rings: list[Ring]
    """The outline, counter-clockwise, and then the holes, clockwise, from left to right."""
    slits: list[Curve]
    """The stretches along which a ring ran out and back."""


def clean_outline(vertices: object, holes: object, keep: Sequence[complex] = (), name: str = "") -> Outline:
    """Check rings as users write them, and drop collinear points but those in `keep`.

    `name` is what messages call the polygon, unless it is the domain itself.
    """
    given = [vertices, *as_lines(holes, f"{name} holes".strip(), limits.CORNERS // 3)]
    places = [name or "vertices", *(f"{name} hole {index}".strip() for index in range(1, len(given)))]
    rings: list[Ring] = []
    for ring, place in zip(given, places, strict=True):
        rings.append(read_ring(ring, place))
        limits.at_most(
            sum(len(ring.points) for ring in rings), limits.POINTS, "points", "simplify the outline"
        )
    check_extent(rings[0].points, places[0])
    tolerance = resolution(rings[0].points)
    rings = [_corners_of(ring, place, tolerance, keep) for ring, place in zip(rings, places, strict=True)]
    limits.at_most(sum(len(ring.points) for ring in rings), limits.CORNERS, "corners", "simplify the outline")
    slits: list[Curve] = []
    for index in range(len(given)):
        loops, doubled = _unfold(rings[index], tolerance)
        if doubled:
            rings[index], *enclosed = (_corners_of(loop, places[index], tolerance, keep) for loop in loops)
            rings += enclosed
            places += [places[index]] * len(enclosed)
            slits += doubled
    origin, extent = rings[0].points.min(axis=0), float(np.ptp(rings[0].points, axis=0).max())
    _check_apart(rings, places, extent, tolerance)
    _check_holes(rings, places)
    outline, *inner = (ring.oriented(k == 0).from_leftmost(10 * tolerance) for k, ring in enumerate(rings))
    inner.sort(key=lambda ring: np.round((ring.points[0] - origin) / extent * 1e4 * np.pi).tolist())
    return Outline([outline, *inner], slits)


def _corners_of(ring: Ring, place: str, tolerance: float, keep: Sequence[complex]) -> Ring:
    """Drop the points that lie on the segment between their neighbours, and turn the ring counter-clockwise.

    Collinear points that were saved with six digits miss it by up to 1e-6 of the extent, so that much is
    allowed, unless the ring is thin enough for it to matter.
    """
    ring = ring.oriented(True).from_leftmost(tolerance)
    thickness = abs(ring.area) / (float(arc_lengths(*ring).sum()) + tolerance)
    slack = min(1e-6 * float(np.ptp(ring.points, axis=0).max()), 1e-4 * thickness)
    ring = ring.only(length(ring.points - np.roll(ring.points, 1, axis=0)) > tolerance)
    while len(points := ring.points) >= 3:
        offset = distance_to_segment(points, np.roll(points, 1, axis=0), np.roll(points, -1, axis=0))
        on_an_arc = (ring.bulges != 0) | (np.roll(ring.bulges, 1) != 0)
        straight = (offset <= tolerance + slack) & ~on_an_arc & ~np.isin(as_complex(points), keep)
        if not straight.any():
            return ring
        # Never drop two neighbours at once: each was judged with the other in place.
        index = np.arange(len(points))
        priority = np.where(straight, index % 2 * len(points) + index, -1)
        ring = ring.only(priority <= np.maximum(np.roll(priority, 1), np.roll(priority, -1)))
    raise InputError(
        f"{place}: the points lie on one line and enclose no area; give the corners of a polygon"
    )


def _unfold(ring: Ring, tolerance: float) -> tuple[list[Ring], list[Curve]]:
    """Take out the stretches that a ring runs along in both directions. Return what is left, and those.

    What is left is the ring itself and then any holes that it ran out to. If it is not, nothing is taken out.
    """
    welded = Ring(np.take(*number_vertices(ring.points, tolerance), axis=0), ring.bulges)
    curves = [curve for curve in welded.curves() if curve.start != curve.end]
    points = list(dict.fromkeys(curve.start for curve in curves))
    pieces = [piece for own in Nearness(curves, tolerance).split(points) for piece in own]
    bulge = {piece[:2]: piece.bulge for piece in pieces}
    doubled = {p for p in pieces if abs(bulge.get((p.end, p.start), np.inf) + p.bulge) < 1e-8}
    onward = {piece.start: piece for piece in pieces if piece not in doubled}
    if not doubled or not onward or len(onward) + len(doubled) < len(pieces):
        return [ring], []
    loops = []
    while onward:
        loop = [onward.pop(next(iter(onward)))]
        while loop[-1].end in onward:
            loop.append(onward.pop(loop[-1].end))
        loops.append(Ring.of(loop))
    loops.sort(key=lambda loop: -loop.area)
    if any(loop.area > 0 for loop in loops[1:]):
        return [ring], []
    return loops, [piece for piece in pieces if piece in doubled]


def _check_apart(rings: list[Ring], places: list[str], extent: float, tolerance: float) -> None:
    """Refuse sides that cross, touch or leave too narrow a neck, unless they just follow one another."""
    curves = [curve for ring in rings for curve in ring.curves()]
    owner = np.repeat(np.arange(len(rings)), [len(ring.points) for ring in rings])
    following = np.concatenate([np.roll(np.flatnonzero(owner == index), -1) for index in range(len(rings))])
    clearance = max(NARROWEST_NECK * extent, 20 * tolerance)
    for reach in (tolerance, clearance):
        for side, other, point in Nearness(curves, reach).contacts():
            if any(following[a] == b and point == curves[a].end for a, b in ((side, other), (other, side))):
                continue
            first, second = places[owner[side]], places[owner[other]]
            if reach == clearance:
                gap = max(curves[side].distance(point), curves[other].distance(point))
                raise InputError(
                    f"{second}: the neck or gap at {show(point)} is {gap:.3g} wide, which is under the limit "
                    f"of {clearance:.3g} ({clearance / extent:.2g} of the extent); widen it"
                )
            if first == second:
                raise InputError(
                    f"{first}: the boundary crosses or touches itself at {show(point)}, on the side from "
                    f"{show(curves[side].start)} to {show(curves[side].end)}; list the points in order, "
                    "once around"
                )
            raise InputError(
                f"{second} touches or crosses {first if owner[side] else 'the outline'} at {show(point)}; "
                "leave some material between them, or join them into one boundary"
            )


def _check_holes(rings: list[Ring], places: list[str]) -> None:
    """Refuse holes that lie outside the outline or in one another. All rings run counter-clockwise."""
    points = [complex(*ring.points[0]) for ring in rings[1:]]
    for hole in np.flatnonzero(~encloses(rings[0].curves(), points)) + 1:
        raise InputError(f"{places[hole]} is not inside the outline; move it inside or remove it")
    for outer in range(1, len(rings)):
        for inner in np.flatnonzero(encloses(rings[outer].curves(), points)) + 1:
            if inner != outer:
                raise InputError(f"{places[inner]} lies inside {places[outer]}; remove one of them")
