"""A plan as the cutter sees it: scaled to extent 1, and with its arcs divided into edges."""

from cmath import phase, rect
from dataclasses import dataclass, replace
from functools import cached_property
from math import copysign, tau

from qttfem.geometry.curves import Curve
from qttfem.geometry.cutting.guides import Guides
from qttfem.geometry.cutting.shape import Cell, Edge, edges

Wedge = tuple[complex, complex, complex]
"""(back, corner, forward): the domain lies counter-clockwise from the direction `forward` to `back`."""

_MANY_CORNERS = 60
_TANGENT = 1e-4


@dataclass(frozen=True)
class Sketch:
    """A polygon with holes and inner lines, some of whose edges stand for arcs."""

    rings: list[Cell]
    inner: list[Edge]
    guides: Guides
    fixed: frozenset[complex]
    """The points that no cut may move or drop."""
    heading: float
    """The direction of the outline's longest straight side."""

    @cached_property
    def sides(self) -> list[Edge]:
        """The edges that have the domain on their left: the boundary, and the inner lines both ways."""
        boundary = [edge for ring in self.rings for edge in edges(ring)]
        return boundary + self.inner + [(end, start) for start, end in self.inner]

    @cached_property
    def wedges(self) -> list[Wedge]:
        """The corner at the start of each of `sides`, between the true tangents."""
        arriving: dict[complex, list[Curve]] = {}
        curves = [self.guides.curve(side) for side in self.sides]
        for side in curves:
            arriving.setdefault(side.end, []).append(side.reverse())
        wedges = []
        for side in curves:
            forward = side.tangent(0)
            backs = [_direction(other, side) for other in arriving[side.start] if other.end != side.end]
            back = min(backs, key=lambda back: phase(back / forward) % tau, default=forward)
            wedges.append((back, side.start, forward))
        return wedges

    @property
    def is_sampled(self) -> bool:
        """Whether the sketch has so many corners that few patches matter more than good shapes."""
        return len(self.fixed) > _MANY_CORNERS

    def fenced(self) -> "Sketch":
        """Return the sketch with a fence around each small island, as further inner lines."""
        islands = [feature for feature in self.guides.grading.features if feature.is_island]
        fences = [edge for island in islands for edge in island.fence(self.heading)]
        guides = self.guides.copy()
        for edge in fences:
            guides.enter(edge, 0.0)
        return replace(self, inner=self.inner + fences, guides=guides)

    @cached_property
    def is_curved(self) -> bool:
        """Whether any side is an arc."""
        return any(map(self.guides.half_turn, self.sides))

    @property
    def is_plain(self) -> bool:
        """Whether the sketch is just a polygon with holes, each of whose points is a true corner."""
        return not self.guides.curvature and all(
            abs(opening(wedge) - tau / 2) > 1e-9 for wedge in self.wedges
        )


def opening(wedge: Wedge) -> float:
    """Return the angle of a corner, which is a full turn at the tip of a slit."""
    back, _, forward = wedge
    return tau if back == forward else phase(back / forward) % tau


def _direction(curve: Curve, other: Curve) -> complex:
    """Return a curve's first tangent. If it is the other's too, nudge it to the side where the curve lies."""
    tangent, bend = curve.tangent(0), curve.curvature - other.curvature
    if bend and abs(phase(tangent / other.tangent(0))) < _TANGENT:
        return other.tangent(0) * rect(1, copysign(_TANGENT, bend))
    return tangent
