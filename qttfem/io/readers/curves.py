"""Paths of straight sides and circular arcs, and joining them end to end into rings."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.plane import Indices, Points, length
from qttfem.geometry.values import show

CURVES = 20_000
"""Loose lines and arcs to be joined."""
GAP = 1e-6
"""Ends this close, relative to the whole drawing, meet. Programs that write six digits miss by that much."""


class Polyline(NamedTuple):
    """Points (n + 1, 2), and the bulge (n,) of the side after each. A ring ends with its first point.

    A bulge is tan(angle / 4), positive for a counter-clockwise arc and 0 for a straight side.
    """

    points: Points
    bulges: Points

    def reversed(self) -> "Polyline":
        return Polyline(self.points[::-1], -self.bulges[::-1])

    def halved(self) -> "Polyline":
        """Return the same curve with a point in the middle of every side."""
        starts, ends = self.points[:-1], self.points[1:]
        to_the_right = (ends - starts)[:, ::-1] * [1, -1]
        middles = (starts + ends + self.bulges[:, None] * to_the_right) / 2
        points = np.insert(self.points, np.arange(1, len(self.points)), middles, axis=0)
        return Polyline(points, np.repeat(np.tan(np.arctan(self.bulges) / 2), 2))


def polyline(points: Points) -> Polyline:
    """Return the straight path through points (n, 2)."""
    return Polyline(points, np.zeros(max(len(points) - 1, 0)))


def polygon(points: Points) -> Polyline:
    """Return the ring through points (n, 2), whose last may repeat the first."""
    is_closed = len(points) > 1 and (points[0] == points[-1]).all()
    return polyline(points if is_closed else np.concatenate([points, points[:1]]))


def arc(centre: Points, radius: float, start: float = 0, sweep: float = 2 * np.pi) -> Polyline:
    """Return the arc from the angle `start` on, counter-clockwise. A whole circle has two halves."""
    if sweep > 2 * np.pi - 1e-9:
        return Polyline(centre + radius * np.array([[1.0, 0], [-1, 0], [1, 0]]), np.ones(2))
    angles = np.array([start, start + sweep])
    directions = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    directions[np.abs(directions) < 1e-15] = 0
    return Polyline(centre + radius * directions, np.tan([sweep / 4]))


def coincident(points: Points, tolerance: float) -> Indices:
    """Number points (n, 2) so that those within the tolerance of one another share a number."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    distinct, index = np.unique(points, axis=0, return_inverse=True)
    count = len(distinct)
    _, near = KDTree(distinct).query(distinct, k=8, distance_upper_bound=max(tolerance, 1e-100))
    first, rank = np.nonzero(near < count)
    links = coo_array((np.ones(len(first)), (first, near[first, rank])), shape=(count, count))
    return connected_components(links, directed=False)[1][index.ravel()]


def join_by_position(curves: Sequence[Polyline]) -> list[Polyline]:
    """Return the rings that the curves form. Dots, and curves that are drawn twice, are passed over."""
    limits.at_most(len(curves), CURVES, "lines and arcs", "simplify the outline")
    tolerance = GAP * np.ptp(np.concatenate([curve.halved().points for curve in curves]), axis=0).max()
    curves = [curve for curve in curves if length(np.diff(curve.points, axis=0)).sum() > tolerance]
    if not curves:
        raise InputError("all points are the same; draw the outline")
    numbers = coincident(np.concatenate([curve.halved().points for curve in curves]), tolerance)
    paths = np.split(numbers, np.cumsum([2 * len(curve.points) - 1 for curve in curves])[:-1])
    once = {
        min(tuple(path), tuple(path[::-1])): (path, curve) for path, curve in zip(paths, curves, strict=True)
    }
    return join([curve for _, curve in once.values()], [(path[0], path[-1]) for path, _ in once.values()])


def join(curves: Sequence[Polyline], ends: Sequence[tuple[Hashable, Hashable]]) -> list[Polyline]:
    """Return the rings that the curves form, given a name for the first and the last point of each."""
    meeting = defaultdict(list)
    for index, (first, last) in enumerate(ends):
        if first != last:
            meeting[first].append((index, 0))
            meeting[last].append((index, -1))
    for (index, end), *others in sorted(meeting.values(), key=len):
        place = show(curves[index].points[end])
        if not others:
            raise InputError(f"a line ends at {place} and meets no other; close the gap, or remove the line")
        if len(others) > 1:
            raise InputError(f"{len(others) + 1} lines meet at {place}; keep only those of the boundary")
    rings, used = [], set()
    for start in range(len(curves)):
        if start in used:
            continue
        used.add(start)
        pieces, reached = [curves[start]], ends[start][1]
        while reached != ends[start][0]:
            index, end = next(met for met in meeting[reached] if met[0] not in used)
            used.add(index)
            pieces.append(curves[index].reversed() if end else curves[index])
            reached = ends[index][0 if end else 1]
        points = np.concatenate([*(piece.points[:-1] for piece in pieces), pieces[0].points[:1]])
        rings.append(Polyline(points, np.concatenate([piece.bulges for piece in pieces])))
    return rings
