"""The bilinear map of a patch, and its inverse."""

import numpy as np

from qttfem.geometry.plane import Indices, Points, cross, dot, length, resolution


def bilinear(corners: Points, reference: Points) -> Points:
    """Map reference points (..., 2) of the unit square into the patches `corners` (..., 4, 2)."""
    origin, along, across, twist = _coefficients(corners)
    s, t = reference[..., :1], reference[..., 1:]
    return origin + (s * along + t * across + s * t * twist)


def locate(patches: Points, points: Points) -> tuple[Indices, Points]:
    """Return the patch (n,) that holds each point, or −1, and the point's reference coordinates (n, 2).

    A point that misses the boundary by round-off counts as on it.
    """
    tolerance = resolution(patches)
    patch = np.full(len(points), -1, dtype=np.intp)
    reference = np.zeros((len(points), 2))
    depth = np.full(len(points), -tolerance)
    for m, corners in enumerate(patches):
        low, high = corners.min(axis=0) - tolerance, corners.max(axis=0) + tolerance
        near = np.flatnonzero(((points >= low) & (points <= high)).all(axis=1))
        sides = np.roll(corners, -1, axis=0) - corners
        inward = (cross(sides, points[near, None] - corners) / length(sides)).min(axis=1)
        deeper = inward > depth[near]
        found = near[deeper]
        patch[found], depth[found] = m, inward[deeper]
        reference[found] = _invert(corners, points[found])
    return patch, reference


def _coefficients(corners: Points) -> tuple[Points, Points, Points, Points]:
    """Return the four vectors of the map origin + s·along + t·across + s·t·twist."""
    first, second, third, fourth = np.moveaxis(corners, -2, 0)
    return first, second - first, fourth - first, (third - fourth) - (second - first)


def _invert(corners: Points, points: Points) -> Points:
    """Solve the bilinear map for (s, t) in closed form."""
    origin, along, across, twist = _coefficients(corners)
    scale = length(along)
    offset, along, across, twist = (vector / scale for vector in (points - origin, along, across, twist))
    # offset − s·along is parallel to across + s·twist: a·s² + b·s + c = 0, whose slope at the root is det J.
    a, b, c = cross(along, twist), cross(along, across) - cross(offset, twist), cross(across, offset)
    determinant = np.sqrt(np.maximum(b * b - 4 * a * c, 0))
    with np.errstate(divide="ignore", invalid="ignore"):
        s = np.where(b > 0, -2 * c / (b + determinant), (determinant - b) / (2 * a))
    s = np.clip(s, 0, 1)[:, None]
    line = across + s * twist
    t = dot(offset - s * along, line) / dot(line, line)
    return np.column_stack([s, np.clip(t, 0, 1)])
