"""Checking that patches are convex, do not overlap, and meet corner to corner in one piece."""

from collections.abc import Iterator

import numpy as np

from qttfem.errors import InputError
from qttfem.geometry.plane import (
    Indices,
    Points,
    cross,
    distance_to_segment,
    dot,
    length,
    resolution,
)
from qttfem.geometry.topology import Topology, connect, free_sides, number_vertices, unreached
from qttfem.geometry.values import show

_NARROWEST_GAP = 1e-3
"""Relative to the sides along it."""
_NARROWEST_WEDGE = np.radians(5)


def weld(corners: Points, bulges: Points) -> tuple[Points, Topology]:
    """Check counter-clockwise patches. Return them with shared corners made equal, and how they meet."""
    tolerance = resolution(corners)
    points, vertex = number_vertices(corners, tolerance)
    patches = points[vertex]
    _check_convex(patches, bulges, tolerance)
    _check_sides_unique(vertex)
    topology = connect(vertex)
    if bulges.any():
        from qttfem.geometry.curved import check_curved  # It needs shapely, which is slow to import.

        check_curved(patches, bulges, topology, tolerance)
    else:
        for first, second in _pairs_nearby(patches, topology, np.full(len(patches), tolerance)):
            _check_pairs(patches, vertex, first, second, tolerance)
    return patches, topology


def check_one_piece(topology: Topology) -> None:
    """Refuse patches that cannot all be reached from the first across shared sides."""
    for apart in unreached(topology):
        raise InputError(
            f"patch {apart + 1} is not joined to patch 1 through shared sides; give neighbours exactly the "
            "same corners and nodes, or solve each piece as a domain of its own"
        )


def check_no_gaps(patches: Points, bulges: Points, topology: Topology) -> None:
    """Refuse the thin gaps that open where a shared or a hanging vertex was written with too few digits."""
    free = np.zeros((len(patches), 4), dtype=bool)
    free[tuple(np.transpose(free_sides(topology)))] = True
    free &= bulges == 0
    ends = np.roll(patches, -1, axis=1)
    sides, lengths = ends - patches, length(ends - patches)
    reach = np.sin(_NARROWEST_WEDGE) * lengths.max(axis=1)
    for first, second in _pairs_nearby(patches, topology, reach):
        pair, s, t = np.nonzero(free[first][:, :, None] & free[second][:, None, :])
        m, p = first[pair], second[pair]
        side, other, shorter = sides[m, s], sides[p, t], np.minimum(lengths[m, s], lengths[p, t])
        facing = -dot(side, other) > np.cos(_NARROWEST_WEDGE) * lengths[m, s] * lengths[p, t]
        # Where the other side starts and ends, along this one and outwards from it.
        offsets = np.stack([patches[p, t], ends[p, t]]) - patches[m, s]
        along, gap = dot(offsets, side) / lengths[m, s], cross(offsets, side) / lengths[m, s]
        alongside = np.minimum(along[0], lengths[m, s]) - np.maximum(along[1], 0) > _NARROWEST_GAP * shorter
        narrow = (np.abs(gap).min(axis=0) < _NARROWEST_GAP * shorter) & (gap.sum(axis=0) > 0)
        for k in np.flatnonzero(facing & alongside & narrow)[:1]:
            raise InputError(
                f"patches {m[k] + 1} and {p[k] + 1} leave a thin slit along the side from "
                f"{show(patches[m[k], s[k]])} to {show(ends[m[k], s[k]])}; neighbours must share whole "
                "sides, with exactly the same corners and no hanging vertex. If the slit is meant, give the "
                "domain as an outline"
            )


def _check_convex(patches: Points, bulges: Points, tolerance: float) -> None:
    before, after = patches - np.roll(patches, 1, axis=1), np.roll(patches, -1, axis=1) - patches
    shorter = np.minimum(length(before), length(after))
    is_straight = ~bulges.any(axis=1, keepdims=True)
    for m, c in np.argwhere((shorter == 0) | is_straight & (cross(before, after) <= tolerance * shorter)):
        raise InputError(
            f"patch {m + 1} is not convex at its corner {show(patches[m, c])}; "
            "list four distinct corners in order around it, each with an angle under 180°"
        )


def _check_sides_unique(vertex: Indices) -> None:
    """Refuse two patches on the same side of one segment."""
    owner: dict[tuple[int, int], int] = {}
    for m, corners in enumerate(vertex.tolist()):
        for s in range(4):
            if (first := owner.setdefault((corners[s - 1], corners[s]), m)) != m:
                raise _overlap(first, m)


def _pairs_nearby(patches: Points, topology: Topology, reach: Points) -> Iterator[tuple[Indices, Indices]]:
    """Yield, in batches, each boundary patch with the others whose boxes come within its `reach`.

    That is enough, since every overlap and every hanging vertex shows at a side that has no neighbour.
    """
    low, high = patches.min(axis=1).T, patches.max(axis=1).T
    outer = np.unique([m for m, _ in free_sides(topology)])
    for batch in np.array_split(outer, 1 + len(outer) * len(patches) // 200_000):
        near = batch[:, None] != np.arange(len(patches))
        for axis in range(2):
            near &= (low[axis, batch] - reach[batch])[:, None] <= high[axis]
            near &= (high[axis, batch] + reach[batch])[:, None] >= low[axis]
        rows, others = np.nonzero(near)
        yield batch[rows], others


def _check_pairs(patches: Points, vertex: Indices, first: Indices, second: Indices, tolerance: float) -> None:
    """Refuse pairs that no side separates, or where a corner of one lies within a side of the other."""
    separation = np.maximum(
        _separation(patches[first], patches[second]), _separation(patches[second], patches[first])
    )
    touching = separation <= tolerance
    first, second, separation = first[touching], second[touching], separation[touching]
    starts, corners = patches[first][:, :, None], patches[second][:, None]
    on_side = distance_to_segment(corners, starts, np.roll(starts, -1, axis=1)) <= tolerance
    shared = (vertex[first][:, :, None] == vertex[second][:, None]).any(axis=1)
    for k in np.flatnonzero(separation < -tolerance)[:1]:
        raise _overlap(first[k], second[k])
    for k, c in np.argwhere(on_side.any(axis=1) & ~shared)[:1]:
        raise InputError(
            f"the corner {show(patches[second[k], c])} of patch {second[k] + 1} is a hanging vertex on a "
            f"side of patch {first[k] + 1}; split that patch there, or give the outline as `vertices`"
        )


def _separation(patches: Points, others: Points) -> Points:
    """Return how far each of `others` stays beyond a side of its patch, at best; negative if it does not."""
    sides = (np.roll(patches, -1, axis=1) - patches)[:, :, None]
    return (cross(others[:, None] - patches[:, :, None], sides) / length(sides)).min(axis=2).max(axis=1)


def _overlap(first: int, second: int) -> InputError:
    return InputError(
        f"patches {min(first, second) + 1} and {max(first, second) + 1} overlap; "
        "patches may share only whole sides and corners, written with exactly the same coordinates"
    )
