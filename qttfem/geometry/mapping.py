"""The map of the unit square onto a patch. All geometry of a patch goes through it.

It is Coons' map: the bilinear map of the corners, plus the offset d of each curved side from its chord, which
fades linearly towards the opposite side:

    F(s, t) = bilinear(s, t) + (1 − t)·d₀(s) + s·d₁(t) + t·d₂(1 − s) + (1 − s)·d₃(1 − t).
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from qttfem.geometry.arcs import arc_lengths, as_complex, as_pairs, swell, swell_slope
from qttfem.geometry.plane import Points, cross, dot, length

_NEWTON_STEPS = 40


def bilinear(corners: Points, reference: Points) -> Points:
    """Map reference points (..., 2) of the unit square into the quadrangles `corners` (..., 4, 2)."""
    origin, along, across, twist = _coefficients(corners)
    s, t = reference[..., :1], reference[..., 1:]
    return origin + (s * along + t * (across + s * twist))


def _coefficients(corners: Points) -> tuple[Points, Points, Points, Points]:
    first, second, third, fourth = np.moveaxis(corners, -2, 0)
    return first, second - first, fourth - first, (third - fourth) - (second - first)


@dataclass(frozen=True, eq=False)
class PatchMap:
    """(s, t) ↦ (x, y). Corners 0 to 3, shape (4, 2), are the images of (0, 0), (1, 0), (1, 1) and (0, 1)."""

    corners: Points
    bulges: Points = field(default_factory=lambda: np.zeros(4))
    """(4,): tan(angle/4) of each side, positive for a counter-clockwise arc, which swells outwards."""

    @cached_property
    def coefficients(self) -> tuple[Points, Points, Points, Points]:
        """The four vectors of the corners' bilinear map, origin + s·along + t·across + s·t·twist."""
        return _coefficients(self.corners)

    @cached_property
    def is_curved(self) -> bool:
        """Whether the map is more than bilinear."""
        return bool(np.any(self.bulges))

    @cached_property
    def is_affine(self) -> bool:
        """Whether the patch is a parallelogram, up to the round-off of its corners, so that J is constant."""
        round_off = 8 * np.spacing(np.abs(self.corners).max(axis=0))
        return not self.is_curved and bool((np.abs(self.coefficients[3]) <= round_off).all())

    @cached_property
    def bending(self) -> Points:
        """(2,): upper bounds on |∂²F/∂s²| and |∂²F/∂t²|."""
        sides = arc_lengths(self.corners, self.bulges) * np.abs(4 * np.arctan(self.bulges))
        return sides.reshape(2, 2).max(axis=0)

    @cached_property
    def _arcs(self) -> list[tuple[int, complex, float]]:
        """(side, chord, bulge) of each curved side."""
        chords = as_complex(np.roll(self.corners, -1, axis=0) - self.corners)
        return [(side, chords[side], bulge) for side, bulge in enumerate(self.bulges) if bulge]

    def position(self, s: Points, t: Points) -> Points:
        """The physical points (…, 2) of reference points."""
        s, t = np.broadcast_arrays(s, t)
        points = bilinear(self.corners, np.stack([s, t], axis=-1))
        for side, chord, bulge in self._arcs:
            along, weight = _seen_from(side, s, t)
            points = points + as_pairs(weight * swell(chord, bulge, along))
        return points

    def tangents(self, s: Points, t: Points) -> tuple[Points, Points]:
        """The columns of the Jacobian J: the derivatives of `position` by s and by t, each (…, 2)."""
        _, along, across, twist = self.coefficients
        s, t = np.broadcast_arrays(s, t)
        by_s, by_t = along + t[..., None] * twist, across + s[..., None] * twist
        for side, chord, bulge in self._arcs:
            along, weight = _seen_from(side, s, t)
            forward = as_pairs(weight * swell_slope(chord, bulge, along))
            outward = as_pairs(swell(chord, bulge, along))
            extra = ((forward, -outward), (outward, forward), (-forward, outward), (-outward, -forward))[side]
            by_s, by_t = by_s + extra[0], by_t + extra[1]
        return by_s, by_t

    def inverse_jacobian(self, s: Points, t: Points) -> tuple[Points, Points]:
        """adj(J), of shape (…, 2, 2), and det J."""
        a, b = self.tangents(s, t)
        adjugate = np.stack([b[..., 1], -b[..., 0], -a[..., 1], a[..., 0]], axis=-1)
        return adjugate.reshape(*a.shape[:-1], 2, 2), cross(a, b)

    def box(self, low: Points, high: Points) -> tuple[Points, Points]:
        """Bound the images of the reference boxes from `low` (n, 2) to `high` (n, 2), in the same form.

        F differs from the bilinear interpolant of a box's corners by at most (Δs²·|F_ss| + Δt²·|F_tt|)/8.
        """
        ends = np.stack(np.broadcast_arrays(low, high))
        corners = self.position(ends[[0, 1, 1, 0], ..., 0], ends[[0, 0, 1, 1], ..., 1])
        margin = ((ends[1] - ends[0]) ** 2 @ self.bending / 8)[..., None]
        return corners.min(axis=0) - margin, corners.max(axis=0) + margin

    def invert(self, points: Points) -> Points:
        """The reference coordinates (n, 2) of points (n, 2) in the patch. They never leave [0, 1]²."""
        return self._invert_curved(points) if self.is_curved else self._invert_bilinear(points)

    def _invert_curved(self, points: Points) -> Points:
        """Newton's method, from the centre of the square, in steps of at most a quarter of its side."""
        reference = np.full((len(points), 2), 0.5)
        moving = np.arange(len(points))
        for _ in range(_NEWTON_STEPS):
            s, t = reference[moving].T
            adjugate, determinant = self.inverse_jacobian(s, t)
            miss = points[moving] - self.position(s, t)
            step = np.einsum("nij,nj->ni", adjugate, miss) / determinant[:, None]
            moved = np.clip(reference[moving] + np.clip(step, -0.25, 0.25), 0, 1)
            unsettled = np.abs(moved - reference[moving]).max(axis=1) > 1e-14
            reference[moving] = moved
            moving = moving[unsettled]
            if not len(moving):
                break
        return reference

    def _invert_bilinear(self, points: Points) -> Points:
        origin, along, across, twist = self.coefficients
        scale = length(along)
        offset, along, across, twist = (vector / scale for vector in (points - origin, along, across, twist))
        # offset − s·along is parallel to across + s·twist: a·s² + b·s + c = 0, of slope det J at the root.
        a, b, c = cross(along, twist), cross(along, across) - cross(offset, twist), cross(across, offset)
        determinant = np.sqrt(np.maximum(b * b - 4 * a * c, 0))
        with np.errstate(divide="ignore", invalid="ignore"):
            s = np.where(b > 0, -2 * c / (b + determinant), (determinant - b) / (2 * a))
        s = np.clip(s, 0, 1)[:, None]
        line = across + s * twist
        t = dot(offset - s * along, line) / dot(line, line)
        return np.column_stack([s, np.clip(t, 0, 1)])


def _seen_from(side: int, s: Points, t: Points) -> tuple[Points, Points]:
    """Return how far along a side the reference points lie, and the weight of that side's offset there."""
    along, weight = (s, 1 - t) if side % 2 == 0 else (t, s)
    return (along, weight) if side < 2 else (1 - along, 1 - weight)
