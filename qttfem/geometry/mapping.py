"""The map of the unit square onto a patch. All geometry of a patch goes through it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qttfem.geometry.plane import Points, cross, dot, length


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

    @cached_property
    def coefficients(self) -> tuple[Points, Points, Points, Points]:
        """The four vectors of the bilinear map origin + s·along + t·across + s·t·twist."""
        return _coefficients(self.corners)

    def position(self, s: Points, t: Points) -> Points:
        """The physical points (…, 2) of reference points."""
        return bilinear(self.corners, np.stack(np.broadcast_arrays(s, t), axis=-1))

    def tangents(self, s: Points, t: Points) -> tuple[Points, Points]:
        """The columns of the Jacobian J: the derivatives of `position` by s and by t, each (…, 2)."""
        _, along, across, twist = self.coefficients
        s, t = np.broadcast_arrays(s, t)
        return along + t[..., None] * twist, across + s[..., None] * twist

    def inverse_jacobian(self, s: Points, t: Points) -> tuple[Points, Points]:
        """adj(J), of shape (…, 2, 2), and det J."""
        a, b = self.tangents(s, t)
        adjugate = np.stack([b[..., 1], -b[..., 0], -a[..., 1], a[..., 0]], axis=-1)
        return adjugate.reshape(*a.shape[:-1], 2, 2), cross(a, b)

    def invert(self, points: Points) -> Points:
        """The reference coordinates (n, 2) of points (n, 2) in the patch."""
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
