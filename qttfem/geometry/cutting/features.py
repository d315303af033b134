"""Small features, and the surcharge that keeps their patches near them.

The cheapest cut would otherwise draw a needle of a patch from each side of the feature to the far boundary.
"""

from cmath import rect
from collections.abc import Iterator
from functools import cache
from itertools import groupby, pairwise
from math import ceil, log, pi
from typing import NamedTuple

import numpy as np

from qttfem.geometry.arcs import as_pairs
from qttfem.geometry.curves import Curve
from qttfem.geometry.cutting.shape import Cell, Edge, edges
from qttfem.geometry.plan import Plan
from qttfem.geometry.plane import distance_to_segment, length

_DETAILED = 12
"""A feature of fewer straight sides draws too few needles to matter."""
_SMALL = 10.001
"""A feature is small if the room around it is this many times its radius."""
_GROWTH = 8.0
"""A patch may be this many times as large as its distance from a small feature's centre."""


class Feature(NamedTuple):
    """A run of short sides, or a round ring, within `radius` of `centre`."""

    centre: complex
    radius: float
    room: float
    """The distance from the centre to the rest of the plan."""
    is_island: bool
    """Whether no line leads from the feature to the rest."""

    def fence(self, heading: float) -> list[Edge]:
        """Return ever larger squares around an island, with the diagonals between them."""
        ratio = 0.4 * self.room / self.radius
        count = ceil(log(ratio) / log(_GROWTH))
        sizes = [self.radius * ratio ** (step / count) for step in range(1, count + 1)]
        angles = [heading + pi / 4 + k * pi / 2 for k in range(4)]
        squares = [tuple(self.centre + rect(size, angle) for angle in angles) for size in sizes]
        diagonals = [edge for pair in pairwise(squares) for edge in zip(*pair, strict=True)]
        return [edge for square in squares for edge in edges(square)] + diagonals

    def is_fenced(self, point: complex) -> bool:
        """Tell whether a point lies where only an island's fence can be."""
        return self.is_island and 1.2 * self.radius < abs(point - self.centre) < 0.5 * self.room


class Grading:
    """The small features of a plan."""

    def __init__(self, plan: Plan) -> None:
        self._ends = as_pairs([curve[:2] for curve in plan.boundary + plan.inner])
        found = (feature for ring in plan.rings + plan.regions for feature in self._find(ring, closed=True))
        self.features: list[Feature] = []
        for feature in sorted(found, key=lambda feature: -feature.radius):
            if all(abs(feature.centre - other.centre) > other.radius for other in self.features):
                self.features.append(feature)
        self._distance = cache(lambda z: min(max(abs(z - f.centre), f.radius) for f in self.features))

    def surcharge(self, patch: Cell) -> float:
        """Return what a patch costs extra for reaching from near a small feature to far from it."""
        size = max(abs(patch[2] - patch[0]), abs(patch[3] - patch[1]))
        excess = size / (_GROWTH * min(map(self._distance, patch)))
        return 4 * log(excess) if excess > 1 else 0.0

    def _find(self, run: list[Curve], closed: bool) -> Iterator[Feature]:
        """Yield the run as one feature if it is small, and else look between its longest sides."""
        if len(run) < _DETAILED and not (closed and any(curve.bulge for curve in run)):
            return
        feature = self._around(run)
        if feature.room > _SMALL * feature.radius:
            yield feature
            return
        longest = max(run, key=lambda curve: curve.length)
        first = run.index(longest) if closed else 0
        in_order = run[first:] + run[:first]
        for is_short, part in groupby(in_order, lambda curve: curve.length < 0.53 * longest.length):
            if is_short:
                yield from self._find(list(part), closed=False)

    def _around(self, run: list[Curve]) -> Feature:
        """The room ends at the nearest side that stays away, or at the far end of one that leads away."""
        points = np.array([curve[:2] for curve in run])
        centre = complex(points.mean())
        radius = float(np.abs(points - centre).max())
        to_ends = length(self._ends - as_pairs(centre))
        is_in = to_ends <= radius * (1 + 1e-6)
        to_sides = distance_to_segment(as_pairs(centre), self._ends[:, 0], self._ends[:, 1])
        distances = np.concatenate([to_ends[~is_in], to_sides[~is_in.any(axis=1)]])
        room = float(distances.min()) if len(distances) else 0.0
        return Feature(centre, radius, room, bool((is_in[:, 0] == is_in[:, 1]).all()))
