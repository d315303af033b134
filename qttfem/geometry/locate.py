"""Finding the patch that holds a point."""

import numpy as np

from qttfem.geometry.mapping import PatchMap
from qttfem.geometry.plane import Indices, Points, cross, length, resolution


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
        reference[found] = PatchMap(corners).invert(points[found])
    return patch, reference
