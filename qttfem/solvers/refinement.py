"""Uniform refinement of triangle meshes. NumPy only, since DOLFINx's interpreter imports it too."""

from __future__ import annotations

import numpy as np


def refine(points: np.ndarray, triangles: np.ndarray, times: int) -> tuple[np.ndarray, np.ndarray]:
    """Cut each triangle into four at its side midpoints, `times` over. Points (n, 2), triangles (m, 3)."""
    for _ in range(times):
        (first, second), side = _edges(triangles, len(points))
        a, b, c = triangles.T
        ab, bc, ca = (len(points) + side).T
        triangles = np.stack([a, ab, ca, ab, b, bc, ca, bc, c, ab, bc, ca], axis=1).reshape(-1, 3)
        points = np.concatenate([points, (points[first] + points[second]) / 2])
    return points, triangles


def refined_vertices(points: np.ndarray, triangles: np.ndarray, times: int) -> int:
    """How many points `refine` would give: with n = 2^times, n − 1 more on each edge, and some inside."""
    (first, _), _ = _edges(triangles, len(points))
    n = 2**times
    return len(points) + len(first) * (n - 1) + len(triangles) * (n - 1) * (n - 2) // 2


def _edges(triangles: np.ndarray, count: int) -> tuple[tuple[np.ndarray, np.ndarray], np.ndarray]:
    """The two ends of every edge, and the edge (m, 3) that each side of a triangle is."""
    following = np.roll(triangles, -1, axis=1)
    keys = np.minimum(triangles, following) * count + np.maximum(triangles, following)
    edges, side = np.unique(keys.ravel(), return_inverse=True)
    return np.divmod(edges, count), side.reshape(-1, 3)
