"""Finding the patch that holds a point."""

from collections.abc import Sequence

import numpy as np

from qttfem.geometry.mapping import PatchMap
from qttfem.geometry.plane import Indices, Points, cross, length, resolution


def locate(maps: Sequence[PatchMap], points: Points) -> tuple[Indices, Points]:
    """Return the patch (n,) that holds each point, or −1, and the point's reference coordinates (n, 2).

    A point that misses the boundary by round-off counts as on it.
    """
    tolerance = resolution(np.array([patch_map.corners for patch_map in maps]))
    patch = np.full(len(points), -1, dtype=np.intp)
    reference = np.zeros((len(points), 2))
    depth = np.full(len(points), -tolerance)
    for m, patch_map in enumerate(maps):
        low, high = patch_map.box(np.zeros(2), np.ones(2))
        near = np.flatnonzero(((points >= low - tolerance) & (points <= high + tolerance)).all(axis=1))
        inward = _depth(patch_map, points[near])
        deeper = inward > depth[near]
        found = near[deeper]
        patch[found], depth[found] = m, inward[deeper]
        reference[found] = patch_map.invert(points[found])
    return patch, reference


def _depth(patch_map: PatchMap, points: Points) -> Points:
    """Return how far points lie outside the patch, as a negative number. Inside, it is at least about 0."""
    if patch_map.is_curved:
        return -length(patch_map.position(*patch_map.invert(points).T) - points)
    corners = patch_map.corners
    sides = np.roll(corners, -1, axis=0) - corners
    return (cross(sides, points[:, None] - corners) / length(sides)).min(axis=1)
