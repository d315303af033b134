"""Cutting a polygon again, with patches that grow step by step away from its narrow necks.

The cut with the fewest patches draws a needle from a neck to the far boundary. That suits a fixed grid, but
a solver that chooses its own depth does better with more patches and no needle.
"""

from cmath import phase, rect
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from math import ceil, log, pi, radians, sqrt
from typing import NamedTuple

import numpy as np

from qttfem.geometry.curves import Curve, encloses
from qttfem.geometry.layout import Layout
from qttfem.geometry.network import join
from qttfem.geometry.patchwork import patchwork
from qttfem.geometry.plan import Plan, read_plan
from qttfem.geometry.plane import Points, distance_to_segment, resolution

MOST_SIDES = 40
NARROW = 20.0
"""A gap is a neck if the room around it is this many times as wide."""
GROWTH = 6.0
"""The most by which a fence's radius exceeds that of the one inside it."""
LEAST_OPENING = radians(10)
"""A narrower sector is thin along its whole length, and fences would not mend that."""
WIDEST_CHORD = radians(100)


class Neck(NamedTuple):
    centre: complex
    gap: float
    room: float
    """The distance to the nearest corner that is not at the neck."""


def without_needles(layout: Layout, keep: Points) -> Layout | None:
    """Return a cut with fewer needles, if there is one, of a layout without arcs, slits or regions.

    The points in `keep` stay corners. A shape that the cutter cannot take raises an `InputError`.
    """
    plan = read_plan(layout.rings[0], layout.rings[1:], (), (), keep)
    if len(plan.boundary) > MOST_SIDES:
        return None
    fences = [fence for neck in _necks(plan.boundary) for fence in _fences(neck, plan.boundary)]
    if not fences:
        return None
    patches, bulges, topology, region = patchwork(_fenced(plan, fences, resolution(layout.patches)))
    graded = Layout(patches, bulges, topology, region, np.zeros(len(patches), dtype=bool))
    # Reading the rings as an outline straightens very slight bends, which would change the problem.
    is_same_shape = _lies_on(graded, layout) and _lies_on(layout, graded)
    return graded if is_same_shape and graded.needle_count < layout.needle_count else None


def _lies_on(layout: Layout, other: Layout) -> bool:
    """Whether each boundary vertex of one lies on the other's boundary, but for round-off."""
    starts = np.vstack(other.rings)
    ends = np.vstack([np.roll(ring, -1, axis=0) for ring in other.rings])
    distances = distance_to_segment(np.vstack(layout.rings)[:, None], starts, ends).min(axis=1)
    return len(layout.rings) == len(other.rings) and bool(distances.max() <= 1e-14 * np.abs(starts).max())


def _necks(boundary: list[Curve]) -> list[Neck]:
    """The narrowest first. None lies in the room of another."""
    corners, found = [side.start for side in boundary], []
    for corner in corners:
        gaps = {side: side.distance(corner) for side in boundary if corner not in side[:2]}
        across = min(gaps, key=gaps.__getitem__).nearest(corner)
        centre, gap = (corner + across) / 2, abs(corner - across)
        room = min((far for other in corners if (far := abs(other - centre)) > 3 * gap), default=0.0)
        if room > NARROW * gap:
            found.append(Neck(centre, gap, room))
    necks: list[Neck] = []
    for neck in sorted(found, key=lambda neck: neck.gap):
        if all(abs(neck.centre - other.centre) > 0.8 * other.room for other in necks):
            necks.append(neck)
    return necks


def _fences(neck: Neck, boundary: list[Curve]) -> Iterator[Curve]:
    """Chords along ever larger circles around a neck, in each sector of the domain that opens from it."""
    least, most = 4 * neck.gap, 0.4 * neck.room
    outermost = _sectors(neck.centre, most, boundary)
    open_directions = [(start + end) / 2 for start, end in outermost if end - start > LEAST_OPENING]
    for radius in np.geomspace(least, most, 1 + ceil(log(most / least, GROWTH))).tolist():
        for start, end in _sectors(neck.centre, radius, boundary):
            if any((direction - start) % (2 * pi) < end - start for direction in open_directions):
                angles = np.linspace(start, end, 1 + ceil((end - start) / WIDEST_CHORD)).tolist()
                yield from (Curve(*ends) for ends in pairwise(neck.centre + rect(radius, a) for a in angles))


def _sectors(centre: complex, radius: float, boundary: list[Curve]) -> Iterator[tuple[float, float]]:
    """The angles between which a circle runs inside the domain."""
    angles = sorted(phase(point - centre) for side in boundary for point in _crossings(side, centre, radius))
    for start, end in pairwise(angles + [angle + 2 * pi for angle in angles[:1]]):
        if encloses(boundary, [centre + rect(radius, (start + end) / 2)])[0]:
            yield start, end


def _crossings(side: Curve, centre: complex, radius: float) -> list[complex]:
    foot = side.fraction(centre)
    half_chord_squared = radius**2 - abs(side.at(foot) - centre) ** 2
    if half_chord_squared <= 0:
        return []
    step = sqrt(half_chord_squared) / side.length
    return [side.at(u) for u in (foot - step, foot + step) if 0 < u < 1]


def _fenced(plan: Plan, fences: list[Curve], tolerance: float) -> Plan:
    (*rings, inner), kept = join([*plan.rings, fences], list(plan.kept), tolerance)
    return replace(plan, rings=rings, inner=inner, kept=frozenset(kept))
