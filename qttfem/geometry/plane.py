"""Vectors, segments and rings in the plane. A point is the last axis of an array; a ring is (n, 2), open."""

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
Indices = NDArray[np.intp]


def cross(a: Points, b: Points) -> Points:
    """Return a × b, which is positive where b points to the left of a."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def length(a: Points) -> Points:
    """Return |a|."""
    return np.hypot(a[..., 0], a[..., 1])


def dot(a: Points, b: Points) -> Points:
    """Return a · b."""
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


def distance_to_segment(point: Points, start: Points, end: Points) -> Points:
    """Return the distance from a point to the nearest point of a segment, which may have no length."""
    side, offset = end - start, point - start
    fraction = np.clip(dot(offset, side) / np.maximum(dot(side, side), np.finfo(float).tiny), 0, 1)
    return length(offset - fraction[..., None] * side)


def signed_area(rings: Points) -> Points:
    """Return the areas of rings (..., n, 2), positive if counter-clockwise, whatever their offset."""
    local = rings - rings[..., :1, :]
    return cross(local, np.roll(local, -1, axis=-2)).sum(axis=-1) / 2


def resolution(points: Points) -> float:
    """Return the distance under which two of these points count as one.

    It is 1e-10 of their extent, plus the round-off that their distance from the origin causes.
    """
    flat = points.reshape(-1, 2)
    return float(1e-10 * np.ptp(flat, axis=0).max() + 4 * np.spacing(np.abs(flat).max()))
