"""Where curves touch or cross, and splitting them there."""

from cmath import rect
from collections.abc import Iterator, Sequence
from math import cos

import numpy as np
import shapely

from qttfem.geometry.arcs import as_pairs
from qttfem.geometry.curves import Curve


class Nearness:
    """Finds what comes within `reach` of each of some curves."""

    def __init__(self, curves: Sequence[Curve], reach: float) -> None:
        self.curves, self.reach = curves, reach
        self._origin = curves[0].start
        corners = np.array([(curve.start, _apex(curve), curve.end) for curve in curves]) - self._origin
        self._hulls = shapely.convex_hull(shapely.linestrings(as_pairs(corners)))
        self._tree = shapely.STRtree(self._hulls)

    def neighbours(self, index: int, reach: float) -> list[int]:
        """List the other curves that may come within `reach` of one."""
        found = self._tree.query(self._hulls[index], "dwithin", distance=reach)
        return sorted(set(found.tolist()) - {index})

    def contacts(self) -> Iterator[tuple[int, int, complex]]:
        """Yield (earlier curve, later curve, point) wherever two curves meet, be it at a common end."""
        for first, curve in enumerate(self.curves):
            for second in self.neighbours(first, self.reach):
                if second > first:
                    for point in _contacts(curve, self.curves[second], self.reach):
                        yield first, second, point

    def incidences(self, points: Sequence[complex]) -> list[tuple[int, int]]:
        """List (point, curve), by their indices and in order, for the points that lie on curves."""
        places = shapely.points(as_pairs(np.array(points, dtype=complex) - self._origin))
        pairs = self._tree.query(places, "dwithin", distance=self.reach).T.tolist()
        return sorted((p, c) for p, c in pairs if self.curves[c].distance(points[p]) <= self.reach)

    def split(self, points: Sequence[complex]) -> list[list[Curve]]:
        """Return the pieces of each curve between those of the distinct points that lie on it."""
        stops: list[list[complex]] = [[] for _ in self.curves]
        for p, c in self.incidences(points):
            if points[p] not in self.curves[c][:2] and 0 < self.curves[c].fraction(points[p]) < 1:
                stops[c].append(points[p])
        return [
            curve.through(sorted(own, key=curve.fraction))
            for curve, own in zip(self.curves, stops, strict=True)
        ]


def _apex(curve: Curve) -> complex:
    """Return where the tangents at the two ends meet. The triangle of it and the ends holds the curve."""
    half = curve.turn / 2
    return curve.start + (curve.end - curve.start) * rect(0.5 / cos(half), -half) if half else curve.start


def _contacts(first: Curve, second: Curve, reach: float) -> list[complex]:
    ends = [
        point
        for curve, other in ((first, second), (second, first))
        for point in curve[:2]
        if other.distance(point) <= reach
    ]
    # Lines meet only once, and circles only twice, unless they coincide.
    distinct = sum(all(abs(point - other) > reach for other in ends[:k]) for k, point in enumerate(ends))
    if distinct >= (2 if first.bulge or second.bulge else 1):
        return list(dict.fromkeys(ends))
    near_an_end = reach + 1e-5 * min(first.length, second.length)
    inner = [
        point
        for point in first.approaches(second)
        if second.distance(point) <= reach and all(abs(point - end) > near_an_end for end in ends)
    ]
    return list(dict.fromkeys(ends + inner))
