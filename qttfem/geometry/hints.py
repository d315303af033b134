"""Advice on posing a domain with fewer patches."""

from collections import Counter
from collections.abc import Sequence
from operator import methodcaller

import numpy as np

from qttfem.geometry.arcs import as_complex
from qttfem.geometry.curves import Curve
from qttfem.geometry.plane import Points
from qttfem.geometry.values import show

_SMOOTH = 1e-5
_GENTLE_TURN = np.radians(23)
_SAMPLED = 12
"""So many gentle corners in a row are taken for samples of a curve."""
_MANY_SIDES = 300
_SIDES_A_SECOND = 80
"""About so many are cut into patches in a second."""
_NEAR_MISS = 1e-3
"""Of the slit's length."""
_FINE = 50
"""A mesh of fewer patches gets no advice."""


def _turns(ring: Points, bulges: Points) -> Points:
    """Return the angle through which a ring turns to the left at each of its points."""
    chords = np.roll(as_complex(ring), -1) - as_complex(ring)
    half = 2 * np.arctan(bulges)
    return np.angle(chords * np.exp(-1j * half) / np.roll(chords * np.exp(1j * half), 1))


def count_corners(ring: Points, bulges: Points) -> int:
    """Count the points at which a ring is not smooth."""
    return int((np.abs(_turns(ring, bulges)) > _SMOOTH).sum())


def sampled_curve(rings: Sequence[tuple[Points, Points]]) -> tuple[str, ...]:
    """Return a hint if a ring, given as (points, bulges), turns gently at many corners in a row."""
    runs = [_longest_gentle_run(*ring) for ring in rings]
    longest = int(np.argmax(runs))
    if runs[longest] < _SAMPLED:
        return ()
    found = f"{runs[longest]:,} corners in a row look like samples of a curve, and each one costs patches."
    points = rings[longest][0]
    circle = _circle_through(points) if runs[longest] == len(points) else ""
    if circle:
        return (f"{found} If you mean the circle, write that ring as {circle}, which takes about 5.",)
    return (f"{found} If you mean the curve, draw it as a few arcs with {{through: [x, y]}}.",)


def many_sides(count: int) -> tuple[str, ...]:
    """Return a warning if so many sides make for long work."""
    if count < _MANY_SIDES:
        return ()
    return (
        f"This is a large job: {count:,} sides give roughly as many patches. Cutting may take "
        f"{count / _SIDES_A_SECOND:.0f} seconds, and a solve minutes or hours.",
    )


def near_miss(slits: Sequence[Curve], boundary: Sequence[Curve]) -> tuple[str, ...]:
    """Return a hint if a slit stops just short of the boundary, as when its end has too few digits."""
    meeting = Counter(point for curve in (*slits, *boundary) for point in curve[:2])
    for slit in slits:
        for tip in (point for point in slit[:2] if meeting[point] == 1):
            nearest = min(boundary, key=methodcaller("distance", tip))
            if (gap := nearest.distance(tip)) < _NEAR_MISS * slit.length:
                return (
                    f"The slit that ends at {show(tip)} stops {gap:.1g} short of the boundary, and that gap "
                    f"costs patches. To reach the boundary, end it at {show(nearest.nearest(tip))}.",
                )
    return ()


def fine_mesh(count: int, rings: Sequence[tuple[Points, Points]]) -> tuple[str, ...]:
    """Return a hint if `count` patches are far more than the sharp corners of their boundary need."""
    corners = sum((np.abs(_turns(*ring)) > _GENTLE_TURN).sum() for ring in rings)
    if count < max(_FINE, 3 * corners):
        return ()
    return (
        f"This is a fine mesh, of {count:,} patches. The solver refines each patch itself, so give only the "
        "outline, as `vertices` with any arcs, `holes`, `slits` and `regions`, or the coarsest mesh of the "
        "shape.",
    )


def _longest_gentle_run(ring: Points, bulges: Points) -> int:
    angles = np.abs(_turns(ring, bulges))
    gentle = (angles > _SMOOTH) & (angles < _GENTLE_TURN) & (bulges == 0) & (np.roll(bulges, 1) == 0)
    breaks = np.flatnonzero(~gentle)
    return int(np.diff(breaks, append=breaks[0] + len(ring)).max()) - 1 if len(breaks) else len(ring)


def _circle_through(ring: Points) -> str:
    """Return the circle on which the points lie, as one writes it, or nothing if there is none."""
    local = ring - ring.mean(axis=0)
    offset = np.linalg.lstsq(np.column_stack([2 * local, np.ones(len(ring))]), (local**2).sum(axis=1))[0][:2]
    radii = np.linalg.norm(local - offset, axis=1)
    if np.ptp(radii) > 1e-3 * radii.mean():
        return ""
    digits = 4 - int(np.floor(np.log10(radii.mean())))
    x, y, radius = (round(float(value), digits) + 0 for value in (*ring.mean(axis=0) + offset, radii.mean()))
    return f"{{centre: [{x:.12g}, {y:.12g}], radius: {radius:.12g}}}"
