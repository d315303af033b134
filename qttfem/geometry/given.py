"""Reading patches that a user gives, with their bulges, nodes and regions."""

import numpy as np
from numpy.typing import NDArray

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.plane import Indices, Points, length, resolution
from qttfem.geometry.values import as_list, as_points, check_extent, show

LARGEST_BULGE = 10.0
"""That of an arc of 337°."""


def read_corners(value: object) -> Points:
    """Return (q, 4, 2)."""
    listed = as_list(value, "patches", "a list of patches, each of four points", limits.PATCHES)
    if not listed:
        raise InputError("patches: the list is empty; give at least one patch of four points")
    corners = np.array([_four_corners(patch, f"patch {index}") for index, patch in enumerate(listed, 1)])
    check_extent(corners, "patches")
    return corners


def read_bulges(value: object, count: int) -> Points:
    """Return (q, 4), which is zero if nothing is given."""
    if value is None:
        return np.zeros((count, 4))
    bulges = _table(value, "bulges", (count, 4), "four numbers")
    if np.abs(bulges).max() > LARGEST_BULGE:
        raise InputError(f"bulges: one is over the limit of {LARGEST_BULGE:g}; divide that patch")
    return bulges


def read_whole_numbers(value: object, place: str, shape: tuple[int, ...]) -> Indices:
    """Return the nodes (q, 4) or the regions (q,)."""
    expected = "four whole numbers" if len(shape) == 2 else "a whole number"
    numbers = _table(value, place, shape, expected)
    if (numbers % 1).any() or np.abs(numbers).max() > 2**53:
        raise InputError(f"{place}: expected {expected} of at most 15 digits for each patch")
    return numbers.astype(np.intp)


def number_nodes(nodes: Indices, patches: Points) -> Indices:
    """Return nodes (q, 4) numbered in order of first appearance. Each must stand for one point."""
    _, first, kind = np.unique(nodes.ravel(), return_index=True, return_inverse=True)
    points = patches.reshape(-1, 2)
    for k in np.flatnonzero((points != points[first[kind]]).any(axis=1)):
        raise InputError(
            f"nodes: {nodes.flat[k]} stands for both {show(points[first[kind[k]]])} and {show(points[k])}; "
            "give different points different numbers"
        )
    return np.argsort(np.argsort(first))[kind].reshape(-1, 4)


def _table(value: object, place: str, shape: tuple[int, ...], expected: str) -> NDArray[np.float64]:
    try:
        table = np.array(as_list(value, place, f"{expected} for each patch", limits.PATCHES), dtype=float)
    except (TypeError, ValueError, OverflowError):
        table = np.empty(0)
    if table.shape != shape or not np.isfinite(table).all():
        raise InputError(f"{place}: expected {expected} for each of the {shape[0]:,} patches")
    return table


def _four_corners(value: object, place: str) -> Points:
    """Return a patch's corners, without points that repeat the one before."""
    points = as_points(as_list(value, place, "a list of four points", limit=16), place)
    if len(points) > 4:
        points = points[length(points - np.roll(points, -1, axis=0)) > resolution(points)]
    if len(points) != 4:
        raise InputError(
            f"{place} has {len(points)} corners; give four, or give the domain's outline as `vertices`"
        )
    return points
